//! Low Bypass: a fourth-order Linkwitz-Riley crossover, whose two bands sum to an allpass.

use std::f64::consts::{PI, SQRT_2};

use crate::signal::{Block, CHUNK, Control, flushed, smoothstep};

/// Two Butterworth low-passes in a row make the low band. The high band is the first one's allpass
/// output less the low band.
#[derive(Clone, Copy, Default)]
pub struct Crossover {
    first: Svf,
    second: Svf,
}

/// A state-variable filter, as the states of its two trapezoidal integrators.
#[derive(Clone, Copy, Default)]
struct Svf {
    band: f64,
    low: f64,
}

struct SvfOutputs {
    band: f64,
    low: f64,
}

impl Svf {
    /// `warped` is the prewarped cutoff, and `scale` solves the filter's delay-free loop.
    #[inline(always)]
    fn step(&mut self, input: f64, warped: f64, scale: f64) -> SvfOutputs {
        let band = scale * (self.band + warped * (input - self.low));
        let low = self.low + warped * band;
        self.band = 2.0 * band - self.band;
        self.low = 2.0 * low - self.low;
        SvfOutputs { band, low }
    }

    #[inline(always)]
    fn flush_denormals(&mut self) {
        self.band = flushed(self.band);
        self.low = flushed(self.low);
    }
}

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
        let mut lows = [0.0; CHUNK];
        let mut highs = [0.0; CHUNK];
        for (frame, warped) in warped.frames().into_iter().enumerate() {
            let first = self.first.step(input[frame], warped, scales[frame]);
            let second = self.second.step(first.low, warped, scales[frame]);
            lows[frame] = shares[frame] * second.low;
            highs[frame] = input[frame] - 2.0 * SQRT_2 * shares[frame] * first.band - lows[frame];
        }
        self.first.flush_denormals();
        self.second.flush_denormals();
        [lows, highs]
    }
}
