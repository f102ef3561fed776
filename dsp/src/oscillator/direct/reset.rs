//! The band-limited sawtooth resets of Pekonen, Lazzarini, Timoney, Kleimola and Välimäki (2011).
//!
//! `width` is the phase that one sample at 44.1 kHz covers. At that rate these are the paper's own
//! samples, and at any other the same curve is sampled more or less finely. Each is centred on the
//! reset, so it has no delay.

use crate::oscillator::formula::wrapped;
use crate::simd::{Simd, SimdBase, SimdFloat, Vector, sin_cycles};

#[derive(Clone, Copy, PartialEq)]
pub enum Reset {
    Blep,
    Blit,
    Dpw2,
    Dpw4,
    /// A quarter of a sine, with a two-point polyBLEP.
    QuarterSine,
}

impl Reset {
    #[inline(always)]
    pub fn at<S: Simd>(self, phase: Vector<S>, width: Vector<S>) -> Vector<S> {
        let ramp = wrapped(phase);
        let per_width = 1.0 / width;
        // `since` and `until` count samples from the last reset, and to the next.
        let saw = ramp.mul_sub(2.0, 1.0);
        let since = ramp * per_width;
        let until = (1.0 - ramp) * per_width;
        match self {
            Self::Blep => saw + blep(since) - blep(until),
            Self::Blit => saw + summed_blit(since) - summed_blit(until),
            Self::Dpw2 => {
                (squared_saw(phase, width, 0.5) - squared_saw(phase, width, -0.5))
                    * per_width
                    * 0.25
            }
            Self::Dpw4 => {
                let outer = quartic_saw(phase, width, 1.5) - quartic_saw(phase, width, -1.5);
                let inner = quartic_saw(phase, width, 0.5) - quartic_saw(phase, width, -0.5);
                inner.mul_add(-3.0, outer) * (per_width * per_width) * (per_width * (1.0 / 192.0))
            }
            Self::QuarterSine => {
                let after = (1.0 - since).max(0.0);
                let before = (1.0 - until).max(0.0);
                sin_cycles(ramp * 0.25).mul_sub(2.0, 1.0) + after * after - before * before
            }
        }
    }
}

/// What a step smoothed by a cubic B-spline has left to fall, `samples` after its middle.
#[inline(always)]
fn blep<S: Simd>(samples: Vector<S>) -> Vector<S> {
    let far = (2.0 - samples).max(0.0);
    let near = (1.0 - samples).max(0.0);
    ((near * near) * (near * near)).mul_add(-4.0, (far * far) * (far * far)) * (1.0 / 12.0)
}

/// The samples of the cubic impulse that the integrator has yet to add up. Summing those few, where
/// the paper keeps a running sum, leaves nothing to leak and no DC.
#[inline(always)]
fn summed_blit<S: Simd>(samples: Vector<S>) -> Vector<S> {
    impulse(samples + 0.5) + impulse(samples + 1.5)
}

/// A cubic B-spline with an area of 2.
#[inline(always)]
fn impulse<S: Simd>(samples: Vector<S>) -> Vector<S> {
    let far = (2.0 - samples).max(0.0);
    let near = (1.0 - samples).max(0.0);
    (near * near * near).mul_add(-4.0, far * far * far) * (1.0 / 3.0)
}

#[inline(always)]
fn squared_saw<S: Simd>(phase: Vector<S>, width: Vector<S>, samples_later: f64) -> Vector<S> {
    let saw = wrapped(width.mul_add(samples_later, phase)).mul_sub(2.0, 1.0);
    saw * saw
}

#[inline(always)]
fn quartic_saw<S: Simd>(phase: Vector<S>, width: Vector<S>, samples_later: f64) -> Vector<S> {
    let square = squared_saw(phase, width, samples_later);
    square * (square - 2.0)
}
