//! The pool of voices: which are stolen, which are rendered, and when a note has ended.

use arrayvec::ArrayVec;

use super::{Keyboard, MOST_ENDED, POLYPHONY, SLOTS};
use crate::instrument::event::Note;
use crate::instrument::stealing::least_missed;
use crate::instrument::unison;
use crate::instrument::voice::State;

impl Keyboard {
    /// The notes that can sound at once in Poly.
    pub fn polyphony(&self) -> usize {
        POLYPHONY.min(unison::MOST_SOUNDING / unison::count(&self.settings))
    }

    /// Picks the slots to render in this chunk, and the one that the monitor shows.
    ///
    /// At most twice the polyphony runs, which bounds the cost. A stolen voice's fade is never cut
    /// short, so beyond that number a new note waits for a fade to end, which takes 5 ms at most.
    pub fn schedule_voices(&mut self) {
        if !self.needs_scheduling {
            return;
        }
        let in_use = || (0..SLOTS).filter(|&slot| self.voices[slot].state != State::Free);
        let mut excess = in_use().count().saturating_sub(2 * self.polyphony());
        self.needs_scheduling = excess > 0;
        let mut running = ArrayVec::new();
        for slot in in_use() {
            if excess > 0 && self.voices[slot].is_new {
                excess -= 1;
            } else {
                running.push(slot);
            }
        }
        self.running = running;
        self.assign_chains();
        self.shown = self.lead();
    }

    /// Gives each new running voice the lowest chain index that no other has.
    fn assign_chains(&mut self) {
        // A bit for each chain index.
        let mut taken = 0_u32;
        for &slot in &self.running {
            if !self.voices[slot].is_new {
                taken |= 1 << self.voices[slot].chain_index;
            }
        }
        for &slot in &self.running {
            if self.voices[slot].is_new {
                self.voices[slot].chain_index = taken.trailing_ones() as usize;
                // Sets the lowest clear bit.
                taken |= taken.wrapping_add(1);
            }
        }
    }

    /// Steals voices until `notes` more can sound.
    pub(super) fn make_room(&mut self, notes: usize) {
        let sounding = self.voices.iter().filter(|voice| voice.state > State::Stolen).count();
        for _ in self.polyphony()..sounding + notes {
            if let Some(slot) = least_missed(&self.voices) {
                self.steal(slot);
            }
        }
    }

    /// Fades a voice out, or frees it at once if it has not yet been heard. Its key counts as lifted.
    pub(super) fn steal(&mut self, slot: usize) {
        let frame = self.frame();
        let voice = &mut self.voices[slot];
        if voice.state == State::Held {
            self.keys.lift_one(|note| note == voice.press.note);
        }
        if voice.is_new {
            self.free(slot);
        } else {
            voice.steal(frame);
        }
    }

    pub fn free(&mut self, slot: usize) {
        self.needs_scheduling = true;
        if self.voices[slot].state != State::Free {
            self.voices[slot].state = State::Free;
            self.end_if_over(self.voices[slot].press.note);
        }
    }

    /// Whether a voice has `note`, in the state `at_least` or a later one in the order of [`State`].
    pub(super) fn has_voice(&self, note: Note, at_least: State) -> bool {
        self.voices.iter().any(|voice| voice.state >= at_least && voice.press.note == note)
    }

    /// Reports `note` as ended, if its key is up and no voice has it.
    pub(super) fn end_if_over(&mut self, note: Note) {
        let is_over = !self.keys.is_down(note) && !self.has_voice(note, State::Stolen);
        if is_over && self.ended.len() < MOST_ENDED {
            self.ended.push(note);
        }
    }
}
