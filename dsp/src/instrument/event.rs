//! What a player or a host can tell the instrument.

/// One press of a key. Channels count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Note {
    /// The host's name for the note, if it gives one.
    pub id: Option<i32>,
    pub channel: u8,
    pub key: u8,
}

/// A pattern that picks notes. A field that is `None` matches anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    pub id: Option<i32>,
    pub channel: Option<u8>,
    pub key: Option<u8>,
}

impl Note {
    /// A note on the first channel.
    pub fn key(key: u8) -> Self {
        Self { key, ..Self::default() }
    }
}

impl From<Note> for Notes {
    fn from(note: Note) -> Self {
        Self { id: note.id, channel: Some(note.channel), key: Some(note.key) }
    }
}

impl Notes {
    pub(crate) fn contains(&self, note: Note) -> bool {
        let id_fits = match (self.id, note.id) {
            (Some(wanted), Some(id)) => wanted == id,
            // A note without an id can be picked only by its key.
            (Some(_), None) => self.key.is_some(),
            (None, _) => true,
        };
        id_fits
            && self.channel.is_none_or(|channel| channel == note.channel)
            && self.key.is_none_or(|key| key == note.key)
    }
}

/// A host's note expression or polyphonic modulation: a value for one note alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expression {
    /// In semitones.
    Tuning,
    /// A gain, from 0 to 4.
    Volume,
    /// From −1 to 1.
    Pan,
    /// From 0 to 1.
    Pressure,
    /// From 0 to 1.
    Slide,
    /// Adds to Fold Gain, as a share of the knob's travel from −1 to 1.
    FoldGain,
    /// The same for DC Offset.
    DcOffset,
    /// The same for Load.
    Load,
}

impl Expression {
    pub(crate) const COUNT: usize = Self::Load as usize + 1;

    pub(crate) fn clamp(self, value: f64) -> f64 {
        match self {
            Self::Tuning => value.clamp(-120.0, 120.0),
            Self::Volume => value.clamp(0.0, 4.0),
            Self::Pressure | Self::Slide => value.clamp(0.0, 1.0),
            Self::Pan | Self::FoldGain | Self::DcOffset | Self::Load => value.clamp(-1.0, 1.0),
        }
    }
}

/// A message to the instrument. Values are from 0 to 1 unless they say otherwise. Those out of range
/// are clamped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    /// Velocity 0 releases the key, as in MIDI.
    NoteOn {
        note: Note,
        velocity: f64,
    },
    NoteOff(Notes),
    /// Silences notes at once, pedal or not.
    Choke(Notes),
    /// Sets an [`Expression`], in the range that it gives.
    Express {
        notes: Notes,
        what: Expression,
        value: f64,
    },
    /// Pitch bend, from −1 to 1.
    Bend {
        channel: u8,
        value: f64,
    },
    /// Channel pressure.
    Pressure {
        channel: u8,
        value: f64,
    },
    /// A MIDI control change.
    Control {
        channel: u8,
        number: u8,
        value: f64,
    },
}

/// Clamps a host's number, and takes NaN as 0.
pub(crate) fn within(value: f64, min: f64, max: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value.clamp(min, max) }
}
