//! Precise from 4x up: one step to a sample, retaken in shorter steps wherever lines fit the folded
//! signal badly. See docs/models.md.

mod interpolate;
mod plan;
mod spline;

use interpolate::Interpolator;
use plan::Plan;
use spline::Spline;

use super::Effort;
use super::curve::{Curve, Lines};
use super::emphasis::{REACH, emphasise};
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

/// What an output of this RMS needs, since Auto Gain will raise it.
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
    short: [f32; BATCH + 2 * MARGIN + 2 * STRIDE],
    /// How rough the input is as each step starts, on the scale of its fourth difference.
    roughness: [f32; BATCH + 2 * STRIDE],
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
        Spline::shared();
        Interpolator::shared();
    }

    /// What it does to a signal too small to bend.
    pub fn small_signal() -> Taps {
        Taps::delayed(MARGIN).then(&spline::SMALL_SIGNAL)
    }

    /// Folds `exact` into `signal` or, without it, `signal` itself, which must be band-limited.
    pub fn process(
        &mut self,
        curve: &Curve,
        exact: Option<&dyn Continuous>,
        effort: Effort,
        signal: &mut Signal,
        scratch: &mut ShaperScratch,
    ) {
        let factor = signal.factor();
        vectorized!(simd => for (batch, out) in signal.as_chunks_mut::<BATCH>().0.iter_mut().enumerate() {
            let grid = Grid { factor, first: (batch * BATCH) as isize - MARGIN as isize };
            let whole = &mut scratch.whole[..BATCH + 2 * MARGIN];
            match exact {
                Some(input) => input.fill(grid, whole),
                None => {
                    whole[..2 * MARGIN].copy_from_slice(&self.history);
                    single::narrow_all(out, &mut whole[2 * MARGIN..]);
                    self.history.copy_from_slice(&whole[BATCH..]);
                }
            }
            scratch.fit_whole_steps(simd, curve, grid);
            self.plans[batch] = match effort {
                Effort::UpTo { steps, strictness } => {
                    scratch.measure_misfits(simd, factor, strictness);
                    Plan::new(simd, &scratch.misfits, (steps * BATCH as f64) as usize / curve.depth())
                }
                Effort::Like(other) => other.refiner.plans[batch],
            };
            // A sampled input is already a margin late. An exact one is made as late.
            let lateness = if exact.is_some() { MARGIN } else { 0 };
            scratch.spread_whole_steps(simd, &self.plans[batch], lateness);
            for (steps, halvings) in self.plans[batch].runs() {
                let first = ((batch * BATCH + steps.start) << halvings) as isize - MARGIN as isize;
                let (grid, count) = (Grid { factor: factor << halvings, first }, steps.len() << halvings);
                let short = &mut scratch.short[..count + 2 * MARGIN];
                match exact {
                    Some(input) => input.fill(grid, short),
                    None => {
                        let first = ((MARGIN + steps.start) << halvings) - MARGIN;
                        Interpolator::shared().fill(simd, &scratch.whole, halvings, first, short);
                    }
                }
                let volts = &mut scratch.steps.volts[..count + STRIDE];
                emphasise(simd, &scratch.short[MARGIN - REACH..], volts, |_, _| {});
                curve.fit(grid, MARGIN, count, &mut scratch.steps, &mut scratch.lines);
                scratch.spread_short_steps(simd, count, halvings, lateness + steps.start);
            }
            for (sum, tail) in scratch.sum.iter_mut().zip(&self.tail) {
                *sum += tail;
            }
            single::widen_all(&scratch.sum[..BATCH], out);
            self.tail.copy_from_slice(&scratch.sum[BATCH..]);
        });
    }
}

impl ShaperScratch {
    #[inline(always)]
    fn fit_whole_steps<S: Simd>(&mut self, simd: S, curve: &Curve, grid: Grid) {
        let (input, volts) =
            (&self.whole[MARGIN - 1 - REACH..], &mut self.steps.volts[..BATCH + STRIDE]);
        emphasise(
            simd,
            input,
            volts,
            #[inline(always)]
            |start, [second, fourth]| {
                let scaled = second.abs() * (FOURTH_DIFFERENCE_VOLTS / SECOND_DIFFERENCE_VOLTS);
                fourth.abs().max(scaled).store_slice(&mut self.roughness[start..][..STRIDE]);
            },
        );
        curve.fit(grid, MARGIN - 1, BATCH + 2, &mut self.steps, &mut self.lines);
    }

    /// Where lines fit well, each ends where the next begins. A rough input counts too: it can hide
    /// whole folds within a step, and it would leave a seam beside shorter steps.
    #[inline(always)]
    fn measure_misfits<S: Simd>(&mut self, simd: S, factor: usize, strictness: f64) {
        // A higher factor is asked for more, so that it is never dirtier.
        let scale = (factor * factor) as f32 / 16.0 * strictness as f32;
        let Lines { means, tilts } = &self.lines;
        single::update(
            simd,
            &mut self.misfits,
            #[inline(always)]
            |start, _| {
                let (before, after) = (FIRST_WHOLE + start - 1, FIRST_WHOLE + start);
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
        for cell in plan.halved_cells() {
            for line in [&mut self.lines.means, &mut self.lines.tilts] {
                line[FIRST_WHOLE + cell * LANES..][..LANES].fill(0.0);
            }
        }
        self.sum[..STRIDE].fill(0.0);
        self.sum[BATCH + STRIDE..].fill(0.0);
        if let Some(out) = self.sum[lateness..].first_chunk_mut() {
            Spline::shared().spread_whole(simd, &self.lines, FIRST_WHOLE, out);
        }
    }

    #[inline(always)]
    fn spread_short_steps<S: Simd>(&mut self, simd: S, count: usize, halvings: u8, at: usize) {
        let (spline, steps, out) =
            (Spline::shared(), Lines::FIRST..Lines::FIRST + count, &mut self.sum[at..]);
        let (means, tilts) = (&self.lines.means[steps.clone()], &self.lines.tilts[steps]);
        match halvings {
            1 => spline.spread_parts::<_, 2>(simd, means, tilts, out),
            2 => spline.spread_parts::<_, 4>(simd, means, tilts, out),
            3 => spline.spread_parts::<_, 8>(simd, means, tilts, out),
            4 => spline.spread_parts::<_, 16>(simd, means, tilts, out),
            _ => spline.spread_parts::<_, 32>(simd, means, tilts, out),
        }
    }
}
