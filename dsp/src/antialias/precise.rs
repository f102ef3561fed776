//! The whole curve antialiased once: the exact convolution of the curve, taken along straight
//! lines between samples, with a triangle two samples wide. See docs/models.md.

use arrayvec::ArrayVec;

use super::table::{Cells, Reading, Table};
use crate::simd::{LANES, Select, Simd, SimdBase, SimdFloat, Vector, previous, vectorized};

/// `1 + s/3 + 8s²/45` with `s = sin²(ω/2)`: the inverse of the straight lines' sinc² droop.
pub const EMPHASIS: [f64; 5] = [1.0 / 90.0, -23.0 / 180.0, 37.0 / 30.0, -23.0 / 180.0, 1.0 / 90.0];

/// What the kernel does to a signal too small to bend.
pub const SMALL_SIGNAL: [f64; 3] = [1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0];

/// The samples that are worked on together.
const BATCH: usize = 64;

/// Fills `out` from `volts`, which starts one vector earlier. The output is one sample late.
pub fn kernel(table: &Table, volts: &[f64], out: &mut [f64]) {
    vectorized!(simd => for (batch, out) in out.chunks_mut(BATCH).enumerate() {
        convolve(simd, table, &volts[batch * BATCH..][..LANES + out.len()], out);
    });
}

/// In passes, so that many short, independent calculations are in flight at once.
#[inline(always)]
fn convolve<S: Simd>(simd: S, table: &Table, volts: &[f64], out: &mut [f64]) {
    const GROUPS: usize = 1 + BATCH / LANES;
    let groups = volts.as_chunks::<LANES>().0;
    let mut cells = ArrayVec::<Cells, GROUPS>::new();
    for volts in groups {
        cells.push(Table::find(Vector::from_slice(simd, volts)));
    }
    let mut readings = ArrayVec::<Reading<S>, GROUPS>::new();
    for (volts, cells) in groups.iter().zip(&cells) {
        readings.push(table.read_found(simd, volts, cells));
    }

    // Of the first vector only the last step counts.
    let first = Vector::from_slice(simd, &groups[0]);
    let [mut old_rising, _] = halves(first - previous(first, first), &readings[0], &readings[0]);
    let steps = volts[LANES - 1..].chunks_exact(LANES).zip(&groups[1..]);
    for ((out, (a, b)), [old, new]) in
        out.chunks_exact_mut(LANES).zip(steps).zip(readings.array_windows())
    {
        let [rising, falling] =
            halves(Vector::from_slice(simd, b) - Vector::from_slice(simd, a), old, new);
        (previous(old_rising, rising) + falling).store_slice(out);
        old_rising = rising;
    }
}

/// The curve over each step from a to b, weighted by the triangle's rising and falling halves.
/// `old` is the reading a whole vector before `b`.
#[inline(always)]
fn halves<S: Simd>(step: Vector<S>, old: &Reading<S>, b: &Reading<S>) -> [Vector<S>; 2] {
    let (half_a, first_a) = (previous(old.half_value, b.half_value), previous(old.first, b.first));
    let (per_step, is_tiny) = (1.0 / step, step.abs().simd_lt(b.tiny_step));
    let mean = (b.second - previous(old.second, b.second)) * per_step;
    let third = (half_a + b.half_value) * (1.0 / 3.0);
    [
        is_tiny.select(b.half_value.mul_add(1.0 / 3.0, third), (b.first - mean) * per_step),
        is_tiny.select(half_a.mul_add(1.0 / 3.0, third), (mean - first_a) * per_step),
    ]
}
