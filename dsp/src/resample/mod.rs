//! Linear-phase polyphase resampling by 1 to 16, with the same delay at every factor.

mod design;

pub use design::Filters;

use crate::Mode;
use crate::signal::{Block, CHUNK, MAX_FACTOR, Signal, array};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, vectorized};

/// The frames of delay of upsampling, and again of a shaper and downsampling together.
pub const DELAY: usize = 3 * CHUNK;
const TAPS: usize = 96;

/// The recent past of one stream at the host's rate.
#[derive(Clone, Copy)]
struct History([f64; TAPS - 1 + CHUNK]);

impl Default for History {
    fn default() -> Self {
        Self([0.0; TAPS - 1 + CHUNK])
    }
}

impl History {
    #[inline(always)]
    fn push(&mut self, block: &Block) {
        self.0.copy_within(CHUNK.., 0);
        self.0[TAPS - 1..].copy_from_slice(block);
    }

    #[inline(always)]
    fn filtered<S: Simd>(&self, simd: S, taps: &[f64; TAPS]) -> Block {
        // Taps a vector apart share all but one of their loads. Alternate ones have their own sums,
        // so that each waits less on the one before.
        let mut sums = [[Vector::splat(simd, 0.0); CHUNK / LANES]; 2];
        for first in 0..LANES {
            let (samples, taps) = (&self.0[first..], &taps[first..]);
            let mut window = sums[0];
            for (group, vector) in window[1..].iter_mut().enumerate() {
                *vector = simd::load(simd, samples, group * LANES);
            }
            for pair in 0..TAPS / (2 * LANES) {
                for (parity, sums) in sums.iter_mut().enumerate() {
                    let tap = (2 * pair + parity) * LANES;
                    window = [
                        window[1],
                        window[2],
                        window[3],
                        simd::load(simd, samples, tap + CHUNK - LANES),
                    ];
                    for group in 0..CHUNK / LANES {
                        sums[group] = window[group].mul_add(taps[tap], sums[group]);
                    }
                }
            }
        }
        let mut block = [0.0; CHUNK];
        for (group, out) in block.chunks_exact_mut(LANES).enumerate() {
            (sums[0][group] + sums[1][group]).store_slice(out);
        }
        block
    }
}

#[derive(Clone, Default)]
pub struct Upsampler(History);

impl Upsampler {
    pub fn process(&mut self, mode: &Mode, input: &Block, signal: &mut Signal) {
        let phases = Filters::shared().up(mode);
        signal.set_factor(phases.len());
        vectorized!(simd => {
            self.0.push(input);
            for (phase, taps) in phases.iter().enumerate() {
                // The filter's edge is at Nyquist, so it passes the host's own samples unchanged.
                let block = match phase {
                    0 => array(|frame| self.0.0[TAPS - 1 - DELAY + frame]),
                    _ => self.0.filtered(simd, taps),
                };
                for (frame, sample) in block.iter().enumerate() {
                    signal[frame * phases.len() + phase] = *sample;
                }
            }
        });
    }
}

#[derive(Clone, Default)]
pub struct Downsampler([History; MAX_FACTOR]);

impl Downsampler {
    pub fn process(&mut self, mode: &Mode, signal: &Signal) -> Block {
        let phases = Filters::shared().down(mode);
        let mut output = [0.0; CHUNK];
        vectorized!(simd => {
            for (phase, history) in self.0[..phases.len()].iter_mut().enumerate() {
                history.push(&array(|frame| signal[frame * phases.len() + phase]));
            }
            for (history, taps) in self.0.iter().zip(phases) {
                let part = history.filtered(simd, taps);
                output = array(|frame| output[frame] + part[frame]);
            }
        });
        output
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::{Antialiasing, Choice, Oversampling, Settings};

    const RATE: f64 = 44_100.0;

    fn modes() -> impl Iterator<Item = Mode> {
        let plain = Mode {
            antialiasing: Antialiasing::Off,
            ..Settings::EFFECT.mode
        };
        Oversampling::ALL.iter().map(move |&oversampling| Mode {
            oversampling,
            ..plain
        })
    }

    fn tone(hz: f64, frames: f64) -> f64 {
        (TAU * hz * frames / RATE + 1.0).sin()
    }

    /// Ripple and images both show as error against the ideal oversampled tone.
    #[test]
    fn upsampling_is_flat_to_20_khz_with_images_120_db_down() {
        for (mode, hz) in
            modes().flat_map(|mode| (0..=80).map(move |n| (mode, f64::from(n) * 250.0)))
        {
            let (mut up, factor) = (Upsampler::default(), mode.oversampling.factor() as f64);
            for start in (0..256).step_by(CHUNK) {
                let mut signal = Signal::silent(1);
                up.process(&mode, &array(|n| tone(hz, (start + n) as f64)), &mut signal);
                for (n, got) in signal.iter().enumerate().filter(|_| start > TAPS) {
                    let ideal = tone(hz, (start - DELAY) as f64 + n as f64 / factor);
                    assert!(
                        (got - ideal).abs() < 2e-6,
                        "{hz} Hz at {factor}x: {}",
                        got - ideal
                    );
                }
            }
        }
    }

    #[test]
    fn downsampling_is_flat_to_20_khz_with_aliases_120_db_down() {
        for mode in modes() {
            let factor = mode.oversampling.factor();
            let stopped = (24_100..factor * 22_050).step_by(317);
            for hz in (0..=20_000).step_by(250).chain(stopped).map(|hz| hz as f64) {
                let (mut down, mut signal) = (Downsampler::default(), Signal::silent(factor));
                for start in (0..160).step_by(CHUNK) {
                    for (n, sample) in signal.iter_mut().enumerate() {
                        *sample = tone(hz, start as f64 + n as f64 / factor as f64);
                    }
                    let block = down.process(&mode, &signal);
                    for (n, got) in block.iter().enumerate().filter(|_| start > TAPS) {
                        let (ideal, limit) = match hz > 22_050.0 {
                            true => (0.0, 1e-6),
                            false => (tone(hz, (start + n - DELAY) as f64), 2e-6),
                        };
                        assert!(
                            (got - ideal).abs() < limit,
                            "{hz} Hz at {factor}x: {}",
                            got - ideal
                        );
                    }
                }
            }
        }
    }
}
