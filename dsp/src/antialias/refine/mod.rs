//! Precise from 4x up: adaptive refinement. See docs/models.md.
//!
//! A line is fitted to the folded signal along each *whole step*, from one sample to the next. Where
//! those lines fit badly, the steps are halved into *short steps* and fitted again. A B-spline then
//! filters all of the lines into samples.

mod interpolate;
mod plan;
mod spline;

use interpolate::Interpolator;
use plan::{Plan, Run};
use spline::BSpline;

use super::Effort;
use super::curve::{ChunkCurve, Lines};
use super::emphasis::{Differences, REACH, emphasise};
use super::steps::{BATCH, Steps};
use crate::filter::Taps;
use crate::signal::{CHUNK, Continuous, Grid, MAX_FACTOR, Signal};
use crate::simd::single::{self, STRIDE};
use crate::simd::{LANES, Simd, SimdBase, SimdFloat, vectorized};

/// What is tolerated at 4x, in volts: the gap between the lines of two steps, and the second and
/// fourth differences of the input.
const GAP_VOLTS: f32 = 2e-3;
const SECOND_DIFFERENCE_VOLTS: f32 = 2e-2;
const FOURTH_DIFFERENCE_VOLTS: f32 = 6e-3;
/// An output that is quieter than this tolerates less, in proportion.
const LOUD_VOLTS: f64 = 0.3;
/// The samples of the input that are read before and after a batch.
const MARGIN: usize = LANES;
/// Where a batch's first whole step is in [`Lines`]. One more is fitted at each end, for the gaps.
const FIRST_WHOLE: usize = Lines::FIRST + 1;

/// The divisor of the tolerances for an output of this RMS. Auto Gain will raise a quiet output, and
/// its aliases with it.
#[inline(always)]
pub fn strictness(output_volts: f64) -> f64 {
    (LOUD_VOLTS / output_volts).clamp(1.0, 8.0)
}

/// Working space, which any number of shapers can share.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct ShaperScratch {
    pub steps: Steps,
    pub lines: Lines,
    /// A batch of input with its margins, and room for whole vectors to be read past them.
    whole: [f32; BATCH + 2 * MARGIN + 2 * STRIDE],
    /// The same for one run of short steps.
    short: [f32; BATCH + 2 * MARGIN + 2 * STRIDE],
    /// How rough the input is as each step starts, on the scale of its fourth difference.
    roughness: [f32; BATCH + 2 * STRIDE],
    /// How badly the lines fit as each step starts, as a multiple of what is tolerated.
    misfits: [f32; BATCH + STRIDE],
    /// The output, and its tail.
    sum: [f32; BATCH + 2 * STRIDE],
}

impl ShaperScratch {
    pub const ZERO: Self = Self {
        steps: Steps::ZERO,
        lines: Lines::ZERO,
        whole: [0.0; _],
        short: [0.0; _],
        roughness: [0.0; _],
        misfits: [0.0; _],
        sum: [0.0; _],
    };
}

/// One batch of a chunk, and what it is folded from.
#[derive(Clone, Copy)]
struct Batch<'a> {
    curve: &'a ChunkCurve,
    /// The input at any moment. Without it, the input is the signal's samples.
    exact: Option<&'a dyn Continuous>,
    /// The oversampling factor.
    factor: usize,
    /// Its place among the chunk's batches.
    index: usize,
}

