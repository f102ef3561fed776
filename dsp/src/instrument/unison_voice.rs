//! The pitch, level and pan of each copy of a note.

use std::f64::consts::SQRT_2;

use super::gate::GateControls;
use super::patch::Patch;
use super::pitch::{Phases, PitchControls};
use crate::control::{Drive, Modulation};
use crate::oscillator::Motion;
use crate::signal::Control;
use crate::simd::{Simd, sin_cycles};

/// What all the copies of a note share over one chunk.
#[derive(Clone, Copy, Default)]
pub struct NoteControls {
    pub modulation: Modulation,
    pub pitch: Control,
    pub shape: Control,
    pub fm_amount: Control,
    pub level: Control,
    /// Before Spread.
    pub pan: Control,
    pub drive: Drive,
    /// The Tone knob's position.
    pub tone: Control,
    pub gate: GateControls,
}

/// One copy's controls over one chunk. Both lanes of a crossfade share them, and so stay in phase.
#[derive(Default)]
pub struct CopyControls {
    pub motion: Motion,
    pub level: Control,
    /// The left and right gains, unless the copy is in the centre.
    pub sides: Option<[Control; 2]>,
    /// Its share of the ceiling on refinement.
    pub most_steps: f64,
    /// How many times the usual error can go unheard, beside the loudest voice.
    pub slack: f64,
}

/// Sets `controls` for a `copy` of a note whose own place under full Spread is `side`.
#[inline(always)]
pub fn control_copy<S: Simd>(
    simd: S,
    (copy, side): (usize, f64),
    phases: &mut Phases,
    patch: &Patch,
    note: &NoteControls,
    controls: &mut CopyControls,
) {
    let (unison, copy) = (&patch.unison, &patch.unison.copies[copy]);
    let inputs = [
        &note.pitch,
        &note.shape,
        &note.fm_amount,
        &note.level,
        &note.pan,
        patch.fm_ratio.control(),
        patch.spread.control(),
        unison.detune_semitones.control(),
        unison.is_single.control(),
        copy.gain.control(),
        copy.place.control(),
    ];
    controls.motion.timbre.set(patch.timbre.control());
    // Once it is known that nothing moves, the same code compiles to a few scalar operations.
    if patch.is_steady && inputs[..5].iter().all(|input| input.is_steady()) {
        let at = |index: usize| Control::Steady(inputs[index].last());
        let steady = [
            &at(0),
            &at(1),
            &at(2),
            &at(3),
            &at(4),
            &at(5),
            &at(6),
            &at(7),
            &at(8),
            &at(9),
            &at(10),
        ];
        set_pitch_level_and_pan(simd, steady, side, phases, patch.rate, controls);
    } else {
        set_pitch_level_and_pan(simd, inputs, side, phases, patch.rate, controls);
    }
}

#[inline(always)]
fn set_pitch_level_and_pan<S: Simd>(
    simd: S,
    inputs: [&Control; 11],
    side: f64,
    phases: &mut Phases,
    rate: f64,
    controls: &mut CopyControls,
) {
    let [pitch, shape, fm_amount, level, pan, fm_ratio, spread, detune, is_single, gain, place] =
        inputs;
    let pitch = PitchControls { key: &place.times(detune).plus(pitch), shape, fm_amount, fm_ratio };
    let fade = phases.advance(simd, &pitch, rate, &mut controls.motion);
    controls.level.set(&level.times(&fade.times(gain)));

    if spread.is(0.0) && pan.is(0.0) {
        controls.sides = None;
    } else {
        // Successive notes fan out in opposite ways, so that neither side is the flat one.
        let side = place.zip(is_single, |place, single| place * side.signum() + single * side);
        let pan = spread.times(&side).plus(pan).clamp(-1.0, 1.0);
        for (gains, side) in controls.sides.get_or_insert_default().iter_mut().zip([-1.0, 1.0]) {
            let angle = pan.map(|pan| (1.0 + side * pan) / 8.0);
            gains.set(&angle.map_vectors(
                simd,
                #[inline(always)]
                |angle| sin_cycles(angle) * SQRT_2,
            ));
        }
    }
}
