//! The keys that are down, whether or not each has a voice, and what follows from their order and
//! timing: Note Priority, where a glide starts, overlapping repeats, and expressions sent just before
//! their notes.

use arrayvec::ArrayVec;

use super::event::{Expression, Note, Notes};
use crate::NotePriority;

/// Presses and releases this close together count as simultaneous.
const TOGETHER_SECONDS: f64 = 0.05;

/// The most keys that are remembered as down, and the most expressions that wait for their notes.
const CAPACITY: usize = 128;

/// The value of each [`Expression`], if the host has set it for this note.
pub type Expressed = [Option<f64>; Expression::COUNT];

/// One note-on, and what has been sent for it since.
#[derive(Clone, Copy, Default)]
pub struct Press {
    pub note: Note,
    /// The key's pitch in semitones.
    pub pitch: f64,
    pub velocity: f64,
    /// Counts presses, so it gives a note's age and seeds its random value.
    pub number: u64,
    pub expressed: Expressed,
    /// When the key went down. All times here are in frames.
    time: u64,
    /// The key was already down, and that earlier press has not had its release.
    overlaps: bool,
}

/// The result of [`Keys::press`].
pub struct Pressed {
    pub press: Press,
    /// The oldest note, if it had to be dropped to make room.
    pub forgotten: Option<Note>,
}

/// Where a glide starts, in semitones.
#[derive(Clone, Copy)]
pub struct Origin {
    pub pitch: f64,
    /// The bend of that note alone, by its MPE channel or its expression.
    pub own_bend: f64,
}

/// Presses that came together. A single note is a chord of one.
#[derive(Clone, Copy)]
struct Chord {
    start_time: u64,
    /// The last note before it.
    glide_origin: Option<Origin>,
}

struct ExpressionEvent {
    notes: Notes,
    what: Expression,
    value: f64,
}

#[derive(Default)]
pub struct Keys {
    together_frames: u64,
    /// Oldest first.
    pub down: ArrayVec<Press, CAPACITY>,
    presses: u64,
    /// The expressions that came at `recent_time`. A host may send one just before its note-on.
    recent_expressions: ArrayVec<ExpressionEvent, CAPACITY>,
    recent_time: u64,
    latest_chord: Option<Chord>,
    /// The note that was last given a voice.
    pub last: Option<Origin>,
}

impl Keys {
    pub fn new(rate: f64) -> Self {
        Self { together_frames: (TOGETHER_SECONDS * rate) as u64, ..Self::default() }
    }

    pub fn is_down(&self, note: Note) -> bool {
        self.down.iter().any(|press| press.note == note)
    }

    /// Adds a key to those that are down. The same note again replaces the one before it.
    pub fn press(&mut self, note: Note, pitch: f64, velocity: f64, time: u64) -> Pressed {
        let mut overlaps = false;
        if let Some(index) = self.down.iter().position(|press| press.note == note) {
            let earlier = self.down.remove(index);
            // Two simultaneous presses are one doubled note, which the first release ends.
            overlaps = time - earlier.time > self.together_frames;
        }
        let mut press = Press {
            note,
            pitch,
            velocity,
            number: self.presses,
            time,
            overlaps,
            ..Press::default()
        };
        if self.recent_time == time {
            for event in self.recent_expressions.iter().filter(|event| event.notes.contains(note)) {
                press.expressed[event.what as usize] = Some(event.value);
            }
        }
        if self.latest_chord.is_none_or(|chord| time - chord.start_time > self.together_frames) {
            self.latest_chord = Some(Chord { start_time: time, glide_origin: self.last });
        }
        self.presses += 1;
        let mut forgotten = None;
        if self.down.is_full() {
            forgotten = Some(self.down.remove(0).note);
        }
        self.down.push(press);
        Pressed { press, forgotten }
    }

    /// Uses up a note-off that belongs to the earlier press of a key that has just been repeated, as
    /// when a sequencer's notes overlap a little. Says whether this is one.
    pub fn absorb_release(&mut self, notes: Notes, time: u64) -> bool {
        if notes.key.is_none() {
            return false;
        }
        let mut matching = self.down.iter_mut().filter(|press| notes.contains(press.note));
        let Some(press) = matching.next() else { return false };
        if matching.next().is_some() {
            return false;
        }
        let is_absorbed = press.overlaps && time - press.time <= self.together_frames;
        press.overlaps = false;
        is_absorbed
    }

    /// Takes one of the keys that `is_meant` picks off the list, if there is one.
    pub fn lift_one(&mut self, is_meant: impl Fn(Note) -> bool) -> Option<Note> {
        let index = self.down.iter().position(|press| is_meant(press.note))?;
        Some(self.down.remove(index).note)
    }

    /// Sets an expression for those of `notes` that are down, or that go down at this same `time`.
    pub fn express(&mut self, notes: Notes, what: Expression, value: f64, time: u64) {
        for press in self.down.iter_mut().filter(|press| notes.contains(press.note)) {
            press.expressed[what as usize] = Some(value);
        }
        if self.recent_time != time {
            self.recent_time = time;
            self.recent_expressions.clear();
        }
        // An expression comes just before its note, so when there are too many the oldest go.
        if self.recent_expressions.is_full() {
            self.recent_expressions.remove(0);
        }
        self.recent_expressions.push(ExpressionEvent { notes, what, value });
    }

    /// The pitch that a new note glides from. The notes of a chord never glide from each other.
    pub fn glide_origin(&self) -> Option<Origin> {
        self.latest_chord.and_then(|chord| chord.glide_origin)
    }

    /// The key that a mono voice should play, of those that `is_candidate` picks.
    pub fn by_priority(
        &self,
        priority: NotePriority,
        is_candidate: impl Fn(Note) -> bool,
    ) -> Option<Press> {
        let rank = |press: &Press| match priority {
            NotePriority::Last => 0.0,
            NotePriority::Lowest => -press.pitch,
            NotePriority::Highest => press.pitch,
        };
        // Of equals, this takes the newest.
        let candidates = self.down.iter().copied().filter(|press| is_candidate(press.note));
        candidates.max_by(|a, b| rank(a).total_cmp(&rank(b)))
    }
}
