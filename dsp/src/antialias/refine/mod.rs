//! Precise from 4x up: one step to a sample, retaken in shorter steps wherever lines fit the folded
//! signal badly. See docs/models.md.

mod interpolate;
mod plan;
mod spline;

use interpolate::Interpolator;
use plan::Plan;
use spline::Spline;

use super::Effort;
use super::steps::{BATCH, Curve, Lines, POINTS};
use crate::filter::Taps;
use crate::signal::{CHUNK, Continuous, Grid, MAX_FACTOR, Signal};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, vectorized};

/// What is tolerated at 4x, in volts: the gap between the lines of two steps, and the second and
/// fourth differences of the input.
const GAP_VOLTS: f64 = 2e-3;
const SECOND_DIFFERENCE_VOLTS: f64 = 2e-2;
const FOURTH_DIFFERENCE_VOLTS: f64 = 6e-3;
/// An output that is quieter than this tolerates less, in proportion.
const LOUD_VOLTS: f64 = 0.3;
/// The samples of the input that are read before and after a batch.
const MARGIN: usize = LANES;
/// The emphasis loses this many points at each end.
const TRIMMED: usize = 2;
/// Where the first step of a batch is in [`Lines`].
const FIRST_STEP: usize = LANES + MARGIN - TRIMMED + 1;

/// Working space, which any number of shapers can share.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Scratch {
    pub lines: Lines,
    /// A batch of input with its margins, and room for the interpolator to read past them.
    whole: [f64; BATCH + 2 * MARGIN + LANES],
    short: [f64; BATCH + 2 * MARGIN],
    emphasised: [f64; POINTS],
    /// How rough the input is at each of those points, on the scale of its fourth difference.
    roughness: [f64; POINTS + LANES],
    misfits: [f64; BATCH + LANES],
    /// The output, and its tail.
    sum: [f64; BATCH + 3 * LANES],
}

impl Scratch {
    pub const ZERO: Self = Self {
        lines: Lines::ZERO,
        whole: [0.0; _],
        short: [0.0; _],
        emphasised: [0.0; _],
        roughness: [0.0; _],
        misfits: [0.0; _],
        sum: [0.0; _],
    };
}

#[derive(Clone, Copy, Default)]
pub struct Refiner {
    /// The end of a sampled input.
    history: [f64; 2 * MARGIN],
    /// What the last batch has added to this one.
    tail: [f64; 3 * LANES],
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
        scratch: &mut Scratch,
    ) {
        let factor = signal.factor();
        vectorized!(simd => for (batch, out) in signal.as_chunks_mut::<BATCH>().0.iter_mut().enumerate() {
            let grid = Grid { factor, first: (batch * BATCH) as isize - MARGIN as isize };
            let whole = &mut scratch.whole[..BATCH + 2 * MARGIN];
            match exact {
                Some(input) => input.fill(grid, whole),
                None => {
                    whole[..2 * MARGIN].copy_from_slice(&self.history);
                    whole[2 * MARGIN..].copy_from_slice(out);
                    self.history.copy_from_slice(&out[BATCH - 2 * MARGIN..]);
                }
            }
            emphasise::<_, true>(simd, whole, &mut scratch.emphasised, &mut scratch.roughness);
            curve.fit(grid, TRIMMED, &scratch.emphasised, &mut scratch.lines);
            self.plans[batch] = match effort {
                Effort::UpTo { steps, output_volts } => {
                    scratch.measure_misfits(simd, factor, output_volts);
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
                let volts = &mut scratch.emphasised[..count + LANES];
                emphasise::<_, false>(simd, short, volts, &mut scratch.roughness);
                curve.fit(grid, TRIMMED, volts, &mut scratch.lines);
                scratch.spread_short_steps(simd, count, halvings, lateness + steps.start);
            }
            scratch.sum.iter_mut().zip(self.tail).for_each(|(sum, tail)| *sum += tail);
            out.copy_from_slice(&scratch.sum[..BATCH]);
            self.tail.copy_from_slice(&scratch.sum[BATCH..]);
        });
    }
}

