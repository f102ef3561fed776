//! Low Bypass: a fourth-order Linkwitz-Riley crossover, whose two bands sum to an allpass.

use std::f64::consts::SQRT_2;

use super::{StateVariable, SvfTuning, prewarped};
use crate::signal::{Block, CHUNK, Control, smoothstep};

/// Two Butterworth low-passes in a row make the low band. The high band is the first one's allpass
/// output less the low band.
#[derive(Clone, Copy, Default)]
pub struct Crossover {
    first: StateVariable,
    second: StateVariable,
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
        let gains = hz.map(|hz| prewarped(hz / rate)).frames();
        let mut lows = [0.0; CHUNK];
        let mut highs = [0.0; CHUNK];
        for (frame, gain) in gains.into_iter().enumerate() {
            let tuning = SvfTuning::new(gain, SQRT_2);
            let first = self.first.step(tuning, input[frame]);
            let second = self.second.step(tuning, first.low);
            lows[frame] = shares[frame] * second.low;
            highs[frame] = input[frame] - 2.0 * SQRT_2 * shares[frame] * first.band - lows[frame];
        }
        self.first.flush();
        self.second.flush();
        [lows, highs]
    }
}
