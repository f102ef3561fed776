//! The amplitude of the effect's input, known a millisecond before the folder meets it.

use crate::control::retention;
use crate::signal::{Block, CHUNK, flushed};

const BUCKETS: usize = 16;
/// Together the buckets hold a whole cycle at 30 Hz, so a steady tone gives a steady amplitude.
const BUCKET_SECONDS: f64 = 0.002;

#[derive(Clone, Copy)]
pub struct Peak {
    chunks_per_bucket: usize,
    release: f64,
    /// The largest sample in each bucket, newest first, and the chunks in the newest.
    buckets: [f64; BUCKETS + 1],
    filled: usize,
    /// The level after each of the chunks that the upsampler still holds, newest first.
    levels: [f64; 3],
}

impl Peak {
    pub fn new(rate: f64) -> Self {
        let chunk_rate = rate / CHUNK as f64;
        Self {
            chunks_per_bucket: (BUCKET_SECONDS * chunk_rate).ceil() as usize,
            release: retention(0.008, chunk_rate),
            buckets: [0.0; BUCKETS + 1],
            filled: 0,
            levels: [0.0; 3],
        }
    }

    /// Returns a level that has risen to any peak by the time it leaves the upsampler.
    pub fn advance(&mut self, input: &Block) -> f64 {
        let largest = |sizes: &[f64]| {
            sizes.iter().fold(
                0.0,
                |most, size| if size.abs() > most { size.abs() } else { most },
            )
        };
        if self.filled == self.chunks_per_bucket {
            self.buckets.copy_within(..BUCKETS, 1);
            (self.buckets[0], self.filled) = (0.0, 0);
        }
        self.buckets[0] = self.buckets[0].max(largest(input));
        self.filled += 1;
        // No tone stays this far under its peak for two buckets: the sound has stopped.
        let held = largest(&self.buckets).min(16.0 * largest(&self.buckets[..3]));
        let [last, before, _] = self.levels;
        self.levels = [
            flushed(held + self.release * (last - held).max(0.0)),
            last,
            before,
        ];
        self.levels.iter().sum::<f64>() / 3.0
    }
}
