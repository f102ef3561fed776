//! The keys that are down, whether or not each has a voice.

use arrayvec::ArrayVec;

use super::event::{Expression, Note, Notes};
use crate::NotePriority;

/// Presses and releases this close together were meant to be at once.
const TOGETHER_SECONDS: f64 = 0.05;

/// What the host has set for one note alone.
pub type Expressed = [Option<f64>; Expression::COUNT];

#[derive(Clone, Copy, Default)]
pub struct Press {
    pub note: Note,
    /// The key's pitch in semitones.
    pub pitch: f64,
    pub velocity: f64,
    /// Counts presses, so it gives a note's age and seeds its random value.
    pub number: u64,
    pub expressed: Expressed,
    /// In frames, as all times here are.
    time: u64,
    /// The key was already down, and that earlier press has not had its release.
    overlaps: bool,
}

/// Where a glide starts, in semitones.
#[derive(Clone, Copy)]
pub struct Origin {
    pub pitch: f64,
    pub own_bend: f64,
}

#[derive(Default)]
pub struct Keys {
    together_frames: u64,
    /// Oldest first.
    pub down: ArrayVec<Press, 128>,
    presses: u64,
    /// The expressions given at one time, some of which may be for notes that are yet to be listed.
    early: (u64, ArrayVec<(Notes, Expression, f64), 128>),
    /// When the latest chord began, and the last note before it.
    chord: Option<(u64, Option<Origin>)>,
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

    /// The same note again replaces the one before it. Returns the press, and the oldest note if that
    /// had to be forgotten to make room.
    pub fn press(
        &mut self,
        note: Note,
        pitch: f64,
        velocity: f64,
        time: u64,
    ) -> (Press, Option<Note>) {
        let earlier = self.down.iter().position(|press| press.note == note);
        // A doubled note is no repeat, and any release ends it.
        let overlaps =
            earlier.is_some_and(|index| time - self.down.remove(index).time > self.together_frames);
        let mut press = Press {
            note,
            pitch,
            velocity,
            number: self.presses,
            time,
            overlaps,
            ..Press::default()
        };
        for &(notes, what, value) in self.early.1.iter().filter(|_| self.early.0 == time) {
            if notes.contains(note) {
                press.expressed[what as usize] = Some(value);
            }
        }
        if self.chord.is_none_or(|(start, _)| time - start > self.together_frames) {
            self.chord = Some((time, self.last));
        }
        self.presses += 1;
        let forgotten = self.down.is_full().then(|| self.down.remove(0).note);
        self.down.push(press);
        (press, forgotten)
    }

    /// Whether this release belongs to an earlier press of a key that has just been repeated, as when
    /// a sequencer's notes touch. If so, it is used up.
    pub fn absorb_release(&mut self, notes: Notes, time: u64) -> bool {
        let mut presses =
            self.down.iter_mut().filter(|press| notes.key.is_some() && notes.contains(press.note));
        match (presses.next(), presses.next()) {
            (Some(press), None) => {
                std::mem::take(&mut press.overlaps) && time - press.time <= self.together_frames
            }
            _ => false,
        }
    }

    /// Takes one of the keys that `is_meant` picks off the list, if there is one.
    pub fn lift_one(&mut self, is_meant: impl Fn(Note) -> bool) -> Option<Note> {
        let index = self.down.iter().position(|press| is_meant(press.note))?;
        Some(self.down.remove(index).note)
    }

    pub fn express(&mut self, notes: Notes, what: Expression, value: f64, time: u64) {
        for press in self.down.iter_mut().filter(|press| notes.contains(press.note)) {
            press.expressed[what as usize] = Some(value);
        }
        if std::mem::replace(&mut self.early.0, time) != time {
            self.early.1.clear();
        }
        // An expression comes just before its note, so when there are too many the oldest go.
        if self.early.1.is_full() {
            self.early.1.remove(0);
        }
        self.early.1.push((notes, what, value));
    }

    /// The pitch that a new note glides from. The notes of a chord never glide from each other.
    pub fn glide_origin(&self) -> Option<Origin> {
        self.chord.and_then(|(_, before)| before)
    }

    /// The key that a mono voice should play, of those that `is_free` picks.
    pub fn foremost(
        &self,
        priority: NotePriority,
        is_free: impl Fn(Note) -> bool,
    ) -> Option<Press> {
        let rank = |press: &Press| match priority {
            NotePriority::Last => 0.0,
            NotePriority::Lowest => -press.pitch,
            NotePriority::Highest => press.pitch,
        };
        // Of equals, this takes the newest.
        let free = self.down.iter().copied().filter(|press| is_free(press.note));
        free.max_by(|a, b| rank(a).total_cmp(&rank(b)))
    }
}
