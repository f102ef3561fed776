//! One oscillator over one chunk, which can be read at any moment of it.

use super::direct::Recorded;
use super::phase_distortion::{Speeds, bent_sine};
use super::wavetable::Mipmap;
use super::{Distribution, Motion};
use crate::signal::blend::Blend;
use crate::signal::{Continuous, Control, Grid, MOST_POINTS, Phase};
use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{LANES, Simd, SimdBase, SimdFloat, Vector, sin_cycles, vectorized};
use fearless_simd::{Bytes, i32x8, u32x8};

#[derive(Clone, Copy)]
pub struct Wave<'a> {
    pub motion: &'a Motion,
    pub(super) form: Form<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    /// A sine, with the share of its cycle in which it falls.
    Bent(Control),
    /// Wavetables, with the crossfade among them.
    Tabled { mipmap: &'a Mipmap, blend: Blend },
    /// A recorded cycle of what Direct plays. The level forecast measures it, and it is never heard.
    Recorded(Recorded<'a>),
}

impl<'a> Wave<'a> {
    /// The same waveform, played another way.
    pub fn with_motion(self, motion: &'a Motion) -> Self {
        Self { motion, ..self }
    }

    /// The waveform's distribution as the chunk ends, which may be built in `spare`, and its
    /// [`Distribution::sweep`].
    #[inline(always)]
    pub fn distribution<'b>(&self, spare: &'b mut Distribution) -> (&'b Distribution, f64) {
        match &self.form {
            Form::Bent(fall) => (Distribution::sine(), 1.0 - fall.last()),
            Form::Tabled { mipmap, blend } => {
                mipmap.distribution(blend, spare);
                (spare, spare.sweep)
            }
            Form::Recorded(recorded) => {
                recorded.distribution(spare);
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

    /// [`Motion::phases`] as [`store_fractions`] gives them.
    #[inline(always)]
    fn fractions<S: Simd>(&self, simd: S, grid: Grid, out: &mut [f32]) {
        store_fractions(simd, &self.phase, grid, out);
        if self.fm_cycles.is(0.0) {
            return;
        }
        let modulator = &mut [0.0; MOST_POINTS][..out.len()];
        store_fractions(simd, &self.fm_phase, grid, modulator);
        grid.update_singles(
            simd,
            &self.fm_cycles,
            out,
            #[inline(always)]
            |start, depth, phases| {
                let cycles = sine(single::load(simd, modulator, start)) * depth;
                // Half a cycle would overflow an `i32`, so half the shift is added twice.
                let half: i32x8<S> = ((cycles - cycles.round_ties_even()) * 2f32.powi(31)).to_int();
                let half: u32x8<S> = half.bitcast();
                let phases: u32x8<S> = phases.to_bits();
                Singles::from_bits(phases + half + half)
            },
        );
    }
}

/// The sine of phases as [`store_fractions`] gives them.
#[inline(always)]
pub(super) fn sine<S: Simd>(phases: Singles<S>) -> Singles<S> {
    let even = Singles::splat(phases.simd, 2.0);
    bent_sine(phases.to_bits(), Speeds { fall: even, rise: even })
}

/// Fills `out` with `phase` at the points of `grid`, in fixed point: the bits of each float are a
/// 32-bit fraction of a cycle, which wraps by itself. The waveform later replaces them in place.
#[inline(always)]
pub(super) fn store_fractions<S: Simd>(simd: S, phase: &Phase, grid: Grid, out: &mut [f32]) {
    let outs = out.as_chunks_mut::<STRIDE>().0;
    match phase {
        Phase::Even { per_frame, .. } => {
            let early = grid.instant(simd, 0);
            let late = grid.instant(simd, LANES);
            let mut phases = fractions([early.on(phase), late.on(phase)]);
            let stride = (per_frame * STRIDE as f64 * grid.spacing() + FRACTION).to_bits() as u32;
            for out in outs {
                Singles::from_bits(phases).store_slice(out);
                phases += stride;
            }
        }
        Phase::Uneven(polyline) => {
            for (out, start) in outs.iter_mut().zip((0..).step_by(STRIDE)) {
                let early = grid.instant(simd, start);
                let late = grid.instant(simd, start + LANES);
                Singles::from_bits(fractions([early.on(polyline), late.on(polyline)]))
                    .store_slice(out);
            }
        }
    }
}

/// Adding this leaves the fraction of a cycle in the low 32 bits.
const FRACTION: f64 = (3 << 19) as f64;

#[inline(always)]
fn fractions<S: Simd>([early, late]: [Vector<S>; 2]) -> u32x8<S> {
    early.simd.narrow_u64x4((early + FRACTION).to_bits(), (late + FRACTION).to_bits())
}

impl Continuous for Wave<'_> {
    fn fill(&self, grid: Grid, out: &mut [f32]) {
        vectorized!(simd => {
            self.motion.fractions(simd, grid, out);
            match &self.form {
                Form::Bent(fall) => grid.update_singles(simd, fall, out, #[inline(always)] |_, fall, phases| {
                    bent_sine(phases.to_bits(), Speeds::of(fall))
                }),
                Form::Tabled { mipmap, blend } => mipmap.read(simd, blend, grid, out),
                Form::Recorded(recorded) => for sample in out {
                    let phase = f64::from(sample.to_bits()) * 0.5_f64.powi(32);
                    *sample = recorded.at(phase) as f32;
                },
            }
        });
    }
}
