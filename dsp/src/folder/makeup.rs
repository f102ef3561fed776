//! Auto Gain: the gain that brings the folded signal back to the level of the unfolded one.

use crate::control::{Spline, retention};
use crate::signal::{CHUNK, Track};
use crate::simd::exp_all;

/// Under Auto Gain the folder never gets less Fold Gain than this, so that there is always a
/// signal to make up.
pub const LEAST_GAIN: f64 = 0.05;
/// 46 dB, which restores the least gain at a 5 kΩ load.
const MOST_BOOST: f64 = 200.0;

#[derive(Clone, Copy)]
pub struct Makeup {
    rise: f64,
    /// The logarithm of the gain, less its dependence on Fold Gain, which is known at each frame.
    rest_of_gain: Spline,
    clean: Spline,
}

/// The two shares of one chunk's output.
pub struct Gains {
    pub folded: Track,
    /// Some curves fold even at the least gain, so Fold Gain 0 fades to the input itself.
    pub clean: Option<Track>,
}

/// Roughly how the folded level grows with Fold Gain.
fn growth(gain: f64) -> f64 {
    gain / (1.0 + gain)
}

impl Makeup {
    pub fn new(rate: f64) -> Self {
        let rise = retention(0.003, rate / CHUNK as f64);
        Self {
            rise,
            rest_of_gain: Spline::default(),
            clean: Spline::default(),
        }
    }

    /// The powers are those forecast for the end of the chunk.
    pub fn advance(&mut self, fold_gain: &Track, input_power: f64, output_power: f64) -> Gains {
        let gain = fold_gain.map(|gain| gain.max(LEAST_GAIN));
        let boost = (input_power / output_power).sqrt().min(MOST_BOOST);
        let mut wanted = (boost * growth(gain.last())).ln();
        // Passing over the tip of a fold must not pump, but a louder output is met at once.
        if let Some(before) = self.rest_of_gain.value().filter(|&before| before < wanted) {
            wanted += self.rise * (before - wanted);
        }
        let rest = Track(exp_all(self.rest_of_gain.reach(wanted).0));
        let folded = rest.zip(&gain, |rest, gain| rest * (1.0 + gain) / gain);

        // All or nothing once settled: on a falling slope, a steady mix of the two could cancel.
        let mut wanted = f64::from(fold_gain.last() < 0.1 * LEAST_GAIN);
        if let Some(before) = self
            .clean
            .value()
            .filter(|before| (before - wanted).abs() > 1e-6)
        {
            wanted += self.rise * (before - wanted);
        }
        let clean = self.clean.reach(wanted);
        if clean.is(0.0) {
            return Gains {
                folded,
                clean: None,
            };
        }
        // A fast envelope must not wait for that fade.
        let clean = clean.zip(&gain, |clean, gain| clean * (LEAST_GAIN / gain).powi(2));
        Gains {
            folded: folded.zip(&clean, |gain, clean| gain * (1.0 - clean)),
            clean: Some(clean),
        }
    }
}
