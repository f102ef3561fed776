//! The whole curve antialiased once: the exact convolution of the curve, taken along straight
//! lines between samples, with a triangle two samples wide. See docs/models.md.

use super::table::Table;
use crate::simd::{self, LANES, Select, Simd, SimdBase, Vector, vectorized};

/// `1 + s/3 + 8s²/45` with `s = sin²(ω/2)`: the inverse of the straight lines' sinc² droop.
pub const EMPHASIS: [f64; 5] = [
    1.0 / 90.0,
    -23.0 / 180.0,
    37.0 / 30.0,
    -23.0 / 180.0,
    1.0 / 90.0,
];

/// What the kernel does to a signal too small to bend.
pub const SMALL_SIGNAL: [f64; 3] = [1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0];

/// Fills `out` from `volts`, which starts one vector earlier. The output is one sample late.
pub fn kernel(table: &Table, volts: &[f64], out: &mut [f64]) {
    vectorized!(simd => convolve(simd, table, volts, out));
}

#[inline(always)]
fn convolve<S: Simd>(simd: S, table: &Table, volts: &[f64], out: &mut [f64]) {
    let zero = Vector::splat(simd, 0.0);
    let [
        mut old_volts,
        mut old_value,
        mut old_first,
        mut old_second,
        mut old_rising,
    ] = [zero; 5];
    for start in (0..volts.len()).step_by(LANES) {
        // Each lane is one step, from a to b.
        let b = simd::load(simd, volts, start);
        let at_b = table.read(b);
        let step = b - old_volts.slide::<7>(b);
        let value_a = old_value.slide::<7>(at_b.value);
        let first_a = old_first.slide::<7>(at_b.first);
        let second_a = old_second.slide::<7>(at_b.second);

        let tiny = step.abs().simd_lt(at_b.tiny_step);
        let per_step = 1.0 / tiny.select(at_b.tiny_step, step);
        let mean = (at_b.second - second_a) * per_step;
        let sum = value_a + at_b.value;
        let rising = tiny.select(
            (sum + at_b.value) * (1.0 / 6.0),
            (at_b.first - mean) * per_step,
        );
        let falling = tiny.select((sum + value_a) * (1.0 / 6.0), (mean - first_a) * per_step);

        if start > 0 {
            (old_rising.slide::<7>(rising) + falling).store_slice(&mut out[start - LANES..start]);
        }
        (old_volts, old_rising) = (b, rising);
        (old_value, old_first, old_second) = (at_b.value, at_b.first, at_b.second);
    }
}
