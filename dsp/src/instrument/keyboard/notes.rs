//! Note-on and note-off: which voice a key starts, takes over or lets go, in each Voice Mode.

use super::{Keyboard, SLOTS};
use crate::VoiceMode;
use crate::instrument::event::{Expression, Note, Notes};
use crate::instrument::keys::{Origin, Press, Pressed};
use crate::instrument::voice::{State, Voice};

/// A new note reuses a voice on its key only if their bends differ by less than this.
const SAME_PITCH_SEMITONES: f64 = 0.5;

impl Keyboard {
    pub(super) fn press(&mut self, note: Note, velocity: f64) {
        let Some(pitch) = self.tuning.pitch(note.key) else {
            self.end_if_over(note);
            return;
        };
        // If the note's last end is still uncollected, the host would take it for this press's.
        self.ended.retain(|&ended| ended != note);
        let Pressed { press, forgotten } = self.keys.press(note, pitch, velocity, self.time);
        if let Some(forgotten) = forgotten {
            self.end_if_over(forgotten);
        }
        match self.mono_lead() {
            Some(lead) => self.press_on_lead(lead),
            None => self.press_on_own_voice(press),
        }
    }

    /// Mono and Legato: the `lead` voice plays on alone. Any others are left over from Poly.
    fn press_on_lead(&mut self, lead: usize) {
        let frame = self.frame();
        for (slot, voice) in self.voices.iter_mut().enumerate() {
            if slot != lead && voice.state >= State::Sustained {
                voice.release(frame);
            }
        }
        let may_glide = self.keys.glide_origin().is_some();
        self.play_by_priority(lead, may_glide);
    }

    /// Poly, or the first note in the other modes. A voice that still sounds at this pitch is struck
    /// again, as a string is, since a second voice could cancel it.
    fn press_on_own_voice(&mut self, press: Press) {
        let at_pitch = || (0..SLOTS).filter(|&slot| self.is_at_pitch(&self.voices[slot], &press));
        let holds_another_note =
            |voice: &Voice| voice.state == State::Held && voice.press.note != press.note;
        let reusable = at_pitch()
            .filter(|&slot| !holds_another_note(&self.voices[slot]))
            .max_by_key(|&slot| self.voices[slot].state);
        match reusable {
            Some(slot) => self.hand_over(slot, press, false),
            None => {
                let same_pitch = at_pitch().find(|&slot| !self.voices[slot].has_died_away());
                let may_glide = self.settings.voice_mode != VoiceMode::Legato;
                self.start(press, self.keys.glide_origin().filter(|_| may_glide), same_pitch);
            }
        }
    }

    /// Whether `voice` holds the very note of `press`, or sounds its key with about the same bend.
    fn is_at_pitch(&self, voice: &Voice, press: &Press) -> bool {
        if voice.state <= State::Stolen || voice.press.note.key != press.note.key {
            return false;
        }
        if voice.state == State::Held && voice.press.note == press.note {
            return true;
        }
        let bend = |press: &Press, touch| {
            let midi = self.controllers.note_expression(press.note.channel, touch, &self.settings);
            midi.bend_keys + press.expressed[Expression::Tuning as usize].unwrap_or(0.0)
        };
        let old_bend = bend(&voice.press, voice.touch);
        let new_bend = bend(press, self.controllers.own_touch(press.note.channel));
        (old_bend - new_bend).abs() < SAME_PITCH_SEMITONES
    }

    /// The slot of the newest sounding voice: of the held ones, or else the pedalled, or the released.
    pub(super) fn lead(&self) -> Option<usize> {
        (0..SLOTS)
            .filter(|&slot| self.voices[slot].state > State::Stolen)
            .max_by_key(|&slot| (self.voices[slot].state, self.voices[slot].press.number))
    }

    /// The slot of the one voice that plays in Mono and Legato, if it is sounding.
    pub(super) fn mono_lead(&self) -> Option<usize> {
        if self.settings.voice_mode == VoiceMode::Poly { None } else { self.lead() }
    }

    /// Gives the mono voice the key that Note Priority picks, unless it has that press already.
    pub(super) fn play_by_priority(&mut self, lead: usize, may_glide: bool) {
        if let Some(press) = self.keys.by_priority(self.settings.note_priority, |_| true)
            && press.number != self.voices[lead].press.number
        {
            self.hand_over(lead, press, may_glide);
        }
    }

