//! The high-pass that is the last part of the DC Filter.

use std::f64::consts::PI;

use super::feed_back;
use crate::signal::{Block, array, flushed};
use crate::simd::{self, LANES, Simd, SimdBase, Vector, previous};

/// It loses 0.3 dB at 30 Hz.
const CUTOFF_HZ: f64 = 8.0;

/// A one-pole low-pass, whose output is taken from its input.
#[derive(Clone, Copy)]
pub struct DcBlocker {
    /// 1 minus the pole coefficient.
    share: f64,
    state: f64,
}

impl DcBlocker {
    pub fn new(rate: f64) -> Self {
        Self { share: 2.0 * PI * CUTOFF_HZ / (rate + PI * CUTOFF_HZ), state: 0.0 }
    }

    /// High-passes `sound`, and returns what was taken out.
    #[inline(always)]
    pub fn remove<S: Simd>(&mut self, simd: S, sound: &mut Block) -> Block {
        let mut removed = *sound;
        let mut states = Vector::splat(simd, self.state);
        simd::update(
            simd,
            &mut removed,
            #[inline(always)]
            |_, x| {
                let before = states;
                states = feed_back(x * self.share, 1.0 - self.share, before);
                (previous(before, states) + states) * 0.5
            },
        );
        self.state = flushed(states[LANES - 1]);
        *sound = array(|n| sound[n] - removed[n]);
        removed
    }
}
