//! The level of a channel's input: quick on a hit and on its decay, and still on a chord.
//!
//! A chord's beats come back up, and a decay does not. So the level stays at the recent peak for as
//! long as the sound dips no deeper than it has lately come back from.

use crate::signal::{CHUNK, flushed};

/// The follower looks at the sound this often, and falls no faster.
pub const QUICK_SECONDS: f64 = 0.001;
/// The slowest beat that is heard as part of a tone, in slots of the quick time.
const SLOTS: usize = 48;
pub const MEMORY_SECONDS: f64 = SLOTS as f64 * QUICK_SECONDS;
/// A tempered chord also swells, up to this many times more slowly.
const SWELL_SLOTS: u64 = 10;
/// 3.5 dB. A steady sound swells by no more, and a level that moves this far is wholly changing.
pub const SWELL: f64 = 1.5;
/// The level falls only once it is this far too high, 0.5 dB, so that it comes to rest.
pub const SLACK: f64 = 1.06;

/// Holds a level through the dips that come back within its memory.
#[derive(Clone)]
struct Hold {
    /// For each slot of the memory: the level, and how many times it had risen since its last dip.
    slots: [[f32; SLOTS]; 2],
    newest: usize,
    highest: [f32; 2],
    dip: f32,
}

impl Hold {
    const NEW: Self = Self { slots: [[0.0; SLOTS]; 2], newest: 0, highest: [0.0; 2], dip: 0.0 };

    /// With `is_due`, `level` starts a new slot. It is never held more than `most` times too high.
    #[inline(always)]
    fn advance(&mut self, level: f32, is_due: bool, most: f32) -> f32 {
        if is_due {
            let ([levels, rebounds], [high, _]) = (&mut self.slots, self.highest);
            self.newest = (self.newest + 1) % SLOTS;
            levels[self.newest] = level;
            rebounds[self.newest] = level.min(high) / (self.dip + 1e-12);
            if level > SWELL as f32 * high {
                // A hit is no beat, and its decay is to be followed.
                rebounds.fill(1.0);
            }
            // The bits of positive numbers are in their order, and are quicker to search.
            let top = |all: &[f32]| all.iter().fold(0, |top, x| x.to_bits().max(top));
            self.highest = [top(levels), top(rebounds)].map(f32::from_bits);
            self.dip = if level == self.highest[0] { level } else { self.dip.min(level) };
        }
        // The square leaves room for a dip that is deeper than the last.
        let [high, depth] = self.highest;
        high.min(level * (depth * depth).min(most)).max(level)
    }
}

#[derive(Clone)]
pub struct Follower {
    /// In a chunk, the share of the quick time that passes.
    pub pace: f64,
    /// How far the newest slot has been filled, and how many have been.
    filled: f64,
    slots: u64,
    /// The peaks of the newest slot and of the one before.
    slot_peaks: [f32; 2],
    holds: [Hold; 2],
    ceiling: f64,
    level: f64,
    /// How far the level has lately moved, as a share of itself.
    movement: f64,
}

impl Follower {
    pub fn new(rate: f64) -> Self {
        let (pace, holds) = ((CHUNK as f64 / rate / QUICK_SECONDS).min(1.0), [Hold::NEW; 2]);
        let (filled, slots, slot_peaks, ceiling, level, movement) = Default::default();
        Self { pace, filled, slots, slot_peaks, holds, ceiling, level, movement }
    }

    /// Takes the `peak` of a chunk, and returns the level, which rises at once.
    #[inline(always)]
    pub fn advance(&mut self, peak: f64) -> f64 {
        self.slot_peaks[0] = self.slot_peaks[0].max(peak as f32);
        self.filled += self.pace;
        if self.filled >= 1.0 {
            (self.filled, self.slots) = (self.filled - 1.0, self.slots + 1);
            let [now, before] = self.slot_peaks;
            let is_due = self.slots.is_multiple_of(SWELL_SLOTS);
            let beatless = self.holds[0].advance(now.max(before), true, f32::MAX);
            self.ceiling = self.holds[1].advance(beatless, is_due, SWELL as f32).into();
            self.slot_peaks = [0.0, now];
        }
        self.ceiling = self.ceiling.max(peak);
        let (old, excess) = (self.level, 1.0 - self.ceiling / (self.level + 1e-30));
        if old > SLACK * self.ceiling {
            // A small excess goes slowly, which smooths the steps from one cycle's peak to the next.
            self.level = flushed(old * (1.0 - excess * excess * self.pace));
        }
        self.level = self.level.max(peak);
        let moved = 2.0 * (self.level - old).abs() / (self.level + old + 1e-12);
        let calming = self.pace * (QUICK_SECONDS / MEMORY_SECONDS);
        self.movement = flushed(self.movement * (1.0 - calming) + moved);
        self.level
    }

    /// The peak of the last half second or so.
    #[inline(always)]
    pub fn recent_peak(&self) -> f64 {
        self.level.max(self.holds[0].highest[0].max(self.holds[1].highest[0]).into())
    }

    /// From 0 for a steady sound to 1 for a hit or its decay.
    #[inline(always)]
    pub fn change(&self) -> f64 {
        (self.movement * (1.0 / (SWELL - 1.0))).min(1.0).powi(2)
    }
}
