//! Phase distortion: a sine read at an uneven speed.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u32x8};

use super::Motion;
use super::formula::Formula;
use super::spectrum::{Harmonics, Note};
use crate::signal::Control;
use crate::simd::{self, single::Singles};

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

/// How fast a bent sine falls and rises: the reciprocals of those shares of its cycle.
#[derive(Clone, Copy)]
pub struct Speeds<S: Simd> {
    pub fall: Singles<S>,
    pub rise: Singles<S>,
}

impl<S: Simd> Speeds<S> {
    #[inline(always)]
    pub fn of(fall_share: Singles<S>) -> Self {
        Self { fall: 1.0 / fall_share, rise: 1.0 / (1.0 - fall_share) }
    }
}

/// A sine that falls over part of its cycle and rises over the rest, at fixed-point `phases`.
#[inline(always)]
pub fn bent_sine<S: Simd>(phases: u32x8<S>, speeds: Speeds<S>) -> Singles<S> {
    // Counted from the middle of the fall, where it is steepest, the phase fits a 32-bit float.
    let centred: i32x8<S> = (phases ^ (1 << 31)).bitcast();
    let centred = centred.to_float::<Singles<S>>() * 0.5_f32.powi(32);
    let half_turns = (centred.abs() * speeds.fall).min((0.5 - centred.abs()) * speeds.rise);
    simd::sin_pi_single(half_turns.copysign(-centred))
}

impl Fall {
    /// The share over one chunk, for a folder whose base rate is `rate`.
    #[inline(always)]
    pub fn share<S: Simd>(&self, simd: S, motion: &Motion, rate: f64) -> Control {
        let seconds = 1.0 / rate;
        let fall = motion.hz.zip(&motion.fm_reach, |hz, reach| {
            // A fall shorter than a sample would only alias.
            (self.constant + self.per_hz * hz).max(hz * reach * seconds).min(0.5)
        });
        if motion.shape.is(1.0) {
            return fall;
        }
        // Equal turns of Shape add equal octaves of brightness.
        let skew = fall.map_vectors(
            simd,
            #[inline(always)]
            |fall| simd::ln(fall * 2.0),
        );
        skew.times(&motion.shape).map_vectors(
            simd,
            #[inline(always)]
            |skew| simd::exp(skew) * 0.5,
        )
    }
}

/// PD Square's index, which the paper leaves open. Its edges take a tenth of each half cycle.
pub const SQUARE_INDEX: f64 = 10.0;
/// Power Phase's index, from the paper's example.
pub const POWER_INDEX: f64 = 5.0;

pub fn square(note: &mut Note) -> Harmonics {
    note.sample_formula(Formula::PdSquare, SQUARE_INDEX)
}

pub fn power(note: &mut Note) -> Harmonics {
    // The cycle starts with a cusp too sharp to sample, so the first points are averages.
    let step = 1.0 / note.phases().count() as f64;
    let at = |phase: f64| Formula::PowerPhase.at_one(phase, POWER_INDEX);
    note.sample(|phase| match phase < 8.0 * step {
        true => {
            (0..64).map(|n| at(phase + step * (f64::from(n) - 31.5) / 64.0)).sum::<f64>() / 64.0
        }
        false => at(phase),
    })
}
