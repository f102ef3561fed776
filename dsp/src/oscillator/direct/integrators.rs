//! The integrators that turn ModFM's pulses into a sawtooth, a square and a triangle.

use std::f64::consts::TAU;

use crate::oscillator::formula::Formula;
use crate::simd::{LANES, Simd, SimdBase, Vector};

/// The share of its sum that each integrator loses in a cycle. They lead the fundamental by 1° and 5°.
/// The second leaks more, because it would magnify any DC in the first.
const LEAKS: [f64; 2] = [0.11, 0.55];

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
    /// Starts with the sums that it would have just before `phases`, had it always run. The pulses lie
    /// `lateness` cycles after whole ones.
    #[cold]
    pub fn start(
        &mut self,
        (formula, k): (Formula, f64),
        gain: f64,
        phases: &[f64],
        lateness: f64,
    ) {
        const STEPS: usize = 256;
        // Each sample stands for the half step on either side of it.
        let step = phases[1] - phases[0];
        let phase = phases[0] - 0.5 * step - lateness;
        // By symmetry the first sum is zero on the pulse, and the square's second a quarter cycle later.
        // The saw's second is a parabola, whose mean is two thirds of its height.
        let mean = crate::simd::vectorized!(simd => self.mean(simd, formula, k));
        let sums_at = |end: f64| {
            (0..STEPS).fold([0.0; 2], |[first, second], step| {
                // The steps are shortest on the pulse.
                let at = |step: f64| end * (step / STEPS as f64).powi(2);
                let (width, middle) =
                    (at(step as f64 + 1.0) - at(step as f64), at(step as f64 + 0.5));
                let rise = width * gain * (formula.at_one(middle, k) - mean);
                [first + rise, second + width * (first + 0.5 * rise)]
            })
        };
        // The alternating pulses repeat every half cycle, upside down.
        let pulses =
            if formula == Formula::ModFm { phase.round() } else { 0.5 * (2.0 * phase).round() };
        let ([first, second], sign) =
            (sums_at(phase - pulses), if pulses.fract() == 0.0 { 1.0 } else { -1.0 });
        let first = sign * first;
        let second = match formula {
            Formula::ModFm => second - 2.0 / 3.0 * sums_at(0.5)[1],
            _ => sign * (second - sums_at(0.25)[1]),
        };
        // A leak takes its share of the next sum, and the third is nearly the first over −(2π)².
        self.sums =
            [first - LEAKS[0] * second, second + (LEAKS[0] + LEAKS[1]) * first / (TAU * TAU)];
        self.phase = phases[0] - step;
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
            first = first * (1.0 - LEAKS[0] * step.abs()).max(0.0) + step * *pulse;
            *pulse = first;
            if times > 1 {
                second = second * (1.0 - LEAKS[1] * step.abs()).max(0.0) + step * first;
                *pulse = second;
            }
        }
        (self.sums, self.phase) = ([first, second], before);
    }
}
