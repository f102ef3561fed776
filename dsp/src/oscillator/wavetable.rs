//! Band-limited tables of one oscillator, four to the octave.

use std::f64::consts::{FRAC_PI_2, LOG2_E, TAU};

use fearless_simd::{f32x4, i32x8, mask32x8, u32x8};
use realfft::RealFftPlanner;

use super::spectrum::{Complex64, Harmonics, Note, Recipe};
use super::{Distribution, MODEL_RATE, Motion};
use crate::signal::blend::Blend;
use crate::signal::{Control, Grid, MOST_POINTS};
use crate::simd;
use crate::simd::single::{self, STRIDE, Singles};
use fearless_simd::prelude::*;

const LOWEST_HZ: f64 = 27.5;
pub const PER_OCTAVE: f64 = 4.0;
/// The last table has room for only one harmonic, so it is a sine.
pub const TABLES: usize = 36;
/// A table plays up to a quarter of an octave sharp, and then reaches 24.1 kHz, the lowest
/// frequency that a rate of 44.1 kHz folds back above 20 kHz.
const BANDWIDTH_HZ: f64 = 20_250.0;
/// The least number of points in a cycle of a table's top harmonic.
const POINTS_PER_HARMONIC: f64 = 5.5;

/// One cycle as a cubic B-spline, with the first three points repeated at the end.
struct Wavetable {
    points: Box<[f32]>,
    distribution: Distribution,
}

/// The pitch for which a table is made.
pub fn table_hz(table: usize) -> f64 {
    LOWEST_HZ * (table as f64 / PER_OCTAVE).exp2()
}

/// One oscillator's wavetables, from the lowest pitch up. A note is a crossfade of two neighbours.
pub struct Mipmap {
    tables: Vec<Wavetable>,
    /// The phase of the recipe's waveform, in cycles, at which the tables start.
    pub start: f64,
}

impl Mipmap {
    pub fn new(recipe: Recipe, planner: &mut RealFftPlanner<f64>) -> Self {
        let note = |hz: f64| recipe(&mut Note { hz, count: (BANDWIDTH_HZ / hz) as usize, planner });
        let spectra: Vec<_> = (0..TABLES).map(table_hz).map(note).collect();
        // Start where the fundamental rises through zero at 220 Hz. One shift for all the tables
        // keeps their harmonics in step, so that a crossfade does not cancel them.
        let shift = -FRAC_PI_2 - spectra[12][0].arg();
        let tables = spectra.iter().enumerate();
        let tables = tables
            .map(|(table, spectrum)| Wavetable::new(spectrum, table_hz(table), shift, planner));
        Self { tables: tables.collect(), start: shift / TAU }
    }

    /// Replaces the fixed-point phases in `out`, which lie on `grid`, with the waveform. See
    /// `wave::store_fractions`.
    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, blend: &Blend, grid: Grid, out: &mut [f32]) {
        // A steady pitch needs no shares for each point, which saves 3 % on chords.
        if let Some((first, share)) = blend.at_rest() {
            let lower = self.table(first);
            let upper = self.table(first + 1);
            return single::update(
                simd,
                out,
                #[inline(always)]
                |_, phases| {
                    let phases: [u32; STRIDE] = *phases.to_bits();
                    let low = lower.read(simd, &phases);
                    (upper.read(simd, &phases) - low).mul_add(share, low)
                },
            );
        }
        let positions = &mut [0.0; MOST_POINTS][..out.len()];
        blend.fill(simd, grid, positions);
        let mut phases = [0; MOST_POINTS];
        for (phase, out) in phases.iter_mut().zip(out.iter_mut()) {
            *phase = std::mem::take(out).to_bits();
        }
        let shares = &mut [0.0; MOST_POINTS][..out.len()];
        for index in blend.tables() {
            let table = self.table(index);
            let heard = blend.shares(simd, index, positions, shares);
            for start in single::starts(heard) {
                let share = single::load(simd, shares, start);
                let sum = single::load(simd, out, start);
                let value = table.read(simd, &phases.as_chunks().0[start / STRIDE]);
                value.mul_add(share, sum).store_slice(&mut out[start..][..STRIDE]);
            }
        }
    }

    /// Makes `distribution` that of the waveform as the chunk ends.
    #[inline(always)]
    pub fn distribution(&self, blend: &Blend, distribution: &mut Distribution) {
        let lower = blend.latest() as usize;
        let part = blend.latest() - lower as f64;
        distribution.blend(
            &self.table(lower).distribution,
            &self.table(lower + 1).distribution,
            part,
        );
    }

    #[inline(always)]
    fn table(&self, index: usize) -> &Wavetable {
        &self.tables[index.min(TABLES - 1)]
    }

    /// Where a note lies among the tables, for a folder whose base rate is `rate`.
    #[inline(always)]
    pub fn position<S: Simd>(simd: S, motion: &Motion, rate: f64) -> Control {
        // Under FM or at a low rate, a higher note's table keeps the top harmonic from aliasing.
        let excess = motion.fm_reach.map(|reach| reach * (MODEL_RATE / rate)).clamp(1.0, f64::MAX);
        let ln_hz = match excess.is(1.0) {
            true => motion.ln_hz,
            false => excess
                .map_vectors(
                    simd,
                    #[inline(always)]
                    |excess| simd::ln(excess),
                )
                .plus(&motion.ln_hz),
        };
        let top = (TABLES - 1) as f64;
        let own = ln_hz.map(|ln_hz| (ln_hz - LOWEST_HZ.ln()) * LOG2_E * PER_OCTAVE).clamp(0.0, top);
        // Shape also moves towards higher tables, all the way to the sine.
        own.zip(&motion.shape, |own, shape| top + shape * (own - top))
    }

    pub fn bytes(&self) -> usize {
        self.tables.iter().map(|table| size_of_val(&*table.points) + size_of::<Wavetable>()).sum()
    }
}

