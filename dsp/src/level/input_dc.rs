//! An estimate of the DC in a channel's input, which Level Tracking would boost into a moving offset.
//!
//! A DC blocker would shift the phase of the bass. A slow low-pass does not, but every kick leaves a
//! bump in it. So the estimate is only clamped to the range of the low-pass's output over the last
//! half second: a passing bump leaves it alone, and lasting DC moves it.

use crate::control::Average;
use crate::signal::{Block, CHUNK, Control, sum};

/// The time constant of each of the low-pass's three poles, which are at 3 Hz.
const POLE_SECONDS: f64 = 0.053;
/// The low-pass is sampled this often, and this many samples are kept.
const SAMPLING_SECONDS: f64 = 0.05;
const SAMPLES: usize = 10;
/// The time constant of each of the two poles that smooth the estimate's steps.
const GLIDE_SECONDS: f64 = 0.025;

#[derive(Clone)]
pub struct InputDc {
    chunk_seconds: f64,
    low_pass: Average<3>,
    seconds_since_sample: f64,
    /// Of the low-pass, newest first.
    samples: [f64; SAMPLES],
    goal: f64,
    glide: Average<2>,
    estimate: f64,
}

impl InputDc {
    pub fn new(rate: f64) -> Self {
        Self {
            chunk_seconds: CHUNK as f64 / rate,
            low_pass: Average::new([POLE_SECONDS; 3], rate, 0.0),
            seconds_since_sample: 0.0,
            samples: [0.0; SAMPLES],
            goal: 0.0,
            glide: Average::new([GLIDE_SECONDS; 2], rate, 0.0),
            estimate: 0.0,
        }
    }

    /// The DC over the chunk `input`. Unless it `is_wanted`, the estimate glides to zero.
    #[inline(always)]
    pub fn advance(&mut self, input: &Block, is_wanted: bool) -> Control {
        // Digital silence has no DC, and must stay silent.
        if !is_wanted && self.estimate == 0.0 || input.iter().all(|&sample| sample == 0.0) {
            self.forget();
            return Control::Steady(0.0);
        }
        self.follow(sum(input) / CHUNK as f64);
        let before = self.estimate;
        self.estimate = self.glide.push(if is_wanted { self.goal } else { 0.0 });
        Control::line(before, self.estimate)
    }

    #[inline(always)]
    fn follow(&mut self, mean: f64) {
        let low_passed = self.low_pass.push(mean);
        self.seconds_since_sample += self.chunk_seconds;
        if self.seconds_since_sample < SAMPLING_SECONDS {
            return;
        }
        self.seconds_since_sample -= SAMPLING_SECONDS;
        self.samples.rotate_right(1);
        self.samples[0] = low_passed;
        let lowest = self.samples.into_iter().fold(f64::MAX, f64::min);
        let highest = self.samples.into_iter().fold(f64::MIN, f64::max);
        self.goal = self.goal.clamp(lowest, highest);
    }

    #[inline(always)]
    fn forget(&mut self) {
        self.low_pass.jump(0.0);
        self.glide.jump(0.0);
        self.samples = [0.0; SAMPLES];
        self.seconds_since_sample = 0.0;
        self.goal = 0.0;
        self.estimate = 0.0;
    }
}