impl Batch<'_> {
    /// The points from a margin before whole step `step`, once the steps are halved `halvings` times.
    #[inline(always)]
    fn grid(&self, step: usize, halvings: u8) -> Grid {
        let first = ((self.index * BATCH + step) << halvings) as isize - MARGIN as isize;
        Grid { factor: self.factor << halvings, first }
    }

    /// The samples by which the output is delayed. A sampled input is already a margin late, and an
    /// exact one is made as late.
    #[inline(always)]
    fn lateness(&self) -> usize {
        if self.exact.is_some() { MARGIN } else { 0 }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Refiner {
    /// The end of a sampled input.
    history: [f32; 2 * MARGIN],
    /// What the last batch has added to this one.
    tail: [f32; 2 * STRIDE],
    plans: [Plan; CHUNK * MAX_FACTOR / BATCH],
}

impl Refiner {
    pub fn prepare() {
        BSpline::shared();
        Interpolator::shared();
    }

    /// What it does to a signal too small to bend.
    pub fn small_signal() -> Taps {
        Taps::delayed(MARGIN).then(&spline::SMALL_SIGNAL)
    }

    /// Folds `exact` into `signal` or, without it, `signal` itself, which must be band-limited.
    pub fn process(
        &mut self,
        curve: &ChunkCurve,
        exact: Option<&dyn Continuous>,
        effort: Effort,
        signal: &mut Signal,
        scratch: &mut ShaperScratch,
    ) {
        let factor = signal.factor();
        let batches = signal.as_chunks_mut::<BATCH>().0;
        vectorized!(simd => for (index, samples) in batches.iter_mut().enumerate() {
            let batch = Batch { curve, exact, factor, index };
            self.read_input(batch, samples, scratch);
            scratch.fit_whole_steps(simd, curve, batch.grid(0, 0));
            self.plans[index] = scratch.plan(simd, batch, effort);
            scratch.spread_whole_steps(simd, &self.plans[index], batch.lateness());
            for run in self.plans[index].runs() {
                scratch.read_short_steps(simd, batch, &run);
                scratch.fit_short_steps(simd, batch, &run);
                scratch.spread_short_steps(simd, &run, batch.lateness());
            }
            self.overlap_add(scratch, samples);
        });
    }

    /// Puts the batch's input, with its margins, in `scratch.whole`.
    #[inline(always)]
    fn read_input(&mut self, batch: Batch, samples: &[f64; BATCH], scratch: &mut ShaperScratch) {
        let whole = &mut scratch.whole[..BATCH + 2 * MARGIN];
        match batch.exact {
            Some(input) => input.fill(batch.grid(0, 0), whole),
            None => {
                whole[..2 * MARGIN].copy_from_slice(&self.history);
                single::narrow_all(samples, &mut whole[2 * MARGIN..]);
                self.history.copy_from_slice(&whole[BATCH..]);
            }
        }
    }

    /// Puts out the batch's sum with the last batch's tail, and keeps the new tail.
    #[inline(always)]
    fn overlap_add(&mut self, scratch: &mut ShaperScratch, out: &mut [f64; BATCH]) {
        for (sum, tail) in scratch.sum.iter_mut().zip(&self.tail) {
            *sum += tail;
        }
        single::widen_all(&scratch.sum[..BATCH], out);
        self.tail.copy_from_slice(&scratch.sum[BATCH..]);
    }
}

impl ShaperScratch {
    /// Fits a line to each whole step, and notes how rough the input is there.
    #[inline(always)]
    fn fit_whole_steps<S: Simd>(&mut self, simd: S, curve: &ChunkCurve, grid: Grid) {
        let input = &self.whole[MARGIN - 1 - REACH..];
        let volts = &mut self.steps.volts[..BATCH + STRIDE];
        emphasise(
            simd,
            input,
            volts,
            #[inline(always)]
            |start, Differences { second, fourth }| {
                let scaled = second.abs() * (FOURTH_DIFFERENCE_VOLTS / SECOND_DIFFERENCE_VOLTS);
                fourth.abs().max(scaled).store_slice(&mut self.roughness[start..][..STRIDE]);
            },
        );
        curve.fit(grid, MARGIN - 1, BATCH + 2, &mut self.steps, &mut self.lines);
    }

    /// Decides which of the whole steps to halve, and how often.
    #[inline(always)]
    fn plan<S: Simd>(&mut self, simd: S, batch: Batch, effort: Effort) -> Plan {
        match effort {
            Effort::UpTo { steps, strictness } => {
                self.measure_misfits(simd, batch.factor, strictness);
                let allowance = (steps * BATCH as f64) as usize / batch.curve.tables_per_point();
                Plan::new(simd, &self.misfits, allowance)
            }
            Effort::Like(other) => other.refiner.plans[batch.index],
        }
    }

    /// A misfit is the gap between the end of one line and the start of the next, or the input's
    /// roughness if that is worse. A rough input can hide whole folds within a step, and would leave
    /// a seam beside shorter steps.
    #[inline(always)]
    fn measure_misfits<S: Simd>(&mut self, simd: S, factor: usize, strictness: f64) {
        // A higher factor has tighter tolerances, so that it never aliases more.
        let scale = (factor * factor) as f32 / 16.0 * strictness as f32;
        let Lines { means, tilts } = &self.lines;
        single::update(
            simd,
            &mut self.misfits,
            #[inline(always)]
            |start, _| {
                let before = FIRST_WHOLE + start - 1;
                let after = FIRST_WHOLE + start;
                let rise = single::load(simd, means, after) - single::load(simd, means, before);
                let tilts = single::load(simd, tilts, after) + single::load(simd, tilts, before);
                let gap = tilts.mul_add(-6.0, rise).abs() * (scale * const { 1.0 / GAP_VOLTS });
                let roughness = single::load(simd, &self.roughness, start + 1);
                gap.max(roughness * (scale * const { 1.0 / FOURTH_DIFFERENCE_VOLTS }))
            },
        );
    }

    /// Starts the sum with the steps that `plan` leaves whole.
    #[inline(always)]
    fn spread_whole_steps<S: Simd>(&mut self, simd: S, plan: &Plan, lateness: usize) {
        for line in [&mut self.lines.means, &mut self.lines.tilts] {
            line[FIRST_WHOLE - STRIDE..FIRST_WHOLE].fill(0.0);
            line[FIRST_WHOLE + BATCH..][..STRIDE].fill(0.0);
        }
        for group in plan.halved_groups() {
            for line in [&mut self.lines.means, &mut self.lines.tilts] {
                line[FIRST_WHOLE + group * LANES..][..LANES].fill(0.0);
            }
        }
        self.sum[..STRIDE].fill(0.0);
        self.sum[BATCH + STRIDE..].fill(0.0);
        if let Some(out) = self.sum[lateness..].first_chunk_mut() {
            BSpline::shared().spread_whole(simd, &self.lines, FIRST_WHOLE, out);
        }
    }

    /// Puts the input at the ends of the run's short steps, with its margins, in `self.short`.
    #[inline(always)]
    fn read_short_steps<S: Simd>(&mut self, simd: S, batch: Batch, run: &Run) {
        let short = &mut self.short[..run.short_steps() + 2 * MARGIN];
        match batch.exact {
            Some(input) => input.fill(batch.grid(run.steps.start, run.halvings), short),
            None => {
                let first = ((MARGIN + run.steps.start) << run.halvings) - MARGIN;
                Interpolator::shared().fill(simd, &self.whole, run.halvings, first, short);
            }
        }
    }

    /// Fits a line to each short step of the run.
    #[inline(always)]
    fn fit_short_steps<S: Simd>(&mut self, simd: S, batch: Batch, run: &Run) {
        let count = run.short_steps();
        let volts = &mut self.steps.volts[..count + STRIDE];
        emphasise(simd, &self.short[MARGIN - REACH..], volts, |_, _| {});
        let grid = batch.grid(run.steps.start, run.halvings);
        batch.curve.fit(grid, MARGIN, count, &mut self.steps, &mut self.lines);
    }

    /// Adds the run's lines to the sum.
    #[inline(always)]
    fn spread_short_steps<S: Simd>(&mut self, simd: S, run: &Run, lateness: usize) {
        let spline = BSpline::shared();
        let steps = Lines::FIRST..Lines::FIRST + run.short_steps();
        let out = &mut self.sum[lateness + run.steps.start..];
        let means = &self.lines.means[steps.clone()];
        let tilts = &self.lines.tilts[steps];
        match run.halvings {
            1 => spline.spread_parts::<_, 2>(simd, means, tilts, out),
            2 => spline.spread_parts::<_, 4>(simd, means, tilts, out),
            3 => spline.spread_parts::<_, 8>(simd, means, tilts, out),
            4 => spline.spread_parts::<_, 16>(simd, means, tilts, out),
            _ => spline.spread_parts::<_, 32>(simd, means, tilts, out),
        }
    }
}
