//! Gives keys to voices, and makes sure that every note ends.

use arrayvec::ArrayVec;

use super::controllers::Controllers;
use super::event::{Event, Note, Notes, within};
use super::voice::{Press, State, Voice};
use crate::{Settings, VoiceMode};

pub const POLYPHONY: usize = 16;
/// Stolen voices fade out in slots of their own.
pub const SLOTS: usize = 2 * POLYPHONY;

mod control {
    pub const MOD_WHEEL: u8 = 1;
    pub const SUSTAIN: u8 = 64;
    pub const SLIDE: u8 = 74;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const RESET: u8 = 121;
    /// The mode messages after this one imply it.
    pub const ALL_NOTES_OFF: u8 = 123;
}

pub struct Keyboard {
    rate: f64,
    pub settings: Settings,
    pub tuning: crate::Tuning,
    /// The frame of the coming chunk at which events happen.
    pub frame: usize,
    pub voices: Box<[Voice]>,
    pub controllers: Controllers,
    /// The keys that are down, oldest first, for a mono voice to return to.
    held: ArrayVec<Press, 128>,
    presses: u64,
    last_key: Option<u8>,
    /// Notes that will not sound again. If nobody collects them, the newest are dropped.
    pub ended: ArrayVec<Note, 1024>,
}

