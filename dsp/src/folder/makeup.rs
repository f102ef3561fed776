//! Auto Gain: the gain that brings the folded signal back to the level of the unfolded one.

use crate::circuit::Number;
use crate::control::{Spline, retention};
use crate::signal::{CHUNK, Track};
use crate::simd::exp_all;

/// Under Auto Gain the folder never gets less Fold Gain than this, so that there is always a
/// signal to make up.
const LEAST_GAIN: f64 = 0.05;
/// 46 dB, which restores the least gain at a 5 kΩ load.
const MOST_BOOST: f64 = 200.0;
/// In nepers per second: 3.5 dB in a millisecond.
const FASTEST_RISE: f64 = 400.0;

#[derive(Clone, Copy)]
pub struct Makeup {
    chunks_per_second: f64,
    fade: f64,
    /// The logarithm of the gain, less its dependence on Fold Gain, which is known at each frame.
    rest_of_gain: Spline,
    clean: Spline,
}

/// The two shares of one chunk's output.
pub struct Gains {
    /// Still to be multiplied by [`shrinkage`], sample by sample.
    pub folded: Track,
    /// Some curves fold even at the least gain, so Fold Gain 0 fades to the input itself.
    pub clean: Option<Track>,
}

/// Fold Gain, levelling off at the least. From four times that it is unchanged.
#[inline(always)]
pub fn floored(gain: f64) -> f64 {
    let below = (1.0 - gain * (0.25 / LEAST_GAIN)).max(0.0);
    gain + LEAST_GAIN * (below * below) * (below * below)
}

/// Roughly how the make-up gain shrinks as Fold Gain grows.
#[inline(always)]
pub fn shrinkage<T: Number>(gain: T) -> T {
    (gain + 1.0) / gain
}

impl Makeup {
    pub fn new(rate: f64) -> Self {
        let chunks_per_second = rate / CHUNK as f64;
        Self {
            chunks_per_second,
            fade: retention(0.003, chunks_per_second),
            rest_of_gain: Spline::default(),
            clean: Spline::default(),
        }
    }

    /// `gain` has been [`floored`]. The others are as the chunk ends, `set_gain` being Fold
    /// Gain before that.
    #[inline(always)]
    pub fn advance(
        &mut self,
        gain: &Track,
        set_gain: f64,
        input_power: f64,
        output_power: f64,
    ) -> Gains {
        let boost = (input_power / output_power).sqrt().min(MOST_BOOST);
        let mut wanted = (boost / shrinkage(gain.last())).ln();
        // Passing over the tip of a fold must not pump, but a louder output is met at once.
        if let Some(before) = self.rest_of_gain.value() {
            wanted = wanted.min(before + FASTEST_RISE / self.chunks_per_second);
        }
        let folded = Track(exp_all(self.rest_of_gain.reach(wanted).0));

        // All or nothing once settled: on a falling slope, a steady mix of the two could cancel.
        let mut wanted = f64::from(set_gain < 0.1 * LEAST_GAIN);
        if let Some(before) = self
            .clean
            .value()
            .filter(|before| (before - wanted).abs() > 1e-6)
        {
            wanted += self.fade * (before - wanted);
        }
        let clean = self.clean.reach(wanted);
        if clean.is(0.0) {
            return Gains {
                folded,
                clean: None,
            };
        }
        // A fast envelope must not wait for that fade.
        let clean = clean.zip(gain, |clean, gain| clean * (LEAST_GAIN / gain).powi(2));
        Gains {
            folded: folded.zip(&clean, |gain, clean| gain * (1.0 - clean)),
            clean: Some(clean),
        }
    }
}
