//! The low-frequency oscillator, free or locked to the song.

use super::{Change, Lag, pole_coefficient};
use crate::signal::{Block, CHUNK, Control, array};
use crate::simd::sin_cycles_all;
use crate::{LfoSettings, LfoShape, noise};

/// The time constant that rounds an edge is this share of a cycle, within these limits.
const EDGE_CYCLES: f64 = 0.004;
const SHORTEST_EDGE_SECONDS: f64 = 0.000_25;
const LONGEST_EDGE_SECONDS: f64 = 0.002;
/// Smoothing scales that time for the shapes that jump, but not below this, where the edge would alias,
/// and not above this share of a cycle, where the wave would shrink.
const LEAST_SCALED_EDGE_SECONDS: f64 = 0.000_19;
const MOST_SCALED_EDGE_CYCLES: f64 = 0.05;
/// The tempo until the host gives one.
const DEFAULT_BEATS_PER_SECOND: f64 = 2.0;

/// What the host says about the song.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    pub beats_per_minute: Option<f64>,
    /// The position in quarter notes, while playing.
    pub beats: Option<f64>,
}

impl LfoShape {
    /// The waveform, from −1 to 1, after a number of cycles.
    pub fn at(self, cycles: f64) -> f64 {
        let phase = |cycles: f64| cycles - cycles.floor();
        match self {
            Self::Sine => (std::f64::consts::TAU * cycles).sin(),
            Self::Triangle => 1.0 - (4.0 * phase(cycles + 0.25) - 2.0).abs(),
            Self::Saw => 2.0 * phase(cycles) - 1.0,
            Self::Square if phase(cycles) < 0.5 => 1.0,
            Self::Square => -1.0,
            Self::Random => noise(cycles.floor() as i64 as u64),
        }
    }
}

/// The LFO that all voices share.
pub struct Lfo {
    rate: f64,
    settings: LfoSettings,
    /// See [`Change::slowness`].
    slowness: f64,
    beats_per_second: f64,
    /// The song's position and the unsynced phase, both at frame `filled` of the coming chunk.
    beats: f64,
    free_cycles: f64,
    /// The phase at each frame of the coming chunk, known before frame `filled`.
    cycles: Block,
    filled: usize,
    /// As the last chunk ended.
    cycles_per_frame: f64,
    /// Rounds off edges, and jumps from a change of shape or song position. None while unused.
    lag: Option<Lag>,
}

impl Lfo {
    pub fn new(rate: f64, settings: LfoSettings) -> Self {
        Self {
            rate,
            settings,
            slowness: 1.0,
            beats_per_second: DEFAULT_BEATS_PER_SECOND,
            beats: 0.0,
            free_cycles: 0.0,
            cycles: [0.0; CHUNK],
            filled: 0,
            cycles_per_frame: 0.0,
            lag: None,
        }
    }

    pub fn set(&mut self, settings: LfoSettings, change: Change) {
        self.slowness = change.slowness;
        if settings != self.settings {
            self.fill_until(change.frame());
            self.settings = settings;
        }
    }

    /// While the song is stopped, a synced LFO runs on at its tempo.
    pub fn follow(&mut self, transport: Transport, frame: usize) {
        let tempo = transport.beats_per_minute.filter(|tempo| (1.0..=1e4).contains(tempo));
        let beats_per_second = tempo.map_or(self.beats_per_second, |tempo| tempo / 60.0);
        // Hosts round the position, and following their rounding would depend on the block size.
        let now = self.beats + (frame - self.filled) as f64 * self.beats_per_second / self.rate;
        let jump = transport.beats.filter(|beats| (1e-4..1e9).contains(&(beats - now).abs()));
        if beats_per_second != self.beats_per_second || jump.is_some() {
            self.fill_until(frame);
            self.beats_per_second = beats_per_second;
            self.beats = jump.unwrap_or(self.beats);
        }
    }

    /// Called only at changes and as chunks end, so that no rounding depends on the block size.
    fn fill_until(&mut self, end: usize) {
        let start = match self.settings.sync {
            true => self.beats / self.settings.division.beats(),
            false => self.free_cycles,
        };
        let step = self.hz() / self.rate;
        for (phase, frames) in self.cycles[self.filled..end].iter_mut().zip(0..) {
            *phase = start + step * f64::from(frames);
        }
        self.skip_until(end);
    }

