//! Precise at 1x and 2x, the cheap settings: one step to a sample, and the exact convolution of the
//! curve along those steps with a triangle two samples wide.

use super::curve::{ChunkCurve, Lines};
use super::emphasis::{self, REACH, emphasise};
use super::steps::Steps;
use crate::filter::Taps;
use crate::signal::{CHUNK, Grid, Signal};
use crate::simd::single::{self, STRIDE};
use crate::simd::{LANES, SimdFloat, vectorized};

#[derive(Clone, Copy, Default)]
pub struct Triangle {
    /// The end of the input.
    history: [f32; STRIDE],
    /// The line along the last step.
    last_mean: f32,
    last_tilt: f32,
}

impl Triangle {
    /// What it does to a signal too small to bend.
    pub fn small_signal() -> Taps {
        Taps::WIRE.then(&emphasis::TAPS).then(&[1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0])
    }

    pub fn process(
        &mut self,
        curve: &ChunkCurve,
        signal: &mut Signal,
        steps: &mut Steps,
        lines: &mut Lines,
    ) {
        let count = signal.len();
        let grid = Grid { factor: signal.factor(), first: -(LANES as isize) };
        vectorized!(simd => {
            let mut input = [0.0; 2 * CHUNK + 3 * STRIDE];
            input[..STRIDE].copy_from_slice(&self.history);
            single::narrow_all(signal, &mut input[STRIDE..]);
            self.history.copy_from_slice(&input[count..][..STRIDE]);
            // The first step starts where the last chunk's last one ended.
            let volts = &mut steps.volts[..count + STRIDE];
            emphasise(simd, &input[STRIDE - 2 * REACH - 1..], volts, |_, _| {});
            curve.fit(grid, LANES - 1, count, steps, lines);

            let before = Lines::FIRST - 1;
            let last = Lines::FIRST + count - 1;
            lines.means[before] = self.last_mean;
            lines.tilts[before] = self.last_tilt;
            self.last_mean = lines.means[last];
            self.last_tilt = lines.tilts[last];
            // Each sample gathers the step before it and the step after.
            for (index, out) in signal.as_chunks_mut::<STRIDE>().0.iter_mut().enumerate() {
                let earlier = before + index * STRIDE;
                let later = Lines::FIRST + index * STRIDE;
                let means = single::load(simd, &lines.means, earlier)
                    + single::load(simd, &lines.means, later);
                let tilts = single::load(simd, &lines.tilts, earlier)
                    - single::load(simd, &lines.tilts, later);
                single::widen_all(&*means.mul_add(0.5, tilts), out);
            }
        });
    }
}
