//! The Moog paper's formulas, written out apart from the plugin's so that they can check it.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use realfft::num_complex::Complex64;
use westfold_dsp::Oscillator::{self, *};

use super::voice::against_first;
use crate::rig::RATE;
use crate::spectrum::Analyser;

/// The paper judges harmonics up to here.
pub const TOP_HZ: f64 = 15_000.0;
/// Moog BLEP's pole as the paper prints it.
pub const PRINTED_BLEP_POLE: Polynomial = [1.0294, -4.8921e-5, 3.974e-8];

/// In the pitch, constant term first.
pub type Polynomial = [f64; 3];

pub fn at([a, b, c]: Polynomial, hz: f64) -> f64 {
    a + hz * (b + hz * c)
}

/// The share of a cycle in which Moog PD rises.
pub fn moog_pd_rise(hz: f64) -> f64 {
    0.9924 - 0.000_021_51 * hz
}

/// The order of the source's spline, then the equaliser's zero and pole.
pub fn equaliser(model: Oscillator) -> Option<(i32, Polynomial, Polynomial)> {
    Some(match model {
        MoogAdditive => (0, [0.3894, -3.102e-4, 2.417e-8], [0.6398, -2.417e-4, 1.335e-8]),
        MoogBlit => (3, [0.9741, -5.876e-4, 5.279e-8], [0.9963, -4.634e-4, 3.696e-8]),
        MoogBlep => (4, [1.0161, -5.850e-4, 5.220e-8], [1.0294, -4.8921e-4, 3.974e-8]),
        MoogDpw2 => (1, [0.5192, -3.650e-4, 2.959e-8], [0.7027, -2.806e-4, 1.741e-8]),
        MoogDpw4 => (3, [0.9736, -5.871e-4, 5.272e-8], [0.9959, -4.630e-4, 3.691e-8]),
        _ => return None,
    })
}

/// The harmonics up to [`TOP_HZ`], in dB against the first.
pub fn levels(model: Oscillator, hz: f64) -> Vec<f64> {
    let (count, step) = ((TOP_HZ / hz) as usize, hz / RATE as f64);
    if let Some((order, zero, pole)) = equaliser(model) {
        let power = |k: usize| {
            let angle = PI * k as f64 * step;
            let delay = Complex64::cis(-2.0 * angle);
            let filter = (1.0 - at(zero, hz) * delay) / (1.0 - at(pole, hz) * delay);
            (filter * (angle.sin() / angle).powi(order) / k as f64).norm_sqr()
        };
        return against_first(&(1..=count).map(power).collect::<Vec<_>>());
    }
    const POINTS: usize = 1 << 16;
    let rise = moog_pd_rise(hz);
    let wave = |t: f64| match model {
        MoogPd => -(TAU * t + (PI - TAU * rise) * (t / rise).min((1.0 - t) / (1.0 - rise))).cos(),
        _ => {
            let blep = |from_reset: f64| (1.0 - from_reset / step).max(0.0).powi(2);
            2.0 * (FRAC_PI_2 * t).sin() - 1.0 + blep(t) - blep(1.0 - t)
        }
    };
    let cycle = (0..POINTS).map(|n| wave(n as f64 / POINTS as f64));
    against_first(&Analyser::new(POINTS, 0.0).power(cycle)[1..=count])
}
