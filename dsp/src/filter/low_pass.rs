//! The Tone Filter, and the filter of the low-pass gate.

use std::f64::consts::TAU;

use super::feed_back;
use crate::signal::{Block, CHUNK, Control, array, flushed};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, previous, vectorized};

/// Identical analogue one-pole low-passes in a row. A zero beside each pole matches the analogue
/// gain at a third of the sample rate, so the tone hardly depends on the rate.
#[derive(Clone, Copy)]
pub struct LowPass<const POLES: usize> {
    /// The last input, then each pole's last output.
    input: f64,
    outputs: [f64; POLES],
}

/// For each frame, the weights of `y[n] = lead·x[n] + lag·x[n−1] + pole·y[n−1]`.
struct Coefficients {
    leads: Block,
    lags: Block,
    poles: Block,
}

impl<const POLES: usize> Default for LowPass<POLES> {
    fn default() -> Self {
        Self { input: 0.0, outputs: [0.0; POLES] }
    }
}

impl<const POLES: usize> LowPass<POLES> {
    /// Filters one chunk at any oversampling of `host_rate`.
    pub fn process(&mut self, cutoff_hz: &Control, host_rate: f64, signal: &mut [f64]) {
        let factor = signal.len() / CHUNK;
        let per_sample = 1.0 / (host_rate * factor as f64);
        vectorized!(simd => {
            let weights = coefficients(simd, &cutoff_hz.map(|hz| hz * per_sample));
            match factor {
                ..LANES => self.by_samples(&weights, signal),
                _ => self.by_vectors(simd, &weights, signal),
            }
        });
        self.outputs = self.outputs.map(flushed);
    }

    /// For factors at which a vector would span frames with different coefficients.
    fn by_samples(
        &mut self,
        Coefficients { leads, lags, poles }: &Coefficients,
        signal: &mut [f64],
    ) {
        for (frame, samples) in signal.chunks_exact_mut(signal.len() / CHUNK).enumerate() {
            for sample in samples {
                let mut before = std::mem::replace(&mut self.input, *sample);
                for output in &mut self.outputs {
                    *sample =
                        leads[frame] * *sample + lags[frame] * before + poles[frame] * *output;
                    before = std::mem::replace(output, *sample);
                }
            }
        }
    }

    #[inline(always)]
    fn by_vectors<S: Simd>(
        &mut self,
        simd: S,
        Coefficients { leads, lags, poles }: &Coefficients,
        signal: &mut [f64],
    ) {
        let zero = Vector::splat(simd, 0.0);
        let shift = (signal.len() / CHUNK).ilog2();
        let mut input = zero + self.input;
        let mut outputs = [zero; POLES];
        for (vector, output) in outputs.iter_mut().zip(self.outputs) {
            *vector += output;
        }
        simd::update(
            simd,
            signal,
            #[inline(always)]
            |start, mut x| {
                let frame = (start >> shift) % CHUNK;
                let mut before = std::mem::replace(&mut input, x);
                for output in &mut outputs {
                    x = x.mul_add(leads[frame], previous(before, x) * lags[frame]);
                    x = feed_back(x, poles[frame], *output);
                    before = std::mem::replace(output, x);
                }
                x
            },
        );
        self.input = input[LANES - 1];
        self.outputs = array(|pole| outputs[pole][LANES - 1]);
    }
}

/// `cutoffs` are in cycles per sample.
#[inline(always)]
fn coefficients<S: Simd>(simd: S, cutoffs: &Control) -> Coefficients {
    let poles = cutoffs.map_vectors(
        simd,
        #[inline(always)]
        |cutoff| simd::exp(cutoff * -TAU),
    );
    let leads = poles.zip(
        cutoffs,
        #[inline(always)]
        |pole, cutoff| {
            let ratio = (3.0 * cutoff).powi(2);
            let matched = ratio / (1.0 + ratio) * (1.0 + pole + pole * pole);
            let square = (4.0 * matched - (1.0 - pole).powi(2)) * (1.0 / 3.0);
            0.5 * (1.0 - pole + square.max(0.0).sqrt())
        },
    );
    let leads = leads.frames();
    let poles = poles.frames();
    let lags = array(|frame| 1.0 - poles[frame] - leads[frame]);
    Coefficients { leads, lags, poles }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_low_pass_has_the_analogue_gain_at_every_factor() {
        const RATE: f64 = 48_000.0;
        for factor in [1, 2, 4, 8, 16] {
            for (cutoff_hz, hz) in [(200.0, 3000.0), (1326.0, 750.0), (9000.0, 12_000.0)] {
                let mut filter = LowPass::<2>::default();
                let length = CHUNK * factor;
                let angle = |n: usize| TAU * hz * n as f64 / (RATE * factor as f64);
                let mut sound: Vec<_> = (0..100 * length).map(|n| angle(n).sin()).collect();
                for chunk in sound.chunks_mut(length) {
                    filter.process(&Control::Steady(cutoff_hz), RATE, chunk);
                }
                let power =
                    sound[96 * length..].iter().map(|x| x * x).sum::<f64>() / (2 * length) as f64;
                let error_db = 20.0 * (power.sqrt() * (1.0 + (hz / cutoff_hz).powi(2))).log10();
                assert!(error_db.abs() < 0.7, "{hz} Hz at {factor}x: {error_db} dB");
            }
        }
    }
}
