//! Gives keys to voices, and makes sure that every note ends.

use arrayvec::ArrayVec;

use super::controllers::Controllers;
use super::event::{Event, Expression, Note, Notes, within};
use super::keys::{Keys, Origin, Press};
use super::stealing::least_missed;
use super::unison;
use super::voice::{State, Voice};
use crate::signal::CHUNK;
use crate::{Settings, Tuning, VoiceMode};

pub const POLYPHONY: usize = 16;
/// Stolen voices fade out in slots of their own. See [`Keyboard::seat_voices`].
const SLOTS: usize = MOST_RUNNING + POLYPHONY;
pub const MOST_RUNNING: usize = 2 * POLYPHONY;
/// If nobody collects the ended notes, those after this many are dropped.
const MOST_ENDED: usize = 8192;
/// A tail that has been bent further than this from a new note is no longer the same string.
const SAME_PITCH_SEMITONES: f64 = 0.5;

const ALL_SOUND_OFF: u8 = 120;
/// The mode messages after this one imply it.
const ALL_NOTES_OFF: u8 = 123;

pub struct Keyboard {
    rate: f64,
    pub settings: Settings,
    tuning: Tuning,
    /// The frames since the reset. Events happen at this time.
    pub time: u64,
    pub voices: Box<[Voice]>,
    pub controllers: Controllers,
    keys: Keys,
    /// See [`Keyboard::seat_voices`]. They hold until a voice comes, goes or changes its state.
    pub running: ArrayVec<usize, SLOTS>,
    pub shown: Option<usize>,
    has_changed: bool,
    /// The slot that was last given a note.
    newest: usize,
    /// Where the Velocity knob has glided to, from 0 to 1.
    pub velocity_depth: f64,
    /// The value of each expression for a note that has none of its own.
    pub defaults: [f64; Expression::COUNT],
    /// Notes that will not sound again.
    pub ended: Vec<Note>,
}

