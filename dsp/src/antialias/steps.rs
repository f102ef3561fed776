//! The curve along the straight steps between samples of its input.

use arrayvec::ArrayVec;

use super::table::{Cells, Reading, Table};
use crate::signal::blend::{Blend, share};
use crate::signal::{Control, Grid, Signal};
use crate::simd::{self, LANES, Select, Simd, SimdBase, SimdFloat, Vector, previous, vectorized};
use crate::{Curves, Mode};

/// `1 + s/3 + 8s²/45` with `s = sin²(ω/2)`: the inverse of the straight steps' sinc² droop.
pub const EMPHASIS: [f64; 5] = [1.0 / 90.0, -23.0 / 180.0, 37.0 / 30.0, -23.0 / 180.0, 1.0 / 90.0];

/// The steps that are worked on together.
pub const BATCH: usize = 64;
/// Their ends, and enough of their neighbours' to fill a vector.
pub const POINTS: usize = BATCH + LANES;

/// The straight line that best fits the output along each step: with `u` from −½ to ½, it is
/// `mean + 12·tilt·u`. Both are exact, from the curve's two antiderivatives.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Lines {
    /// The step that ends at point `n` is at `LANES + n`. Before and after those there are zeros.
    pub means: [f64; POINTS + 3 * LANES],
    pub tilts: [f64; POINTS + 3 * LANES],
}

impl Lines {
    pub const ZERO: Self = Self { means: [0.0; _], tilts: [0.0; _] };
}

/// An engine's curve over one chunk, as Load moves it.
pub struct Curve {
    tables: &'static [[Table; 2]],
    saturation: bool,
    blend: Blend,
}

impl Curve {
    /// `load` is the Load knob's position.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, mode: &Mode, load: &Control) -> Self {
        let curves = Curves::shared();
        let blend = Blend::new(simd, curves.positions(mode.engine, load));
        Self { tables: curves.row(mode.engine), saturation: mode.saturation, blend }
    }

    /// The most tables that a point is read from.
    pub fn depth(&self) -> usize {
        if self.blend.only().is_some() { 1 } else { 2 }
    }

    #[inline(always)]
    fn table(&self, index: usize) -> &Table {
        &self.tables[index.min(self.tables.len() - 1)][usize::from(self.saturation)]
    }

    /// Replaces each sample with the plain curve's value there.
    pub fn sample(&self, signal: &mut Signal) {
        let grid = Grid::chunk(signal.factor());
        vectorized!(simd => for (batch, out) in signal.chunks_mut(BATCH).enumerate() {
            let (grid, mut volts) = (grid.from(batch * BATCH), [0.0; BATCH]);
            volts[..out.len()].swap_with_slice(out);
            for index in self.blend.tables() {
                let (table, range) = (self.table(index), self.blend.reach(index, grid, out.len()));
                let volts = volts[range.clone()].as_chunks().0;
                grid.from(range.start).update(simd, &mut out[range], #[inline(always)] |now, sum| {
                    let value = table.read(simd, &volts[now.start / LANES]).half_value * 2.0;
                    value.mul_add(share(index, self.blend.position(now)), sum)
                });
            }
        });
    }

    /// Fits `lines` to the steps between `volts`, which lie `lag` points after those of `grid`.
    pub fn fit(&self, grid: Grid, lag: usize, volts: &[f64], lines: &mut Lines) {
        let count = volts.len();
        let (means, tilts) =
            (&mut lines.means[LANES..][..count], &mut lines.tilts[LANES..][..count]);
        if let Some(index) = self.blend.only() {
            return vectorized!(simd => {
                let mut outs = means.chunks_exact_mut(LANES).zip(tilts.chunks_exact_mut(LANES));
                fit(simd, self.table(index), volts, #[inline(always)] |_, mean, tilt| {
                    if let Some((means, tilts)) = outs.next() {
                        mean.store_slice(means);
                        tilt.store_slice(tilts);
                    }
                });
            });
        }
        means.fill(0.0);
        tilts.fill(0.0);
        vectorized!(simd => {
            let mut positions = [0.0; POINTS + LANES];
            let positions = &mut positions[..count + lag.next_multiple_of(LANES)];
            grid.update(simd, positions, #[inline(always)] |now, _| self.blend.position(now));
            for index in self.blend.tables() {
                let reach = self.blend.reach(index, grid, positions.len());
                if reach.is_empty() {
                    continue;
                }
                let range = reach.start.saturating_sub(LANES)..reach.end.min(count);
                let (means, tilts) = (&mut means[range.clone()], &mut tilts[range.clone()]);
                let (positions, mut before) = (&positions[range.start + lag..], Vector::splat(simd, 0.0));
                fit(simd, self.table(index), &volts[range], #[inline(always)] |start, mean, tilt| {
                    // The table's share is a line along the step too.
                    let end = share(index, simd::load(simd, positions, start));
                    let rise = end - previous(std::mem::replace(&mut before, end), end);
                    let middle = rise.mul_add(-0.5, end);
                    let [means, tilts] = [&mut means[start..][..LANES], &mut tilts[start..][..LANES]];
                    let (old_mean, old_tilt) = (simd::load(simd, means, 0), simd::load(simd, tilts, 0));
                    mean.mul_add(middle, tilt.mul_add(rise, old_mean)).store_slice(means);
                    tilt.mul_add(middle, mean.mul_add(rise * (1.0 / 12.0), old_tilt)).store_slice(tilts);
                });
            }
        });
    }
}

/// Gives `take` the index, means and tilts of the steps that end at each vector of `volts`. The
/// very first step has no start, and means nothing.
#[inline(always)]
fn fit<S: Simd>(
    simd: S,
    table: &Table,
    volts: &[f64],
    mut take: impl FnMut(usize, Vector<S>, Vector<S>),
) {
    // In passes, so that many short, independent calculations are in flight at once.
    const GROUPS: usize = POINTS / LANES;
    let groups = volts.as_chunks::<LANES>().0;
    let groups = &groups[..groups.len().min(GROUPS)];
    let Some(first) = groups.first() else { return };
    let mut before = Vector::from_slice(simd, first);
    let (mut cells, mut steps) = (ArrayVec::<Cells, GROUPS>::new(), ArrayVec::<_, GROUPS>::new());
    for volts in groups {
        let volts = Vector::from_slice(simd, volts);
        let step = volts - previous(std::mem::replace(&mut before, volts), volts);
        cells.push(Table::find(volts));
        steps.push([step.abs(), 1.0 / step]);
    }
    let mut readings = ArrayVec::<Reading<S>, GROUPS>::new();
    for (volts, cells) in groups.iter().zip(&cells) {
        readings.push(table.read_found(simd, volts, cells));
    }
    let mut old = readings[0];
    for (index, (b, &[length, per_step])) in readings.iter().zip(&steps).enumerate() {
        let (half_a, first_a) =
            (previous(old.half_value, b.half_value), previous(old.first, b.first));
        let rise = b.second - previous(old.second, b.second);
        let tilt = (-rise).mul_add(per_step, (first_a + b.first) * 0.5) * per_step;
        let is_tiny = length.simd_lt(b.tiny_step);
        take(
            index * LANES,
            is_tiny.select(half_a + b.half_value, (b.first - first_a) * per_step),
            is_tiny.select((b.half_value - half_a) * (1.0 / 6.0), tilt),
        );
        old = *b;
    }
}
