//! The second half of the effect's Auto Gain. The folder's forecast assumes a sine; this measures
//! what real material makes of that, and slowly corrects it.

use crate::control::{Spline, retention};
use crate::signal::{CHUNK, Track, flushed};

const RANGE: [f64; 2] = [1.0 / 8.0, 4.0];

/// Mean squares over one chunk, summed over the channels.
#[derive(Clone, Copy, Default)]
pub struct Powers {
    pub input: f64,
    pub output: f64,
    /// That of a sine at the input's recent peak.
    pub peak: f64,
}

/// One-pole lags in a row, at the rate of chunks.
#[derive(Clone, Copy)]
struct Average<const POLES: usize> {
    retentions: [f64; POLES],
    states: [f64; POLES],
}

impl<const POLES: usize> Average<POLES> {
    fn new(seconds: [f64; POLES], rate: f64) -> Self {
        let retentions = seconds.map(|seconds| retention(seconds, rate / CHUNK as f64));
        Self {
            retentions,
            states: [0.0; POLES],
        }
    }

    fn push(&mut self, mut value: f64) -> f64 {
        for (state, retention) in self.states.iter_mut().zip(self.retentions) {
            value += retention * (*state - value);
            *state = flushed(value);
        }
        value
    }
}

#[derive(Clone, Copy)]
pub struct Trim {
    input: Average<3>,
    output: Average<3>,
    recent_output: Average<2>,
    /// Of the gain less 1.
    rounding: Average<1>,
    spline: Spline,
}

impl Trim {
    pub fn new(rate: f64) -> Self {
        let slow = Average::new([0.025, 0.025, 0.008], rate);
        let (recent_output, rounding) =
            (Average::new([0.002; 2], rate), Average::new([0.001], rate));
        Self {
            input: slow,
            output: slow,
            recent_output,
            rounding,
            spline: Spline::default(),
        }
    }

    pub fn advance(&mut self, powers: Powers) -> Track {
        /// In silence the gain returns to 1.
        const FLOOR: f64 = 2e-3;
        // Relative powers, so that a loud passage is forgotten as quickly as a quiet one.
        let scale = 1.0 / (powers.peak.max(0.25 * powers.input) + 1e-12);
        let input = self.input.push(powers.input * scale) + FLOOR;
        let relative_output = (powers.output * scale).min(16.0);
        let output = self.output.push(relative_output) + FLOOR;
        // A boost earned by one sound must not make the next one burst.
        let headroom = (2.0 / (self.recent_output.push(relative_output) + FLOOR)).max(1.0);
        let gain = (input / output)
            .min(headroom)
            .sqrt()
            .clamp(RANGE[0], RANGE[1]);
        self.spline.reach(1.0 + self.rounding.push(gain - 1.0))
    }
}
