//! The effect's envelope follower, a modulation source: a peak detector with the release time, then
//! a one-pole lag with the attack time.

use super::{Lag, pole_coefficient};
use crate::Settings;
use crate::signal::{Block, Control, array, flushed};

/// The time constant of each pole of the lag that rounds the output's corners.
const ROUNDING_SECONDS: f64 = 0.000_15;

pub struct Follower {
    rate: f64,
    /// The times that the two pole coefficients were worked out for.
    attack_ms: f64,
    release_ms: f64,
    attack_pole: f64,
    release_pole: f64,
    rounding_pole: f64,
    /// The peak detector's output. It comes first so that the level does not depend on the attack.
    peak: f64,
    /// The output before it is rounded.
    level: f64,
    lag: Lag,
}

impl Follower {
    pub fn new(rate: f64) -> Self {
        Self {
            rate,
            attack_ms: 0.0,
            release_ms: 0.0,
            attack_pole: 0.0,
            release_pole: 0.0,
            rounding_pole: pole_coefficient(ROUNDING_SECONDS, rate),
            peak: 0.0,
            level: 0.0,
            lag: Lag::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        if self.attack_ms != settings.follower_attack_ms
            || self.release_ms != settings.follower_release_ms
        {
            self.attack_ms = settings.follower_attack_ms;
            self.release_ms = settings.follower_release_ms;
            self.attack_pole = pole_coefficient(self.attack_ms / 1e3, self.rate);
            self.release_pole = pole_coefficient(self.release_ms / 1e3, self.rate);
        }
    }

    /// Skips a chunk in which no route reads it. It will start again from zero.
    #[inline(always)]
    pub fn rest(&mut self) {
        if self.peak != 0.0 || !self.control().is(0.0) {
            self.peak = 0.0;
            self.level = 0.0;
            self.lag = Lag::default();
        }
    }

    /// Runs one chunk of the louder channel's `magnitudes`. Full scale gives 1.
    pub fn advance(&mut self, magnitudes: &Block) {
        if self.level == 0.0 && self.lag.control().is(0.0) && *magnitudes == Block::default() {
            return;
        }
        let levels = array(|frame| {
            let magnitude = magnitudes[frame].min(1.0);
            let decayed = self.peak * self.release_pole;
            self.peak = if magnitude > decayed { magnitude } else { decayed };
            self.level = self.attack_pole * self.level + (1.0 - self.attack_pole) * self.peak;
            self.level
        });
        self.peak = flushed(self.peak);
        self.level = flushed(self.level);
        self.lag.run(&levels, self.rounding_pole);
    }

    /// The chunk that was last run.
    #[inline(always)]
    pub fn control(&self) -> &Control {
        self.lag.control()
    }
}
