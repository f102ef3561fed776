//! The straight lines that best fit one table's curve along the steps between samples of its input.
//!
//! A step is the straight path of the input from one sample to the next. The output along it may
//! fold many times, but its mean and its tilt follow exactly from the curve's two antiderivatives.

use std::ops::Range;

use super::table::{LARGEST_TINY_STEP, Table};
use crate::circuit::RAIL_VOLTS;
use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{self, LANES, Select, Simd, SimdBase, SimdFloat, SimdMask, Vector};

/// The steps that are worked on together.
pub const BATCH: usize = 64;
/// A batch, with some of its neighbours.
pub const MOST_STEPS: usize = BATCH + STRIDE;
/// The ends of those steps, in whole vectors.
const POINTS: usize = MOST_STEPS + STRIDE;

/// The fitted lines of a vector of steps. With `u` from −½ to ½ along a step, its line is
/// `mean + 12·tilt·u`.
#[derive(Clone, Copy)]
pub struct Line<S: Simd> {
    pub mean: Singles<S>,
    pub tilt: Singles<S>,
}

/// A vector of steps, in volts.
struct Step<S: Simd> {
    end: Singles<S>,
    size: Singles<S>,
}

/// The curve's area along a vector of steps, and its first moment about the middle of each.
struct Moments<S: Simd> {
    area: Vector<S>,
    moment: Vector<S>,
}

/// A run of steps, each from one of `volts` to the next. The work is done in passes, so that many
/// short, independent calculations are in flight at once.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Steps {
    pub volts: [f32; POINTS],
    /// The search cell of each of `volts`. See [`Table::find`].
    cells: [u32; POINTS],
    /// The two antiderivatives there. Their differences need 64 bits.
    firsts: [f64; POINTS],
    seconds: [f64; POINTS],
    /// These two are read only if a step may be tiny.
    half_values: [f32; POINTS],
    tiny_steps: [f32; POINTS],
    count: usize,
    /// Whether any step may be so short that its exact line is mostly rounding error.
    may_be_tiny: bool,
}

impl Steps {
    pub const ZERO: Self = Self {
        volts: [0.0; _],
        cells: [0; _],
        firsts: [0.0; _],
        seconds: [0.0; _],
        half_values: [0.0; _],
        tiny_steps: [0.0; _],
        count: 0,
        may_be_tiny: false,
    };

    /// Does the work that all tables share, for the first `count` steps. There must be a vector of
    /// them at least.
    #[inline(always)]
    pub fn locate<S: Simd>(&mut self, simd: S, count: usize) {
        let count = count.clamp(STRIDE, MOST_STEPS - 1);
        let mut shortest = Singles::splat(simd, 1.0);
        let mut furthest = Singles::splat(simd, 1.0);
        for start in single::starts(0..count + 1) {
            let volts = single::load(simd, &self.volts, start);
            Table::find(volts).store_slice(&mut self.cells[start..][..STRIDE]);
            // The last vector steps back, to leave out what lies beyond the run.
            let step = self.step(simd, start.min(count - STRIDE));
            shortest = shortest.min(step.size.abs());
            furthest = furthest.max(step.end.abs());
        }
        let may_be_tiny = shortest.simd_lt(LARGEST_TINY_STEP) | furthest.simd_gt(RAIL_VOLTS as f32);
        self.count = count;
        self.may_be_tiny = may_be_tiny.any_true();
    }

    /// The vector of steps at `start`.
    #[inline(always)]
    fn step<S: Simd>(&self, simd: S, start: usize) -> Step<S> {
        let end = single::load(simd, &self.volts, start + 1);
        Step { end, size: end - single::load(simd, &self.volts, start) }
    }

