//! Levels that are known a millisecond early, while the sound is still in a resampler.

use crate::control::{Average, retention};
use crate::signal::{Block, CHUNK, array, flushed};

const BUCKETS: usize = 16;
/// Together the buckets hold a whole cycle at 30 Hz, so a steady tone gives a steady peak.
const BUCKET_SECONDS: f64 = 0.002;

/// Holds the largest of recent sizes.
#[derive(Clone, Copy)]
pub struct Hold {
    chunks_per_bucket: usize,
    release: f64,
    /// The largest size in each bucket, newest first, and the chunks in the newest.
    buckets: [f64; BUCKETS + 1],
    filled: usize,
    /// The largest in all the full buckets, and in the last two.
    older: [f64; 2],
    /// The level after each of the chunks that the resampler still holds, newest first.
    levels: [f64; 3],
}

impl Hold {
    pub fn new(rate: f64) -> Self {
        let chunk_rate = rate / CHUNK as f64;
        Self {
            chunks_per_bucket: (BUCKET_SECONDS * chunk_rate).ceil() as usize,
            release: retention(0.008, chunk_rate),
            buckets: [0.0; BUCKETS + 1],
            filled: 0,
            older: [0.0; 2],
            levels: [0.0; 3],
        }
    }

    /// Returns a level that has risen to a chunk's `size` by the time it leaves the resampler.
    #[inline(always)]
    pub fn advance(&mut self, size: f64) -> f64 {
        if self.filled == self.chunks_per_bucket {
            self.buckets.copy_within(..BUCKETS, 1);
            self.older = [largest(&self.buckets[1..]), largest(&self.buckets[1..3])];
            (self.buckets[0], self.filled) = (0.0, 0);
        }
        self.buckets[0] = self.buckets[0].max(size);
        self.filled += 1;
        // No tone stays this far under its peak for two buckets: the sound has stopped.
        let held =
            self.buckets[0].max(self.older[0]).min(16.0 * self.buckets[0].max(self.older[1]));
        let [last, before, _] = self.levels;
        self.levels = [flushed(held + self.release * (last - held).max(0.0)), last, before];
        self.levels.iter().sum::<f64>() / 3.0
    }
}

#[derive(Clone, Copy)]
pub struct Level {
    pub peak: f64,
    /// The power over the square of the peak: ½ for a sine. Unlike the peak, it changes little from
    /// one drum hit or chord to the next, so what one onset teaches serves the next.
    pub fullness: f64,
}

impl Default for Level {
    fn default() -> Self {
        Self { peak: 0.0, fullness: 0.5 }
    }
}

impl Level {
    pub fn power(self) -> f64 {
        self.fullness * self.peak * self.peak
    }
}

/// Finds the [`Level`] of one channel of input.
#[derive(Clone, Copy)]
pub struct Peak {
    hold: Hold,
    fullness: Average<3>,
}

impl Peak {
    pub fn new(rate: f64) -> Self {
        let fullness = Average::new([0.03, 0.03, 0.01], rate, Level::default().fullness);
        Self { hold: Hold::new(rate), fullness }
    }

    #[inline(always)]
    pub fn advance(&mut self, input: &Block) -> Level {
        let peak = self.hold.advance(largest(input));
        let newest = self.hold.levels[0];
        if newest > 1e-7 && self.hold.buckets[0] > 0.0 {
            self.fullness.push(power(input) / (newest * newest));
        }
        Level { peak, fullness: self.fullness.value() }
    }
}

/// The mean square.
#[inline(always)]
pub fn power(block: &Block) -> f64 {
    // In four sums, which can be one vector.
    let mut sums = [0.0; 4];
    for group in block.as_chunks::<4>().0 {
        sums = array(|lane| sums[lane] + group[lane] * group[lane]);
    }
    sums.iter().sum::<f64>() / CHUNK as f64
}

#[inline(always)]
fn largest(values: &[f64]) -> f64 {
    // Sizes order as their bits do, and the compiler may reorder a search of integers.
    f64::from_bits(
        values.iter().fold(0, |most, value| most.max(value.abs().to_bits() as i64)) as u64
    )
}
