//! The Buchla 259's timbre modulation: FM's modulator also moves Fold Gain.

use super::Motion;
use super::wave::{sine, store_fractions};
use crate::signal::{Continuous, Grid, smoothstep};
use crate::simd::{SimdFloat, vectorized};

/// The factor on Fold Gain, `1 + amount·sin`, at any moment of a chunk.
pub struct Timbre<'a>(&'a Motion);

impl<'a> Timbre<'a> {
    /// None while it is off.
    #[inline(always)]
    pub fn of(motion: &'a Motion) -> Option<Self> {
        (!motion.timbre.is(0.0)).then_some(Self(motion))
    }

    /// How far the level forecast relies on the sampled distribution alone: 0 while Timbre Mod is
    /// off, and 1 from a tenth up.
    #[inline(always)]
    pub fn share(motion: &Motion) -> f64 {
        smoothstep(10.0 * motion.timbre.last())
    }
}

impl Continuous for Timbre<'_> {
    fn fill(&self, grid: Grid, out: &mut [f32]) {
        vectorized!(simd => {
            store_fractions(simd, &self.0.fm_phase, grid, out);
            grid.update_singles(simd, &self.0.timbre, out, #[inline(always)] |_, amount, phases| {
                sine(phases).mul_add(amount, 1.0)
            });
        });
    }
}
