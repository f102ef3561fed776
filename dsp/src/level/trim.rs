//! The trim: it measures how loud a channel came out of the folder, and gives the gain that is left
//! to apply.
//!
//! The powers of the dry and of the wet sound pass through the same three one-poles, so their ratio is
//! right even while they rise. The poles are quick on a transient, and too slow to ripple at rest.

use super::envelope::{BEAT_SECONDS, SWELL, TICK_SECONDS};
use crate::signal::{Block, CHUNK, array, sum};

/// The time constant of each pole on a transient. At rest it is [`BEAT_SECONDS`].
const QUICKEST_SECONDS: f64 = 0.0025;
/// On a transient the gain is at most 1.2 dB above what the first pole alone asks for. At rest it
/// may be a [`SWELL`] above.
const TRANSIENT_LAG: f64 = 1.15;
/// Added to every measurement. It keeps the ratios at 1 in silence, and the poles free of denormals.
const SILENCE: f64 = 1e-18;

/// Mean squares, and the mean product.
#[derive(Clone, Copy, Default)]
pub struct Powers {
    pub dry: f64,
    pub wet: f64,
    pub cross: f64,
}

impl Powers {
    /// Of one chunk, with `wet` divided by `wet_scale`.
    #[inline(always)]
    pub fn of(dry: &Block, wet: &Block, wet_scale: f64) -> Self {
        let mean = |a: &Block, b: &Block| sum(&array(|n| a[n] * b[n])) / CHUNK as f64;
        Self {
            dry: mean(dry, dry),
            wet: mean(wet, wet) / (wet_scale * wet_scale),
            cross: mean(dry, wet) / wet_scale,
        }
    }

    /// From −1 for a wet sound that is the dry one upside down, to 1 for a copy of it.
    #[inline(always)]
    pub fn correlation(&self) -> f64 {
        self.cross / (self.dry * self.wet).sqrt()
    }

    /// With `power` more of a sound that came through unchanged.
    #[inline(always)]
    pub fn plus(&self, power: f64) -> Self {
        Self { dry: self.dry + power, wet: self.wet + power, cross: self.cross + power }
    }

    /// With `multiple` times the dry sound added to the wet.
    #[inline(always)]
    pub fn with_dry_in_wet(&self, multiple: f64) -> Self {
        Self {
            dry: self.dry,
            wet: self.wet + multiple * (2.0 * self.cross + multiple * self.dry),
            cross: self.cross + multiple * self.dry,
        }
    }

    #[inline(always)]
    fn towards(&self, goal: &Self, share: f64) -> Self {
        Self {
            dry: step(self.dry, goal.dry, share),
            wet: step(self.wet, goal.wet, share),
            cross: step(self.cross, goal.cross, share),
        }
    }
}

#[inline(always)]
fn step(now: f64, goal: f64, share: f64) -> f64 {
    now + share * (goal - now)
}

/// The state of one pole.
#[derive(Clone, Copy, Default)]
pub struct Estimate {
    pub measured: Powers,
    /// The power that has been counted in advance, as if it had come through unchanged.
    pub expected: f64,
    /// The dry power times the forecast correlation.
    pub forecast_cross: f64,
}

impl Estimate {
    #[inline(always)]
    fn power_ratio(&self) -> f64 {
        let powers = self.measured.plus(self.expected);
        powers.dry / powers.wet
    }
}

#[derive(Clone)]
pub struct Trim {
    /// The time of one step, up to a tick of the input's envelope.
    step_seconds: f64,
    poles: [Estimate; 3],
}

impl Trim {
    pub fn new(rate: f64) -> Self {
        Self { step_seconds: (CHUNK as f64 / rate).min(TICK_SECONDS), poles: Default::default() }
    }

    pub fn reset(&mut self) {
        self.poles = Default::default();
    }

    /// Adds half of a coming rise in power to both the dry and the wet estimate. That pulls the gain
    /// towards 1, so that a hit does not meet the gain of the sound before it.
    #[inline(always)]
    pub fn expect_rise(&mut self, power: f64) {
        for pole in &mut self.poles {
            pole.expected += 0.5 * power;
        }
    }

    #[inline(always)]
    pub fn measure(&mut self, chunk: Powers, forecast_correlation: f64, transience: f64) {
        let slowest = 1.0 / BEAT_SECONDS;
        let per_second = slowest + transience * (1.0 / QUICKEST_SECONDS - slowest);
        let share = per_second * self.step_seconds;
        let measured = chunk.plus(SILENCE);
        let forecast_cross = forecast_correlation * chunk.dry + SILENCE;
        let mut input = Estimate { measured, expected: SILENCE, forecast_cross };
        for pole in &mut self.poles {
            pole.measured = pole.measured.towards(&input.measured, share);
            pole.expected = step(pole.expected, input.expected, share);
            pole.forecast_cross = step(pole.forecast_cross, input.forecast_cross, share);
            input = *pole;
        }
    }

    /// After all three poles.
    #[inline(always)]
    pub fn estimate(&self) -> Estimate {
        self.poles[2]
    }

    /// The gain that makes the wet sound as loud as the dry. A cut does not wait for all three poles.
    #[inline(always)]
    pub fn gain(&self, transience: f64) -> f64 {
        let [early, _, settled] = &self.poles;
        let most_lag = SWELL + transience * (TRANSIENT_LAG - SWELL);
        settled.power_ratio().min(most_lag * most_lag * early.power_ratio()).sqrt()
    }
}