    /// Gives `take` the index and the lines of each vector that holds steps of `range`. Lanes
    /// beyond the last step of the run mean nothing.
    #[inline(always)]
    pub fn fit<S: Simd>(
        &mut self,
        simd: S,
        table: Table,
        range: Range<usize>,
        mut take: impl FnMut(usize, Line<S>),
    ) {
        if range.is_empty() {
            return;
        }
        let end = range.end.next_multiple_of(STRIDE).min(self.count).min(MOST_STEPS - 1);
        let range = range.start / STRIDE * STRIDE..end;
        let starts = single::starts(range.clone());
        if self.may_be_tiny {
            self.read::<_, true>(simd, table, range);
            for start in starts {
                take(start, self.any_line(simd, start));
            }
        } else {
            self.read::<_, false>(simd, table, range);
            for start in starts {
                take(start, self.exact_line(simd, start));
            }
        }
    }

    /// Looks up the antiderivatives at the ends of `steps` and, with `VALUES`, the curve itself.
    #[inline(always)]
    fn read<S: Simd, const VALUES: bool>(&mut self, simd: S, table: Table, steps: Range<usize>) {
        for start in (steps.start / LANES..steps.end / LANES + 1).map(|group| group * LANES) {
            let volts = Vector::from_fn(simd, |lane| f64::from(self.volts[start + lane]));
            let cells = &self.cells[start..];
            let reading = table.read_found(volts, [cells[0], cells[1], cells[2], cells[3]]);
            reading.first.store_slice(&mut self.firsts[start..][..LANES]);
            reading.second.store_slice(&mut self.seconds[start..][..LANES]);
            if VALUES {
                single::narrow_all(&*reading.half_value, &mut self.half_values[start..][..LANES]);
                single::narrow_all(&*reading.tiny_step, &mut self.tiny_steps[start..][..LANES]);
            }
        }
    }

    /// The least-squares lines, for steps that are not tiny.
    #[inline(always)]
    fn exact_line<S: Simd>(&self, simd: S, start: usize) -> Line<S> {
        let size = self.step(simd, start).size;
        let per_volt = 1.0 / size;
        let (early_halves, late_halves) = simd.widen_f32x8(size * 0.5);
        let early = self.moments(early_halves, start);
        let late = self.moments(late_halves, start + LANES);
        Line {
            mean: single::narrow([early.area, late.area]) * per_volt,
            tilt: single::narrow([early.moment, late.moment]) * (per_volt * per_volt),
        }
    }

    #[inline(always)]
    fn moments<S: Simd>(&self, half_step: Vector<S>, start: usize) -> Moments<S> {
        let simd = half_step.simd;
        let [first_a, first_b] = ends(simd, &self.firsts, start);
        let [second_a, second_b] = ends(simd, &self.seconds, start);
        Moments {
            area: first_b - first_a,
            moment: (first_a + first_b).mul_add(half_step, second_a - second_b),
        }
    }

    /// The lines for steps of any size. A tiny step takes the line through its ends.
    #[inline(always)]
    fn any_line<S: Simd>(&self, simd: S, start: usize) -> Line<S> {
        let exact = self.exact_line(simd, start);
        let step = self.step(simd, start);
        let limit = single::load(simd, &self.tiny_steps, start + 1).max(beyond_rail(step.end));
        let is_tiny = step.size.abs().simd_lt(limit);
        let a = single::load(simd, &self.half_values, start);
        let b = single::load(simd, &self.half_values, start + 1);
        Line {
            mean: is_tiny.select(a + b, exact.mean),
            tilt: is_tiny.select((b - a) * (1.0 / 6.0), exact.tilt),
        }
    }
}

/// The values of `points` as a vector of steps begins, and as it ends.
#[inline(always)]
fn ends<S: Simd>(simd: S, points: &[f64; POINTS], start: usize) -> [Vector<S>; 2] {
    [simd::load(simd, points, start), simd::load(simd, points, start + 1)]
}

/// Half the distance past the rail. Rounding grows out there, but a step shorter than this lies
/// wholly where the curve is level, so it can count as tiny.
#[inline(always)]
fn beyond_rail<S: Simd>(volts: Singles<S>) -> Singles<S> {
    volts.abs().mul_add(0.5, -0.5 * RAIL_VOLTS as f32)
}
