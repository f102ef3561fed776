//! Low Bypass: a fourth-order Linkwitz-Riley crossover, whose two bands sum to an allpass.

use std::f64::consts::{PI, SQRT_2};

use crate::signal::{Block, CHUNK, Control, flushed};

/// Two Butterworth state-variable filters in a row, each with two integrators.
#[derive(Clone, Copy, Default)]
pub struct Crossover([[f64; 2]; 2]);

impl Crossover {
    /// The low band and the high one. The frequency must be under half of `rate`.
    pub fn process(&mut self, ln_hz: &Control, rate: f64, input: &Block) -> [Block; 2] {
        let warped = ln_hz.map(|ln_hz| (PI * (ln_hz.exp() / rate).min(0.45)).tan());
        let scales = warped.map(|warped| 1.0 / (1.0 + warped * (warped + SQRT_2))).frames();
        let [mut lows, mut highs] = [[0.0; CHUNK]; 2];
        for (frame, warped) in warped.frames().into_iter().enumerate() {
            let step = |[first, second]: &mut [f64; 2], x: f64| {
                let band = scales[frame] * (*first + warped * (x - *second));
                let low = *second + warped * band;
                (*first, *second) = (2.0 * band - *first, 2.0 * low - *second);
                (low, band)
            };
            let (low, band) = step(&mut self.0[0], input[frame]);
            lows[frame] = step(&mut self.0[1], low).0;
            highs[frame] = input[frame] - 2.0 * SQRT_2 * band - lows[frame];
        }
        self.0 = self.0.map(|states| states.map(flushed));
        [lows, highs]
    }
}
