//! A sine through a first-order allpass whose coefficient moves with the phase (Timoney,
//! Lazzarini, Carty and Pekonen, 2009), as it sounds at 44.1 kHz.

use std::f64::consts::{PI, TAU};

use super::MODEL_RATE;
use super::formula::{cos_cycles, tanh, wrapped};
use super::spectrum::{Harmonics, Note, integrated};
use crate::signal::{Control, Signal};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, sin_cycles, vectorized};

/// The share of the modulating triangle that rises.
const RISE: f64 = 0.25;
/// Above this pitch the coefficient would pass 1, where FM could hold it until the filter blew up.
const HIGHEST_DIRECT_HZ: f64 = 8300.0;

/// How the phase shift moves.
#[derive(Clone, Copy)]
pub struct Modulation {
    triangles_per_cycle: f64,
    depth_radians: f64,
    /// Whether one sample's phase is added to the triangle's height or taken from it.
    sample_sign: f64,
}

pub const SAW: Modulation = Modulation {
    triangles_per_cycle: 1.0,
    depth_radians: (1.0 - 2.0 * RISE) * PI,
    sample_sign: -1.0,
};
pub const SQUARE: Modulation =
    Modulation { triangles_per_cycle: 2.0, depth_radians: (1.0 - RISE) * PI, sample_sign: 1.0 };

pub fn radians_per_sample(hz: f64) -> f64 {
    TAU * hz.min(HIGHEST_DIRECT_HZ) / MODEL_RATE
}

/// The note's frequency in radians per sample, with its sine and cosine.
#[derive(Clone, Copy)]
struct Frequency {
    radians: f64,
    sin: f64,
    cos: f64,
}

impl Frequency {
    #[inline(always)]
    fn new(radians: f64) -> Self {
        Self { radians, sin: radians.sin(), cos: radians.cos() }
    }
}

/// The terms of `y[n] = forced + coefficient·y[n−1]`.
struct Terms<S: Simd> {
    forced: Vector<S>,
    coefficient: Vector<S>,
}

/// What drives the allpass over one chunk.
pub struct Excitation<'a> {
    pub phases: &'a Signal,
    pub radians_per_sample: f64,
    /// Scales the phase shift.
    pub depth: &'a Control,
}

impl Modulation {
    /// `depth` scales the phase shift.
    #[inline(always)]
    fn terms<S: Simd>(self, phase: Vector<S>, frequency: Frequency, depth: Vector<S>) -> Terms<S> {
        let Frequency { radians, sin, cos } = frequency;
        let place = wrapped(phase * self.triangles_per_cycle);
        let triangle = (place * (1.0 / RISE)).min((1.0 - place) * (1.0 / (1.0 - RISE)));
        let shift = triangle
            .mul_sub(self.depth_radians + self.sample_sign * radians, self.depth_radians)
            * depth;
        let coefficient = tanh(shift / shift.mul_sub(cos, 2.0 * sin) - 1.5) + 1.45;
        let forced = sin_cycles(phase) * (cos - coefficient) - cos_cycles(phase) * sin;
        Terms { forced, coefficient }
    }

    /// Fills `forced` and `coefficients` for each of `phases`.
    #[inline(always)]
    pub fn prepare<S: Simd>(
        self,
        simd: S,
        Excitation { phases, radians_per_sample, depth }: Excitation,
        forced: &mut Signal,
        coefficients: &mut Signal,
    ) {
        let frequency = Frequency::new(radians_per_sample);
        forced.update(
            simd,
            #[inline(always)]
            |now, _| {
                let Terms { forced, coefficient } =
                    self.terms(now.of(phases), frequency, now.on(depth));
                coefficient.store_slice(&mut coefficients[now.start..now.start + LANES]);
                forced
            },
        );
    }

    /// The cycle that the filter settles into, at every phase and not only those that samples fall on.
    pub fn harmonics(self, note: &mut Note) -> Harmonics {
        let frequency = Frequency::new(TAU * note.hz / MODEL_RATE);
        let phases = Vec::from_iter(note.phases());
        let length = phases.len();
        let mut steps = Vec::new();
        vectorized!(simd => for start in (0..length).step_by(LANES) {
            let phase = simd::load(simd, &phases, start);
            let full_depth = Vector::splat(simd, 1.0);
            let Terms { forced, coefficient } = self.terms(phase, frequency, full_depth);
            steps.extend(forced.to_array().into_iter().zip(coefficient.to_array()));
        });
        let delay = note.hz / MODEL_RATE * length as f64;
        let whole = delay as usize;
        let part = delay.fract();
        let mut cycle = vec![0.0; length];
        // High notes have few samples in a cycle, and take more cycles to settle.
        for _ in 0..2 + (8.0 * frequency.radians) as usize {
            for (n, (forced, coefficient)) in steps.iter().enumerate() {
                let ago = |points: usize| cycle[(n + length - points) & (length - 1)];
                cycle[n] =
                    forced + coefficient * (ago(whole) + part * (ago(whole + 1) - ago(whole)));
            }
        }
        note.analyse(cycle)
    }
}

pub fn triangle(note: &mut Note) -> Harmonics {
    integrated(SQUARE.harmonics(note))
}
