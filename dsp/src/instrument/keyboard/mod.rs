//! The voice manager: it turns a player's events into what each voice plays.
//!
//! This file takes the events and passes the controllers on to the voices. `notes.rs` decides which
//! voice a key starts or stops, and `slots.rs` steals, frees and schedules the voices.

mod notes;
mod slots;

use arrayvec::ArrayVec;

use super::controllers::Controllers;
use super::event::{Event, Expression, Note, Notes, within};
use super::keys::{Keys, Origin, Press};
use super::voice::{Bend, State, Voice};
use crate::signal::CHUNK;
use crate::{Settings, Tuning};

/// The most notes that can sound at once.
pub const POLYPHONY: usize = 16;
/// The most voices that are rendered in a chunk: those notes, and as many stolen ones fading out.
pub const MOST_RUNNING: usize = 2 * POLYPHONY;
/// The places for voices: those that run, and new ones that wait for a fade to end.
const SLOTS: usize = MOST_RUNNING + POLYPHONY;
/// The capacity of [`Keyboard::ended`]. If nobody collects the notes, any more are dropped.
const MOST_ENDED: usize = 8192;

/// MIDI's channel mode messages, by controller number. Those above All Notes Off imply it.
const ALL_SOUND_OFF: u8 = 120;
const ALL_NOTES_OFF: u8 = 123;

pub struct Keyboard {
    rate: f64,
    pub settings: Settings,
    tuning: Tuning,
    /// The frames since the reset. Events happen at this time.
    pub time: u64,
    /// One for each slot.
    pub voices: Box<[Voice]>,
    pub controllers: Controllers,
    keys: Keys,
    /// The slots to render, as [`Keyboard::schedule_voices`] last picked them.
    pub running: ArrayVec<usize, SLOTS>,
    /// The slot that the monitor shows.
    pub shown: Option<usize>,
    /// Whether `running` and `shown` may be out of date.
    needs_scheduling: bool,
    /// The slot that was last given a note.
    newest: usize,
    /// Where the Velocity knob has glided to, from 0 to 1.
    pub velocity_depth: f64,
    /// The value of each expression for a note that has none of its own.
    pub defaults: [f64; Expression::COUNT],
    /// Notes that will not sound again, for the host to collect.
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
            needs_scheduling: false,
            newest: 0,
            velocity_depth: settings.velocity_percent / 100.0,
            defaults,
            ended: Vec::with_capacity(MOST_ENDED),
        }
    }

    pub fn reset(&mut self) {
        for voice in &mut self.voices {
            voice.state = State::Free;
        }
        self.ended.clear();
        self.needs_scheduling = true;
        self.time = 0;
        self.keys = Keys::new(self.rate);
        self.controllers = self.controllers.after_reset();
    }

    /// The frame of the coming chunk at which events happen.
    pub fn frame(&self) -> usize {
        (self.time % CHUNK as u64) as usize
    }

    pub fn keys_down(&self) -> impl Iterator<Item = u8> {
        self.keys.down.iter().map(|press| press.note.key)
    }

    pub fn set(&mut self, settings: &Settings) {
        let has_new_priority = self.settings.note_priority != settings.note_priority;
        self.controllers.change_settings(&self.settings, settings);
        self.settings = *settings;
        // More Unison leaves room for fewer notes.
        self.make_room(0);
        if has_new_priority && let Some(lead) = self.mono_lead() {
            self.play_by_priority(lead, true);
        }
        self.follow_controllers();
    }

    /// Moves every note to its pitch in `tuning`, and silences those that have none.
    pub fn retune(&mut self, tuning: &Tuning) {
        self.tuning = *tuning;
        self.choke(|note| tuning.pitch(note.key).is_none());
        let new_pitch = |press: &Press| tuning.pitch(press.note.key).unwrap_or(press.pitch);
        for press in &mut self.keys.down {
            press.pitch = new_pitch(press);
        }
        let frame = self.frame();
        for voice in self.voices.iter_mut().filter(|voice| voice.state > State::Stolen) {
            voice.retune(new_pitch(&voice.press), frame);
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
            Event::Express { notes, what, value } => self.express(notes, what, what.clamp(value)),
            Event::Bend { channel, value } => {
                self.controllers.touch_mut(channel).bend = within(value, -1.0, 1.0)
            }
            Event::Pressure { channel, value } => {
                self.controllers.touch_mut(channel).pressure = unit(value)
            }
            Event::Control { channel, number, value } => {
                self.control_change(channel, number, unit(value))
            }
        }
        self.follow_controllers();
    }

    /// Lets every voice know where the controllers and pedals are now. Every event ends with this.
    pub fn follow_controllers(&mut self) {
        self.needs_scheduling = true;
        let frame = self.frame();
        for voice in self.voices.iter_mut().filter(|voice| voice.state != State::Free) {
            let Note { channel, key, .. } = voice.press.note;
            let pedals = self.controllers.channel_state(channel);
            voice.is_latched &= pedals.sostenuto;
            let is_pedalled = pedals.sustain || voice.is_latched;
            if !is_pedalled {
                voice.gate.release_earlier_strike(frame);
            }
            match voice.state {
                State::Sustained if !is_pedalled => voice.release(frame),
                // Under MPE the channel of a released note may already belong to the next one.
                State::Held => voice.touch = self.controllers.own_touch(channel),
                _ => {}
            }
            let expression = self.controllers.note_expression(channel, voice.touch, &self.settings);
            let bend_semitones = self.tuning.bend(key, expression.bend_keys);
            let shared_semitones = self.tuning.bend(key, expression.shared_bend_keys);
            let bend = Bend {
                whole: bend_semitones + expression.tuning_semitones,
                own: bend_semitones - shared_semitones,
            };
            voice.follow(&expression, bend, &self.defaults, self.time);
        }
        let newest = &self.voices[self.newest];
        if newest.state != State::Free {
            self.keys.last = Some(Origin { pitch: newest.press.pitch, own_bend: newest.own_bend });
        }
    }

    /// Gives a host's note expression to the keys and the voices that have one of `notes`.
    fn express(&mut self, notes: Notes, what: Expression, value: f64) {
        self.keys.express(notes, what, value, self.time);
        for voice in self.voices.iter_mut().filter(|voice| notes.contains(voice.press.note)) {
            voice.press.expressed[what as usize] = Some(value);
        }
    }

    fn control_change(&mut self, channel: u8, number: u8, value: f64) {
        let before = self.controllers;
        let is_meant = |note: Note| before.reaches(channel, note.channel);
        match number {
            ALL_SOUND_OFF => self.choke(is_meant),
            ALL_NOTES_OFF.. => self.lift(is_meant),
            _ => self.controllers.control_change(channel, number, value, &self.settings),
        }
        // The sostenuto pedal latches the notes whose keys are down as it is pressed.
        let was_down = before.channel_state(channel).sostenuto;
        let is_down = self.controllers.channel_state(channel).sostenuto;
        if is_down && !was_down {
            for voice in self.voices.iter_mut().filter(|voice| voice.state == State::Held) {
                voice.is_latched |= before.part(voice.press.note.channel) == before.part(channel);
            }
        }
    }
}