impl Keyboard {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        Self {
            rate,
            settings: *settings,
            tuning: Default::default(),
            frame: 0,
            voices: vec![Voice::new(rate); SLOTS].into(),
            controllers: Controllers::default(),
            held: ArrayVec::new(),
            presses: 0,
            last_key: None,
            ended: ArrayVec::new(),
        }
    }

    pub fn reset(&mut self) {
        self.voices.iter_mut().for_each(|voice| voice.state = State::Free);
        self.held.clear();
        self.ended.clear();
        (self.frame, self.presses, self.last_key) = (0, 0, None);
        self.controllers = Controllers::default();
    }

    pub fn handle(&mut self, event: Event) {
        let unit = |value| within(value, 0.0, 1.0);
        match event {
            Event::NoteOn { note, velocity } if unit(velocity) > 0.0 => {
                self.press(note, unit(velocity))
            }
            Event::NoteOn { note, .. } => self.lift(note.into()),
            Event::NoteOff(notes) => self.lift(notes),
            Event::Choke(notes) => self.choke(notes),
            Event::Express { notes, what, value } => {
                let voices = self.voices.iter_mut().filter(|voice| notes.contains(voice.note));
                voices.filter(|_| !value.is_nan()).for_each(|voice| voice.express(what, value));
            }
            Event::Bend { channel, value } => {
                self.controllers.channel(channel, &self.settings).bend = within(value, -1.0, 1.0);
            }
            Event::Pressure { channel, value } => {
                self.controllers.channel(channel, &self.settings).pressure = unit(value);
            }
            Event::Control { channel, number, value } => self.control(channel, number, unit(value)),
        }
        self.follow_controllers();
    }

    pub fn follow_controllers(&mut self) {
        for voice in self.voices.iter_mut().filter(|voice| voice.state != State::Free) {
            // Under MPE the channel of a released note may already belong to the next one.
            if voice.state == State::Held {
                voice.channel = self.controllers.member(voice.note.channel, &self.settings);
            }
            voice.follow(
                self.controllers.joined(voice.channel, &self.settings),
                self.controllers.mod_wheel,
                self.frame,
            );
        }
    }

    fn control(&mut self, channel: u8, number: u8, value: f64) {
        match number {
            control::MOD_WHEEL => self.controllers.mod_wheel = value,
            control::SLIDE => self.controllers.channel(channel, &self.settings).slide = value,
            control::SUSTAIN => self.controllers.pedal = value >= 0.5,
            control::RESET => self.controllers = Controllers::default(),
            control::ALL_SOUND_OFF => self.choke(Notes::default()),
            control::ALL_NOTES_OFF.. => {
                // Hosts send this to stop everything, often with the pedal still down.
                self.controllers.pedal = false;
                self.lift(Notes::default());
            }
            _ => {}
        }
        if !self.controllers.pedal {
            let sustained = self.voices.iter_mut().filter(|voice| voice.state == State::Sustained);
            sustained.for_each(|voice| voice.release(self.frame));
        }
    }

    fn press(&mut self, note: Note, velocity: f64) {
        let press = Press { note, velocity, number: self.presses };
        self.presses += 1;
        // The same key again replaces the note before it, unless the host tells the two apart.
        self.held.retain(|held| held.note != note);
        if self.held.is_full() {
            let oldest = self.held.remove(0).note;
            self.end_if_silent(oldest);
        }
        self.held.push(press);

        let lead = self.lead().filter(|_| self.settings.voice_mode != VoiceMode::Poly);
        for (slot, voice) in self.voices.iter_mut().enumerate() {
            let same_key = (voice.note.channel, voice.note.key) == (note.channel, note.key);
            let replaced =
                lead.is_some() || voice.note == note || same_key && voice.state == State::Sustained;
            if replaced && voice.state >= State::Sustained && Some(slot) != lead {
                voice.release(self.frame);
            }
        }
        match lead {
            Some(slot) => self.hand_over(slot, press),
            None => self.start(press),
        }
        self.last_key = Some(note.key);
    }

    /// The newest voice that can take a note, preferring one whose key is down.
    pub fn lead(&self) -> Option<usize> {
        let rank = |&slot: &usize| (self.voices[slot].state, self.voices[slot].number);
        (0..SLOTS).filter(|slot| rank(slot).0 > State::Stolen).max_by_key(rank)
    }

    fn glide_frames(&self) -> f64 {
        self.settings.glide_seconds * self.rate
    }

    /// Moves a mono voice to another key.
    fn hand_over(&mut self, slot: usize, press: Press) {
        let (glide_frames, voice) = (self.glide_frames(), &mut self.voices[slot]);
        let (before, tied) = (voice.note, voice.state >= State::Sustained);
        let legato = self.settings.voice_mode == VoiceMode::Legato;
        voice.play(
            press,
            !(legato && tied),
            if legato && !tied { 0.0 } else { glide_frames },
            self.frame,
        );
        self.last_key = Some(press.note.key);
        if !self.held.iter().any(|held| held.note == before) {
            self.end_if_silent(before);
        }
    }

    fn start(&mut self, press: Press) {
        let slots = || self.voices.iter().enumerate();
        let sounding = || slots().filter(|(_, voice)| voice.state > State::Stolen);
        let oldest = sounding().min_by_key(|(_, voice)| (voice.state, voice.number));
        if let Some((slot, _)) = oldest.filter(|_| sounding().count() >= POLYPHONY) {
            self.steal(slot);
        }
        // With no slot free, cut short the fade that is nearest its end.
        let rank = |voice: &Voice| (voice.state, -(voice.stolen_frames() as i64));
        let slot = (0..SLOTS).min_by_key(|&slot| rank(&self.voices[slot])).unwrap_or(0);
        self.free(slot);

        let glides =
            self.settings.glide_seconds > 0.0 && self.settings.voice_mode != VoiceMode::Legato;
        let from = self.last_key.filter(|_| glides).unwrap_or(press.note.key);
        self.voices[slot] = Voice::fresh(self.rate, from, press.number, self.frame);
        let glide_frames = self.glide_frames();
        self.voices[slot].play(press, true, glide_frames, self.frame);
    }

    fn lift(&mut self, notes: Notes) {
        self.forget(notes);
        let lead = self.lead().filter(|_| self.settings.voice_mode != VoiceMode::Poly);
        for slot in 0..SLOTS {
            if self.voices[slot].state != State::Held || !notes.contains(self.voices[slot].note) {
                continue;
            }
            let waiting = self.held.iter().rfind(|held| !self.is_sounding(held.note, State::Held));
            match waiting.filter(|_| Some(slot) == lead) {
                Some(&press) => self.hand_over(slot, press),
                None if self.controllers.pedal => self.voices[slot].state = State::Sustained,
                None => self.voices[slot].release(self.frame),
            }
        }
    }

    fn choke(&mut self, notes: Notes) {
        self.forget(notes);
        for slot in 0..SLOTS {
            if self.voices[slot].state > State::Stolen && notes.contains(self.voices[slot].note) {
                self.steal(slot);
            }
        }
    }

    /// Takes keys off the list of those that are down.
    fn forget(&mut self, notes: Notes) {
        while let Some(index) = self.held.iter().position(|held| notes.contains(held.note)) {
            let note = self.held.remove(index).note;
            self.end_if_silent(note);
        }
    }

    fn steal(&mut self, slot: usize) {
        let note = self.voices[slot].note;
        if self.voices[slot].state == State::Held {
            self.held.retain(|held| held.note != note);
        }
        match self.voices[slot].is_new {
            true => self.free(slot),
            false => self.voices[slot].steal(self.frame),
        }
    }

    pub fn free(&mut self, slot: usize) {
        let note = self.voices[slot].note;
        let was_playing = std::mem::take(&mut self.voices[slot].state) != State::Free;
        if was_playing && !self.held.iter().any(|held| held.note == note) {
            self.end_if_silent(note);
        }
    }

    fn is_sounding(&self, note: Note, at_least: State) -> bool {
        self.voices.iter().any(|voice| voice.state >= at_least && voice.note == note)
    }

    fn end_if_silent(&mut self, note: Note) {
        if !self.is_sounding(note, State::Stolen) {
            _ = self.ended.try_push(note);
        }
    }
}
