//! The last part of the DC Filter.

use std::f64::consts::TAU;

use crate::filter::feed_back;
use crate::signal::{Block, flushed};
use crate::simd::{self, LANES, Simd, SimdBase, Vector, previous};

/// Finds the DC and rumble in a signal. Taking it away loses 0.3 dB at 30 Hz.
#[derive(Clone, Copy, Default)]
pub struct Rumble {
    state: f64,
}

impl Rumble {
    const CUTOFF_HZ: f64 = 8.0;

    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, rate: f64, input: &Block) -> Block {
        let warped = 0.5 * TAU * Self::CUTOFF_HZ / rate;
        let share = warped / (1.0 + warped);
        let (mut rumble, mut states) = (*input, Vector::splat(simd, self.state));
        simd::update(
            simd,
            &mut rumble,
            #[inline(always)]
            |_, x| {
                let before = states;
                states = feed_back(x * (2.0 * share), 1.0 - 2.0 * share, before);
                (previous(before, states) + states) * 0.5
            },
        );
        self.state = flushed(states[LANES - 1]);
        rumble
    }
}
