//! One oscillator over one chunk, which can be read at any moment of it.

use super::Motion;
use super::phase_distortion::bent_sine;
use super::wavetable::Stack;
use crate::blend::Blend;
use crate::folder::Profile;
use crate::signal::{Continuous, Grid, Track};
use crate::simd::{SimdFloat, sin_cycles, vectorized};

pub struct Wave<'a> {
    pub(super) motion: &'a Motion,
    pub(super) form: Form<'a>,
    pub(super) has_fm: bool,
}

pub(super) enum Form<'a> {
    /// A sine, with the share of its cycle in which it falls.
    Bent(Track),
    Tabled(&'a Stack, Blend),
}

impl Wave<'_> {
    /// The waveform's profile as the chunk ends, which may be built in `spare`, and its
    /// [`Profile::sweep`].
    #[inline(always)]
    pub fn profile<'a>(&self, spare: &'a mut Profile) -> (&'a Profile, f64) {
        match &self.form {
            Form::Bent(fall) => (Profile::sine(), 1.0 - fall.last()),
            Form::Tabled(stack, blend) => {
                stack.profile(blend, spare);
                (spare, spare.sweep)
            }
        }
    }
}

impl Continuous for Wave<'_> {
    fn fill(&self, grid: Grid, out: &mut [f64]) {
        let Motion { phase, fm_phase, fm_cycles, .. } = self.motion;
        vectorized!(simd => {
            grid.update(simd, out, #[inline(always)] |now, _| match self.has_fm {
                true => sin_cycles(now.on(fm_phase)).mul_add(now.on(fm_cycles), now.on(phase)),
                false => now.on(phase),
            });
            match &self.form {
                Form::Bent(fall) => grid.update(simd, out, #[inline(always)] |now, phase| {
                    bent_sine(phase, now.on(fall))
                }),
                Form::Tabled(stack, blend) => stack.read(simd, blend, grid, out),
            }
        });
    }
}
