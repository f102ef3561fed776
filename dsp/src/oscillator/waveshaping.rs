//! A sine through a curve (Timoney, Lazzarini, Carty and Pekonen, 2009).

use std::f64::consts::{LN_10, TAU};

use super::MODEL_RATE;
use super::spectrum::{Harmonics, Note};

/// The paper leaves `k` open. Ours leaves a harmonic at 22 kHz about 20 dB under a triangle's.
pub fn arcsine_triangle(note: &mut Note) -> Harmonics {
    let k = 1.0 / (LN_10 * note.hz / (0.5 * MODEL_RATE)).cosh();
    note.sample(|phase| (k * (TAU * phase).sin()).asin())
}

fn square(hz: f64) -> impl Fn(f64) -> f64 {
    let k = 12_000.0 / (hz * hz.log10());
    move |phase| (k * (TAU * phase).sin()).tanh()
}

pub fn tanh_square(note: &mut Note) -> Harmonics {
    note.sample(square(note.hz))
}

pub fn tanh_saw(note: &mut Note) -> Harmonics {
    let square = square(note.hz);
    note.sample(|phase| square(phase) * ((TAU * phase).cos() + 1.0))
}
