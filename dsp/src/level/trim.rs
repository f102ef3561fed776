//! Measures how loud the effect has come out, and corrects it.

use crate::control::{Average, Spline};
use crate::signal::{CHUNK, Control, flushed};

/// The lowest and the highest gain.
const RANGE: [f64; 2] = [1.0 / 16.0, 8.0];
/// Each of three lags takes this share of the sound's period, within these times. So the trim
/// follows a snare within milliseconds, and does not follow the cycles of a bass note.
const LAG_CYCLES: f64 = 0.4;
const LAG_SECONDS: [f64; 2] = [0.001, 0.012];
/// The first lag alone is believed once its ratio of powers is lower by more than this.
const FIRST_LAG_RIPPLE: f64 = 1.32;
/// The lags in which a boost grows by a neper.
const BOOST_LAGS: f64 = 10.0;
/// Within this ratio of the measured gain, 0.3 dB, the trim only creeps. No ripple is left on a
/// steady tone.
const SLACK: f64 = 1.035;
const CREEP_SECONDS: f64 = 0.1;
/// −160 dB. Sound far below this is left as it is.
const SILENT_POWER: f64 = 1e-16;

#[derive(Clone, Copy)]
pub struct Trim {
    chunk_seconds: f64,
    /// The power that is wanted and the power that came out, after each lag.
    powers: [[f64; 2]; 3],
    gain: Average<2>,
    spline: Spline,
}

impl Trim {
    pub fn new(rate: f64) -> Self {
        let gain = Average::new([CREEP_SECONDS; 2], rate, 1.0);
        Self {
            chunk_seconds: CHUNK as f64 / rate,
            powers: [[0.0; 2]; 3],
            gain,
            spline: Spline::default(),
        }
    }

    /// The gain for a chunk that should have the first of `powers` and has the second.
    #[inline(always)]
    pub fn advance(&mut self, mut powers: [f64; 2], period_seconds: f64) -> Control {
        let lag_seconds = (LAG_CYCLES * period_seconds).clamp(LAG_SECONDS[0], LAG_SECONDS[1]);
        let share = self.chunk_seconds / (lag_seconds + self.chunk_seconds);
        for lag in &mut self.powers {
            for (state, power) in lag.iter_mut().zip(&mut powers) {
                *state = flushed(*state + share * (*power - *state));
                *power = *state;
            }
        }
        let ratio = |[wanted, got]: [f64; 2]| (wanted + SILENT_POWER) / (got + SILENT_POWER);
        // It is quick to cut and slow to boost, so that a hit cannot come out loud.
        let measured = ratio(powers).min(ratio(self.powers[0]) * FIRST_LAG_RIPPLE).sqrt();
        let highest = self.gain.value().max(1.0) * SLACK * (1.0 + share * (1.0 / BOOST_LAGS));
        let measured = measured.min(highest).clamp(RANGE[0], RANGE[1]);
        self.gain.push(measured);
        self.gain.confine(measured * (1.0 / SLACK), measured * SLACK);
        self.spline.reach(self.gain.value())
    }
}
