//! Crossfading along a row of tables: the curves by Load, and the wavetables by pitch.

use std::ops::Range;

use super::{CHUNK, Control, Grid, Instant, STRIDE, Track};
use crate::simd::{Simd, SimdBase, Vector};

/// A host's 32-bit parameter misses a table's exact position by less than this.
const NEAR: f64 = 1e-4;

/// A position in a row of tables, over one chunk. Each table has all of the sound at its own
/// position, and none at its neighbours'.
#[derive(Clone, Copy)]
pub struct Blend {
    position: Control,
    first: usize,
    last: usize,
}

/// Carries each end of `position` on for a frame beyond the chunk.
#[inline(always)]
fn extended(position: &Track) -> Track {
    let mut extended = *position;
    extended.0[0] += position.first() - position.0[1];
    extended.0[CHUNK] += position.last() - position.0[CHUNK - 1];
    extended
}

impl Blend {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, position: Control) -> Self {
        let [low, high] = match &position {
            Control::Steady(position) => [*position; 2],
            Control::Moving(position) => extended(position).extremes(simd),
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

    /// The position as the chunk ends.
    pub fn latest(&self) -> f64 {
        self.position.last()
    }

    #[inline(always)]
    pub fn tables(&self) -> Range<usize> {
        self.first..self.last + 1
    }

    /// Those of the first `count` points of `grid` at which `table` is heard, in whole [`STRIDE`]s
    /// and with a point to spare at each end.
    #[inline(always)]
    pub fn reach(&self, table: usize, grid: Grid, count: usize) -> Range<usize> {
        if self.last <= self.first + 1 {
            return 0..count;
        }
        // A bit for each point at or below the table before, and at or above the one after.
        let (mut below, mut above, centre) = (0_u32, 0_u32, table as f64);
        for (point, &at) in extended(&self.position.track()).0.iter().enumerate() {
            below |= u32::from(at <= centre - 1.0) << point;
            above |= u32::from(at >= centre + 1.0) << point;
        }
        let on_grid = (2 << grid.frame(count)) - (1 << grid.frame(0));
        let frames = !(below & below >> 1 | above & above >> 1) & on_grid;
        let Some(last_frame) = frames.checked_ilog2() else { return 0..0 };
        let points = grid.points(frames.trailing_zeros() as usize..last_frame as usize + 1, count);
        points.start / STRIDE * STRIDE..(points.end + 1).next_multiple_of(STRIDE).min(count)
    }

    #[inline(always)]
    pub fn position<S: Simd>(&self, now: Instant<S>) -> Vector<S> {
        now.on(&self.position).max(self.first as f64).min(self.last as f64)
    }
}

/// The share of the sound that `table` has at `position`.
#[inline(always)]
pub fn share<S: Simd>(table: usize, position: Vector<S>) -> Vector<S> {
    (1.0 - (position - table as f64).abs()).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::Continuous;
    use crate::simd::{SimdFloat, vectorized};

    #[test]
    fn a_blend_is_a_straight_line_between_tables_at_any_speed() {
        let value = |table: usize| (7 * table % 11) as f64;
        let grids = [(1, 0, 16), (2, 0, 32), (4, -4, 72), (16, 0, 256), (32, 188, 40)];
        for (factor, first, count) in grids {
            for depth in [0.0, 0.4, 3.0, 40.0] {
                let position = Control::from_fn(|point| 60.5 + depth * (0.3 * point as f64).sin());
                let (grid, mut out) = (Grid { factor, first }, vec![0.0; count]);
                vectorized!(simd => {
                    let blend = Blend::new(simd, position);
                    for table in blend.tables() {
                        let range = blend.reach(table, grid, count);
                        grid.from(range.start).update(simd, &mut out[range], |now, sum| {
                            share(table, blend.position(now)).mul_add(value(table), sum)
                        });
                    }
                });
                let mut positions = vec![0.0; count];
                position.fill(grid, &mut positions);
                for (got, at) in out.iter().zip(positions) {
                    let [a, b] = [0, 1].map(|step| value(at as usize + step));
                    let error = got - (a + at.fract() * (b - a));
                    assert!(error.abs() < 1e-9, "{factor}x, depth {depth}, at {at}");
                }
            }
        }
    }
}
