//! Measures how loud the effect has come out, and corrects it.
//!
//! The gain creeps towards the measured one, so it leaves no ripple on a steady tone. While the
//! sound's level is changing it is also kept on a short leash, so it follows a drum hit.

use super::Reading;
use crate::control::{Average, Spline};
use crate::signal::{CHUNK, Control, flushed, smoothstep};

/// The lowest and the highest gain.
const RANGE: [f64; 2] = [1.0 / 16.0, 8.0];
const CREEP_SECONDS: f64 = 0.06;
/// The powers pass three lags, each of this share of the sound's period, within these times.
const LAG_CYCLES: f64 = 0.4;
const LAG_SECONDS: [f64; 2] = [0.001, 0.012];
/// How far the gain may be from the measured one on a changing sound, and on a steady one.
const LEASH: [f64; 2] = [1.035, 1.6];
/// A sound is steady while its power is within the first ratio of its average over this time, and
/// changing beyond the second.
const STEADY_RATIOS: [f64; 2] = [1.15, 1.6];
const STEADY_SECONDS: f64 = 0.05;
/// The first lag alone, which ripples by about this ratio, may call for a cut. A boost must wait,
/// and grows by a neper in this many lags. So a hit cannot come out loud.
const FIRST_LAG_RIPPLE: f64 = 1.15;
const BOOST_LAGS: f64 = 10.0;
/// A power that is this far below the square of the coming peak tells nothing. So the trim returns
/// to 1 just before an onset.
const NEGLIGIBLE: f64 = 3e-4;

#[derive(Clone, Copy)]
pub struct Trim {
    chunk_seconds: f64,
    /// The power that is wanted and the power that came out, after each lag.
    powers: [[f64; 2]; 3],
    usual_power: Average<1>,
    gain: Average<2>,
    spline: Spline,
}

impl Trim {
    pub fn new(rate: f64) -> Self {
        Self {
            chunk_seconds: CHUNK as f64 / rate,
            powers: [[0.0; 2]; 3],
            usual_power: Average::new([STEADY_SECONDS], rate, 0.0),
            gain: Average::new([CREEP_SECONDS; 2], rate, 1.0),
            spline: Spline::default(),
        }
    }

    /// The gain for a chunk that should have the first of `powers` and has the second. `coming` is
    /// the input that follows it, at the level that is wanted.
    #[inline(always)]
    pub fn advance(&mut self, mut powers: [f64; 2], coming: &Reading) -> Control {
        let lag_seconds =
            (LAG_CYCLES * coming.period_seconds).clamp(LAG_SECONDS[0], LAG_SECONDS[1]);
        let share = self.chunk_seconds / (lag_seconds + self.chunk_seconds);
        for lag in &mut self.powers {
            for (state, power) in lag.iter_mut().zip(&mut powers) {
                *state = flushed(*state + share * (*power - *state));
                *power = *state;
            }
        }
        let floor = NEGLIGIBLE * coming.peak * coming.peak + 1e-18;
        let gain_for = |[wanted, got]: [f64; 2]| {
            ((wanted + floor) / (got + floor)).sqrt().clamp(RANGE[0], RANGE[1])
        };
        let (measured, before) = (gain_for(powers), self.gain.value());
        let cautious = measured.min(gain_for(self.powers[0]) * FIRST_LAG_RIPPLE);

        let (now, usual) = (powers[0] + 1e-18, self.usual_power.push(powers[0]) + 1e-18);
        let [steady, changing] = STEADY_RATIOS;
        let change =
            smoothstep((now.max(usual) / now.min(usual) - steady) * (1.0 / (changing - steady)));
        let leash = LEASH[1] + change * (LEASH[0] - LEASH[1]);
        let fastest_boost = before.max(1.0) * (1.0 + share * (1.0 / BOOST_LAGS));
        self.gain.push(measured);
        self.gain.confine((cautious / leash).min(fastest_boost), cautious * leash);
        self.spline.reach(self.gain.value())
    }
}
