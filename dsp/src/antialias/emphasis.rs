//! Pre-emphasis: it brightens the input by as much as linear interpolation will then dull it.

use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{Simd, SimdBase, SimdFloat};

/// `1 + s/3 + 8s²/45` with `s = sin²(ω/2)`: the inverse of the straight steps' sinc² droop.
pub const TAPS: [f64; 5] = [1.0 / 90.0, -23.0 / 180.0, 37.0 / 30.0, -23.0 / 180.0, 1.0 / 90.0];
/// The samples that it reads on each side of a point.
pub const REACH: usize = 2;

/// The central differences of the input, which measure how rough it is.
pub struct Differences<S: Simd> {
    pub second: Singles<S>,
    pub fourth: Singles<S>,
}

/// Fills `out` from `input`, which starts [`REACH`] points earlier and is a vector longer. The taps
/// are written as the second and fourth differences, and `keep` is given those too.
#[inline(always)]
pub fn emphasise<S: Simd>(
    simd: S,
    input: &[f32],
    out: &mut [f32],
    mut keep: impl FnMut(usize, Differences<S>),
) {
    let input = &input[..out.len() + STRIDE];
    let windows = input.as_chunks::<STRIDE>().0.array_windows::<2>();
    for (index, (window, out)) in windows.zip(out.as_chunks_mut::<STRIDE>().0).enumerate() {
        let window = window.as_flattened();
        let middle = single::load(simd, window, 2);
        let inner = single::load(simd, window, 1) + single::load(simd, window, 3);
        let outer = single::load(simd, window, 0) + single::load(simd, window, 4);
        let second = middle.mul_add(-2.0, inner);
        let fourth = second.mul_add(-4.0, middle.mul_add(-2.0, outer));
        (fourth.mul_add(1.0 / 90.0, second * (-1.0 / 12.0)) + middle).store_slice(out);
        keep(index * STRIDE, Differences { second, fourth });
    }
}
