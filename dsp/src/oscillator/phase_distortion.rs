//! A sine read at an uneven speed.

use std::f64::consts::{PI, TAU};

use super::Motion;
use super::spectrum::{Harmonics, Note};
use crate::folder::Profile;
use crate::signal::{Signal, Track};
use crate::simd::{self, LANES, Select, SimdBase, SimdFloat, exp_all, ln_all, vectorized};

/// The share of a cycle in which the sine falls. It rises over the rest.
#[derive(Clone, Copy)]
pub struct Fall {
    constant: f64,
    per_hz: f64,
}

pub const SINE: Fall = Fall {
    constant: 0.5,
    per_hz: 0.0,
};
/// The fit of Pekonen, Lazzarini, Timoney, Kleimola and Välimäki (2011).
pub const MOOG: Fall = Fall {
    constant: 1.0 - 0.9924,
    per_hz: 0.000_021_51,
};
/// The paper leaves the skew open. This one is rounder than the Moog's.
pub const SAW: Fall = Fall {
    constant: 0.05,
    per_hz: 0.000_03,
};

impl Fall {
    /// Turns the phases in `signal` into the waveform.
    pub fn render(&self, motion: &Motion, rate: f64, signal: &mut Signal) -> Profile {
        let hz = Track(exp_all(motion.ln_hz.0));
        // A fall shorter than a sample would only alias.
        let mut fall = hz.zip(&motion.fm_reach, |hz, reach| {
            (self.constant + self.per_hz * hz)
                .max(hz * reach / rate)
                .min(0.5)
        });
        if !motion.shape.is(1.0) {
            // Equal turns of Shape add equal octaves of brightness.
            let skew = Track(ln_all(fall.map(|fall| 2.0 * fall).0));
            fall = Track(exp_all(skew.times(&motion.shape).0)).map(|twice| 0.5 * twice);
        }
        let falls = fall.oversampled(signal.factor());
        vectorized!(simd => for start in (0..signal.len()).step_by(LANES) {
            let (phase, fall) = (simd::load(simd, signal, start), simd::load(simd, &falls, start));
            let centred = phase - phase.round_ties_even();
            let rising = (centred.abs() * 2.0).simd_lt(1.0 - fall);
            let half_turns =
                rising.select(centred.abs(), 0.5 - centred.abs()) / rising.select(1.0 - fall, fall);
            simd::sin_pi(half_turns.copysign(centred)).store_slice(&mut signal[start..start + LANES]);
        });
        Profile {
            sweep: 1.0 - fall.last(),
            ..*Profile::sine()
        }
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
            (0..64)
                .map(|n| at(phase + step * (f64::from(n) - 31.5) / 64.0))
                .sum::<f64>()
                / 64.0
        }
        false => at(phase),
    })
}
