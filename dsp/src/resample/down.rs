//! From the folder's rate to the host's.

use super::TAPS;
use super::design::{Filters, Response};
use crate::signal::{Block, CHUNK, MAX_FACTOR, Signal, array};
use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{Simd, SimdBase, SimdFloat, vectorized};
use crate::{Antialiasing, Mode};

/// A polyphase decimator in transposed form: each sample adds its whole response to the output.
#[derive(Clone)]
#[repr(align(64))]
pub struct Downsampler {
    /// This chunk's output, and what has been added to that of later chunks.
    pending: [f32; CHUNK + TAPS],
}

impl Default for Downsampler {
    fn default() -> Self {
        Self { pending: [0.0; _] }
    }
}

impl Downsampler {
    pub fn process(&mut self, mode: &Mode, signal: &Signal) -> Block {
        let responses = Filters::shared().down(mode);
        vectorized!(simd => {
            // Drops the last chunk. Doing so in pieces spares a call to `memmove`.
            for start in (0..TAPS).step_by(CHUNK) {
                self.pending.copy_within(start + CHUNK..start + 2 * CHUNK, start);
            }
            self.pending[TAPS..].fill(0.0);
            match responses.len() {
                // At 1x the response is one tap, unless Classic needs a fractional delay.
                1 if mode.antialiasing != Antialiasing::Classic => {
                    let samples: [f32; CHUNK] = array(|frame| signal[..CHUNK][frame] as f32);
                    self.add::<_, 4, 5>(simd, &responses[..1], &samples);
                }
                4 => self.add_all::<_, { 4 * CHUNK }>(simd, &responses[..4], signal),
                _ => self.add_all::<_, { MAX_FACTOR * CHUNK }>(simd, responses, signal),
            }
            array(|frame| f64::from(self.pending[frame]))
        })
    }

    /// Adds every sample's whole response. `MOST` is at least the number of samples.
    #[inline(always)]
    fn add_all<S: Simd, const MOST: usize>(
        &mut self,
        simd: S,
        responses: &[Response],
        signal: &[f64],
    ) {
        let mut samples = [0.0; MOST];
        single::narrow_all(&signal[..CHUNK * responses.len()], &mut samples);
        // In parts, so that the sums fit the processor's registers.
        self.add::<_, 0, 4>(simd, responses, &samples);
        self.add::<_, 4, 5>(simd, responses, &samples);
        self.add::<_, 9, 4>(simd, responses, &samples);
    }

    /// Adds `VECTORS` of each sample's response, from vector `FIRST` on.
    #[inline(always)]
    fn add<S: Simd, const FIRST: usize, const VECTORS: usize>(
        &mut self,
        simd: S,
        responses: &[Response],
        samples: &[f32],
    ) {
        let mut sums = [[Singles::splat(simd, 0.0); 2]; VECTORS];
        let factor = responses.len();
        // Frames a vector apart share their loads.
        let (early, late) = samples[..CHUNK * factor].split_at(STRIDE * factor);
        for frame in 0..STRIDE {
            let samples =
                early[frame * factor..][..factor].iter().zip(&late[frame * factor..][..factor]);
            for (response, (&early, &late)) in responses.iter().zip(samples) {
                for (vector, sums) in sums.iter_mut().enumerate() {
                    let taps = single::load(simd, response, (FIRST + vector + 1) * STRIDE - frame);
                    *sums = [taps.mul_add(early, sums[0]), taps.mul_add(late, sums[1])];
                }
            }
        }
        for (vector, sums) in sums.into_iter().enumerate() {
            let out = &mut self.pending[(FIRST + vector) * STRIDE..][..CHUNK];
            single::update(
                simd,
                out,
                #[inline(always)]
                |start, old| old + sums[start / STRIDE],
            );
        }
    }
}
