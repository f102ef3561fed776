//! Events in time.

use std::ops::Range;

use crate::{Event, Note, Transport};

/// Events, timed in frames from the start of a render. Those on one frame keep their order.
#[derive(Clone, Debug, Default)]
pub struct Score {
    events: Vec<(usize, Event)>,
    /// In order of frame.
    pub(crate) songs: Vec<(usize, Transport)>,
    pub(crate) loop_beats: Option<Range<f64>>,
}

impl Score {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn push(&mut self, frame: usize, event: Event) {
        let index = self.events.partition_point(|&(other, _)| other <= frame);
        self.events.insert(index, (frame, event));
    }

    #[must_use]
    pub fn at(mut self, frame: usize, event: Event) -> Self {
        self.push(frame, event);
        self
    }

    /// Holds a key down for `frames`.
    #[must_use]
    pub fn note(self, frames: Range<usize>, note: Note) -> Self {
        self.at(frames.start, Event::NoteOn(note)).at(frames.end, Event::NoteOff(note))
    }

    /// Changes the song's tempo or position, with a transport event if `frame` is inside a block.
    #[must_use]
    pub fn song(mut self, frame: usize, song: Transport) -> Self {
        let index = self.songs.partition_point(|&(other, _)| other <= frame);
        self.songs.insert(index, (frame, song));
        self
    }

    /// Tells the plugin of a loop. Going round it is left to [`Score::song`].
    #[must_use]
    pub fn looping(self, beats: Range<f64>) -> Self {
        Self { loop_beats: Some(beats), ..self }
    }

    pub(crate) fn during(&self, frames: Range<usize>) -> &[(usize, Event)] {
        let first_from = |start| self.events.partition_point(|&(frame, _)| frame < start);
        &self.events[first_from(frames.start)..first_from(frames.end)]
    }
}
