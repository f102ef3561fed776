//! Linear-phase polyphase resampling by 1 to 16, with the same delay at every factor.

mod design;

pub use design::Filters;

use crate::signal::{Block, CHUNK, MAX_FACTOR, Signal, array};
use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{Simd, SimdBase, SimdFloat, vectorized};
use crate::{Antialiasing, Mode};

/// The frames of delay of upsampling, and again of a shaper and downsampling together.
pub const DELAY: usize = 3 * CHUNK;
const TAPS: usize = 96;

/// The recent past of one stream at the host's rate. 32 bits round 15 dB below the filters' own
/// error, and halve the work.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct History([f32; TAPS + CHUNK]);

impl Default for History {
    fn default() -> Self {
        Self([0.0; TAPS + CHUNK])
    }
}

impl History {
    #[inline(always)]
    fn push(&mut self, block: [f32; CHUNK]) {
        // In pieces, which spares a call to `memmove`.
        for start in (0..TAPS).step_by(CHUNK) {
            self.0.copy_within(start + CHUNK..start + 2 * CHUNK, start);
        }
        self.0[TAPS..].copy_from_slice(&block);
    }

    /// Leaves out `SKIPPED` taps at each end.
    #[inline(always)]
    fn filtered<S: Simd, const SKIPPED: usize>(&self, simd: S, taps: &[f32; TAPS]) -> [f32; CHUNK] {
        // Taps a vector apart share a load. There are many sums, so that none waits on another.
        const SUMS: usize = 4;
        let mut sums = [[Singles::splat(simd, 0.0); CHUNK / STRIDE]; SUMS];
        for first in 0..STRIDE {
            let (samples, taps) = (&self.0[first + 1..], &taps[first..]);
            let load = |start: usize| single::load(simd, samples, start);
            let mut window = [load(SKIPPED); 2];
            for step in SKIPPED / STRIDE..(TAPS - SKIPPED) / STRIDE {
                window = [window[1], load((step + 1) * STRIDE)];
                for (sum, samples) in sums[step % SUMS].iter_mut().zip(window) {
                    *sum = samples.mul_add(taps[step * STRIDE], *sum);
                }
            }
        }
        let (mut block, [a, b, c, d]) = ([0.0; CHUNK], sums);
        for (half, out) in block.chunks_exact_mut(STRIDE).enumerate() {
            ((a[half] + b[half]) + (c[half] + d[half])).store_slice(out);
        }
        block
    }
}

#[derive(Clone, Default)]
pub struct Upsampler(History);

impl Upsampler {
    #[inline(always)]
    fn fill<S: Simd, const MOST: usize>(
        &self,
        simd: S,
        phases: &[[f32; TAPS]],
        signal: &mut [f64],
    ) {
        // The filter's edge is at Nyquist, so it passes the host's own samples unchanged.
        let mut blocks = [array(|frame| self.0.0[TAPS - DELAY + frame]); MOST];
        for (block, taps) in blocks.iter_mut().zip(phases).skip(1) {
            *block = self.0.filtered::<_, 0>(simd, taps);
        }
        for (frame, samples) in
            signal[..CHUNK * phases.len()].chunks_exact_mut(phases.len()).enumerate()
        {
            for (sample, block) in samples.iter_mut().zip(&blocks) {
                *sample = f64::from(block[frame]);
            }
        }
    }

    pub fn process(&mut self, mode: &Mode, input: &Block, signal: &mut Signal) {
        let phases = Filters::shared().up(mode);
        signal.set_factor(phases.len());
        vectorized!(simd => {
            self.0.push(array(|frame| input[frame] as f32));
            // The default factor and the cheapest get copies in which the strides are known.
            match phases.len() {
                1 => self.fill::<_, 1>(simd, &phases[..1], signal),
                4 => self.fill::<_, 4>(simd, &phases[..4], signal),
                _ => self.fill::<_, MAX_FACTOR>(simd, phases, signal),
            }
        });
    }
}

#[derive(Clone, Default)]
pub struct Downsampler([History; MAX_FACTOR]);

impl Downsampler {
    #[inline(always)]
    fn deal(&mut self, factor: usize, signal: &[f64]) {
        let signal = &signal[..CHUNK * factor];
        for (phase, history) in self.0[..factor].iter_mut().enumerate() {
            history.push(array(|frame| signal[frame * factor + phase] as f32));
        }
    }

    pub fn process(&mut self, mode: &Mode, signal: &Signal) -> Block {
        let phases = Filters::shared().down(mode);
        // At 1x there is nothing to stop, and only Classic needs a fraction of a sample's delay.
        let is_short = phases.len() == 1 && mode.antialiasing != Antialiasing::Classic;
        let mut output = [0.0; CHUNK];
        vectorized!(simd => {
            match phases.len() {
                1 => self.deal(1, signal),
                4 => self.deal(4, signal),
                factor => self.deal(factor, signal),
            }
            for (history, taps) in self.0.iter().zip(phases) {
                let part = match is_short {
                    true => history.filtered::<_, { TAPS / 3 }>(simd, taps),
                    false => history.filtered::<_, 0>(simd, taps),
                };
                output = array(|frame| output[frame] + f64::from(part[frame]));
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
        let plain = Mode { antialiasing: Antialiasing::Off, ..Settings::EFFECT.mode };
        Oversampling::ALL.iter().map(move |&oversampling| Mode { oversampling, ..plain })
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
                    assert!((got - ideal).abs() < 2e-6, "{hz} Hz at {factor}x: {}", got - ideal);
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
