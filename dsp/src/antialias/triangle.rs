//! Precise at 1x and 2x, the cheap settings: one step to a sample, and the exact convolution of the
//! curve along those steps with a triangle two samples wide.

use super::steps::{Curve, EMPHASIS, Lines};
use crate::filter::{Fir, Taps};
use crate::signal::{CHUNK, Grid, Signal};
use crate::simd::{self, LANES, SimdBase, SimdFloat, Vector, previous, vectorized};

#[derive(Clone, Copy, Default)]
pub struct Triangle {
    emphasis: Fir,
    /// The end of the last step, and what that step leaves to the next sample.
    volts: f64,
    rising: f64,
}

impl Triangle {
    /// What it does to a signal too small to bend.
    pub fn small_signal() -> Taps {
        Taps::WIRE.then(&EMPHASIS).then(&[1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0])
    }

    pub fn process(&mut self, curve: &Curve, signal: &mut Signal, lines: &mut Lines) {
        let mut volts = [self.volts; LANES + 2 * CHUNK];
        let volts = &mut volts[..LANES + signal.len()];
        self.emphasis.process(EMPHASIS, signal, &mut volts[LANES..]);
        self.volts = volts[volts.len() - 1];
        curve.fit(Grid { factor: signal.factor(), first: -(LANES as isize) }, 0, volts, lines);
        vectorized!(simd => {
            let mut rising = Vector::splat(simd, self.rising);
            simd::update(simd, signal, #[inline(always)] |start, _| {
                let mean = simd::load(simd, &lines.means, 2 * LANES + start);
                let tilt = simd::load(simd, &lines.tilts, 2 * LANES + start);
                let before = std::mem::replace(&mut rising, mean.mul_add(0.5, tilt));
                previous(before, rising) + mean.mul_sub(0.5, tilt)
            });
            self.rising = rising[LANES - 1];
        });
    }
}
