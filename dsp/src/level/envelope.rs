//! The peak envelope of a channel's input. It follows a hit and its decay, but does not ripple with
//! the beating of a chord.
//!
//! Two peak holds run in series, over 48 ms and 480 ms. Each remembers the deepest dip that its input
//! has recovered from. It holds through dips of about that depth, which are beats, and lets go in a
//! deeper one, which is a decay.

use crate::signal::{CHUNK, flushed};

/// The envelope looks at the sound once in this time, and falls no faster.
pub const TICK_SECONDS: f64 = 0.001;
/// The values that a [`BeatHold`] remembers.
const SLOTS: usize = 48;
/// The period of the slowest beat that is heard as part of a tone.
pub const BEAT_SECONDS: f64 = SLOTS as f64 * TICK_SECONDS;
/// A tempered chord also swells, up to this many times more slowly.
const TICKS_PER_SWELL_SLOT: u64 = 10;
/// 3.5 dB. A steady sound swells by no more, and a level that moves this far is a transient.
pub const SWELL: f64 = 1.5;
/// The level falls only once it is this far too high, 0.5 dB, so that it comes to rest.
pub const HYSTERESIS: f64 = 1.06;

/// The largest of the last [`SLOTS`] values, none of them negative.
#[derive(Clone)]
struct RunningMax {
    /// A ring buffer.
    values: [f32; SLOTS],
    newest: usize,
    largest: f32,
}

impl RunningMax {
    const fn filled_with(value: f32) -> Self {
        Self { values: [value; SLOTS], newest: 0, largest: value }
    }

    #[inline(always)]
    fn push(&mut self, value: f32) {
        self.newest = (self.newest + 1) % SLOTS;
        let oldest = std::mem::replace(&mut self.values[self.newest], value);
        if value >= self.largest {
            self.largest = value;
        } else if oldest == self.largest {
            // The bits of positive numbers are in the same order, and are quicker to search.
            let bits = self.values.iter().fold(0, |top, value| value.to_bits().max(top));
            self.largest = f32::from_bits(bits);
        }
    }
}

/// A peak hold that lets go of a dip deeper than those that its input has lately come back from.
#[derive(Clone)]
struct BeatHold {
    /// The recent inputs.
    levels: RunningMax,
    /// For each of those, its ratio to the dip before it: how far the sound had come back up.
    rebounds: RunningMax,
    /// The lowest input since the peak.
    dip: f32,
}

impl BeatHold {
    const NEW: Self = Self {
        levels: RunningMax::filled_with(0.0),
        rebounds: RunningMax::filled_with(0.0),
        dip: 0.0,
    };

    #[inline(always)]
    fn peak(&self) -> f32 {
        self.levels.largest
    }

    #[inline(always)]
    fn remember(&mut self, level: f32) {
        let is_hit = level > SWELL as f32 * self.peak();
        if is_hit {
            // Its decay is to be followed.
            self.rebounds = RunningMax::filled_with(1.0);
        } else {
            self.rebounds.push(level.min(self.peak()) / (self.dip + 1e-12));
        }
        self.levels.push(level);
        self.dip = if level == self.peak() { level } else { self.dip.min(level) };
    }

    /// `level`, held up by at most `most_lift` times.
    #[inline(always)]
    fn held(&self, level: f32, most_lift: f32) -> f32 {
        // The square allows for a dip that is deeper than the last.
        let lift = self.rebounds.largest.powi(2).min(most_lift);
        self.peak().min(level * lift).max(level)
    }
}

#[derive(Clone)]
pub struct PeakEnvelope {
    /// The share of a tick that one chunk takes, up to 1.
    ticks_per_chunk: f64,
    /// How much of the present tick has passed, and how many came before it.
    tick_phase: f64,
    ticks: u64,
    /// The input's peak in the present tick, and in the one before.
    tick_peak: f32,
    last_tick_peak: f32,
    /// The second hold reads the first.
    beats: BeatHold,
    swells: BeatHold,
    /// The output of the holds, which the level falls towards.
    held: f64,
    level: f64,
    /// How far the level has lately moved, as a share of itself.
    movement: f64,
}

impl PeakEnvelope {
    pub fn new(rate: f64) -> Self {
        Self {
            ticks_per_chunk: (CHUNK as f64 / rate / TICK_SECONDS).min(1.0),
            tick_phase: 0.0,
            ticks: 0,
            tick_peak: 0.0,
            last_tick_peak: 0.0,
            beats: BeatHold::NEW,
            swells: BeatHold::NEW,
            held: 0.0,
            level: 0.0,
            movement: 0.0,
        }
    }

    /// Takes the `peak` of a chunk, and returns the level, which rises at once.
    #[inline(always)]
    pub fn advance(&mut self, peak: f64) -> f64 {
        self.tick_peak = self.tick_peak.max(peak as f32);
        self.tick_phase += self.ticks_per_chunk;
        if self.tick_phase >= 1.0 {
            self.tick();
        }
        self.held = self.held.max(peak);

        let old_level = self.level;
        if old_level > HYSTERESIS * self.held {
            // A small excess goes slowly, which smooths the steps from one cycle's peak to the next.
            let excess = 1.0 - self.held / old_level;
            self.level = flushed(old_level * (1.0 - excess * excess * self.ticks_per_chunk));
        }
        self.level = self.level.max(peak);

        let moved = 2.0 * (self.level - old_level).abs() / (self.level + old_level + 1e-12);
        let forgotten = self.ticks_per_chunk * (TICK_SECONDS / BEAT_SECONDS);
        self.movement = flushed(self.movement * (1.0 - forgotten) + moved);
        self.level
    }

    #[inline(always)]
    fn tick(&mut self) {
        self.tick_phase -= 1.0;
        self.ticks += 1;
        let peak = self.tick_peak.max(self.last_tick_peak);
        self.last_tick_peak = std::mem::take(&mut self.tick_peak);

        self.beats.remember(peak);
        let without_beats = self.beats.held(peak, f32::MAX);
        if self.ticks.is_multiple_of(TICKS_PER_SWELL_SLOT) {
            self.swells.remember(without_beats);
        }
        self.held = self.swells.held(without_beats, SWELL as f32).into();
    }

    /// The input's peak over the last half second or so.
    #[inline(always)]
    pub fn recent_peak(&self) -> f64 {
        let peak = self.tick_peak.max(self.beats.peak()).max(self.swells.peak());
        self.level.max(peak.into())
    }

    /// From 0 on a steady sound to 1 on a hit or its decay.
    #[inline(always)]
    pub fn transience(&self) -> f64 {
        (self.movement * (1.0 / (SWELL - 1.0))).min(1.0).powi(2)
    }
}
