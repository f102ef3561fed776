//! The events that the host sends.

use clack_host::events::Match;
use clack_host::events::event_types::{
    MidiEvent, NoteChokeEvent, NoteExpressionEvent, NoteOffEvent, NoteOnEvent, ParamModEvent,
    ParamValueEvent,
};
use clack_host::prelude::{ClapId, EventBuffer, Pckn};

use crate::Expression;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub key: u8,
    /// From 0 to 15.
    pub channel: u8,
    /// Tells apart notes on one key, and is the address of polyphonic modulation.
    pub id: Option<u32>,
    /// From 0 to 1.
    pub velocity: f64,
}

impl Note {
    /// As a key or a channel, it matches every one.
    pub const ANY: u8 = u8::MAX;

    /// At full velocity on the first channel, with no id.
    pub const fn new(key: u8) -> Self {
        Self { key, channel: 0, id: None, velocity: 1.0 }
    }

    pub const fn with_id(self, id: u32) -> Self {
        Self { id: Some(id), ..self }
    }

    pub const fn with_velocity(self, velocity: f64) -> Self {
        Self { velocity, ..self }
    }

    pub const fn on_channel(self, channel: u8) -> Self {
        Self { channel, ..self }
    }

    fn address(self) -> Pckn {
        let id = self.id.map_or(Match::All, Match::Specific);
        let part = |number| match number {
            Self::ANY => Match::All,
            number => Match::Specific(u16::from(number)),
        };
        Pckn::new(0u16, part(self.channel), part(self.key), id)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Param {
        id: u32,
        value: f64,
    },
    /// Adds `amount` to a parameter's value, for one note or for the whole plugin.
    Modulation {
        id: u32,
        note: Option<Note>,
        amount: f64,
    },
    NoteOn(Note),
    NoteOff(Note),
    /// Ends a note without its release.
    Choke(Note),
    /// In CLAP's units: semitones of tuning, volume as a gain, and the rest from 0 to 1.
    Expression(Note, Expression, f64),
    Midi([u8; 3]),
}

impl Event {
    /// A MIDI control change on the first channel.
    pub const fn controller(number: u8, value: u8) -> Self {
        Self::Midi([0xB0, number, value])
    }

    /// MIDI pitch bend, from −1 to 1.
    pub fn bend(channel: u8, amount: f64) -> Self {
        let position = (8192.0 * (1.0 + amount)).round().min(16383.0) as u16;
        Self::Midi([0xE0 | channel, (position & 0x7F) as u8, (position >> 7) as u8])
    }

    pub(crate) fn push_to(self, buffer: &mut EventBuffer, time: u32) {
        let everyone = Pckn::match_all();
        match self {
            Self::Param { id, value } => {
                buffer.push(&ParamValueEvent::new(time, ClapId::new(id), everyone, value));
            }
            Self::Modulation { id, note, amount } => {
                let address = note.map_or(everyone, Note::address);
                buffer.push(&ParamModEvent::new(time, ClapId::new(id), address, amount));
            }
            Self::NoteOn(note) => {
                buffer.push(&NoteOnEvent::new(time, note.address(), note.velocity))
            }
            Self::NoteOff(note) => buffer.push(&NoteOffEvent::new(time, note.address(), 0.0)),
            Self::Choke(note) => buffer.push(&NoteChokeEvent::new(time, note.address())),
            Self::Expression(note, kind, value) => {
                buffer.push(&NoteExpressionEvent::new(time, note.address(), kind, value));
            }
            Self::Midi(bytes) => buffer.push(&MidiEvent::new(time, 0, bytes)),
        }
    }
}
