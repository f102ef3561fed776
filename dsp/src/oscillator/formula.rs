//! The published waveforms that are plain functions of phase. Tables are made from them, and Direct
//! evaluates them at every sample. Phases are in cycles.

use std::f64::consts::FRAC_PI_2;

use crate::simd::{self, Select, Simd, SimdBase, SimdFloat, Vector, sin_cycles, vectorized};

#[derive(Clone, Copy, PartialEq)]
pub enum Formula {
    /// `asin(k·sin θ)`.
    Arcsine,
    /// `tanh(k·sin θ)`, and that times `cos θ + 1`.
    TanhSquare,
    TanhSaw,
    /// Each half cycle hurries through half a cosine in `1/k` of its time, then waits.
    PdSquare,
    /// The phase raised to the power `1/k`.
    PowerPhase,
    /// `exp(k·cos θ − k)·cos θ`, and the same with `cos 2θ` in the exponent.
    ModFm,
    AlternatingModFm,
}

impl Formula {
    /// The waveform with the index `k`.
    #[inline(always)]
    pub fn at<S: Simd>(self, phase: Vector<S>, k: Vector<S>) -> Vector<S> {
        match self {
            Self::Arcsine => asin(k * sin_cycles(phase)),
            Self::TanhSquare => tanh(k * sin_cycles(phase)),
            Self::TanhSaw => tanh(k * sin_cycles(phase)) * (cos_cycles(phase) + 1.0),
            Self::PdSquare => {
                let half = (phase * 2.0).floor();
                -cos_cycles((half + ((phase * 2.0 - half) * k).min(1.0)) * 0.5)
            }
            Self::PowerPhase => -cos_cycles(simd::exp(simd::ln(wrapped(phase).max(1e-300)) / k)),
            // As a squared sine the exponent stays exact near the peak, however large k is.
            Self::ModFm | Self::AlternatingModFm => {
                let sine = sin_cycles(if self == Self::ModFm { phase * 0.5 } else { phase });
                simd::exp((k * sine * sine * -2.0).max(-60.0)) * cos_cycles(phase)
            }
        }
    }

    /// [`Formula::at`] for a single phase.
    pub fn at_one(self, phase: f64, k: f64) -> f64 {
        vectorized!(simd => self.at(Vector::splat(simd, phase), Vector::splat(simd, k))[0])
    }
}

/// The phase within its cycle, from 0 to 1.
#[inline(always)]
pub fn wrapped<S: Simd>(phase: Vector<S>) -> Vector<S> {
    phase - phase.floor()
}

#[inline(always)]
pub fn cos_cycles<S: Simd>(phase: Vector<S>) -> Vector<S> {
    sin_cycles(phase + 0.25)
}

#[inline(always)]
pub fn tanh<S: Simd>(x: Vector<S>) -> Vector<S> {
    let decay = simd::exp((x.abs() * -2.0).max(-60.0));
    ((1.0 - decay) / (decay + 1.0)).copysign(x)
}

/// The arcsine by formula 4.4.46 of Abramowitz and Stegun, good to 2e-8. Near zero, where that is a
/// large share of the result, the start of the power series takes over.
#[inline(always)]
fn asin<S: Simd>(x: Vector<S>) -> Vector<S> {
    const TERMS: [f64; 8] = [
        1.570_796_305_0,
        -0.214_598_801_6,
        0.088_978_987_4,
        -0.050_174_304_6,
        0.030_891_881_0,
        -0.017_088_125_6,
        0.006_670_090_1,
        -0.001_262_491_1,
    ];
    let size = x.abs().min(1.0);
    let mut sum = Vector::splat(x.simd, 0.0);
    for term in TERMS.into_iter().rev() {
        sum = sum.mul_add(size, term);
    }
    let small = (size * size).mul_add(1.0 / 6.0, 1.0) * size;
    size.simd_lt(0.04).select(small, FRAC_PI_2 - (1.0 - size).sqrt() * sum).copysign(x)
}
