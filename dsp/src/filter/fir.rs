//! Short impulse responses.

use std::f64::consts::TAU;

use crate::simd::{self, LANES, SimdBase, SimdFloat, vectorized};

const MOST_TAPS: usize = 3 * LANES;

/// A short impulse response.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Taps(pub [f64; MOST_TAPS]);

impl Taps {
    /// The filter that changes nothing.
    pub const WIRE: Self = Self::delayed(0);

    pub const fn delayed(samples: usize) -> Self {
        let mut taps = [0.0; MOST_TAPS];
        taps[samples] = 1.0;
        Self(taps)
    }

    /// This filter followed by `other`.
    pub fn then(self, other: &[f64]) -> Self {
        Self(std::array::from_fn(|n| {
            self.0[..=n].iter().rev().zip(other).map(|(a, b)| a * b).sum()
        }))
    }

    /// The delay in samples, for symmetric taps with unit gain.
    pub fn delay(&self) -> f64 {
        self.0.iter().zip(0..).map(|(tap, n)| tap * f64::from(n)).sum()
    }

    /// The gain at a frequency in cycles per sample, for symmetric taps.
    pub fn gain(&self, cycles: f64) -> f64 {
        let phase = |n: i32| TAU * cycles * (f64::from(n) - self.delay());
        self.0.iter().zip(0..).map(|(tap, n)| tap * phase(n).cos()).sum()
    }
}

/// A filter of up to [`MOST_TAPS`] taps.
#[derive(Clone, Copy, Default)]
pub struct Fir {
    history: [f64; MOST_TAPS],
}

impl Fir {
    pub fn process<const N: usize>(&mut self, taps: [f64; N], input: &[f64], output: &mut [f64]) {
        vectorized!(simd => {
            // A local copy, which can stay in registers.
            let weights = taps;
            // The first outputs read across the join of the history and the input.
            let mut joint = [0.0; 2 * MOST_TAPS];
            joint[..MOST_TAPS].copy_from_slice(&self.history);
            joint[MOST_TAPS..].copy_from_slice(&input[..MOST_TAPS]);
            let (head, tail) = output.split_at_mut(MOST_TAPS);
            for (samples, output) in [(input, tail), (&joint, head)] {
                let windows = samples.array_windows::<{ MOST_TAPS + LANES }>().step_by(LANES);
                for (window, output) in windows.zip(output.chunks_exact_mut(LANES)) {
                    let mut sum = simd::load(simd, window, MOST_TAPS) * weights[0];
                    for (delay, &tap) in weights.iter().enumerate().skip(1) {
                        sum = simd::load(simd, window, MOST_TAPS - delay).mul_add(tap, sum);
                    }
                    sum.store_slice(output);
                }
            }
        });
        self.skip(input);
    }

    /// Updates the history from `signal`, without working out any output.
    pub fn skip(&mut self, signal: &[f64]) {
        self.history.copy_from_slice(&signal[signal.len() - MOST_TAPS..]);
    }
}