impl Wavetable {
    /// `shift` moves the start of the cycle, in radians of the fundamental.
    fn new(harmonics: &Harmonics, hz: f64, shift: f64, planner: &mut RealFftPlanner<f64>) -> Self {
        let length = ((harmonics.len() as f64 * POINTS_PER_HARMONIC) as usize).next_power_of_two();
        let fft = planner.plan_fft_inverse(length.max(256));
        let mut bins = fft.make_input_vec();
        let mut points = fft.make_output_vec();
        for ((bin, harmonic), k) in bins[1..].iter_mut().zip(harmonics).zip(1..) {
            // Undoes what reading does: it starts one point late, and droops by a sinc⁴.
            let angle = TAU * f64::from(k) / points.len() as f64;
            let droop = ((0.5 * angle).sin() / (0.5 * angle)).powi(4);
            *bin = harmonic * Complex64::from_polar(1.0 / droop, f64::from(k) * shift - angle);
        }
        fft.process(&mut bins, &mut points).expect("the first and last bins are zero");
        points.extend_from_within(..3);

        let mut cycle: Vec<_> =
            points[1..].array_windows().map(|[a, b, c]| (a + 4.0 * b + c) / 6.0).collect();
        let peak = cycle.iter().fold(0.0, |peak, x| x.abs().max(peak));
        cycle.iter_mut().for_each(|x| *x /= peak);
        Self {
            points: points.iter().map(|point| (point / peak) as f32).collect(),
            distribution: Distribution::of_note(&cycle, hz),
        }
    }

    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, phases: &[u32; STRIDE]) -> Singles<S> {
        let bits = (self.points.len() - 3).ilog2();
        let points = |lane: usize| {
            let index = (phases[lane] >> (32 - bits)) as usize;
            f32x4::from_slice(simd, &self.points[index..index + 4])
        };
        let mut rows = [Singles::splat(simd, 0.0); 4];
        for (lane, row) in rows.iter_mut().enumerate() {
            *row = points(lane).combine(points(lane + 4));
        }
        let [a, b, c, d] = transposed(rows);
        let part: i32x8<S> = (u32x8::from_slice(simd, phases) << bits >> 1).bitcast();
        let t = part.to_float::<Singles<S>>() * 0.5_f32.powi(31);
        // The B-spline between `b` and `c`, as a cubic in `t`.
        let cubic = (b - c).mul_add(0.5, (d - a) * (1.0 / 6.0));
        let square = (a + c).mul_add(0.5, -b);
        let linear = (c - a) * 0.5;
        let constant = b.mul_add(4.0, a + c) * (1.0 / 6.0);
        cubic.mul_add(t, square).mul_add(t, linear).mul_add(t, constant)
    }
}

/// Transposes each half of four vectors. Built from single lanes, it takes four times as long.
#[inline(always)]
fn transposed<S: Simd>([a, b, c, d]: [Singles<S>; 4]) -> [Singles<S>; 4] {
    let is_low = mask32x8::from_bitmask(a.simd, 0x33);
    let is_even = mask32x8::from_bitmask(a.simd, 0x55);
    let ac = a.slide_within_blocks::<2>(c);
    let bd = b.slide_within_blocks::<2>(d);
    let ac_low = is_low.select(a, ac);
    let ac_high = is_low.select(ac, c);
    let bd_low = is_low.select(b, bd);
    let bd_high = is_low.select(bd, d);
    [
        is_even.select(ac_low, bd_low.slide_within_blocks::<3>(bd_low)),
        is_even.select(ac_low.slide_within_blocks::<1>(ac_low), bd_low),
        is_even.select(ac_high, bd_high.slide_within_blocks::<3>(bd_high)),
        is_even.select(ac_high.slide_within_blocks::<1>(ac_high), bd_high),
    ]
}
