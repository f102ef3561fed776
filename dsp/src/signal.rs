//! The units in which sound and controls travel.
//!
//! Everything runs in chunks of [`CHUNK`] frames, whatever the host's block size, so the block
//! size cannot change the result.

use std::ops::{Deref, DerefMut};

use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, vectorized};

pub const CHUNK: usize = 16;
pub const MAX_FACTOR: usize = 16;

/// The samples in a vector of 32-bit floats.
pub const STRIDE: usize = 2 * LANES;

/// One value for each frame of a chunk.
pub type Block = [f64; CHUNK];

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
        mut new: impl FnMut(Instant<S>, Vector<S>) -> Vector<S>,
    ) {
        // The default factor gets a loop of its own, with no arithmetic left to do on it.
        match self.factor() {
            LANES => simd::update(
                simd,
                &mut self.samples[..CHUNK * LANES],
                #[inline(always)]
                |start, old| new(Instant { simd, factor: LANES, start }, old),
            ),
            factor => simd::update(
                simd,
                self,
                #[inline(always)]
                |start, old| new(Instant { simd, factor, start }, old),
            ),
        }
    }

    /// Replaces the samples with the value of `track` at each moment.
    pub fn draw(&mut self, track: &Track) {
        vectorized!(simd => self.update(simd, #[inline(always)] |now, _| now.on(track)));
    }

    pub fn scale_and_add(&mut self, gain: &Track, offset: &Track) {
        vectorized!(simd => self.update(simd, #[inline(always)] |now, x| x.mul_add(now.on(gain), now.on(offset))));
    }

    /// Adds `other` at the level of `track`.
    pub fn add_scaled(&mut self, other: &Self, track: &Track) {
        vectorized!(simd => self.update(simd, #[inline(always)] |now, sum| now.of(other).mul_add(now.on(track), sum)));
    }
}

/// One vector's worth of time within a chunk.
#[derive(Clone, Copy)]
pub struct Instant<S> {
    simd: S,
    factor: usize,
    /// Its first sample.
    pub start: usize,
}

impl<S: Simd> Instant<S> {
    #[inline(always)]
    pub fn of(self, signal: &Signal) -> Vector<S> {
        simd::load(self.simd, &signal.samples, self.start)
    }

    #[inline(always)]
    pub fn on(self, track: &Track) -> Vector<S> {
        track.at(self.simd, self.factor, self.start)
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

/// A control over one chunk: its value as the chunk starts, then at the end of each frame.
/// Oversampled code draws straight lines between them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Track(pub [f64; CHUNK + 1]);

impl Track {
    pub const fn flat(value: f64) -> Self {
        Self([value; CHUNK + 1])
    }

    #[inline(always)]
    pub fn from_fn(value_at: impl FnMut(usize) -> f64) -> Self {
        Self(array(value_at))
    }

    pub fn first(&self) -> f64 {
        self.0[0]
    }

    pub fn last(&self) -> f64 {
        self.0[CHUNK]
    }

    /// The value at the end of each frame.
    #[inline(always)]
    pub fn frames(&self) -> Block {
        array(|frame| self.0[frame + 1])
    }

    #[inline(always)]
    pub fn map(&self, new: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(|point| new(self.0[point]))
    }

    #[inline(always)]
    pub fn zip(&self, other: &Self, new: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(|point| new(self.0[point], other.0[point]))
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    #[inline(always)]
    pub fn is(&self, value: f64) -> bool {
        self.0.iter().fold(true, |all, &point| all & (point == value))
    }

    #[inline(always)]
    pub fn is_within(&self, size: f64) -> bool {
        self.0.iter().fold(true, |all, point| all & (point.abs() < size))
    }

    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        self.is(self.first())
    }

    /// The lowest and the highest value.
    #[inline(always)]
    pub(crate) fn extremes<S: Simd>(&self, simd: S) -> [f64; 2] {
        let [mut low, mut high] = [Vector::splat(simd, self.last()); 2];
        for start in (0..CHUNK).step_by(LANES) {
            let points = simd::load(simd, &self.0, start);
            (low, high) = (low.min(points), high.max(points));
        }
        [low.reduce_min(), high.reduce_max()]
    }

    pub fn oversampled(&self, factor: usize) -> Signal {
        let mut signal = Signal::silent(factor);
        signal.draw(self);
        signal
    }

    /// The values at the vector of oversampled moments that begins at `start`.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, factor: usize, start: usize) -> Vector<S> {
        const STEPS: [f64; 2 * MAX_FACTOR] = {
            // From index `factor`, how far through a frame each of its samples is.
            let (mut steps, mut index) = ([0.0; 2 * MAX_FACTOR], 1);
            while index < steps.len() {
                let factor = 1 << index.ilog2();
                steps[index] = (index - factor) as f64 / factor as f64;
                index += 1;
            }
            steps
        };
        let frame = (start >> factor.trailing_zeros()) % CHUNK;
        if factor >= LANES {
            let (from, to) =
                (Vector::splat(simd, self.0[frame]), Vector::splat(simd, self.0[frame + 1]));
            (to - from).mul_add(simd::load(simd, &STEPS, factor | start & (factor - 1)), from)
        } else if factor == 2 {
            let (a, b, c) = (self.0[frame], self.0[frame + 1], self.0[frame + 2]);
            Vector::from_slice(simd, &[a, 0.5 * (a + b), b, 0.5 * (b + c)])
        } else {
            simd::load(simd, &self.0, frame)
        }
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
