//! Tells a CLAP host which notes have ended.

use nice_plug::midi::{Channel, Key, VoiceID};
use nice_plug::prelude::NoteEvent;
use westfold_dsp::Note;

/// As many as the instrument keeps.
const CAPACITY: usize = 8192;

/// The notes that ended in the last block. nice-plug writes the editor's changes after our events
/// but stamps them with the block's first frame, so only events on that frame keep the list in
/// order. An end must not be early, so it waits for the next block.
pub struct NoteEnds {
    waiting: Vec<Note>,
    /// The notes of this block that never reached the instrument, and so ended at once.
    unplayed: Vec<Note>,
}

impl NoteEnds {
    pub fn new() -> Self {
        Self { waiting: Vec::with_capacity(CAPACITY), unplayed: Vec::with_capacity(CAPACITY) }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
        self.unplayed.clear();
    }

    /// For a note that the instrument is not given, and so will not report.
    pub fn add_unplayed(&mut self, note: Note) {
        if self.unplayed.len() < CAPACITY {
            self.unplayed.push(note);
        }
    }

    /// For a note that is struck again: the host would take the old one's end for the new one's.
    pub fn withdraw(&mut self, note: Note) {
        self.waiting.retain(|&waiting| waiting != note);
        self.unplayed.retain(|&unplayed| unplayed != note);
    }

    /// Sends the last block's ends, and keeps those that have `ended` in this one.
    pub fn pass_on(&mut self, ended: impl Iterator<Item = Note>, send: impl FnMut(NoteEvent<()>)) {
        self.waiting.drain(..).map(note_end).for_each(send);
        self.waiting.extend(ended.chain(self.unplayed.drain(..)).take(CAPACITY));
    }
}

fn note_end(note: Note) -> NoteEvent<()> {
    NoteEvent::VoiceTerminated {
        timing: 0,
        voice_id: note.id.map_or(VoiceID::Wildcard, VoiceID::ID),
        channel: Channel::Number(note.channel),
        key: Key::Number(note.key),
    }
}
