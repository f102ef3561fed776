//! The Moog sawtooth models of Pekonen, Lazzarini, Timoney, Kleimola and Välimäki (2011).
//!
//! The paper's fits hold only at 44.1 kHz, so these are the harmonics that its algorithms give at
//! that rate.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::MODEL_RATE;
use super::spectrum::{Complex64, Harmonics, Note};

/// The pitches that the paper fitted. Outside them the BLEP equaliser goes unstable.
const LOWEST_FITTED_HZ: f64 = 86.0;
const HIGHEST_FITTED_HZ: f64 = 8300.0;

/// A band-limited sawtooth through a one-pole, one-zero equaliser. Its gain is left out, because
/// every table is scaled to full height.
pub struct Model {
    /// The order of the B-spline that the algorithm smooths the reset with.
    spline_order: i32,
    /// Polynomials in the pitch, constant term first.
    zero: [f64; 3],
    pole: [f64; 3],
}

pub const ADDITIVE: Model = model(0, [0.3894, -3.102e-4, 2.417e-8], [0.6398, -2.417e-4, 1.335e-8]);
pub const BLIT: Model = model(3, [0.9741, -5.876e-4, 5.279e-8], [0.9963, -4.634e-4, 3.696e-8]);
// The paper prints this row's linear terms ten times too small, which is unstable at every pitch.
pub const BLEP: Model = model(4, [1.0161, -5.850e-4, 5.220e-8], [1.0294, -4.8921e-4, 3.974e-8]);
pub const DPW2: Model = model(1, [0.5192, -3.650e-4, 2.959e-8], [0.7027, -2.806e-4, 1.741e-8]);
pub const DPW4: Model = model(3, [0.9736, -5.871e-4, 5.272e-8], [0.9959, -4.630e-4, 3.691e-8]);

const fn model(spline_order: i32, zero: [f64; 3], pole: [f64; 3]) -> Model {
    Model { spline_order, zero, pole }
}

/// `(1 − zero·z⁻¹) / (1 − pole·z⁻¹)`, at 44.1 kHz.
#[derive(Clone, Copy)]
pub struct Equaliser {
    pub zero: f64,
    pub pole: f64,
}

impl Model {
    pub fn equaliser(&self, hz: f64) -> Equaliser {
        let hz = hz.clamp(LOWEST_FITTED_HZ, HIGHEST_FITTED_HZ);
        let fitted = |[constant, linear, square]: [f64; 3]| constant + hz * (linear + hz * square);
        Equaliser { zero: fitted(self.zero), pole: fitted(self.pole) }
    }

    pub fn harmonics(&self, note: &Note) -> Harmonics {
        let Equaliser { zero, pole } = self.equaliser(note.hz);
        note.each(|k| {
            let cycles = k * note.hz / MODEL_RATE;
            let delay = Complex64::cis(-TAU * cycles);
            saw(k) * sinc(cycles).powi(self.spline_order) * (1.0 - zero * delay)
                / (1.0 - pole * delay)
        })
    }
}

/// `2·sin(πt/2) − 1`, with a two-point polyBLEP on its reset.
pub fn quarter_sine(note: &mut Note) -> Harmonics {
    note.each(|k| {
        let s = Complex64::new(0.0, TAU * k);
        let exact = 4.0 * (FRAC_PI_2 - s) / (s * s + FRAC_PI_2 * FRAC_PI_2);
        exact - saw(k) * (1.0 - sinc(k * note.hz / MODEL_RATE).powi(2))
    })
}

/// Harmonic `k` of `2t − 1`.
fn saw(k: f64) -> Complex64 {
    Complex64::new(0.0, 2.0 / (PI * k))
}

fn sinc(x: f64) -> f64 {
    (PI * x).sin() / (PI * x)
}
