//! Holds the peaks of a wave from one cycle to the next, and lets go soon after it stops.

use crate::signal::{CHUNK, flushed};

/// A peak is held for this many cycles, within these times. The longest is a cycle at 25 Hz.
const HELD_CYCLES: f64 = 2.5;
const HELD_SECONDS: [f64; 2] = [0.003, 0.04];
const BUCKETS: usize = 8;
/// The level falls only once it is this far too high, 0.5 dB, so that a steady tone has one level
/// however its samples fall.
const SLACK: f64 = 1.06;

/// A wave that stays this many times below its peak for a whole bucket has stopped.
const STOPPED: f64 = 16.0;

#[derive(Clone, Copy, Default)]
pub struct PeakHold {
    chunk_seconds: f64,
    /// The peaks of earlier parts of the time that is held, as a ring, then the highest
    /// of them and the latest.
    buckets: [f64; BUCKETS - 1],
    oldest: usize,
    older: f64,
    last_full: f64,
    /// The peak of the newest part, and how much of that part has passed.
    filling: f64,
    filled: f64,
    /// The level after each of the last three chunks, newest first.
    levels: [f64; 3],
}

impl PeakHold {
    pub fn new(rate: f64) -> Self {
        Self { chunk_seconds: CHUNK as f64 / rate, ..Self::default() }
    }

    /// Takes the `peak` of a chunk, and returns the level, which rises at once.
    #[inline(always)]
    pub fn advance(&mut self, peak: f64, period_seconds: f64) -> f64 {
        let seconds = (HELD_CYCLES * period_seconds).clamp(HELD_SECONDS[0], HELD_SECONDS[1]);
        let pace = (self.chunk_seconds * BUCKETS as f64 / seconds).min(1.0);
        self.filled += pace;
        if self.filled >= 1.0 {
            let full = std::mem::take(&mut self.filling);
            self.older = self.buckets.iter().fold(full, |a, &b| if b > a { b } else { a });
            (self.buckets[self.oldest], self.last_full) = (full, full);
            (self.oldest, self.filled) =
                ((self.oldest + 1) % self.buckets.len(), self.filled - 1.0);
        }
        self.filling = self.filling.max(peak);
        let (held, [last, before, _]) = (self.filling.max(self.older), self.levels);
        let released = last + pace * (SLACK * held - last).min(0.0);
        let most = STOPPED * self.filling.max(self.last_full);
        self.levels = [flushed(held.max(released).min(most)), last, before];
        self.levels[0]
    }

    /// A level that rises over three chunks, the time that the peak takes through a resampler.
    #[inline(always)]
    pub fn ramped(&self) -> f64 {
        self.levels.iter().sum::<f64>() * (1.0 / 3.0)
    }
}
