//! A sine through a first-order allpass whose coefficient moves with the phase (Timoney,
//! Lazzarini, Carty and Pekonen, 2009), as it sounds at 44.1 kHz.

use std::f64::consts::{PI, TAU};

use super::MODEL_RATE;
use super::spectrum::{Harmonics, Note, integrated, skewed_triangle};

const RISE: f64 = 0.25;

pub fn saw(note: &mut Note) -> Harmonics {
    let depth = (1.0 - 2.0 * RISE) * PI;
    steady_state(note, |phase, w| skewed_triangle(phase, RISE) * (depth - w) - depth)
}

pub fn square(note: &mut Note) -> Harmonics {
    let depth = (1.0 - RISE) * PI;
    steady_state(note, |phase, w| {
        skewed_triangle((2.0 * phase).fract(), RISE) * (depth + w) - depth
    })
}

pub fn triangle(note: &mut Note) -> Harmonics {
    integrated(square(note))
}

/// The cycle that the filter settles into. `shift` gives the phase shift wanted beyond that of one
/// sample, from the phase and the radians per sample.
fn steady_state(note: &mut Note, shift: impl Fn(f64, f64) -> f64) -> Harmonics {
    let w = TAU * note.hz / MODEL_RATE;
    let (sin, cos) = w.sin_cos();
    // y[n] = forced + coefficient·y[n−1], at every phase and not only those that samples fall on.
    let steps: Vec<_> = note
        .phases()
        .map(|phase| {
            let shift = shift(phase, w);
            let coefficient = 1.45 + (-shift / (2.0 * sin - shift * cos) - 1.5).tanh();
            let (input, quadrature) = (TAU * phase).sin_cos();
            (input * cos - quadrature * sin - coefficient * input, coefficient)
        })
        .collect();
    let length = steps.len();
    let delay = note.hz / MODEL_RATE * length as f64;
    let (whole, part) = (delay as usize, delay.fract());
    let mut cycle = vec![0.0; length];
    // High notes have few samples in a cycle, and take more cycles to settle.
    for _ in 0..2 + (8.0 * w) as usize {
        for (n, (forced, coefficient)) in steps.iter().enumerate() {
            let ago = |points: usize| cycle[(n + length - points) & (length - 1)];
            cycle[n] = forced + coefficient * (ago(whole) + part * (ago(whole + 1) - ago(whole)));
        }
    }
    note.analyse(cycle)
}
