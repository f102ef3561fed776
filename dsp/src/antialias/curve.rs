//! An engine's curve over one chunk, as Load moves it from table to table.

use super::curves::{CurveFamily, Curves};
use super::steps::{BATCH, Line, MOST_STEPS, Steps};
use super::table::Table;
use crate::Mode;
use crate::signal::blend::Blend;
use crate::signal::{Control, Grid, Signal};
use crate::simd::single::{self, STRIDE};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, vectorized};

/// The straight line that best fits the output along each step. See [`Steps`].
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Lines {
    /// There is room for a filter to read before the first step and after the last.
    pub means: [f32; Self::FIRST + MOST_STEPS + STRIDE],
    pub tilts: [f32; Self::FIRST + MOST_STEPS + STRIDE],
}

impl Lines {
    pub const ZERO: Self = Self { means: [0.0; _], tilts: [0.0; _] };
    /// Where the first step is.
    pub const FIRST: usize = STRIDE;
}

/// The transfer curve over one chunk: a crossfade along a row of tables.
pub struct ChunkCurve {
    curves: &'static Curves,
    family: CurveFamily,
    blend: Blend,
}

impl ChunkCurve {
    /// `load` is the Load knob's position.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, mode: &Mode, load: &Control) -> Self {
        let curves = Curves::shared();
        let family = CurveFamily::of(mode);
        let blend = Blend::new(simd, curves.positions(family, load));
        Self { curves, family, blend }
    }

    /// The most tables that a point is read from.
    pub fn tables_per_point(&self) -> usize {
        if self.blend.only().is_some() { 1 } else { 2 }
    }

    #[inline(always)]
    fn table(&self, index: usize) -> Table<'static> {
        self.curves.table(self.family, index)
    }

    /// Replaces each sample with the curve's value there, with no antialiasing.
    pub fn sample(&self, signal: &mut Signal) {
        let grid = Grid::chunk(signal.factor());
        vectorized!(simd => for (batch, out) in signal.chunks_mut(BATCH).enumerate() {
            let mut volts = [0.0; BATCH];
            let mut positions = [0.0; BATCH];
            let mut shares = [0.0; BATCH];
            volts[..out.len()].swap_with_slice(out);
            self.blend.fill(simd, grid.from(batch * BATCH), &mut positions[..out.len()]);
            for index in self.blend.tables() {
                let heard = self.blend.shares(simd, index, &positions[..out.len()], &mut shares);
                for start in single::starts(heard) {
                    let (early, late) = simd.widen_f32x8(single::load(simd, &shares, start) * 2.0);
                    for (start, shares) in [(start, early), (start + LANES, late)] {
                        let reading = self.table(index).read(simd::load(simd, &volts, start));
                        let sum = reading.half_value.mul_add(shares, simd::load(simd, out, start));
                        sum.store_slice(&mut out[start..][..LANES]);
                    }
                }
            }
        });
    }

    /// Fits `lines` to the first `count` of `steps`. The first starts at point `lag` of `grid`,
    /// which is at most [`LANES`].
    pub fn fit(&self, grid: Grid, lag: usize, count: usize, steps: &mut Steps, lines: &mut Lines) {
        let Some(index) = self.blend.only() else {
            return self.fit_blend(grid, lag, count, steps, lines);
        };
        vectorized!(simd => {
            steps.locate(simd, count);
            let table = self.table(index);
            steps.fit(simd, table, 0..count, #[inline(always)] |start, Line { mean, tilt }| {
                mean.store_slice(&mut lines.means[Lines::FIRST + start..][..STRIDE]);
                tilt.store_slice(&mut lines.tilts[Lines::FIRST + start..][..STRIDE]);
            });
        });
    }

    /// [`ChunkCurve::fit`] for more than one table: the sum of their lines, each times its share.
    fn fit_blend(
        &self,
        grid: Grid,
        lag: usize,
        count: usize,
        steps: &mut Steps,
        lines: &mut Lines,
    ) {
        vectorized!(simd => {
            steps.locate(simd, count);
            let points = (lag + count + 1).next_multiple_of(STRIDE);
            let mut positions = [0.0; MOST_STEPS + STRIDE];
            let mut shares = [0.0; MOST_STEPS + STRIDE];
            self.blend.fill(simd, grid, &mut positions[..points]);
            lines.means = [0.0; _];
            lines.tilts = [0.0; _];
            for index in self.blend.tables() {
                let heard = self.blend.shares(simd, index, &positions[..points], &mut shares);
                let range = heard.start.saturating_sub(lag + 1)..heard.end.saturating_sub(lag);
                let shares = &shares[lag.min(LANES)..];
                let table = self.table(index);
                steps.fit(simd, table, range, #[inline(always)] |start, Line { mean, tilt }| {
                    // The table's share is a line along the step too.
                    let begin = single::load(simd, shares, start);
                    let rise = single::load(simd, shares, start + 1) - begin;
                    let middle = rise.mul_add(0.5, begin);
                    let means = &mut lines.means[Lines::FIRST + start..][..STRIDE];
                    let tilts = &mut lines.tilts[Lines::FIRST + start..][..STRIDE];
                    let old_mean = single::load(simd, means, 0);
                    let old_tilt = single::load(simd, tilts, 0);
                    mean.mul_add(middle, tilt.mul_add(rise, old_mean)).store_slice(means);
                    let with_rise = mean.mul_add(rise * (1.0 / 12.0), old_tilt);
                    tilt.mul_add(middle, with_rise).store_slice(tilts);
                });
            }
        });
    }
}
