//! Holds the peaks of a wave from one cycle to the next, and lets go soon after it stops.

use crate::signal::{CHUNK, flushed};

/// Together they hold a whole cycle at 31 Hz.
const BUCKETS: usize = 32;
const BUCKET_SECONDS: f64 = 0.001;

#[derive(Clone, Copy)]
pub struct Hold {
    chunks_per_bucket: usize,
    buckets_per_second: f64,
    /// The largest size in each full bucket, newest first.
    buckets: [f64; BUCKETS],
    /// The bucket that is filling, and the chunks in it.
    newest: f64,
    filled: usize,
    held: f64,
    /// The share of the way to a lower level that each chunk covers.
    release: f64,
    /// The level after each of the chunks that the upsampler still holds, newest first.
    levels: [f64; 3],
}

impl Hold {
    pub fn new(rate: f64) -> Self {
        let chunk_rate = rate / CHUNK as f64;
        let chunks_per_bucket = (BUCKET_SECONDS * chunk_rate).ceil();
        Self {
            chunks_per_bucket: chunks_per_bucket as usize,
            buckets_per_second: chunk_rate / chunks_per_bucket,
            buckets: [0.0; BUCKETS],
            newest: 0.0,
            filled: 0,
            held: 0.0,
            release: 0.0,
            levels: [0.0; 3],
        }
    }

    /// Returns a level that has risen to a chunk's `size` by the time it leaves the upsampler. The
    /// level is steady for a wave that repeats within `seconds`.
    #[inline(always)]
    pub fn advance(&mut self, size: f64, seconds: impl FnOnce() -> f64) -> f64 {
        (self.newest, self.filled) = (self.newest.max(size), self.filled + 1);
        let held = self.held.max(self.newest);
        if self.filled == self.chunks_per_bucket {
            self.turn_over((seconds() * self.buckets_per_second).clamp(3.0, BUCKETS as f64));
        }
        let [last, before, _] = self.levels;
        self.levels = [flushed(held.max(last + self.release * (held - last))), last, before];
        self.levels.iter().sum::<f64>() * (1.0 / 3.0)
    }

    /// The level of the chunk that was last given.
    pub fn latest(&self) -> f64 {
        self.levels[0]
    }

    #[inline(always)]
    fn turn_over(&mut self, window: f64) {
        self.buckets.copy_within(..BUCKETS - 1, 1);
        (self.buckets[0], self.filled) = (std::mem::take(&mut self.newest), 0);
        // Even a sawtooth covers a quarter of its range in a quarter of its cycle. A wave that has
        // stayed lower than that has faded.
        let (mut largest, mut held, mut span) = (self.buckets[0], f64::INFINITY, 1);
        while (span as f64) < window {
            let end = (2 * span).min(window as usize + 1).min(BUCKETS);
            largest =
                self.buckets[span..end].iter().fold(largest, |a, &b| if b > a { b } else { a });
            held = held.min(largest * (window / end as f64).max(1.0));
            span = end;
        }
        self.held = held;
        self.release = (6.0 / (window * self.chunks_per_bucket as f64)).min(1.0);
    }
}
