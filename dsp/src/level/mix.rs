//! Keeps Mix from cancelling.
//!
//! The wet sound is `a × dry + rest`. On a falling stretch of the curve `a` is near −1 and the rest is
//! small, so an even mix leaves almost nothing, and raising that would raise only distortion. There
//! the polarity of `a × dry` is inverted ("turned"). A gain on both sounds makes up for what still
//! cancels.

use super::trim::{Estimate, Powers};
use crate::control::pole_coefficient;
use crate::signal::{CHUNK, smoothstep};

/// The linear part starts to turn over at the first correlation, and has done so at the second.
const UNTOUCHED_CORRELATION: f64 = -0.7;
const TURNED_CORRELATION: f64 = -0.9;
/// From this wet share of the mix up, nothing is inverted: the mix can then lose 4.4 dB at most.
const MOSTLY_WET: f64 = 0.8;
/// The time constant of the change at that share. It never rests part of the way, where the mix
/// passes through zero.
const FADE_SECONDS: f64 = 0.003;

/// The forecast corrects the measured correlation once it is `LEAST_FORECAST_MOVE` from its own
/// average, or below `CANCELLING_CORRELATION`, where a small error matters. The correction fades in
/// over a further 0.25 of correlation.
const LEAST_FORECAST_MOVE: f64 = 0.25;
const CANCELLING_CORRELATION: f64 = -0.5;

/// The gains of two sounds in a sum.
#[derive(Clone, Copy)]
pub struct Balance {
    pub wet: f64,
    pub dry: f64,
}

#[derive(Clone)]
pub struct Polarity {
    /// From 0 for a mix that is mostly wet, to 1.
    depth: Option<f64>,
    pole: f64,
}

impl Polarity {
    pub fn new(rate: f64) -> Self {
        Self { depth: None, pole: pole_coefficient(FADE_SECONDS, rate / CHUNK as f64) }
    }

    /// The multiple of the dry sound that, added to the wet, turns its linear part over.
    #[inline(always)]
    pub fn correction(&mut self, powers: &Powers, mix: Balance) -> f64 {
        let goal = f64::from(mix.wet < (MOSTLY_WET - 1e-6) * (mix.wet + mix.dry));
        let gap = self.depth.unwrap_or(goal) - goal;
        let depth = if gap.abs() > 1e-6 { goal + self.pole * gap } else { goal };
        self.depth = Some(depth);
        if depth == 0.0 || powers.cross >= 0.0 {
            return 0.0;
        }
        let past_start = powers.correlation() - UNTOUCHED_CORRELATION;
        let turned = smoothstep(past_start / (TURNED_CORRELATION - UNTOUCHED_CORRELATION));
        -2.0 * depth * turned * powers.cross / powers.dry
    }
}

/// The measured powers, with their correlation brought up to date. The measurement lags by up to
/// 150 ms, in which a knob can turn the wet sound over. The forecast, averaged alike, shows by how much.
#[inline(always)]
pub fn present_powers(estimate: &Estimate, forecast_correlation: f64, mix: Balance) -> Powers {
    let powers = estimate.measured;
    let moved = forecast_correlation - estimate.forecast_cross / powers.dry;
    let past_start = moved.abs() - LEAST_FORECAST_MOVE;
    let trust = smoothstep(4.0 * past_start.max(CANCELLING_CORRELATION - forecast_correlation));
    // A mix that is mostly wet cannot cancel, and goes by the measurement alone.
    let trust = trust * smoothstep(10.0 * (MOSTLY_WET - mix.wet / (mix.wet + mix.dry)));
    if trust == 0.0 {
        return powers;
    }
    let correlation = (powers.correlation() + trust * moved).clamp(-1.0, 1.0);
    Powers { cross: correlation * (powers.dry * powers.wet).sqrt(), ..powers }
}

/// The gain that makes the `mix` as loud as if its two sounds were in phase. `correction` is from
/// [`Polarity::correction`].
#[inline(always)]
pub fn makeup(estimate: &Estimate, mix: Balance, correction: f64) -> f64 {
    let own = estimate.measured.plus(estimate.expected);
    let in_phase = mix.wet * own.wet.sqrt() + mix.dry * own.dry.sqrt();
    let turned = estimate.measured.with_dry_in_wet(correction).plus(estimate.expected);
    let power = mix.wet * mix.wet * turned.wet
        + 2.0 * mix.wet * mix.dry * turned.cross
        + mix.dry * mix.dry * turned.dry;
    in_phase / power.max(1e-30).sqrt()
}
