//! The host's note events in the instrument's terms.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;
use westfold_common::parameter::POLYPHONIC;
use westfold_dsp::{Event, Expression, Note, Notes};

fn notes(voice_id: VoiceID, channel: Channel, key: Key) -> Notes {
    Notes { id: voice_id.id(), channel: channel.number(), key: key.number() }
}

fn express(notes: Notes, what: Expression, value: f32) -> Event {
    Event::Express { notes, what, value: value.into() }
}

pub fn translate(event: NoteEvent<()>) -> Option<Event> {
    use NoteEvent as Host;
    Some(match event {
        Host::NoteOn { voice_id, channel, key, velocity, .. } => {
            let (channel, key) =
                (channel.number().unwrap_or(0), key.number().filter(|&key| key < 128)?);
            Event::NoteOn {
                note: Note { id: voice_id.id(), channel, key },
                velocity: velocity.into(),
            }
        }
        Host::NoteOff { voice_id, channel, key, .. } => {
            Event::NoteOff(notes(voice_id, channel, key))
        }
        Host::Choke { voice_id, channel, key, .. } => Event::Choke(notes(voice_id, channel, key)),
        Host::PolyModulation { voice_id, poly_modulation_id, normalized_offset, .. } => {
            let notes = Notes { id: Some(voice_id).filter(|&id| id >= 0), ..Notes::default() };
            express(notes, POLYPHONIC.get(poly_modulation_id as usize)?.1, normalized_offset)
        }
        Host::PolyTuning { voice_id, channel, key, tuning, .. } => {
            express(notes(voice_id, channel, key), Expression::Tuning, tuning)
        }
        Host::PolyVolume { voice_id, channel, key, gain, .. } => {
            express(notes(voice_id, channel, key), Expression::Volume, gain)
        }
        Host::PolyPan { voice_id, channel, key, pan, .. } => {
            express(notes(voice_id, channel, key), Expression::Pan, pan)
        }
        Host::PolyPressure { voice_id, channel, key, pressure, .. } => {
            express(notes(voice_id, channel, key), Expression::Pressure, pressure)
        }
        // nice-plug's VST3 wrapper swaps these two, so both mean Slide.
        Host::PolyBrightness { voice_id, channel, key, brightness: value, .. }
        | Host::PolyExpression { voice_id, channel, key, expression: value, .. } => {
            express(notes(voice_id, channel, key), Expression::Slide, value)
        }
        Host::MidiPitchBend { channel, value, .. } => Event::Bend { channel, value: bend(value) },
        Host::MidiChannelPressure { channel, pressure, .. } => {
            Event::Pressure { channel, value: pressure.into() }
        }
        Host::MidiCC { channel, cc, value, .. } => {
            Event::Control { channel, number: cc, value: value.into() }
        }
        _ => return None,
    })
}

/// The wheel rests at 8192 of 16383, not quite half way, and some hosts send exactly a half.
fn bend(position: f32) -> f64 {
    let steps = f64::from(position) * 16_383.0 - 8192.0;
    if steps.abs() < 0.75 { 0.0 } else { steps / if steps < 0.0 { 8192.0 } else { 8191.0 } }
}

pub fn note_end(note: Note, timing: u32) -> NoteEvent<()> {
    NoteEvent::VoiceTerminated {
        timing,
        voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(note.channel),
        key: Key::Number(note.key),
    }
}
