//! The host's note events in the instrument's terms.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi};
use westfold_common::parameter::POLYPHONIC;
use westfold_dsp::{Event, Expression, Instrument, Note, Notes};

use crate::note_ends::NoteEnds;
use crate::vst3_events;

/// Room for every hidden VST3 controller at once.
const CAPACITY: usize = 4096;

/// The events on one sample, kept until that sample is made. When nice-plug cuts a block at a
/// parameter change, the events listed before the change come with the earlier piece. By waiting
/// they meet the new value, wherever the host's blocks happen to start.
pub struct SampleEvents {
    events: Vec<NoteEvent<()>>,
}

impl SampleEvents {
    pub fn new() -> Self {
        Self { events: Vec::with_capacity(CAPACITY) }
    }

    pub fn is_full(&self) -> bool {
        self.events.len() >= CAPACITY
    }

    pub fn push(&mut self, event: NoteEvent<()>) {
        self.events.push(event);
    }

    pub fn clear(&mut self) {
        self.events.clear();
    }

    /// No note starts on a key that `is_filtered`.
    pub fn play(
        &mut self,
        api: PluginApi,
        instrument: &mut Instrument,
        ends: &mut NoteEnds,
        is_filtered: impl Fn(u8) -> bool,
    ) {
        if api == PluginApi::Vst3 {
            vst3_events::mend(&mut self.events);
        }
        for event in self.events.drain(..).filter_map(translate) {
            match event {
                Event::NoteOn { note, .. } if is_filtered(note.key) => {
                    // Without an id, the host would take this note's end for that of a held one.
                    let is_ambiguous = note.id.is_none() && is_held(instrument, note.key);
                    if !is_ambiguous {
                        ends.add_unplayed(note);
                    }
                }
                // MIDI's note-on of velocity 0 has become a note-off by now, and CLAP's is a note.
                Event::NoteOn { note, velocity } => {
                    ends.withdraw(note);
                    instrument.strike(note, velocity);
                }
                event => instrument.handle(event),
            }
        }
    }
}

fn is_held(instrument: &Instrument, key: u8) -> bool {
    instrument.held_keys().checked_shr(key.into()).is_some_and(|keys| keys & 1 == 1)
}

fn notes(voice_id: VoiceID, channel: Channel, key: Key) -> Notes {
    Notes { id: voice_id.id(), channel: channel.number(), key: key.number() }
}

fn express(notes: Notes, what: Expression, value: f32) -> Event {
    Event::Express { notes, what, value: value.into() }
}

fn translate(event: NoteEvent<()>) -> Option<Event> {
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
