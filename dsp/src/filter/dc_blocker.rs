//! The high-pass that is the last part of the DC Filter.

use std::f64::consts::PI;

use super::feed_back;
use crate::signal::{Block, array, flushed};
use crate::simd::{self, LANES, Simd, SimdBase, Vector, previous};

/// It loses 0.3 dB at 30 Hz.
const CUTOFF_HZ: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct DcBlocker {
    share: f64,
    state: f64,
}

impl DcBlocker {
    pub fn new(rate: f64) -> Self {
        Self { share: 2.0 * PI * CUTOFF_HZ / (rate + PI * CUTOFF_HZ), state: 0.0 }
    }

    /// Takes the DC and rumble out of `sound`, and returns them.
    #[inline(always)]
    pub fn remove<S: Simd>(&mut self, simd: S, sound: &mut Block) -> Block {
        let (mut rumble, mut states) = (*sound, Vector::splat(simd, self.state));
        simd::update(
            simd,
            &mut rumble,
            #[inline(always)]
            |_, x| {
                let before = states;
                states = feed_back(x * self.share, 1.0 - self.share, before);
                (previous(before, states) + states) * 0.5
            },
        );
        (self.state, *sound) = (flushed(states[LANES - 1]), array(|n| sound[n] - rumble[n]));
        rumble
    }
}
