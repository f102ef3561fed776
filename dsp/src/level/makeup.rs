//! The gain that brings the folded signal back to the level of the unfolded one.

use super::MOST_CREST;
use super::forecast::Forecast;
use crate::control::{Average, Delay, Spline, retention};
use crate::signal::{CHUNK, Control};

/// Under Auto Gain the folder never gets less Fold Gain than this, so that there is always a
/// signal to make up.
const LEAST_GAIN: f64 = 0.05;
/// 46 dB, which restores the least gain at a 5 kΩ load.
const MOST_BOOST: f64 = 200.0;
/// In nepers: the smoothed gain is never more than 3 dB above the forecast one.
const MOST_EXCESS: f64 = 0.35;

#[derive(Clone, Copy)]
pub struct Makeup {
    /// The gains, over the last chunk, of the folded signal and of the input itself.
    pub folded: Control,
    pub clean: Control,
    /// How many times the gain could be raised within its limits. Under 1, it is held down by them,
    /// and restores only this share of the input's amplitude.
    pub room: f64,
    /// The set Fold Gain and what was wanted in the last chunk, if the gains have come to rest there.
    settled: Option<[f64; 2]>,
    /// Smooths the logarithm of the gain, less its [`shrinkage`]. Following every ripple of the
    /// forecast would roughen fast modulation.
    smoothing: Average<2>,
    spline: Spline,
    /// The shrinkage must be as late as the shaper's output, or it would click near zero.
    delay: (Delay, f64),
    /// The crossfade to the input, and what it keeps of its distance from chunk to chunk.
    fade: (Spline, f64),
}

/// Fold Gain, levelling off at the least. From four times that it is unchanged.
#[inline(always)]
pub fn floored(gain: f64) -> f64 {
    let below = (1.0 - gain * (0.25 / LEAST_GAIN)).max(0.0);
    gain + LEAST_GAIN * (below * below) * (below * below)
}

/// Roughly how the make-up gain shrinks as Fold Gain grows. This part follows it frame by frame.
#[inline(always)]
fn shrinkage(gain: f64) -> f64 {
    (gain + 1.0) / gain
}

impl Makeup {
    pub fn new(rate: f64, shaper_delay_frames: f64) -> Self {
        Self {
            folded: Control::Steady(1.0),
            clean: Control::Steady(0.0),
            room: 1.0,
            settled: None,
            smoothing: Average::new([0.001; 2], rate, 0.0),
            spline: Spline::default(),
            delay: (Delay::default(), shaper_delay_frames),
            fade: (Spline::default(), retention(0.003, rate / CHUNK as f64)),
        }
    }

    /// The logarithm of the gain, less its [`shrinkage`], that undoes `forecast`.
    #[inline(always)]
    pub fn want(&mut self, floored_gain: f64, forecast: &Forecast) -> f64 {
        let most = (MOST_CREST * forecast.input_peak / forecast.output_peak).min(MOST_BOOST);
        let needed = (forecast.input_power / forecast.output_power).sqrt();
        let room = most / needed;
        self.room = room + self.fade.0.value().unwrap_or(0.0) * (1.0 - room);
        (needed.min(most) / shrinkage(floored_gain)).ln()
    }

    /// `gain` has been [`floored`]. The others are as the chunk ends, `set_gain` before that.
    #[inline(always)]
    pub fn advance(&mut self, gain: &Control, set_gain: f64, wanted: f64) {
        if self.settled == Some([set_gain, wanted]) && gain.is_steady() {
            return;
        }
        if self.spline.value().is_none() {
            self.smoothing.jump(wanted);
        }
        // The second term is a little under the room that is left below the limit.
        self.smoothing
            .confine(f64::MIN, wanted + MOST_EXCESS.min(0.5 - 0.5 / self.room.max(1.0).powi(2)));
        let smoothed = self.spline.reach(self.smoothing.push(wanted).exp());
        let late_gain = self.delay.0.shift(gain, self.delay.1);
        self.folded
            .set(&smoothed.zip(&late_gain, |smoothed, gain| smoothed.max(0.0) * shrinkage(gain)));
        self.fade_to_clean(&late_gain, set_gain);
        let is_still = self.folded.is_steady() && self.clean.is_steady();
        self.settled = is_still.then_some([set_gain, wanted]);
    }

    /// Some curves fold even at the least gain, so Fold Gain 0 fades to the input itself. It is all
    /// or nothing once settled: on a falling slope, a steady mix of the two could cancel.
    #[inline(always)]
    fn fade_to_clean(&mut self, gain: &Control, set_gain: f64) {
        let ((spline, retention), mut wanted) =
            (&mut self.fade, f64::from(set_gain < 0.1 * LEAST_GAIN));
        if let Some(before) = spline.value().filter(|before| (before - wanted).abs() > 1e-6) {
            wanted += *retention * (before - wanted);
        }
        self.clean.set(&spline.reach(wanted));
        if !self.clean.is(0.0) {
            // A fast envelope must not wait for the fade.
            self.clean
                .set(&self.clean.zip(gain, |clean, gain| clean * (LEAST_GAIN / gain).powi(2)));
            self.folded.set(&self.folded.zip(&self.clean, |gain, clean| gain * (1.0 - clean)));
        }
    }
}
