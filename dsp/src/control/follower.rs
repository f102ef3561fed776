//! The effect's envelope follower, a modulation source.

use super::{Lag, pole_coefficient};
use crate::Settings;
use crate::signal::{Block, Control, array, flushed};

pub struct Follower {
    rate: f64,
    times_ms: [f64; 2],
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
        let rounding = pole_coefficient(0.000_15, rate);
        Self {
            rate,
            times_ms: [0.0; 2],
            attack: 0.0,
            release: 0.0,
            rounding,
            peak: 0.0,
            level: 0.0,
            lag: Lag::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let times_ms = [settings.follower_attack_ms, settings.follower_release_ms];
        if std::mem::replace(&mut self.times_ms, times_ms) != times_ms {
            [self.attack, self.release] = times_ms.map(|ms| pole_coefficient(ms / 1e3, self.rate));
        }
    }

    /// For a chunk in which no route reads it. It will start again from zero.
    pub fn rest(&mut self) {
        (self.peak, self.level, self.lag) = Default::default();
    }

    /// From the size of the louder channel. Full scale gives 1.
    pub fn advance(&mut self, sizes: &Block) -> &Control {
        if self.level == 0.0 && self.lag.control().is(0.0) && *sizes == Block::default() {
            return self.lag.control();
        }
        let levels = array(|frame| {
            let (size, held) = (sizes[frame].min(1.0), self.peak * self.release);
            self.peak = if size > held { size } else { held };
            self.level = self.attack * self.level + (1.0 - self.attack) * self.peak;
            self.level
        });
        (self.peak, self.level) = (flushed(self.peak), flushed(self.level));
        self.lag.run(&levels, self.rounding)
    }
}
