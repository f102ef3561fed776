//! Measures how loud the effect has come out, and corrects it.
//!
//! The gain creeps towards the measured one, so it leaves no ripple on a steady tone. It is also on
//! a short leash from it, so it keeps up with a drum hit.

use super::Reading;
use crate::control::{Average, Spline};
use crate::signal::{CHUNK, Control, flushed, smoothstep};

/// How the trim behaves on one kind of sound.
struct Pace {
    /// The powers pass three lags, each this many periods of the sound.
    lag_cycles: f64,
    /// The first lag alone may call for a cut, once it is further out than its own ripple.
    first_lag_ripple: f64,
    /// How far the gain may be from the measured one.
    leash: f64,
}

const CHANGING: Pace = Pace { lag_cycles: 0.4, first_lag_ripple: 1.23, leash: 1.035 };
const STEADY: Pace = Pace { lag_cycles: 1.0, first_lag_ripple: 2.0, leash: 1.1 };
/// A sound is steady while its peak is within the first ratio of its average over this time, and
/// changing beyond the second.
const STEADY_RATIOS: [f64; 2] = [1.05, 1.15];
const STEADY_SECONDS: f64 = 0.05;

const LAG_SECONDS: [f64; 2] = [0.001, 0.012];
const CREEP_SECONDS: f64 = 0.05;
/// A cut comes at once, but a boost takes this many lags for each neper. So no hit comes out loud.
const BOOST_LAGS: f64 = 10.0;
/// The lowest and the highest gain.
const RANGE: [f64; 2] = [1.0 / 16.0, 8.0];
/// A power that is this far below the square of the coming peak tells nothing. So the trim returns
/// to 1 just before an onset.
const NEGLIGIBLE: f64 = 3e-4;

#[derive(Clone, Copy)]
pub struct Trim {
    chunk_seconds: f64,
    usual_peak: Average<1>,
    /// The power that is wanted and the power that came out, after each lag.
    powers: [[f64; 2]; 3],
    gain: Average<3>,
    spline: Spline,
}

impl Trim {
    pub fn new(rate: f64) -> Self {
        Self {
            chunk_seconds: CHUNK as f64 / rate,
            usual_peak: Average::new([STEADY_SECONDS], rate, 0.0),
            powers: [[0.0; 2]; 3],
            gain: Average::new([CREEP_SECONDS; 3], rate, 1.0),
            spline: Spline::default(),
        }
    }

    /// The gain for a chunk that should have the first of `powers` and has the second. `coming` is
    /// the input that follows it, at the level that is wanted.
    #[inline(always)]
    pub fn advance(&mut self, mut powers: [f64; 2], coming: &Reading) -> Control {
        let pace = self.pace(coming.peak);
        let lag_seconds =
            (pace.lag_cycles * coming.period_seconds).clamp(LAG_SECONDS[0], LAG_SECONDS[1]);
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
        let measured = gain_for(powers);
        let cautious = measured.min(gain_for(self.powers[0]) * pace.first_lag_ripple);
        let fastest_boost = self.gain.value().max(1.0) * (1.0 + share * (1.0 / BOOST_LAGS));
        self.gain.push(measured);
        self.gain.confine((cautious / pace.leash).min(fastest_boost), cautious * pace.leash);
        self.spline.reach(self.gain.value())
    }

    #[inline(always)]
    fn pace(&mut self, peak: f64) -> Pace {
        let (now, usual) = (peak + 1e-9, self.usual_peak.push(peak) + 1e-9);
        let [steady, changing] = STEADY_RATIOS;
        let change =
            smoothstep((now.max(usual) / now.min(usual) - steady) * (1.0 / (changing - steady)));
        let between =
            |part: fn(&Pace) -> f64| part(&STEADY) + change * (part(&CHANGING) - part(&STEADY));
        Pace {
            lag_cycles: between(|pace| pace.lag_cycles),
            first_lag_ripple: between(|pace| pace.first_lag_ripple),
            leash: between(|pace| pace.leash),
        }
    }
}