    /// Gives a sounding voice another note. Legato glides only between tied notes, and does not
    /// restart their envelopes.
    ///
    /// A voice that has died away is replaced instead, so that equal notes start with equal phases.
    fn hand_over(&mut self, slot: usize, press: Press, may_glide: bool) {
        let frame = self.frame();
        let voice = &mut self.voices[slot];
        let old_note = voice.press.note;
        let is_tied = voice.state >= State::Sustained;
        let is_legato = self.settings.voice_mode == VoiceMode::Legato;
        let glides = may_glide && (is_tied || !is_legato);
        let is_struck = !(is_legato && is_tied);
        if is_struck && voice.has_died_away() {
            let origin = Origin { pitch: voice.press.pitch, own_bend: voice.own_bend };
            voice.steal(frame);
            return self.start(press, glides.then_some(origin), None);
        }
        let glide_frames = if glides { self.settings.glide_seconds * self.rate } else { 0.0 };
        voice.play(press, glide_frames, frame);
        if is_struck {
            voice.strike(&self.settings, self.velocity_depth, self.rate, frame);
        }
        if old_note.key != press.note.key {
            voice.is_latched = false;
            voice.gate.change_key(frame);
        }
        self.newest = slot;
        self.end_if_over(old_note);
    }

    /// Starts a new voice, which glides from `glide_origin` if Glide is on. It takes the phases of the
    /// voice in the slot `in_phase_with`, which goes on sounding at the same pitch, so that the two add up.
    fn start(&mut self, press: Press, glide_origin: Option<Origin>, in_phase_with: Option<usize>) {
        let frame = self.frame();
        let glide_seconds = self.settings.glide_seconds;
        let glide_origin = glide_origin.filter(|_| glide_seconds > 0.0);
        let glide_frames = if glide_origin.is_some() { glide_seconds * self.rate } else { 0.0 };
        let origin = glide_origin.unwrap_or(Origin { pitch: press.pitch, own_bend: 0.0 });

        let mut voice = Voice::fresh(self.rate, origin, press.number, frame);
        if let Some(slot) = in_phase_with {
            voice.keep_step_with(&self.voices[slot]);
        }
        if let Some(slot) = self.lead() {
            voice.keep_lfos_in_step_with(&self.voices[slot]);
        }
        voice.play(press, glide_frames, frame);
        voice.strike(&self.settings, self.velocity_depth, self.rate, frame);

        self.make_room(1);
        // One is free: at most two thirds of the slots are running, and under a third are waiting.
        self.newest = self.voices.iter().position(|voice| voice.state == State::Free).unwrap_or(0);
        self.voices[self.newest] = voice;
    }

    /// A note-off.
    pub(super) fn release(&mut self, notes: Notes) {
        let is_absorbed = self.keys.absorb_release(notes, self.time);
        if !is_absorbed {
            self.lift(|note| notes.contains(note));
        }
    }

    /// Lifts the keys that `is_meant` picks. The mono voice returns to a key that is still down. Any
    /// other becomes sustained, and [`Keyboard::follow_controllers`] releases it if no pedal holds it.
    pub(super) fn lift(&mut self, is_meant: impl Fn(Note) -> bool) {
        self.forget_keys(&is_meant);
        let lead = self.mono_lead();
        for slot in 0..SLOTS {
            if self.voices[slot].state != State::Held || !is_meant(self.voices[slot].press.note) {
                continue;
            }
            let has_no_voice = |note| !self.has_voice(note, State::Held);
            match self.keys.by_priority(self.settings.note_priority, has_no_voice) {
                Some(press) if Some(slot) == lead => self.hand_over(slot, press, true),
                _ => self.voices[slot].state = State::Sustained,
            }
        }
    }

    /// Silences the notes that `is_meant` picks, pedal or not.
    pub(super) fn choke(&mut self, is_meant: impl Fn(Note) -> bool) {
        self.forget_keys(&is_meant);
        for slot in 0..SLOTS {
            if self.voices[slot].state > State::Stolen && is_meant(self.voices[slot].press.note) {
                self.steal(slot);
            }
        }
    }

    /// Takes the keys that `is_meant` picks off the list of those that are down.
    fn forget_keys(&mut self, is_meant: impl Fn(Note) -> bool) {
        while let Some(note) = self.keys.lift_one(&is_meant) {
            self.end_if_over(note);
        }
    }
}
