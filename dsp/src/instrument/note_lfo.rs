//! A note's own copy of a shared LFO. It is heard while Retrigger is on, or a route moves the rate.

use crate::control::{Lag, Lfo, LfoId};
use crate::signal::{CHUNK, Control, array};

/// Where it starts again, in the coming chunk.
#[derive(Clone, Copy)]
struct Restart {
    frame: usize,
    cycles: f64,
}

#[derive(Clone, Copy, Default)]
pub struct NoteLfo {
    /// The phase as the coming chunk starts. None while it is in step with the shared LFO.
    cycles: Option<f64>,
    restart: Option<Restart>,
    lag: Option<Lag>,
}

impl NoteLfo {
    /// Each `seed` starts at a whole cycle of its own, and so has other random values.
    pub fn restart(&mut self, id: &LfoId, frame: usize, seed: u64) {
        let cycles = ((seed % 4096) << 12) as f64 + id.random_offset;
        // With no past to go on from, the first value must already be the new one.
        if self.lag.is_none() {
            self.cycles = Some(cycles);
        }
        self.restart = Some(Restart { frame, cycles });
    }

    /// Takes the phase of a note that is already sounding, so that a route which speeds all notes up
    /// alike leaves them in step.
    pub fn keep_step_with(&mut self, other: &Self) {
        self.cycles = other.cycles;
    }

    /// Skips a chunk in which the shared LFO is heard in its place.
    #[inline(always)]
    pub fn rest(&mut self) {
        self.cycles = None;
        self.restart = None;
        self.lag = None;
    }

    /// Runs one chunk, `speed` times as fast as the `shared` LFO, which has already run it. Unless the
    /// output `is_wanted`, only the phase is kept.
    pub fn advance(&mut self, shared: &Lfo, speed: f64, is_wanted: bool) {
        let step = shared.cycles_per_frame(speed);
        let shared_start = || shared.phase() - shared.cycles_per_frame(1.0) * CHUNK as f64;
        let before = self.cycles.unwrap_or_else(shared_start);
        let start = self.restart.take().unwrap_or(Restart { frame: 0, cycles: before });
        self.cycles = Some(start.cycles + step * (CHUNK - start.frame) as f64);
        if !is_wanted {
            self.lag = None;
            return;
        }
        let phase_at = |frame: usize| match frame.checked_sub(start.frame) {
            Some(frames) => start.cycles + step * frames as f64,
            None => before + step * frame as f64,
        };
        shared.render(&array(phase_at), speed, &mut self.lag);
    }

    /// The chunk that was last run, if it was wanted.
    #[inline(always)]
    pub fn control(&self) -> Option<&Control> {
        self.lag.as_ref().map(Lag::control)
    }

    /// The present value, for display.
    pub fn value(&self, shared: &Lfo) -> f64 {
        shared.value_at(self.cycles.unwrap_or(shared.phase()))
    }
}
