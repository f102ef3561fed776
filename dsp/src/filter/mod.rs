//! The small filters.

mod crossover;
mod dc_blocker;
mod fir;
mod low_pass;
mod state_variable;

pub use crossover::Crossover;
pub use dc_blocker::DcBlocker;
pub use fir::{Fir, Taps};
pub use low_pass::LowPass;
pub use state_variable::{StateVariable, SvfTuning, prewarped};

use crate::simd::{LANES, Simd, SimdBase, SimdFloat, Vector, previous};

/// The one-pole recursion `y[n] = x[n] + pole·y[n−1]` over one vector. `before` is the last vector of
/// outputs. It is added last, so that only one operation waits for it.
#[inline(always)]
pub fn feed_back<S: Simd>(x: Vector<S>, pole: f64, before: Vector<S>) -> Vector<S> {
    let zero = Vector::splat(x.simd, 0.0);
    let square = pole * pole;
    let x = previous(zero, x).mul_add(pole, x);
    let x = zero.slide::<2>(x).mul_add(square, x);
    Vector::from_slice(x.simd, &[pole, square, square * pole, square * square])
        .mul_add(before[LANES - 1], x)
}
