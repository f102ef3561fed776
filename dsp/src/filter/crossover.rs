//! Low Bypass: a fourth-order Linkwitz-Riley crossover, whose two bands sum to an allpass.

use std::f64::consts::{PI, SQRT_2};

use crate::signal::{Block, CHUNK, Control, flushed, smoothstep};

/// Two Butterworth state-variable filters in a row, each with two integrators.
#[derive(Clone, Copy, Default)]
pub struct Crossover([[f64; 2]; 2]);

/// Below this frequency the crossover fades out, where its phase no longer matters.
const FADING_HZ: f64 = 5.0;

impl Crossover {
    /// The low band and the high one. At 0 Hz the high band is the input itself.
    #[inline(always)]
    pub fn split(&mut self, hz: &Control, rate: f64, input: &Block) -> [Block; 2] {
        if hz.is(0.0) {
            *self = Self::default();
            return [[0.0; CHUNK], *input];
        }
        self.filter(hz, rate, input)
    }

    fn filter(&mut self, hz: &Control, rate: f64, input: &Block) -> [Block; 2] {
        let shares = hz.map(|hz| smoothstep(hz / FADING_HZ)).frames();
        let warped = hz.map(|hz| (PI * (hz / rate).min(0.45)).tan());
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
            lows[frame] = shares[frame] * step(&mut self.0[1], low).0;
            highs[frame] = input[frame] - 2.0 * SQRT_2 * shares[frame] * band - lows[frame];
        }
        self.0 = self.0.map(|states| states.map(flushed));
        [lows, highs]
    }
}
