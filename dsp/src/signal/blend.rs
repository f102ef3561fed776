//! Crossfading along a row of tables: the curves by Load, and the wavetables by pitch.

use std::ops::Range;

use super::{CHUNK, Control, Grid, Polyline, Span};
use crate::simd::single::{STRIDE, Singles};
use crate::simd::{Simd, SimdBase, SimdMask};

/// A host's 32-bit parameter misses a table's exact position by less than this.
const NEAR: f64 = 1e-4;

/// A position in a row of tables, over one chunk. Each table has all of the sound at its own
/// position, and none at its neighbours'.
#[derive(Clone, Copy)]
pub struct Blend {
    position: Control,
    /// The first and the last table that is heard in the chunk.
    first: usize,
    last: usize,
}

/// Carries each end of `position` on for a frame beyond the chunk.
#[inline(always)]
fn extended(position: &Polyline) -> Polyline {
    let mut extended = *position;
    extended.0[0] += position.first() - position.0[1];
    extended.0[CHUNK] += position.last() - position.0[CHUNK - 1];
    extended
}

impl Blend {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, position: Control) -> Self {
        // A shaper reads a little beyond the chunk, where the position carries straight on.
        let Span { low, high } = match &position {
            &Control::Steady(position) => Span { low: position, high: position },
            Control::Smooth(position) => {
                let Span { low, high } = position.span();
                let beyond = (high - low) * (1.5 / CHUNK as f64);
                Span { low: low - beyond, high: high + beyond }
            }
            Control::Moving(position) => extended(position).span(simd),
        };
        Self {
            position,
            first: (low + NEAR) as u32 as usize,
            last: (high + (1.0 - NEAR)) as u32 as usize,
        }
    }

    /// The table that has all of the sound, if one does.
    #[inline(always)]
    pub fn only(&self) -> Option<usize> {
        (self.first == self.last).then_some(self.first)
    }

    /// The first table, and the share of the one after it, if the position is steady.
    #[inline(always)]
    pub fn at_rest(&self) -> Option<(usize, f32)> {
        let share =
            (self.position.last() - self.first as f64).clamp(0.0, (self.last - self.first) as f64);
        self.position.is_steady().then_some((self.first, share as f32))
    }

    /// The position as the chunk ends.
    pub fn latest(&self) -> f64 {
        self.position.last()
    }

    #[inline(always)]
    pub fn tables(&self) -> Range<usize> {
        self.first..self.last + 1
    }

    /// Fills `out` with the positions on `grid`. They count from the first table, to fit 32 bits.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, grid: Grid, out: &mut [f32]) {
        let first = self.first as f64;
        let span = (self.last - self.first) as f32;
        let position = self.position.map(|position| position - first);
        grid.update_singles(
            simd,
            &position,
            out,
            #[inline(always)]
            |_, position, _| position.max(0.0).min(span),
        );
    }

    /// Fills `out` with the share of the sound that `table` has at `positions`, which
    /// [`Blend::fill`] gave. Returns the points at which it is heard. It takes up to 128 points.
    #[inline(always)]
    pub fn shares<S: Simd>(
        &self,
        simd: S,
        table: usize,
        positions: &[f32],
        out: &mut [f32],
    ) -> Range<usize> {
        let centre = (table - self.first) as i32 as f32;
        let positions = positions.as_chunks::<STRIDE>().0;
        let outs = out.as_chunks_mut::<STRIDE>().0;
        // A bit for each point at which the table has a share.
        let mut heard = 0_u128;
        for (positions, out) in positions.iter().zip(outs).rev() {
            let shares = (1.0 - (Singles::from_slice(simd, positions) - centre).abs()).max(0.0);
            shares.store_slice(out);
            heard = heard << STRIDE | u128::from(shares.simd_gt(0.0).to_bitmask());
        }
        match heard {
            0 => 0..0,
            _ => heard.trailing_zeros() as usize..heard.ilog2() as usize + 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::vectorized;

    #[test]
    fn a_blend_is_a_straight_line_between_tables_at_any_speed() {
        let value = |table: usize| (7 * table % 11) as f64;
        let grids = [(1, 0, 16), (2, 0, 32), (4, -4, 72), (16, 128, 128), (32, 188, 40)];
        for (factor, first, count) in grids {
            for depth in [0.0, 0.4, 3.0, 40.0] {
                let position = Control::from_fn(|point| 60.5 + depth * (0.3 * point as f64).sin());
                let (grid, mut out, mut exact) =
                    (Grid { factor, first }, vec![0.0; count], vec![0.0; count]);
                vectorized!(simd => {
                    let (blend, mut positions) = (Blend::new(simd, position), vec![0.0; count]);
                    blend.fill(simd, grid, &mut positions);
                    for table in blend.tables() {
                        let mut shares = vec![0.0; count];
                        for point in blend.shares(simd, table, &positions, &mut shares) {
                            out[point] += shares[point] * value(table) as f32;
                        }
                    }
                    grid.update(simd, &mut exact, |now, _| now.on(&position));
                });
                for (&got, at) in out.iter().zip(exact) {
                    let [a, b] = [0, 1].map(|step| value(at as usize + step));
                    let error = f64::from(got) - (a + at.fract() * (b - a));
                    // A position rounds to 32 bits, and the values are up to 10 apart.
                    assert!(
                        error.abs() < 2e-6 * (1.0 + depth),
                        "{factor}x, depth {depth}, at {at}"
                    );
                }
            }
        }
    }
}
