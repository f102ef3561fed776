//! Portamento.

use crate::control::{Lag, pole_coefficient};
use crate::signal::{Block, CHUNK, Control};

/// Even a jump in pitch is rounded with this time constant, or the waveform would have a corner.
const ROUNDING_SECONDS: f64 = 0.0005;

/// A pitch in semitones that moves to each new goal in a straight line.
#[derive(Clone, Copy, Default)]
pub struct Glide {
    key: f64,
    goal: f64,
    semitones_per_frame: f64,
    /// The frame of the coming chunk at which it sets off.
    start_frame: usize,
    lag: Lag,
}

impl Glide {
    pub fn at(key: f64) -> Self {
        Self { key, goal: key, lag: Lag::at(key), ..Self::default() }
    }

    /// Sets off for `key` at `frame`, to arrive `frames` later.
    pub fn to(&mut self, key: f64, frames: f64, frame: usize) {
        self.goal = key;
        self.start_frame = frame;
        self.semitones_per_frame = (key - self.key).abs() / frames.max(1.0);
    }

    /// Moves the rest of the glide by `semitones`, with a rounded step.
    pub fn shift(&mut self, semitones: f64, frame: usize) {
        self.key += semitones;
        self.goal += semitones;
        self.start_frame = frame;
    }

    /// Moves the present pitch by `semitones` with no rounding, and leaves the goal.
    pub fn jump_by(&mut self, semitones: f64) {
        self.key += semitones;
        self.lag.remap(|key| key + semitones);
    }

    #[inline(always)]
    pub fn advance(&mut self, rate: f64) {
        if self.key != self.goal || !self.lag.control().is(self.key) {
            self.run(rate);
        }
    }

    fn run(&mut self, rate: f64) {
        let step = self.semitones_per_frame;
        let mut keys: Block = [self.key; CHUNK];
        for key in &mut keys[std::mem::take(&mut self.start_frame)..] {
            self.key = self.goal.clamp(self.key - step, self.key + step);
            *key = self.key;
        }
        self.lag.run(&keys, pole_coefficient(ROUNDING_SECONDS, rate));
    }

    /// The chunk that was last run.
    #[inline(always)]
    pub fn control(&self) -> &Control {
        self.lag.control()
    }
}
