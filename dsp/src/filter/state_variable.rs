//! A state-variable filter with trapezoidal integrators, which is stable however fast it is tuned.

use std::f64::consts::PI;

use crate::signal::flushed;

/// The highest cutoff, in cycles per sample.
const HIGHEST_CUTOFF: f64 = 0.45;

/// The gain of each integrator for a cutoff in cycles per sample.
#[inline(always)]
pub fn prewarped(cutoff: f64) -> f64 {
    (PI * cutoff.min(HIGHEST_CUTOFF)).tan()
}

#[derive(Clone, Copy)]
pub struct SvfTuning {
    gain: f64,
    /// Solves the filter's instant feedback.
    scale: f64,
}

impl SvfTuning {
    /// `gain` is from [`prewarped`], and `damping` is 1/Q.
    #[inline(always)]
    pub fn new(gain: f64, damping: f64) -> Self {
        Self { gain, scale: 1.0 / (1.0 + gain * (gain + damping)) }
    }
}

pub struct SvfOutput {
    pub low: f64,
    /// Its gain at the cutoff is Q.
    pub band: f64,
}

#[derive(Clone, Copy, Default)]
pub struct StateVariable {
    band_state: f64,
    low_state: f64,
}

impl StateVariable {
    #[inline(always)]
    pub fn step(&mut self, tuning: SvfTuning, input: f64) -> SvfOutput {
        let band = tuning.scale * (self.band_state + tuning.gain * (input - self.low_state));
        let low = self.low_state + tuning.gain * band;
        self.band_state = 2.0 * band - self.band_state;
        self.low_state = 2.0 * low - self.low_state;
        SvfOutput { low, band }
    }

    /// Call once in a chunk, to keep denormals out.
    #[inline(always)]
    pub fn flush(&mut self) {
        self.band_state = flushed(self.band_state);
        self.low_state = flushed(self.low_state);
    }
}
