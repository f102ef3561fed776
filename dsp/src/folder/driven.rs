//! Fold Gain and DC Offset, which turn the input into volts.

use crate::signal::{Continuous, Control, Grid, MOST_POINTS, Signal};
use crate::simd::{Simd, SimdFloat, vectorized};

/// `input × gain_factor × gain + offset`, over one chunk.
pub struct Driven<'a> {
    /// The input at any moment. With it, this is [`Continuous`]. Without it, use [`Driven::apply`].
    pub input: Option<&'a dyn Continuous>,
    pub gain: &'a Control,
    /// Multiplies the gain, at audio rate.
    pub gain_factor: Option<&'a dyn Continuous>,
    pub offset: &'a Control,
}

impl Driven<'_> {
    /// Turns the samples of `signal` into volts.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, signal: &mut Signal) {
        if let Some(factor) = self.gain_factor {
            factor.scale(signal);
        }
        Grid::chunk(signal.factor()).scale_and_shift(simd, signal, self.gain, self.offset);
    }

    /// Applies the gain and the offset to `out`, which lies on `grid`.
    #[inline(always)]
    fn scale_and_shift<S: Simd>(&self, simd: S, grid: Grid, out: &mut [f32]) {
        match self.offset {
            &Control::Steady(offset) => {
                grid.update_singles(
                    simd,
                    self.gain,
                    out,
                    #[inline(always)]
                    |_, gain, x| x.mul_add(gain, offset as f32),
                );
            }
            offset => {
                grid.update_singles(
                    simd,
                    self.gain,
                    out,
                    #[inline(always)]
                    |_, gain, x| x * gain,
                );
                grid.update_singles(
                    simd,
                    offset,
                    out,
                    #[inline(always)]
                    |_, offset, x| x + offset,
                );
            }
        }
    }
}

impl Continuous for Driven<'_> {
    fn fill(&self, grid: Grid, out: &mut [f32]) {
        if let Some(input) = self.input {
            input.fill(grid, out);
        }
        if let Some(factor) = self.gain_factor {
            let factors = &mut [0.0; MOST_POINTS][..out.len()];
            factor.fill(grid, factors);
            out.iter_mut().zip(factors).for_each(|(sample, factor)| *sample *= *factor);
        }
        vectorized!(simd => self.scale_and_shift(simd, grid, out));
    }
}