/// [`super::steps::EMPHASIS`], written as differences because they are wanted too.
#[inline(always)]
fn emphasise<S: Simd, const KEEP: bool>(
    simd: S,
    input: &[f64],
    out: &mut [f64],
    roughness: &mut [f64],
) {
    let (outs, input) = (out.as_chunks_mut::<LANES>().0, input.as_chunks::<LANES>().0);
    let outs = outs.iter_mut().zip(roughness.as_chunks_mut::<LANES>().0);
    for (pair, (out, roughness)) in input.array_windows::<2>().zip(outs) {
        let window = pair.as_flattened();
        let middle = simd::load(simd, window, 2);
        let second =
            middle.mul_add(-2.0, simd::load(simd, window, 1) + simd::load(simd, window, 3));
        let outer = middle.mul_add(-2.0, simd::load(simd, window, 0) + simd::load(simd, window, 4));
        let fourth = second.mul_add(-4.0, outer);
        fourth.mul_add(1.0 / 90.0, second.mul_add(-1.0 / 12.0, middle)).store_slice(out);
        if KEEP {
            let scaled = second.abs() * (FOURTH_DIFFERENCE_VOLTS / SECOND_DIFFERENCE_VOLTS);
            fourth.abs().max(scaled).store_slice(roughness);
        }
    }
}

impl Scratch {
    /// Where lines fit well, each ends where the next begins. A rough input counts too: it can hide
    /// whole folds within a step, and it would leave a seam beside shorter steps.
    #[inline(always)]
    fn measure_misfits<S: Simd>(&mut self, simd: S, factor: usize, output_volts: f64) {
        // A higher factor is asked for more, so that it is never dirtier.
        let scale = (factor * factor) as f64 / 16.0 * (LOUD_VOLTS / output_volts).clamp(1.0, 8.0);
        let Lines { means, tilts } = &self.lines;
        simd::update(
            simd,
            &mut self.misfits,
            #[inline(always)]
            |start, _| {
                let (before, after) = (FIRST_STEP + start - 1, FIRST_STEP + start);
                let rise = simd::load(simd, means, after) - simd::load(simd, means, before);
                let tilts = simd::load(simd, tilts, after) + simd::load(simd, tilts, before);
                let gap = tilts.mul_add(-6.0, rise).abs() * (scale * const { 1.0 / GAP_VOLTS });
                let roughness = simd::load(simd, &self.roughness, MARGIN - TRIMMED + start);
                gap.max(roughness * (scale * const { 1.0 / FOURTH_DIFFERENCE_VOLTS }))
            },
        );
    }

    /// Starts the sum with the steps that `plan` leaves whole.
    #[inline(always)]
    fn spread_whole_steps<S: Simd>(&mut self, simd: S, plan: &Plan, lateness: usize) {
        for line in [&mut self.lines.means, &mut self.lines.tilts] {
            line[LANES..FIRST_STEP].fill(0.0);
            line[FIRST_STEP + BATCH] = 0.0;
        }
        for cell in plan.halved_cells() {
            for line in [&mut self.lines.means, &mut self.lines.tilts] {
                line[FIRST_STEP + cell * LANES..][..LANES].fill(0.0);
            }
        }
        self.sum[..LANES].fill(0.0);
        self.sum[BATCH + 2 * LANES..].fill(0.0);
        if let Some(out) = self.sum[lateness..].first_chunk_mut() {
            Spline::shared().spread_whole(simd, &self.lines, FIRST_STEP, out);
        }
    }

    #[inline(always)]
    fn spread_short_steps<S: Simd>(&mut self, simd: S, count: usize, halvings: u8, at: usize) {
        let (spline, steps, out) =
            (Spline::shared(), FIRST_STEP..FIRST_STEP + count, &mut self.sum[at..]);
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
