//! The copies of each note: their levels, and their places in pitch and in the stereo field.

use crate::Settings;
use crate::control::{Smoother, advance_all, jump_all};
use crate::signal::smoothstep;

pub const MOST_COPIES: usize = 7;
/// Of all notes together.
pub const MOST_SOUNDING: usize = 32;
/// Copies that hardly drift would stay as a comb filter, so below this detune they merge into one.
const APART_CENTS: f64 = 2.0;

pub fn copies(settings: &Settings) -> usize {
    (settings.unison.round() as usize).clamp(1, MOST_COPIES)
}

/// In cycles from the first copy. With these phases the fundamentals add up to the power of one, and
/// a note starts without the peak that equal phases would give it.
pub fn starting_phase(copy: usize, copies: usize) -> f64 {
    (copy * (copy + copies % 2)) as f64 / (2 * copies) as f64
}

#[derive(Clone, Copy)]
pub struct UnisonCopy {
    pub gain: Smoother,
    /// From −1 for the lowest copy to 1 for the highest.
    pub place: Smoother,
}

pub struct Unison {
    pub copies: [UnisonCopy; MOST_COPIES],
    pub count: usize,
    pub detune_semitones: Smoother,
    /// 1 while there is one copy, which Spread then places by its note.
    pub is_single: Smoother,
}

impl Unison {
    pub fn new(rate: f64) -> Self {
        let knob = Smoother::knob(rate);
        Self {
            copies: [UnisonCopy { gain: knob, place: knob }; MOST_COPIES],
            count: 1,
            detune_semitones: knob,
            is_single: knob,
        }
    }

    pub fn set(&mut self, settings: &Settings, frame: usize) {
        self.count = copies(settings);
        let others = (self.count - 1) as f64;
        let apart = smoothstep(settings.unison_detune_cents / APART_CENTS) * others.min(1.0);
        let power = apart * apart / self.count as f64;
        for (index, copy) in self.copies.iter_mut().enumerate() {
            let share = if index == 0 { 1.0 - others * power } else { power };
            copy.gain.set(f64::from(index < self.count) * share.sqrt(), frame);
            copy.place.set(apart * (2.0 * index as f64 / others.max(1.0) - 1.0).min(1.0), frame);
        }
        self.detune_semitones.set(settings.unison_detune_cents / 100.0, frame);
        self.is_single.set(f64::from(self.count == 1), frame);
    }

    pub fn jump(&mut self) {
        jump_all(self.copies.iter_mut().flat_map(|copy| [&mut copy.place, &mut copy.gain]));
        jump_all([&mut self.detune_semitones, &mut self.is_single]);
    }

    /// Says whether everything was steady.
    pub fn advance(&mut self) -> bool {
        let copies = self.copies.iter_mut().flat_map(|copy| [&mut copy.place, &mut copy.gain]);
        advance_all(copies) & advance_all([&mut self.detune_semitones, &mut self.is_single])
    }

    /// How many copies, from the first, are heard in this chunk.
    pub fn heard(&self) -> usize {
        // A copy that is fading out is dropped at −100 dB.
        let is_heard =
            |copy: &UnisonCopy| copy.gain.control().first() > 1e-5 || copy.gain.target() > 0.0;
        self.copies.iter().rposition(is_heard).map_or(1, |last| last + 1)
    }
}
