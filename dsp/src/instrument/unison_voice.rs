//! The pitch, level and pan of each unison voice of a note.

use std::f64::consts::SQRT_2;

use super::patch::{Knob, Patch};
use super::pitch::{Phases, PitchInputs};
use super::voice::NoteControls;
use crate::oscillator::Motion;
use crate::signal::Control;
use crate::simd::{Simd, sin_cycles};

/// One unison voice's controls over one chunk. Both lanes of a crossfade between modes read the same
/// ones, and so stay in phase.
#[derive(Default)]
pub struct UnisonControls {
    pub motion: Motion,
    pub level: Control,
    /// Whether it is in the centre. If not, `side_gains` holds its left and right gains.
    pub is_centred: bool,
    pub side_gains: [Control; 2],
    /// Its share of the ceiling on refinement.
    pub most_steps: f64,
    /// How many times the usual error can go unheard, beside the loudest note.
    pub masking: f64,
}

impl UnisonControls {
    /// Works out the chunk of a note's unison voice number `index`, and runs its `phases` on.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        patch: &Patch,
        note: &NoteControls,
        phases: &mut Phases,
    ) {
        let unison = &patch.unison;
        let detune = unison.place(index).times(unison.detune_semitones.control());
        let inputs = PitchInputs {
            key: &detune.plus(note.pitch),
            fm_amount: note.fm_amount,
            fm_ratio: note.fm_ratio,
        };
        let fade = phases.advance(simd, &inputs, patch.rate, &mut self.motion);
        self.motion.shape.set(note.shape);
        self.motion.timbre.set(note.timbre);
        self.level.set(&note.level.times(&fade.times(unison.gain(index))));

        self.pan(simd, unison.place(index), patch, note);
    }

    /// Works out the chunk of a note's Sub and Noise, as one more voice in the middle of the others.
    /// Its modulator is the octave below.
    #[inline(always)]
    pub fn advance_sub<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        note: &NoteControls,
        phases: &mut Phases,
    ) {
        let inputs = PitchInputs {
            key: note.pitch,
            fm_amount: &Control::Steady(0.0),
            fm_ratio: &Control::Steady(0.5),
        };
        let fade = phases.advance(simd, &inputs, patch.rate, &mut self.motion);
        self.level.set(&note.level.times(&fade));
        self.pan(simd, &Control::Steady(0.0), patch, note);
    }

    /// Sets the side gains, at constant power, for a voice at `place` among the unison voices.
    #[inline(always)]
    fn pan<S: Simd>(&mut self, simd: S, place: &Control, patch: &Patch, note: &NoteControls) {
        self.is_centred = patch.knob(Knob::Spread).is(0.0) && note.pan.is(0.0);
        if self.is_centred {
            return;
        }
        // Successive notes fan out in opposite ways, so that neither side is always the flat one.
        let fan = note.spread_place.signum();
        let is_single = patch.unison.is_single.control();
        let place = place.zip(is_single, |place, single| place * fan + single * note.spread_place);
        let pan = patch.knob(Knob::Spread).times(&place).plus(note.pan).clamp(-1.0, 1.0);
        for (gain, side) in self.side_gains.iter_mut().zip([-1.0, 1.0]) {
            let cycles = pan.map(|pan| (1.0 + side * pan) / 8.0);
            gain.set(&cycles.map_vectors(
                simd,
                #[inline(always)]
                |cycles| sin_cycles(cycles) * SQRT_2,
            ));
        }
    }
}
