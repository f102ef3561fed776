//! The small filters.

mod crossover;
mod dc_blocker;
mod fir;
mod low_pass;

pub use crossover::Crossover;
pub use dc_blocker::DcBlocker;
pub use fir::{Fir, Taps};
pub use low_pass::LowPass;

use crate::simd::{LANES, Simd, SimdBase, SimdFloat, Vector, previous};

/// Adds `pole` times each output to the next, going on from the vector `before`. The vector's own
/// share is summed first, so that only one step waits for the past.
#[inline(always)]
pub fn feed_back<S: Simd>(x: Vector<S>, pole: f64, before: Vector<S>) -> Vector<S> {
    let (zero, square) = (Vector::splat(x.simd, 0.0), pole * pole);
    let x = previous(zero, x).mul_add(pole, x);
    let x = zero.slide::<2>(x).mul_add(square, x);
    Vector::from_slice(x.simd, &[pole, square, square * pole, square * square])
        .mul_add(before[LANES - 1], x)
}
