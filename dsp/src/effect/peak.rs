//! The amplitude of the effect's input, known a millisecond before the folder meets it.

use crate::control::{Average, retention};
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
    /// The input's power over that of a sine with the same peak. Unlike the level, it changes little
    /// from one drum hit or chord to the next, so what one onset teaches serves the next.
    fullness: Average<3>,
    /// Its square root.
    scale: f64,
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
            fullness: Average::new([0.03, 0.03, 0.01], rate, 1.0),
            scale: 1.0,
        }
    }

    /// Returns a level that has risen to any peak by the time it leaves the upsampler.
    #[inline(always)]
    pub fn advance(&mut self, input: &Block) -> f64 {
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
        if self.levels[0] > 1e-7 && self.buckets[0] > 0.0 {
            let power = input.iter().map(|x| x * x).sum::<f64>() / CHUNK as f64;
            self.scale = self
                .fullness
                .push(2.0 * power / self.levels[0].powi(2))
                .sqrt();
        }
        self.levels.iter().sum::<f64>() / 3.0
    }

    /// The amplitude of a sine as powerful as the input, over the input's peak.
    pub fn scale(&self) -> f64 {
        self.scale
    }
}

#[inline(always)]
fn largest(values: &[f64]) -> f64 {
    // Sizes order as their bits do, and the compiler may reorder a search of integers.
    f64::from_bits(
        values
            .iter()
            .fold(0, |most, value| most.max(value.abs().to_bits() as i64)) as u64,
    )
}
