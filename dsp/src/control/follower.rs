//! The effect's envelope follower, a modulation source.

use super::{Lag, retention};
use crate::Settings;
use crate::signal::{Block, Track, flushed};

pub struct Follower {
    rate: f64,
    attack: f64,
    release: f64,
    rounding: f64,
    /// Holds peaks and lets them fall, so that the level does not depend on the attack time.
    peak: f64,
    level: f64,
    lag: Lag,
}

impl Follower {
    pub fn new(rate: f64) -> Self {
        let rounding = retention(0.000_15, rate);
        Self {
            rate,
            attack: 0.0,
            release: 0.0,
            rounding,
            peak: 0.0,
            level: 0.0,
            lag: Lag::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.attack = retention(settings.follower_attack_ms / 1e3, self.rate);
        self.release = retention(settings.follower_release_ms / 1e3, self.rate);
    }

    /// From the size of the louder channel. Full scale gives 1.
    pub fn advance(&mut self, sizes: &Block) -> &Track {
        let levels = sizes.map(|size| {
            self.peak = size.min(1.0).max(self.peak * self.release);
            self.level = self.attack * self.level + (1.0 - self.attack) * self.peak;
            self.level
        });
        (self.peak, self.level) = (flushed(self.peak), flushed(self.level));
        self.lag.run(&levels, self.rounding)
    }
}
