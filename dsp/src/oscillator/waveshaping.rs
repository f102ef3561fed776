//! A sine through a curve (Timoney, Lazzarini, Carty and Pekonen, 2009).

use std::f64::consts::LN_10;

use super::MODEL_RATE;
use super::formula::Formula;
use super::spectrum::{Harmonics, Note};

/// The arcsine's index, which the paper leaves open. This one puts a harmonic at 22 kHz about
/// 20 dB under a triangle's.
pub fn arcsine_index(hz: f64) -> f64 {
    1.0 / (LN_10 * hz / (0.5 * MODEL_RATE)).cosh()
}

/// The gain before the tanh. It falls with the pitch, which limits aliasing.
pub fn tanh_index(hz: f64) -> f64 {
    12_000.0 / (hz * hz.log10())
}

pub fn arcsine_triangle(note: &mut Note) -> Harmonics {
    note.sample_formula(Formula::Arcsine, arcsine_index(note.hz))
}

pub fn tanh_square(note: &mut Note) -> Harmonics {
    note.sample_formula(Formula::TanhSquare, tanh_index(note.hz))
}

pub fn tanh_saw(note: &mut Note) -> Harmonics {
    note.sample_formula(Formula::TanhSaw, tanh_index(note.hz))
}