    fn skip_until(&mut self, end: usize) {
        let seconds = (end - self.filled) as f64 / self.rate;
        self.beats += seconds * self.beats_per_second;
        self.free_cycles += seconds * self.settings.rate_hz;
        self.filled = end;
    }

    /// Runs the gathered chunk. Unless the output `is_wanted`, only the phase is kept.
    pub fn advance(&mut self, is_wanted: bool) {
        self.cycles_per_frame = self.hz() / self.rate;
        if is_wanted {
            self.fill_until(CHUNK);
            let mut lag = self.lag;
            self.render(&self.cycles, &mut lag);
            self.lag = lag;
        } else {
            self.skip_until(CHUNK);
            self.lag = None;
        }
        self.filled = 0;
    }

    fn hz(&self) -> f64 {
        match self.settings.sync {
            true => self.beats_per_second / self.settings.division.beats(),
            false => self.settings.rate_hz,
        }
    }

    /// Runs the waveform at the phases `cycles` through `lag`, which it starts if need be.
    fn render(&self, cycles: &Block, lag: &mut Option<Lag>) {
        let values = match self.settings.shape {
            LfoShape::Sine => sin_cycles_all(*cycles),
            shape => cycles.map(|cycles| shape.at(cycles)),
        };
        let pole = pole_coefficient(self.edge_seconds(), self.rate);
        lag.get_or_insert(Lag::at(values[0])).run(&values, pole);
    }

    /// The time constant that rounds an edge.
    fn edge_seconds(&self) -> f64 {
        let period = 1.0 / self.hz();
        let usual = (EDGE_CYCLES * period).clamp(SHORTEST_EDGE_SECONDS, LONGEST_EDGE_SECONDS);
        if matches!(self.settings.shape, LfoShape::Sine | LfoShape::Triangle) {
            return usual;
        }
        let longest = usual.max(MOST_SCALED_EDGE_CYCLES * period);
        (usual * self.slowness).clamp(LEAST_SCALED_EDGE_SECONDS, longest)
    }

    /// The chunk that was last run, from −1 to 1.
    pub fn control(&self) -> &Control {
        self.lag.as_ref().map_or(&Control::Steady(0.0), Lag::control)
    }
}

/// Where a note's LFO starts again, in the coming chunk.
#[derive(Clone, Copy)]
struct Restart {
    frame: usize,
    cycles: f64,
}

/// One note's own LFO, with the shape and speed of the shared one.
#[derive(Clone, Copy, Default)]
pub struct NoteLfo {
    cycles: f64,
    restart: Option<Restart>,
    lag: Option<Lag>,
}

impl NoteLfo {
    /// Each `seed` starts at a whole cycle of its own, and so has other random values.
    pub fn restart(&mut self, frame: usize, seed: u64) {
        let cycles = ((seed % 4096) << 12) as f64;
        // With no past to go on from, the first value must already be the new one.
        if self.lag.is_none() {
            self.cycles = cycles;
        }
        self.restart = Some(Restart { frame, cycles });
    }

    /// Runs one chunk. Unless the output `is_wanted`, only the phase is kept.
    #[inline(always)]
    pub fn advance(&mut self, shared: &Lfo, is_wanted: bool) {
        let step = shared.cycles_per_frame;
        let before = self.cycles;
        let start = self.restart.take().unwrap_or(Restart { frame: 0, cycles: before });
        self.cycles = start.cycles + step * (CHUNK - start.frame) as f64;
        if !is_wanted {
            self.lag = None;
            return;
        }
        let phase_at = |frame: usize| match frame.checked_sub(start.frame) {
            Some(frames) => start.cycles + step * frames as f64,
            None => before + step * frame as f64,
        };
        shared.render(&array(phase_at), &mut self.lag);
    }

    /// The chunk that was last run, if it was wanted.
    pub fn control(&self) -> Option<&Control> {
        self.lag.as_ref().map(Lag::control)
    }
}
