//! Fold Gain and DC Offset, which turn the input into volts.

use crate::signal::{Continuous, Control, Grid, MOST_POINTS, Signal};
use crate::simd::{Simd, SimdFloat, vectorized};

pub struct Driven<'a> {
    pub input: Option<&'a dyn Continuous>,
    pub gain: &'a Control,
    pub gain_factor: Option<&'a dyn Continuous>,
    pub offset: &'a Control,
}

impl Driven<'_> {
    /// The volts at any moment, if the input is exact. Otherwise it turns `signal` into volts.
    #[inline(always)]
    pub fn exact_or_apply<S: Simd>(&self, simd: S, signal: &mut Signal) -> Option<&dyn Continuous> {
        if self.input.is_none() {
            self.gain_factor.inspect(|factor| factor.scale(signal));
            Grid::chunk(signal.factor()).scale_and_shift(simd, signal, self.gain, self.offset);
        }
        self.input.and(Some(self))
    }
}

impl Continuous for Driven<'_> {
    fn fill(&self, grid: Grid, out: &mut [f32]) {
        self.input.inspect(|input| input.fill(grid, out));
        if let Some(factor) = self.gain_factor {
            let factors = &mut [0.0; MOST_POINTS][..out.len()];
            factor.fill(grid, factors);
            out.iter_mut().zip(factors).for_each(|(sample, factor)| *sample *= *factor);
        }
        vectorized!(simd => match self.offset {
            &Control::Steady(offset) => {
                grid.update_singles(simd, self.gain, out, #[inline(always)] |_, gain, x| x.mul_add(gain, offset as f32));
            }
            offset => {
                grid.update_singles(simd, self.gain, out, #[inline(always)] |_, gain, x| x * gain);
                grid.update_singles(simd, offset, out, #[inline(always)] |_, offset, x| x + offset);
            }
        });
    }
}
