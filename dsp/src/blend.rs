//! Crossfading along a row of tables: the curves by Load, and the wavetables by pitch.

use std::ops::Range;

use crate::signal::{CHUNK, STRIDE, Signal, Track};
use crate::simd::{self, SimdBase, SimdFloat, vectorized};

/// A host's 32-bit parameter misses a table's exact position by less than this.
const NEAR: f64 = 1e-4;
/// The samples that are read at a time.
const PIECE: usize = 64;

/// Fills `out` from the two tables on either side of `position`.
///
/// `read` fills its slice from one table, for a range of whole [`STRIDE`]s. Each table is read only
/// while the position is near it.
pub fn blend_tables(
    position: &Track,
    out: &mut Signal,
    mut read: impl FnMut(usize, Range<usize>, &mut [f64]),
) {
    vectorized!(simd => {
        let [low, high] = position.extremes(simd);
        let (first, last) = ((low + NEAR) as usize, (high + (1.0 - NEAR)) as usize);
        let (factor, length) = (out.factor(), out.len());
        let near = |table| if last > first + 1 { samples_near(position, table, factor) } else { 0..length };
        read(first, near(first), &mut out[near(first)]);
        // Each table fades in over the one below, until it hides it.
        for table in first + 1..=last {
            let (range, mut part) = (near(table), [0.0; PIECE]);
            for (out, from) in out[range.clone()].chunks_mut(PIECE).zip(range.step_by(PIECE)) {
                read(table, from..from + out.len(), &mut part[..out.len()]);
                simd::update(simd, out, #[inline(always)] |start, below| {
                    let share = position.at(simd, factor, from + start) - (table - 1) as f64;
                    (simd::load(simd, &part, start) - below).mul_add(share.max(0.0).min(1.0), below)
                });
            }
        }
    });
}

/// The samples outside which `position` is a whole table or more from `table`.
#[inline(always)]
fn samples_near(position: &Track, table: usize, factor: usize) -> Range<usize> {
    // A bit for each point at or below the table before, and at or above the one after.
    let (mut below, mut above, centre) = (0_u32, 0_u32, table as f64);
    for (point, &at) in position.0.iter().enumerate() {
        below |= u32::from(at <= centre - 1.0) << point;
        above |= u32::from(at >= centre + 1.0) << point;
    }
    let frames = !(below & below >> 1 | above & above >> 1) & ((1 << CHUNK) - 1);
    let Some(last_frame) = frames.checked_ilog2() else { return 0..0 };
    let start = frames.trailing_zeros() as usize * factor / STRIDE * STRIDE;
    start..((last_frame as usize + 1) * factor).next_multiple_of(STRIDE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blend_is_a_straight_line_between_tables_at_any_speed() {
        let value = |table: usize, sample: usize| ((7 * table + sample) % 11) as f64;
        for factor in [1, 2, 4, 16] {
            for depth in [0.0, 0.4, 3.0, 40.0] {
                let position = Track::from_fn(|point| 50.5 + depth * (0.3 * point as f64).sin());
                let mut out = Track::flat(9.0).oversampled(factor);
                blend_tables(&position, &mut out, |table, range, out| {
                    out.iter_mut().zip(range).for_each(|(out, sample)| *out = value(table, sample));
                });
                for (sample, at) in position.oversampled(factor).iter().enumerate() {
                    let [a, b] = [0, 1].map(|step| value(*at as usize + step, sample));
                    let error = out[sample] - (a + at.fract() * (b - a));
                    assert!(error.abs() < 1e-9, "{factor}x, depth {depth}, sample {sample}");
                }
            }
        }
    }
}
