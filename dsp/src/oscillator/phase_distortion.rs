//! A sine read at an uneven speed.

use std::f64::consts::{PI, TAU};

use super::Motion;
use super::spectrum::{Harmonics, Note};
use crate::signal::Track;
use crate::simd::{self, Select, Simd, SimdBase, SimdFloat, Vector, exp_all, ln_all};

/// The share of a cycle in which the sine falls. It rises over the rest.
#[derive(Clone, Copy)]
pub struct Fall {
    constant: f64,
    per_hz: f64,
}

pub const SINE: Fall = Fall { constant: 0.5, per_hz: 0.0 };
/// The fit of Pekonen, Lazzarini, Timoney, Kleimola and Välimäki (2011).
pub const MOOG: Fall = Fall { constant: 1.0 - 0.9924, per_hz: 0.000_021_51 };
/// The paper leaves the skew open. This one is rounder than the Moog's.
pub const SAW: Fall = Fall { constant: 0.05, per_hz: 0.000_03 };

/// A sine at `phase` that falls in the share `fall` of its cycle.
#[inline(always)]
pub fn bent_sine<S: Simd>(phase: Vector<S>, fall: Vector<S>) -> Vector<S> {
    let centred = phase - phase.round_ties_even();
    let (size, rise) = (centred.abs(), 1.0 - fall);
    let is_rising = (size + size).simd_lt(rise);
    let half_turns = is_rising.select(size, 0.5 - size) / is_rising.select(rise, fall);
    simd::sin_pi(half_turns.copysign(centred))
}

impl Fall {
    /// The share over one chunk, for a folder whose base rate is `rate`.
    #[inline(always)]
    pub fn track(&self, motion: &Motion, rate: f64) -> Track {
        let seconds = 1.0 / rate;
        let fall = motion.hz.zip(&motion.fm_reach, |hz, reach| {
            // A fall shorter than a sample would only alias.
            (self.constant + self.per_hz * hz).max(hz * reach * seconds).min(0.5)
        });
        if motion.shape.is(1.0) {
            return fall;
        }
        // Equal turns of Shape add equal octaves of brightness.
        let skew = Track(ln_all(fall.map(|fall| 2.0 * fall).0));
        Track(exp_all(skew.times(&motion.shape).0)).map(|twice| 0.5 * twice)
    }
}

/// Each half cycle hurries through half a cosine in a tenth of its time, then waits.
pub fn square(note: &mut Note) -> Harmonics {
    const EDGE: f64 = 0.1;
    note.sample(|phase| {
        let half = (2.0 * phase).floor();
        -(PI * (half + ((2.0 * phase - half) / EDGE).min(1.0))).cos()
    })
}

/// The phase raised to the power 1/5, the paper's example.
pub fn power(note: &mut Note) -> Harmonics {
    // The cycle starts with a cusp too sharp to sample, so the first points are averages.
    let step = 1.0 / note.phases().count() as f64;
    let at = |phase: f64| -(TAU * phase.rem_euclid(1.0).powf(0.2)).cos();
    note.sample(|phase| match phase < 8.0 * step {
        true => {
            (0..64).map(|n| at(phase + step * (f64::from(n) - 31.5) / 64.0)).sum::<f64>() / 64.0
        }
        false => at(phase),
    })
}