impl Keyboard {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let mut defaults = [0.0; Expression::COUNT];
        defaults[Expression::Volume as usize] = 1.0;
        Self {
            rate,
            settings: *settings,
            tuning: Tuning::STANDARD,
            time: 0,
            voices: vec![Voice::new(rate); SLOTS].into(),
            controllers: Controllers::new(settings),
            keys: Keys::new(rate),
            running: ArrayVec::new(),
            shown: None,
            has_changed: false,
            newest: 0,
            velocity_depth: settings.velocity_percent / 100.0,
            defaults,
            ended: Vec::with_capacity(MOST_ENDED),
        }
    }

    pub fn reset(&mut self) {
        self.voices.iter_mut().for_each(|voice| voice.state = State::Free);
        self.ended.clear();
        self.has_changed = true;
        (self.time, self.keys, self.controllers) =
            (0, Keys::new(self.rate), self.controllers.after_reset());
    }

    /// The frame of the coming chunk at which events happen.
    pub fn frame(&self) -> usize {
        (self.time % CHUNK as u64) as usize
    }

    pub fn keys_down(&self) -> impl Iterator<Item = u8> {
        self.keys.down.iter().map(|press| press.note.key)
    }

    /// The notes that can sound at once in Poly.
    pub fn polyphony(&self) -> usize {
        POLYPHONY.min(unison::MOST_SOUNDING / unison::copies(&self.settings))
    }

    /// Picks the slots to run in this chunk, and the one that the monitor shows. A fade is never cut
    /// short, and yet the cost has a ceiling: with as many fading as can sound, a new note waits for
    /// one of them, which takes 5 ms at most.
    pub fn seat_voices(&mut self) {
        if !self.has_changed {
            return;
        }
        let in_use = (0..SLOTS).filter(|&slot| self.voices[slot].state != State::Free);
        let mut slots: ArrayVec<_, SLOTS> = in_use.collect();
        let mut waiting = slots.len().saturating_sub(2 * self.polyphony());
        self.has_changed = waiting > 0;
        slots.retain(|&mut slot| {
            let waits = waiting > 0 && self.voices[slot].is_new;
            waiting -= usize::from(waits);
            !waits
        });
        let old = slots.iter().map(|&slot| &self.voices[slot]).filter(|voice| !voice.is_new);
        let mut taken = old.fold(0_u32, |seats, voice| seats | 1 << voice.seat);
        for &slot in &slots {
            if self.voices[slot].is_new {
                self.voices[slot].seat = taken.trailing_ones() as usize;
                taken |= taken.wrapping_add(1);
            }
        }
        (self.running, self.shown) = (slots, self.lead());
    }

    pub fn set(&mut self, settings: &Settings) {
        self.controllers.change_settings(&self.settings, settings);
        let before = std::mem::replace(&mut self.settings, *settings);
        self.make_room(0);
        if let Some(lead) =
            self.mono_lead().filter(|_| before.note_priority != settings.note_priority)
        {
            self.play_foremost(lead, true);
        }
        self.follow_controllers();
    }

    pub fn retune(&mut self, tuning: &Tuning) {
        self.tuning = *tuning;
        self.choke(|note| tuning.pitch(note.key).is_none());
        let (frame, pitch) =
            (self.frame(), |press: &Press| tuning.pitch(press.note.key).unwrap_or(press.pitch));
        self.keys.down.iter_mut().for_each(|press| press.pitch = pitch(press));
        for voice in self.voices.iter_mut().filter(|voice| voice.state > State::Stolen) {
            voice.retune(pitch(&voice.press), frame);
        }
        self.follow_controllers();
    }

    pub fn handle(&mut self, event: Event) {
        let unit = |value| within(value, 0.0, 1.0);
        match event {
            Event::NoteOn { note, velocity } if unit(velocity) > 0.0 => {
                self.press(note, unit(velocity))
            }
            Event::NoteOn { note, .. } => self.release(note.into()),
            Event::NoteOff(notes) => self.release(notes),
            Event::Choke(notes) => self.choke(|note| notes.contains(note)),
            Event::Express { value, .. } if value.is_nan() => {}
            Event::Express { notes, what, value } => {
                self.keys.express(notes, what, what.clamp(value), self.time);
                for voice in self.voices.iter_mut().filter(|voice| notes.contains(voice.press.note))
                {
                    voice.press.expressed[what as usize] = Some(what.clamp(value));
                }
            }
            Event::Bend { channel, value } => {
                self.controllers.touch(channel).bend = within(value, -1.0, 1.0)
            }
            Event::Pressure { channel, value } => {
                self.controllers.touch(channel).pressure = unit(value)
            }
            Event::Control { channel, number, value } => self.control(channel, number, unit(value)),
        }
        self.follow_controllers();
    }

    /// Lets every voice know where the controllers and pedals are now.
    pub fn follow_controllers(&mut self) {
        self.has_changed = true;
        let frame = self.frame();
        for voice in self.voices.iter_mut().filter(|voice| voice.state != State::Free) {
            let Note { channel, key, .. } = voice.press.note;
            let console = self.controllers.console(channel);
            voice.is_latched &= console.sostenuto;
            let is_pedalled = console.sustain || voice.is_latched;
            if !is_pedalled {
                voice.gate.release_ringing(frame);
            }
            match voice.state {
                State::Sustained if !is_pedalled => voice.release(frame),
                // Under MPE the channel of a released note may already belong to the next one.
                State::Held => voice.touch = self.controllers.own_touch(channel),
                _ => {}
            }
            let gesture = self.controllers.gesture(channel, voice.touch, &self.settings);
            let [bend, shared] = [gesture.bend_keys, gesture.shared_bend_keys]
                .map(|keys| self.tuning.bend(key, keys));
            voice.follow(&gesture, [bend, bend - shared], &self.defaults, frame);
        }
        let newest = &self.voices[self.newest];
        if newest.state != State::Free {
            self.keys.last = Some(Origin { pitch: newest.press.pitch, own_bend: newest.own_bend });
        }
    }

    fn control(&mut self, channel: u8, number: u8, value: f64) {
        let before = self.controllers;
        let is_meant = |note: Note| before.reaches(channel, note.channel);
        match number {
            ALL_SOUND_OFF => self.choke(is_meant),
            ALL_NOTES_OFF.. => self.lift(is_meant),
            _ => self.controllers.control(channel, number, value, &self.settings),
        }
        if self.controllers.console(channel).sostenuto && !before.console(channel).sostenuto {
            for voice in self.voices.iter_mut().filter(|voice| voice.state == State::Held) {
                voice.is_latched |= before.part(voice.press.note.channel) == before.part(channel);
            }
        }
    }

    fn press(&mut self, note: Note, velocity: f64) {
        let Some(pitch) = self.tuning.pitch(note.key) else { return self.end_if_over(note) };
        // A host would take an end that it has not yet been told of for this note's.
        self.ended.retain(|&ended| ended != note);
        let (press, forgotten) = self.keys.press(note, pitch, velocity, self.time);
        forgotten.inspect(|&note| self.end_if_over(note));

        if let Some(lead) = self.mono_lead() {
            let frame = self.frame();
            for (slot, voice) in self.voices.iter_mut().enumerate() {
                if slot != lead && voice.state >= State::Sustained {
                    voice.release(frame);
                }
            }
            return self.play_foremost(lead, self.keys.glide_origin().is_some());
        }
        // A key that still sounds is struck again, as a string is. A second voice could cancel it.
        let twins = || (0..SLOTS).filter(|&slot| self.is_at_pitch(&self.voices[slot], &press));
        let is_another_note =
            |voice: &Voice| voice.state == State::Held && voice.press.note != note;
        match twins()
            .filter(|&slot| !is_another_note(&self.voices[slot]))
            .max_by_key(|&slot| self.voices[slot].state)
        {
            Some(slot) => self.hand_over(slot, press, false),
            None => self.start(press, twins().next()),
        }
    }

    fn is_at_pitch(&self, voice: &Voice, press: &Press) -> bool {
        let detuning = |press: &Press, touch| {
            let gesture = self.controllers.gesture(press.note.channel, touch, &self.settings);
            gesture.bend_keys + press.expressed[Expression::Tuning as usize].unwrap_or(0.0)
        };
        let apart = || {
            detuning(&voice.press, voice.touch)
                - detuning(press, self.controllers.own_touch(press.note.channel))
        };
        voice.state > State::Stolen
            && (voice.press.note == press.note && voice.state == State::Held
                || voice.press.note.key == press.note.key && apart().abs() < SAME_PITCH_SEMITONES)
    }

    /// The newest voice that can take a note, preferring one whose key is down.
    fn lead(&self) -> Option<usize> {
        let rank = |&slot: &usize| (self.voices[slot].state, self.voices[slot].press.number);
        (0..SLOTS).filter(|slot| rank(slot).0 > State::Stolen).max_by_key(rank)
    }

    fn mono_lead(&self) -> Option<usize> {
        self.lead().filter(|_| self.settings.voice_mode != VoiceMode::Poly)
    }

    /// Gives the mono voice the key that Note Priority picks, unless it has that press already.
    fn play_foremost(&mut self, lead: usize, may_glide: bool) {
        let foremost = self.keys.foremost(self.settings.note_priority, |_| true);
        if let Some(press) = foremost.filter(|it| it.number != self.voices[lead].press.number) {
            self.hand_over(lead, press, may_glide);
        }
    }

    /// Gives a sounding voice another note.
    fn hand_over(&mut self, slot: usize, press: Press, may_glide: bool) {
        let (frame, voice) = (self.frame(), &mut self.voices[slot]);
        let (before, is_tied) = (voice.press.note, voice.state >= State::Sustained);
        let is_legato = self.settings.voice_mode == VoiceMode::Legato;
        let glides = may_glide && (is_tied || !is_legato);
        let glide_frames = if glides { self.settings.glide_seconds * self.rate } else { 0.0 };
        voice.play(press, glide_frames, frame);
        if !(is_legato && is_tied) {
            voice.strike(&self.settings, self.velocity_depth, self.rate, frame);
        }
        if before.key != press.note.key {
            voice.is_latched = false;
            voice.gate.leave_ringing(frame);
        }
        self.newest = slot;
        self.end_if_over(before);
    }

    /// `twin` is a voice that goes on sounding at the same pitch, with which the new one keeps step.
    fn start(&mut self, press: Press, twin: Option<usize>) {
        let (frame, seconds) = (self.frame(), self.settings.glide_seconds);
        let glides = seconds > 0.0 && self.settings.voice_mode != VoiceMode::Legato;
        let (origin, glide_frames) = match self.keys.glide_origin().filter(|_| glides) {
            Some(origin) => (origin, seconds * self.rate),
            None => (Origin { pitch: press.pitch, own_bend: 0.0 }, 0.0),
        };
        let mut voice = Voice::fresh(self.rate, origin, press.number, frame);
        twin.inspect(|&twin| voice.keep_step_with(&self.voices[twin]));
        voice.play(press, glide_frames, frame);
        voice.strike(&self.settings, self.velocity_depth, self.rate, frame);

        self.make_room(1);
        // At most two thirds of the slots are running, and fewer than a third can be waiting.
        self.newest = self.voices.iter().position(|voice| voice.state == State::Free).unwrap_or(0);
        self.voices[self.newest] = voice;
    }

    /// Steals voices until `notes` more can sound.
    fn make_room(&mut self, notes: usize) {
        let sounding = self.voices.iter().filter(|voice| voice.state > State::Stolen).count();
        for _ in self.polyphony()..sounding + notes {
            least_missed(&self.voices).inspect(|&slot| self.steal(slot));
        }
    }

    fn release(&mut self, notes: Notes) {
        if !self.keys.absorb_release(notes, self.time) {
            self.lift(|note| notes.contains(note));
        }
    }

    /// The pedals may still hold what is lifted: see [`Keyboard::follow_controllers`].
    fn lift(&mut self, is_meant: impl Fn(Note) -> bool) {
        self.forget(&is_meant);
        let lead = self.mono_lead();
        for slot in 0..SLOTS {
            if self.voices[slot].state != State::Held || !is_meant(self.voices[slot].press.note) {
                continue;
            }
            let is_waiting = |note| !self.is_sounding(note, State::Held);
            let waiting = self.keys.foremost(self.settings.note_priority, is_waiting);
            match waiting.filter(|_| Some(slot) == lead) {
                Some(press) => self.hand_over(slot, press, true),
                None => self.voices[slot].state = State::Sustained,
            }
        }
    }

    fn choke(&mut self, is_meant: impl Fn(Note) -> bool) {
        self.forget(&is_meant);
        for slot in 0..SLOTS {
            if self.voices[slot].state > State::Stolen && is_meant(self.voices[slot].press.note) {
                self.steal(slot);
            }
        }
    }

    fn forget(&mut self, is_meant: impl Fn(Note) -> bool) {
        while let Some(note) = self.keys.lift_one(&is_meant) {
            self.end_if_over(note);
        }
    }

    fn steal(&mut self, slot: usize) {
        let (frame, voice) = (self.frame(), &mut self.voices[slot]);
        if voice.state == State::Held {
            self.keys.lift_one(|note| note == voice.press.note);
        }
        match voice.is_new {
            true => self.free(slot),
            false => voice.steal(frame),
        }
    }

    pub fn free(&mut self, slot: usize) {
        self.has_changed = true;
        if std::mem::take(&mut self.voices[slot].state) != State::Free {
            self.end_if_over(self.voices[slot].press.note);
        }
    }

    fn is_sounding(&self, note: Note, at_least: State) -> bool {
        self.voices.iter().any(|voice| voice.state >= at_least && voice.press.note == note)
    }

    fn end_if_over(&mut self, note: Note) {
        if !self.keys.is_down(note)
            && !self.is_sounding(note, State::Stolen)
            && self.ended.len() < MOST_ENDED
        {
            self.ended.push(note);
        }
    }
}
