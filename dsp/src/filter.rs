//! The small filters: a short FIR, the one-pole low-pass and the DC blocker.

use std::f64::consts::TAU;

use crate::signal::{Block, CHUNK, array, flushed};
use crate::simd::{self, LANES, SimdFloat, exp_all, vectorized};

const MOST_TAPS: usize = 2 * LANES;

/// A short impulse response.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Taps(pub [f64; MOST_TAPS]);

impl Taps {
    pub const WIRE: Self = Self([1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);

    /// This filter followed by `other`.
    pub fn then(self, other: &[f64]) -> Self {
        Self(std::array::from_fn(|n| {
            self.0[..=n]
                .iter()
                .rev()
                .zip(other)
                .map(|(a, b)| a * b)
                .sum()
        }))
    }

    /// The delay in samples, for symmetric taps with unit gain.
    pub fn delay(&self) -> f64 {
        self.0
            .iter()
            .zip(0..)
            .map(|(tap, n)| tap * f64::from(n))
            .sum()
    }

    /// The gain at a frequency in cycles per sample, for symmetric taps.
    pub fn gain(&self, cycles: f64) -> f64 {
        let phase = |n: i32| TAU * cycles * (f64::from(n) - self.delay());
        self.0
            .iter()
            .zip(0..)
            .map(|(tap, n)| tap * phase(n).cos())
            .sum()
    }
}

/// A filter of up to [`MOST_TAPS`] taps.
#[derive(Clone, Copy, Default)]
pub struct Fir {
    history: [f64; MOST_TAPS],
}

impl Fir {
    pub fn process<const N: usize>(&mut self, taps: &[f64; N], input: &[f64], output: &mut [f64]) {
        vectorized!(simd => {
            let mut joint = [0.0; 2 * MOST_TAPS];
            joint[..MOST_TAPS].copy_from_slice(&self.history);
            joint[MOST_TAPS..].copy_from_slice(&input[..MOST_TAPS]);
            let (head, tail) = output.split_at_mut(MOST_TAPS);
            for (samples, output) in [(input, tail), (&joint, head)] {
                simd::update(simd, output, #[inline(always)] |start, _| {
                    let window = &samples[start..][..MOST_TAPS + LANES];
                    let mut sum = simd::load(simd, window, MOST_TAPS) * taps[0];
                    for (delay, &tap) in taps.iter().enumerate().skip(1) {
                        sum = simd::load(simd, window, MOST_TAPS - delay).mul_add(tap, sum);
                    }
                    sum
                });
            }
        });
        self.skip(input);
    }

    /// Keeps up with a signal whose output is not wanted yet.
    pub fn skip(&mut self, signal: &[f64]) {
        self.history
            .copy_from_slice(&signal[signal.len() - MOST_TAPS..]);
    }
}

/// Identical analogue one-pole low-passes in a row. A zero beside each pole matches the analogue
/// gain at a third of the sample rate, so the tone hardly depends on the rate.
#[derive(Clone, Copy)]
pub struct LowPass<const POLES: usize> {
    /// The last input, then each pole's last output.
    input: f64,
    outputs: [f64; POLES],
}

impl<const POLES: usize> Default for LowPass<POLES> {
    fn default() -> Self {
        Self {
            input: 0.0,
            outputs: [0.0; POLES],
        }
    }
}

impl<const POLES: usize> LowPass<POLES> {
    /// Filters one chunk at any oversampling of `host_rate`.
    pub fn process(&mut self, cutoff_hz: &Block, host_rate: f64, signal: &mut [f64]) {
        let factor = signal.len() / CHUNK;
        let per_sample = 1.0 / (host_rate * factor as f64);
        let poles = exp_all::<CHUNK>(array(|frame| -TAU * cutoff_hz[frame] * per_sample));
        let leads: Block = vectorized!(_ => array(|frame| {
            let (pole, ratio) = (poles[frame], (3.0 * cutoff_hz[frame] * per_sample).powi(2));
            let matched = ratio / (1.0 + ratio) * (1.0 + pole + pole * pole);
            0.5 * (1.0 - pole + ((4.0 * matched - (1.0 - pole).powi(2)) / 3.0).max(0.0).sqrt())
        }));
        let Self {
            mut input,
            mut outputs,
        } = *self;
        for ((samples, pole), lead) in signal.chunks_exact_mut(factor).zip(poles).zip(leads) {
            for sample in samples {
                let mut before = std::mem::replace(&mut input, *sample);
                for output in &mut outputs {
                    *sample = (lead * *sample + (1.0 - pole - lead) * before) + pole * *output;
                    before = std::mem::replace(output, *sample);
                }
            }
        }
        *self = Self {
            input,
            outputs: outputs.map(flushed),
        };
    }
}

/// Finds the DC and rumble in a signal. Taking it away loses 0.3 dB at 30 Hz.
#[derive(Clone, Copy, Default)]
pub struct Rumble {
    state: f64,
}

impl Rumble {
    const CUTOFF_HZ: f64 = 8.0;

    #[inline(always)]
    pub fn process(&mut self, rate: f64, input: &Block) -> Block {
        let warped = 0.5 * TAU * Self::CUTOFF_HZ / rate;
        let share = warped / (1.0 + warped);
        let mut state = self.state;
        let rumble = array(|frame| {
            let sample = input[frame];
            let output = share * sample + (1.0 - share) * state;
            state = 2.0 * share * sample + (1.0 - 2.0 * share) * state;
            output
        });
        self.state = flushed(state);
        rumble
    }
}
