//! Auto Gain: the gain that brings the folded signal back to the level of the unfolded one.

use super::forecast::Forecast;
use crate::circuit::Number;
use crate::control::{Average, Spline, retention};
use crate::signal::{CHUNK, Track};
use crate::simd::exp_all;

/// Under Auto Gain the folder never gets less Fold Gain than this, so that there is always a
/// signal to make up.
const LEAST_GAIN: f64 = 0.05;
/// 46 dB, which restores the least gain at a 5 kΩ load.
const MOST_BOOST: f64 = 200.0;
/// The output's peak over the input's, 9.5 dB. When a square wave's flat tops land on a zero of the
/// curve, only its edges are left, and its whole power must not be put into them.
const MOST_CREST: f64 = 3.0;
/// In nepers: the smoothed gain is never more than 3 dB above the forecast one.
const MOST_EXCESS: f64 = 0.35;

#[derive(Clone, Copy)]
pub struct Makeup {
    /// The folded signal's gain over the last chunk, still to be multiplied by the [`shrinkage`].
    pub folded: Track,
    /// The share of the input's power that the limits on the gain let it restore.
    pub restored: f64,
    /// The inputs of the last chunk, if the gain has come to rest at them.
    settled: Option<[f64; 4]>,
    fade: f64,
    /// The logarithm of the gain, less its dependence on Fold Gain, which is known at each frame.
    rest_of_gain: Spline,
    /// Following every ripple of the forecast would roughen fast modulation.
    smoothing: Average<2>,
    clean: Spline,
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

/// Most of the time the gain hardly moves within a chunk, and three terms are good to 1e-9.
#[inline(always)]
fn exp(track: &Track) -> Track {
    let steps = track.map(|value| value - track.last());
    if !steps.is_within(0.01) {
        return Track(exp_all(track.0));
    }
    let last = track.last().exp();
    steps.map(|x| last * (1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0)))))
}

impl Makeup {
    pub fn new(rate: f64) -> Self {
        Self {
            folded: Track::flat(1.0),
            restored: 1.0,
            settled: None,
            fade: retention(0.003, rate / CHUNK as f64),
            smoothing: Average::new([0.001; 2], rate, 0.0),
            rest_of_gain: Spline::default(),
            clean: Spline::default(),
        }
    }

    /// `gain` has been [`floored`]. The others are as the chunk ends, `set_gain` being Fold
    /// Gain before that.
    ///
    /// Some curves fold even at the least gain, so Fold Gain 0 fades to the input itself. Returns the
    /// input's share, if it has one.
    #[inline(always)]
    pub fn advance(
        &mut self,
        gain: &Track,
        set_gain: f64,
        forecasts: &[Forecast],
    ) -> Option<Track> {
        let sum = |part: fn(&Forecast) -> f64| forecasts.iter().map(part).sum::<f64>();
        let (input_power, output_power) = (sum(|one| one.input_power), sum(|one| one.output_power));
        let most =
            (MOST_CREST * sum(|one| one.input_peak) / sum(|one| one.output_peak)).min(MOST_BOOST);
        let inputs = [set_gain, input_power, output_power, most];
        if self.settled == Some(inputs) {
            return None;
        }
        self.settled = None;
        let share = most * most * output_power / input_power;
        self.restored = share.min(1.0);
        let squared_boost = (input_power / output_power).min(most * most);
        let wanted = 0.5 * (squared_boost * shrinkage(gain.last()).powi(-2)).ln();
        if self.rest_of_gain.value().is_none() {
            self.smoothing.jump(wanted);
        }
        // The second term is a little under the room that is left below the limit.
        self.smoothing.cap(wanted + MOST_EXCESS.min(0.5 - 0.5 / share.max(1.0)));
        let smoothed = self.smoothing.push(wanted);
        self.folded = exp(&self.rest_of_gain.reach(smoothed));
        let has_arrived = (smoothed - wanted).abs() < 1e-9 && self.folded.is_flat();

        // All or nothing once settled: on a falling slope, a steady mix of the two could cancel.
        let mut wanted = f64::from(set_gain < 0.1 * LEAST_GAIN);
        if let Some(before) = self.clean.value().filter(|before| (before - wanted).abs() > 1e-6) {
            wanted += self.fade * (before - wanted);
        }
        let clean = self.clean.reach(wanted);
        if clean.is(0.0) {
            self.settled = has_arrived.then_some(inputs);
            return None;
        }
        self.restored += clean.last() * (1.0 - self.restored);
        // A fast envelope must not wait for that fade.
        let clean = clean.zip(gain, |clean, gain| clean * (LEAST_GAIN / gain).powi(2));
        self.folded = self.folded.zip(&clean, |gain, clean| gain * (1.0 - clean));
        Some(clean)
    }
}
