//! The types that carry sound and controls: [`Block`] at the host's rate, [`Signal`] oversampled, and
//! [`Control`]. Also small helpers for levels and sums.
//!
//! Everything runs in chunks of [`CHUNK`] frames, whatever the host's block size, so the block
//! size cannot change the result.

pub mod blend;
mod continuous;
mod control;
mod cubic;
mod grid;
mod phase;
mod polyline;

pub use continuous::{Continuous, MOST_POINTS};
pub use control::Control;
pub use cubic::{Cubic, NODES, Polynomial};
pub use grid::{Grid, Instant, Readable};
pub use phase::Phase;
pub use polyline::Polyline;

use std::ops::{Deref, DerefMut};

use crate::simd::{LANES, Simd, SimdBase, SimdFloat, Vector, vectorized};

/// The frames in a chunk. A frame is one sample of each channel, at the host's rate.
pub const CHUNK: usize = 16;
/// The most oversampling.
pub const MAX_FACTOR: usize = 16;

/// One value for each frame of a chunk.
pub type Block = [f64; CHUNK];

/// The lowest and the highest value of a control in a chunk.
#[derive(Clone, Copy)]
pub struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    #[inline(always)]
    pub fn surrounds(self, value: f64) -> bool {
        self.low < value && value < self.high
    }
}

/// Like `std::array::from_fn`, which is not always inlined, and so not always vectorised.
#[inline(always)]
pub fn array<T: Copy + Default, const N: usize>(mut item_at: impl FnMut(usize) -> T) -> [T; N] {
    let mut items = [T::default(); N];
    for (index, item) in items.iter_mut().enumerate() {
        *item = item_at(index);
    }
    items
}

/// One chunk of oversampled sound.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Signal {
    samples: [f64; CHUNK * MAX_FACTOR],
    len: usize,
}

impl Signal {
    pub fn silent(factor: usize) -> Self {
        Self { samples: [0.0; CHUNK * MAX_FACTOR], len: CHUNK * factor }
    }

    #[inline(always)]
    pub fn factor(&self) -> usize {
        self.len / CHUNK
    }

    /// Makes it ready for another chunk, leaving its samples as they are.
    pub fn set_factor(&mut self, factor: usize) {
        self.len = CHUNK * factor;
    }

    /// Replaces each vector of samples, given the moment at which it starts.
    #[inline(always)]
    pub fn update<S: Simd>(
        &mut self,
        simd: S,
        new: impl FnMut(Instant<S>, Vector<S>) -> Vector<S>,
    ) {
        Grid::chunk(self.factor()).update(simd, self, new);
    }

    /// Replaces the samples with the value of `polyline` at each moment.
    pub fn draw(&mut self, polyline: &Polyline) {
        vectorized!(simd => self.update(simd, #[inline(always)] |now, _| now.on(polyline)));
    }

    #[deprecated = "Westfold no longer uses it"]
    pub fn scale_and_add(&mut self, gain: &Polyline, offset: &Polyline) {
        vectorized!(simd => self.update(simd, #[inline(always)] |now, x| x.mul_add(now.on(gain), now.on(offset))));
    }

    /// Adds `other` at the level of `polyline`.
    #[deprecated = "Westfold no longer uses it"]
    pub fn add_scaled(&mut self, other: &Self, polyline: &Polyline) {
        vectorized!(simd => self.mix_in(simd, other, &polyline.into()));
    }

    /// Adds `other` at `level`.
    #[inline(always)]
    pub(crate) fn mix_in<S: Simd>(&mut self, simd: S, other: &Self, level: &Control) {
        match *level {
            Control::Steady(level) => {
                let others = other.as_chunks::<LANES>().0;
                for (sum, other) in self.as_chunks_mut::<LANES>().0.iter_mut().zip(others) {
                    Vector::from_slice(simd, other)
                        .mul_add(level, Vector::from_slice(simd, sum))
                        .store_slice(sum);
                }
            }
            Control::Smooth(level) => {
                let level = level.polynomial();
                self.update(
                    simd,
                    #[inline(always)]
                    |now, sum| now.of(other).mul_add(now.on(&level), sum),
                );
            }
            Control::Moving(ref level) => self.update(
                simd,
                #[inline(always)]
                |now, sum| now.of(other).mul_add(now.on(level), sum),
            ),
        }
    }

    #[inline(always)]
    pub(crate) fn amplify<S: Simd>(&mut self, simd: S, gain: &Control) {
        Grid::chunk(self.factor()).scale_and_shift(simd, self, gain, &Control::Steady(0.0));
    }
}

impl Default for Signal {
    fn default() -> Self {
        Self::silent(1)
    }
}

impl Deref for Signal {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.samples[..self.len]
    }
}

impl DerefMut for Signal {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.samples[..self.len]
    }
}

/// Zero for a value so small that it would soon be a slow denormal.
#[inline(always)]
pub fn flushed(value: f64) -> f64 {
    if value.abs() < 1e-20 { 0.0 } else { value }
}

pub fn gain_of_db(db: f64) -> f64 {
    10f64.powf(db / 20.0)
}

/// An S-curve from 0 at `x = 0` to 1 at `x = 1`, level at both ends.
#[inline(always)]
pub fn smoothstep(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// The mean square.
#[inline(always)]
pub fn power(block: &Block) -> f64 {
    sum(&array(|frame| block[frame] * block[frame])) / CHUNK as f64
}

/// The sum of a block. It is taken in four parts, which can be one vector.
#[inline(always)]
pub fn sum(block: &Block) -> f64 {
    let parts: [f64; 4] = array(|n| (block[n] + block[n + 4]) + (block[n + 8] + block[n + 12]));
    (parts[0] + parts[2]) + (parts[1] + parts[3])
}

/// The largest magnitude among `samples`, a whole number of vectors.
#[inline(always)]
pub fn peak<S: Simd>(simd: S, samples: &[f64]) -> f64 {
    let mut peak = Vector::splat(simd, 0.0);
    for samples in samples.as_chunks::<LANES>().0 {
        peak = peak.max(Vector::from_slice(simd, samples).abs());
    }
    peak.reduce_max()
}
