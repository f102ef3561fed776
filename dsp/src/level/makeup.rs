//! The make-up gain, which brings the folded signal back to the level of the unfolded one.
//!
//! It has two factors. One is a rough law of Fold Gain, which follows that knob frame by frame. The
//! other is the rest of what the forecast asks for. That is worked out once in a chunk, and smoothed.

use super::forecast::Forecast;
use crate::control::{Average, Delay, Hermite, pole_coefficient};
use crate::signal::{CHUNK, Control, Polyline};

/// Under Auto Gain the folder never gets less Fold Gain than this, so that there is always a
/// signal to make up.
const LEAST_FOLD_GAIN: f64 = 0.05;
/// Below this Fold Gain the output is the input itself.
const CLEAN_FOLD_GAIN: f64 = 0.1 * LEAST_FOLD_GAIN;
/// The time constant of the crossfade to it.
const CLEAN_FADE_SECONDS: f64 = 0.003;
/// 46 dB, which restores the least Fold Gain at a Load of 5 kΩ.
const MOST_GAIN: f64 = 200.0;
/// The highest peak that is planned, over the input's: 9.5 dB. When a square wave's flat tops land
/// on a zero of the curve only its edges are left, and its whole power must not go into them.
const MOST_PLANNED_PEAK: f64 = 3.0;
/// The time constant of each of the two smoothing poles. Following every ripple of the forecast would
/// roughen fast modulation.
const SMOOTHING_SECONDS: f64 = 0.001;
/// How far the smoothed gain may lag above a falling forecast, in nepers: 3 dB.
const MOST_LAG: f64 = 0.35;

/// The make-up gain that a forecast asks for.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub gain: f64,
    /// The share of the input's amplitude that it restores. Under 1, it has met a limit.
    pub restored_share: f64,
}

impl Wanted {
    #[inline(always)]
    pub fn by(forecast: &Forecast) -> Self {
        let needed = (forecast.input_power / forecast.output_power).sqrt();
        let most = (MOST_PLANNED_PEAK * forecast.input_peak / forecast.output_peak).min(MOST_GAIN);
        Self { gain: needed.min(most), restored_share: (most / needed).min(1.0) }
    }

    /// The logarithm of the factor that is smoothed.
    #[inline(always)]
    pub fn ln_factor(&self, floored_gain: f64) -> f64 {
        (self.gain / rough_makeup(floored_gain)).ln()
    }
}

/// What the make-up gain follows over one chunk.
pub struct MakeupInputs<'a> {
    /// Fold Gain after [`floored`].
    pub floored_gain: &'a Control,
    /// Fold Gain before that, as the chunk ends.
    pub set_gain: f64,
    /// From [`Wanted::ln_factor`], as the chunk ends.
    pub ln_factor: f64,
    /// How much earlier than usual the smoothed factor should arrive.
    pub lead_seconds: f64,
}

#[derive(Clone, Copy, PartialEq)]
struct RestingPoint {
    set_gain: f64,
    ln_factor: f64,
}

#[derive(Clone, Copy)]
pub struct Makeup {
    /// The gain of the folded signal, over the last chunk.
    pub folded: Control,
    /// The gain of the input itself, which takes over at Fold Gain 0.
    pub clean: Control,
    /// See [`Wanted::restored_share`].
    pub restored_share: f64,
    /// Where both gains have come to rest, if they have.
    resting: Option<RestingPoint>,
    smoothing: Average<2>,
    spline: Hermite,
    /// Makes Fold Gain as late as the shaper's output. Otherwise it would click near zero.
    delay: Delay,
    delay_frames: f64,
    clean_fade: Hermite,
    clean_fade_pole: f64,
}

/// Fold Gain, levelling off at its least. From four times that it is unchanged.
#[inline(always)]
pub fn floored(gain: f64) -> f64 {
    let below = (1.0 - gain * (0.25 / LEAST_FOLD_GAIN)).max(0.0);
    gain + LEAST_FOLD_GAIN * (below * below) * (below * below)
}

/// Roughly the make-up for a Fold Gain: its inverse while the curve is straight, and 1 once it folds.
#[inline(always)]
fn rough_makeup(gain: f64) -> f64 {
    (gain + 1.0) / gain
}

