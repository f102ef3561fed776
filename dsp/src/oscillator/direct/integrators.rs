//! The integrators that turn ModFM's pulses into a sawtooth, a square and a triangle.

use std::f64::consts::TAU;

use crate::oscillator::formula::Formula;
use crate::simd::{LANES, Simd, SimdBase, Vector};

/// The share of its sum that each integrator loses in a cycle. They lead the fundamental by
/// 1° and 5°. The second leaks more, because it would magnify any DC in the first.
const FIRST_LEAK: f64 = 0.11;
const SECOND_LEAK: f64 = 0.55;

/// The train of pulses that is integrated.
pub struct Pulses {
    pub formula: Formula,
    pub index: f64,
    pub gain: f64,
    /// The cycles by which each pulse lies after a whole phase.
    pub lateness: f64,
}

/// Two leaky integrators in a row. They add up over phase, not time, so the level does not depend on
/// the pitch, and FM may run the wave backwards.
#[derive(Clone, Copy, Default)]
pub struct Integrators {
    sums: Sums,
    /// Of the last sample.
    phase: f64,
    /// The mean of the pulses, and the index that it was worked out for.
    mean: f64,
    mean_index: f64,
}

/// The output of each integrator.
#[derive(Clone, Copy, Default)]
struct Sums {
    first: f64,
    second: f64,
}

impl Integrators {
    /// Starts with the sums that it would have just before `phases`, had it always run.
    #[cold]
    pub fn start(&mut self, pulses: Pulses, phases: &[f64]) {
        let Pulses { formula, index: k, gain, lateness } = pulses;
        const STEPS: usize = 256;
        // Each sample stands for the half step on either side of it.
        let step = phases[1] - phases[0];
        let phase = phases[0] - 0.5 * step - lateness;
        // By symmetry the first sum is zero on the pulse, and the square's second a quarter cycle later.
        // The saw's second is a parabola, whose mean is two thirds of its height.
        let mean = crate::simd::vectorized!(simd => self.mean(simd, formula, k));
        let sums_at = |end: f64| {
            (0..STEPS).fold(Sums::default(), |Sums { first, second }, step| {
                // The steps are shortest on the pulse.
                let at = |step: f64| end * (step / STEPS as f64).powi(2);
                let width = at(step as f64 + 1.0) - at(step as f64);
                let middle = at(step as f64 + 0.5);
                let rise = width * gain * (formula.at_one(middle, k) - mean);
                Sums { first: first + rise, second: second + width * (first + 0.5 * rise) }
            })
        };
        // The alternating pulses repeat every half cycle, upside down.
        let nearest_pulse =
            if formula == Formula::ModFm { phase.round() } else { 0.5 * (2.0 * phase).round() };
        let Sums { first, second } = sums_at(phase - nearest_pulse);
        let sign = if nearest_pulse.fract() == 0.0 { 1.0 } else { -1.0 };
        let first = sign * first;
        let second = match formula {
            Formula::ModFm => second - 2.0 / 3.0 * sums_at(0.5).second,
            _ => sign * (second - sums_at(0.25).second),
        };
        // A leaky integral is the exact one less the leak times the next higher integral. The third
        // integral is nearly the first over −(2π)².
        self.sums = Sums {
            first: first - FIRST_LEAK * second,
            second: second + (FIRST_LEAK + SECOND_LEAK) * first / (TAU * TAU),
        };
        self.phase = phases[0] - step;
    }

    /// The mean of the pulses, by the midpoint rule over as much of the cycle as they fill.
    #[inline(always)]
    pub fn mean<S: Simd>(&mut self, simd: S, formula: Formula, k: f64) -> f64 {
        const POINTS: usize = 16;
        if formula == Formula::ModFm && k != self.mean_index {
            let step = (1.0 / k.sqrt()).min(0.5) / POINTS as f64;
            let mut sum = Vector::splat(simd, 0.0);
            for first in (0..POINTS).step_by(LANES) {
                let phases = Vector::from_fn(simd, |lane| (first + lane) as f64 + 0.5) * step;
                sum += Formula::ModFm.at(phases, Vector::splat(simd, k));
            }
            self.mean_index = k;
            self.mean = 2.0 * step * sum.reduce_sum();
        }
        self.mean
    }

    /// Replaces `pulses`, which are free of DC and lie at `phases`, with their first or second sum.
    #[inline(always)]
    pub fn run(&mut self, times: usize, phases: &[f64], pulses: &mut [f64]) {
        let Sums { mut first, mut second } = self.sums;
        let mut before = self.phase;
        // Whole cycles are dropped from the phase between chunks.
        before += (phases[0] - before).round();
        for (pulse, &phase) in pulses.iter_mut().zip(phases) {
            let step = phase - std::mem::replace(&mut before, phase);
            first = first * (1.0 - FIRST_LEAK * step.abs()).max(0.0) + step * *pulse;
            *pulse = first;
            if times > 1 {
                second = second * (1.0 - SECOND_LEAK * step.abs()).max(0.0) + step * first;
                *pulse = second;
            }
        }
        self.sums = Sums { first, second };
        self.phase = before;
    }
}
