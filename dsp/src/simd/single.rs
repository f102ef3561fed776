//! Vectors of 32-bit floats. They hold twice the samples, and round at −140 dB, which is enough
//! wherever no difference of large numbers is taken.

use std::ops::Range;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::{LANES, Vector};

/// The samples in a vector of 32-bit floats.
pub const STRIDE: usize = 2 * LANES;
pub type Singles<S> = f32x8<S>;

/// The vector at `index` in `samples`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f32], index: usize) -> Singles<S> {
    Singles::from_slice(simd, &samples[index..index + STRIDE])
}

/// Where each vector starts that holds any of `range`.
#[inline(always)]
pub fn starts(range: Range<usize>) -> impl Iterator<Item = usize> {
    (range.start / STRIDE..range.end.div_ceil(STRIDE)).map(|vector| vector * STRIDE)
}

/// Replaces each vector of `samples`, given the index at which it starts.
#[inline(always)]
pub fn update<S: Simd>(
    simd: S,
    samples: &mut [f32],
    mut new: impl FnMut(usize, Singles<S>) -> Singles<S>,
) {
    for (index, group) in samples.as_chunks_mut::<STRIDE>().0.iter_mut().enumerate() {
        new(index * STRIDE, Singles::from_slice(simd, group)).store_slice(group);
    }
}

/// Joins two vectors of 64-bit floats into one of 32-bit floats.
#[inline(always)]
pub fn narrow<S: Simd>([early, late]: [Vector<S>; 2]) -> Singles<S> {
    early.simd.narrow_f64x4(early, late)
}

#[inline(always)]
pub fn narrow_all(doubles: &[f64], singles: &mut [f32]) {
    for (single, &double) in singles.iter_mut().zip(doubles) {
        *single = double as f32;
    }
}

#[inline(always)]
pub fn widen_all(singles: &[f32], doubles: &mut [f64]) {
    for (double, &single) in doubles.iter_mut().zip(singles) {
        *double = f64::from(single);
    }
}