impl Makeup {
    pub fn new(rate: f64, shaper_delay_frames: f64) -> Self {
        Self {
            folded: Control::Steady(1.0),
            clean: Control::Steady(0.0),
            restored_share: 1.0,
            resting: None,
            smoothing: Average::new([SMOOTHING_SECONDS; 2], rate, 0.0),
            spline: Hermite::default(),
            delay: Delay::default(),
            delay_frames: shaper_delay_frames,
            clean_fade: Hermite::default(),
            clean_fade_pole: pole_coefficient(CLEAN_FADE_SECONDS, rate / CHUNK as f64),
        }
    }

    /// Takes the share from a new forecast. The clean path is always at its full level.
    #[inline(always)]
    pub fn set_restored_share(&mut self, share: f64) {
        let clean_share = self.clean_fade.value().unwrap_or(0.0);
        self.restored_share = share + clean_share * (1.0 - share);
    }

    #[inline(always)]
    pub fn advance(&mut self, inputs: &MakeupInputs) {
        let point = RestingPoint { set_gain: inputs.set_gain, ln_factor: inputs.ln_factor };
        if self.resting == Some(point) && inputs.floored_gain.is_steady() {
            return;
        }
        let factor = self.smooth(inputs);
        let late_gain = self.delay.shift(inputs.floored_gain, self.delay_frames);
        let folded = factor.zip(&late_gain, |factor, gain| factor.max(0.0) * rough_makeup(gain));
        self.folded.set(&folded);
        self.fade_to_clean(&late_gain, inputs.set_gain);
        let is_resting = self.folded.is_steady() && self.clean.is_steady();
        self.resting = is_resting.then_some(point);
    }

    /// Whether the gain as this chunk begins is far above what is `wanted` at its end.
    pub fn has_fallen_far(&self, wanted: &Wanted) -> bool {
        self.folded.first() > 2.0 * wanted.gain
    }

    /// Lowers the gain to what is wanted at each point between the chunk's ends.
    pub fn fall_by_frames(&mut self, wanted_at: impl Fn(usize) -> f64) {
        let mut polyline = self.folded.polyline();
        let highest = polyline.first();
        let lowest = polyline.last().min(highest);
        for point in Polyline::INNER_POINTS {
            // It stays between its ends, so that it joins the chunks on either side.
            polyline.0[point] = (wanted_at(point) * MOST_LAG.exp()).min(highest).max(lowest);
        }
        self.folded = Control::Moving(polyline);
        self.spline.level_off();
    }

    #[inline(always)]
    fn smooth(&mut self, inputs: &MakeupInputs) -> Control {
        if self.spline.value().is_none() {
            self.smoothing.jump(inputs.ln_factor);
        }
        self.smoothing.cap(inputs.ln_factor + MOST_LAG);
        let smoothed = self.smoothing.push(inputs.ln_factor);
        let per_second = (self.smoothing.first_pole() - smoothed) * (1.0 / SMOOTHING_SECONDS);
        self.spline.reach((smoothed + inputs.lead_seconds * per_second).exp())
    }

    /// Some curves fold even at the least gain, so Fold Gain 0 fades to the input itself. The fade
    /// never rests part of the way: on a falling slope, a steady mix of the two could cancel.
    #[inline(always)]
    fn fade_to_clean(&mut self, late_gain: &Control, set_gain: f64) {
        let goal = f64::from(set_gain < CLEAN_FOLD_GAIN);
        let gap = self.clean_fade.value().unwrap_or(goal) - goal;
        let share = if gap.abs() > 1e-6 { goal + self.clean_fade_pole * gap } else { goal };
        let shares = self.clean_fade.reach(share);
        if shares.is(0.0) {
            self.clean = Control::Steady(0.0);
            return;
        }
        // A rising Fold Gain ends the fade early, so that a fast envelope need not wait for it.
        let clean = shares.zip(late_gain, |share, gain| share * (LEAST_FOLD_GAIN / gain).powi(2));
        self.folded.set(&self.folded.zip(&clean, |gain, clean| gain * (1.0 - clean)));
        self.clean.set(&clean);
    }
}
