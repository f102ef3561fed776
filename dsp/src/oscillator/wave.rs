//! One oscillator over one chunk, which can be read at any moment of it.

use super::phase_distortion::{bent_sine, speeds};
use super::wavetable::Stack;
use super::{Motion, Profile};
use crate::signal::blend::Blend;
use crate::signal::{Continuous, Control, Grid, Phase, STRIDE};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, sin_cycles, vectorized};
use fearless_simd::f32x8;

pub struct Wave<'a> {
    pub(super) motion: &'a Motion,
    pub(super) form: Form<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    /// A sine, with the share of its cycle in which it falls.
    Bent(Control),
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

impl Motion {
    /// Fills `out` with the carrier's phase at the points of `grid`, FM included.
    #[inline(always)]
    pub(super) fn phases<S: Simd>(&self, simd: S, grid: Grid, out: &mut [f64]) {
        let Self { phase, fm_phase, fm_cycles, .. } = self;
        match (phase, fm_cycles.is(0.0)) {
            (&Phase::Even { start, per_frame }, true) => grid.update(
                simd,
                out,
                #[inline(always)]
                |now, _| now.on(&Phase::Even { start, per_frame }),
            ),
            (Phase::Uneven(phase), true) => grid.update(
                simd,
                out,
                #[inline(always)]
                |now, _| now.on(phase),
            ),
            (_, false) => grid.update(
                simd,
                out,
                #[inline(always)]
                |now, _| sin_cycles(now.on(fm_phase)).mul_add(now.on(fm_cycles), now.on(phase)),
            ),
        }
    }
}

impl Continuous for Wave<'_> {
    fn fill(&self, grid: Grid, out: &mut [f64]) {
        vectorized!(simd => {
            self.motion.phases(simd, grid, out);
            match &self.form {
                Form::Bent(Control::Steady(fall)) => {
                    let speeds = speeds([Vector::splat(simd, *fall); 2]);
                    bend(simd, out, #[inline(always)] |_| speeds);
                }
                Form::Bent(fall) => bend(simd, out, #[inline(always)] |start| {
                    speeds([grid.instant(simd, start).on(fall), grid.instant(simd, start + LANES).on(fall)])
                }),
                Form::Tabled(stack, blend) => stack.read(simd, blend, grid, out),
            }
        });
    }
}

/// Turns `phases` into a bent sine, given its speeds from each index.
#[inline(always)]
fn bend<S: Simd>(simd: S, phases: &mut [f64], speeds: impl Fn(usize) -> [f32x8<S>; 2]) {
    for (index, pair) in phases.as_chunks_mut::<STRIDE>().0.iter_mut().enumerate() {
        let phases = [simd::load(simd, pair, 0), simd::load(simd, pair, LANES)];
        let [early, late] = bent_sine(phases, speeds(index * STRIDE));
        early.store_slice(&mut pair[..LANES]);
        late.store_slice(&mut pair[LANES..]);
    }
}
