//! The filter of the low-pass gate: two one-poles, and a resonance on top.
//!
//! With `d` for 1/Q, the resonant low-pass `1/(s² + ds + 1)` is the two poles' `1/(s + 1)²` times
//! `1 + (2 − d)·s/(s² + ds + 1)`. So the resonance is a band-pass added to their output, and at
//! `d = 2` it is nothing.

use super::vactrol;
use crate::filter::{LowPass, StateVariable, SvfTuning, prewarped};
use crate::signal::{Control, Signal};

/// 1/Q with no resonance, and with all of it.
const MOST_DAMPING: f64 = 2.0;
const LEAST_DAMPING: f64 = 1.0 / 6.0;
/// The whole output falls as this power of the damping, by 4.3 dB in all, which leaves room for the peak.
const PASSBAND_EXPONENT: f64 = 0.2;

#[derive(Clone, Copy, Default)]
pub struct GateFilter {
    poles: LowPass<2>,
    resonator: StateVariable,
}

impl GateFilter {
    /// `opening` is the vactrol's, and `resonance` runs from 0 to 1. `rate` is the host's.
    #[inline(always)]
    pub fn process(
        &mut self,
        opening: &Control,
        resonance: &Control,
        rate: f64,
        signal: &mut Signal,
    ) {
        let cutoff_hz = vactrol::cutoff_hz(opening);
        self.poles.process(&cutoff_hz, rate, signal);
        if resonance.is(0.0) {
            self.resonator = StateVariable::default();
        } else {
            self.resonate(&cutoff_hz, resonance, rate, signal);
        }
    }

    fn resonate(
        &mut self,
        cutoff_hz: &Control,
        resonance: &Control,
        rate: f64,
        signal: &mut Signal,
    ) {
        let factor = signal.factor();
        let ln_share = resonance.map(|resonance| resonance * (LEAST_DAMPING / MOST_DAMPING).ln());
        let dampings = ln_share.map(|ln_share| MOST_DAMPING * ln_share.exp()).frames();
        let levels = ln_share.map(|ln_share| (PASSBAND_EXPONENT * ln_share).exp()).frames();
        let cutoffs = cutoff_hz.map_relative(|hz| prewarped(hz / (rate * factor as f64))).frames();
        for (frame, samples) in signal.chunks_exact_mut(factor).enumerate() {
            let tuning = SvfTuning::new(cutoffs[frame], dampings[frame]);
            for sample in samples {
                let band = self.resonator.step(tuning, *sample).band;
                *sample = levels[frame] * (*sample + (MOST_DAMPING - dampings[frame]) * band);
            }
        }
        self.resonator.flush();
    }
}
