//! From the host's rate to the folder's.

use super::design::{Filters, Mirrored, MirroredTap};
use super::{DELAY, TAPS};
use crate::Mode;
use crate::signal::{Block, CHUNK, MAX_FACTOR, Signal, array};
use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{Simd, SimdBase, SimdFloat, vectorized};

/// A polyphase interpolator.
#[derive(Clone)]
#[repr(align(64))]
pub struct Upsampler {
    /// The recent input, oldest first.
    history: [f32; TAPS + CHUNK],
}

impl Default for Upsampler {
    fn default() -> Self {
        Self { history: [0.0; _] }
    }
}

impl Upsampler {
    #[inline(always)]
    pub fn process(&mut self, mode: &Mode, input: &Block, signal: &mut Signal) {
        // Shifts the history by a chunk. Doing so in pieces spares a call to `memmove`.
        for start in (0..TAPS).step_by(CHUNK) {
            self.history.copy_within(start + CHUNK..start + 2 * CHUNK, start);
        }
        single::narrow_all(input, &mut self.history[TAPS..]);
        signal.set_factor(mode.oversampling.factor());
        match signal.factor() {
            1 => single::widen_all(&self.own_samples(), signal),
            _ => self.interpolate(Filters::shared().up(mode), signal),
        }
    }

    /// The filter's edge is at Nyquist, so it passes the host's own samples unchanged.
    #[inline(always)]
    fn own_samples(&self) -> [f32; CHUNK] {
        array(|frame| self.history[TAPS - DELAY + frame])
    }

    fn interpolate(&self, filters: &[Mirrored], signal: &mut Signal) {
        vectorized!(simd => match signal.factor() {
            // The default factor is compiled separately, with constant strides.
            4 => self.fill::<_, 4>(simd, &filters[..1], 4, signal),
            factor => self.fill::<_, MAX_FACTOR>(simd, filters, factor, signal),
        });
    }

    /// Works out every phase, and interleaves them. `MOST` is at least the `factor`.
    #[inline(always)]
    fn fill<S: Simd, const MOST: usize>(
        &self,
        simd: S,
        filters: &[Mirrored],
        factor: usize,
        signal: &mut [f64],
    ) {
        let mut phases = [self.own_samples(); MOST];
        for (phase, taps) in (1..).zip(filters) {
            [phases[phase], phases[factor - phase], phases[factor / 2]] = self.filtered(simd, taps);
        }
        for (frame, samples) in signal[..CHUNK * factor].chunks_exact_mut(factor).enumerate() {
            for (sample, phase) in samples.iter_mut().zip(&phases) {
                *sample = f64::from(phase[frame]);
            }
        }
    }

    /// A phase, its mirror image and the middle one.
    #[inline(always)]
    fn filtered<S: Simd>(&self, simd: S, taps: &Mirrored) -> [[f32; CHUNK]; 3] {
        let mut evens = [Singles::splat(simd, 0.0); CHUNK / STRIDE];
        let mut odds = [Singles::splat(simd, 0.0); CHUNK / STRIDE];
        let mut middles = [Singles::splat(simd, 0.0); CHUNK / STRIDE];
        // Taps a vector apart share their loads.
        for first in 0..STRIDE {
            let old = &self.history[first + 1..][..TAPS + STRIDE];
            let new = &self.history[STRIDE - first..][..TAPS + STRIDE];
            let taps = &taps[first..];
            let last = TAPS - STRIDE;
            for tap in (0..TAPS / 2 / STRIDE).map(|step| step * STRIDE) {
                let MirroredTap { even, odd, middle } = taps[tap];
                for half in 0..CHUNK / STRIDE {
                    let old = single::load(simd, old, tap + half * STRIDE);
                    let new = single::load(simd, new, last - tap + half * STRIDE);
                    evens[half] = (old + new).mul_add(even, evens[half]);
                    odds[half] = (old - new).mul_add(odd, odds[half]);
                    middles[half] = (old + new).mul_add(middle, middles[half]);
                }
            }
        }
        let mut phases = [[0.0; CHUNK]; 3];
        for half in 0..CHUNK / STRIDE {
            let vectors = [evens[half] + odds[half], evens[half] - odds[half], middles[half]];
            for (phase, vector) in phases.iter_mut().zip(vectors) {
                vector.store_slice(&mut phase[half * STRIDE..][..STRIDE]);
            }
        }
        phases
    }
}
