//! The integrators that turn ModFM's pulses into a sawtooth, a square and a triangle.

use crate::oscillator::formula::Formula;
use crate::simd::{LANES, Simd, SimdBase, Vector};

/// The share of its sum that an integrator loses in a cycle. It leads the fundamental by 1°.
const LEAK: f64 = 0.11;

/// They add up over phase, not time, so the level does not depend on the pitch, and FM may run the
/// wave backwards.
#[derive(Clone, Copy, Default)]
pub struct Integrators {
    sums: [f64; 2],
    phase: f64,
    /// The last index, and the mean of the pulses at it.
    mean: (f64, f64),
}

impl Integrators {
    /// Starts at `phase` with the sums that it would have there, had it always run.
    #[cold]
    pub fn start(&mut self, formula: Formula, phase: f64, k: f64) {
        const STEPS: usize = 256;
        // By symmetry the first sum is zero on the pulse, and the second a quarter cycle later.
        let mean = crate::simd::vectorized!(simd => self.mean(simd, formula, k));
        let sums_at = |end: f64| {
            (0..STEPS).fold([0.0; 2], |[first, second], step| {
                // The steps are shortest on the pulse.
                let at = |step: f64| end * (step / STEPS as f64).powi(2);
                let (width, middle) =
                    (at(step as f64 + 1.0) - at(step as f64), at(step as f64 + 0.5));
                let rise = width * (formula.at_one(middle, k) - mean);
                [first + rise, second + width * (first + 0.5 * rise)]
            })
        };
        // The alternating pulses repeat every half cycle, upside down.
        let pulses =
            if formula == Formula::ModFm { phase.round() } else { 0.5 * (2.0 * phase).round() };
        let ([first, second], sign) =
            (sums_at(phase - pulses), if pulses.fract() == 0.0 { 1.0 } else { -1.0 });
        (self.sums, self.phase) = ([sign * first, sign * (second - sums_at(0.25)[1])], phase);
    }

    /// Keeps the sums, and goes on from `phase`.
    pub fn move_to(&mut self, phase: f64) {
        self.phase = phase;
    }

    /// The mean of the pulses, by the midpoint rule over as much of the cycle as they fill.
    #[inline(always)]
    pub fn mean<S: Simd>(&mut self, simd: S, formula: Formula, k: f64) -> f64 {
        const POINTS: usize = 16;
        if formula == Formula::ModFm && k != self.mean.0 {
            let (step, mut sum) =
                ((1.0 / k.sqrt()).min(0.5) / POINTS as f64, Vector::splat(simd, 0.0));
            for first in (0..POINTS).step_by(LANES) {
                let phases = Vector::from_fn(simd, |lane| (first + lane) as f64 + 0.5) * step;
                sum += Formula::ModFm.at(phases, Vector::splat(simd, k));
            }
            self.mean = (k, 2.0 * step * sum.reduce_sum());
        }
        self.mean.1
    }

    /// Replaces `pulses`, which are free of DC and lie at `phases`, with their first or second sum.
    #[inline(always)]
    pub fn run(&mut self, times: usize, phases: &[f64], pulses: &mut [f64]) {
        let ([mut first, mut second], mut before) = (self.sums, self.phase);
        // Whole cycles are dropped from the phase between chunks.
        before += (phases[0] - before).round();
        for (pulse, &phase) in pulses.iter_mut().zip(phases) {
            let step = phase - std::mem::replace(&mut before, phase);
            let kept = (1.0 - LEAK * step.abs()).max(0.0);
            first = first * kept + step * *pulse;
            second = second * kept + step * first;
            *pulse = if times == 1 { first } else { second };
        }
        (self.sums, self.phase) = ([first, second], before);
    }
}
