//! The low-frequency oscillator, free or locked to the song.

use super::{Lag, pole_coefficient};
use crate::signal::{Block, CHUNK, Control, array};
use crate::simd::sin_cycles_all;
use crate::{LfoSettings, LfoShape, noise};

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

pub struct Lfo {
    rate: f64,
    settings: LfoSettings,
    beats_per_second: f64,
    beats: f64,
    free_cycles: f64,
    /// The position at each frame of the chunk, known up to `filled`.
    cycles: Block,
    filled: usize,
    /// In cycles per frame, as the last chunk ended.
    step: f64,
    /// Rounds off edges, and jumps from a change of shape or song position.
    lag: Option<Lag>,
}

impl Lfo {
    pub fn new(rate: f64, settings: LfoSettings) -> Self {
        let (beats, free_cycles, cycles) = (0.0, 0.0, [0.0; CHUNK]);
        Self {
            rate,
            settings,
            beats_per_second: 2.0,
            beats,
            free_cycles,
            cycles,
            filled: 0,
            step: 0.0,
            lag: None,
        }
    }

    pub fn set(&mut self, settings: LfoSettings, frame: usize) {
        if settings != self.settings {
            self.fill(frame);
            self.settings = settings;
        }
    }

    /// While the song is stopped, a synced LFO runs on at its tempo.
    pub fn follow(&mut self, transport: Transport, frame: usize) {
        let tempo = transport.beats_per_minute.filter(|tempo| (1.0..=1e4).contains(tempo));
        let speed = tempo.map_or(self.beats_per_second, |tempo| tempo / 60.0);
        // Hosts round the position, and following their rounding would depend on the block size.
        let now = self.beats + (frame - self.filled) as f64 * self.beats_per_second / self.rate;
        let jump = transport.beats.filter(|beats| (1e-4..1e9).contains(&(beats - now).abs()));
        if speed != self.beats_per_second || jump.is_some() {
            self.fill(frame);
            (self.beats_per_second, self.beats) = (speed, jump.unwrap_or(self.beats));
        }
    }

    /// Called only at changes and as chunks end, so that no rounding depends on the block size.
    fn fill(&mut self, end: usize) {
        let (beats, cycles) =
            (self.beats_per_second / self.rate, self.settings.rate_hz / self.rate);
        let [start, step] = match self.settings.sync {
            true => [self.beats, beats].map(|beats| beats / self.settings.division.beats()),
            false => [self.free_cycles, cycles],
        };
        for (position, frames) in self.cycles[self.filled..end].iter_mut().zip(0..) {
            *position = start + step * f64::from(frames);
        }
        self.run_on(end);
    }

    fn run_on(&mut self, end: usize) {
        let seconds = (end - std::mem::replace(&mut self.filled, end)) as f64 / self.rate;
        self.beats += seconds * self.beats_per_second;
        self.free_cycles += seconds * self.settings.rate_hz;
    }

    /// Ends the chunk. When the output is not `wanted`, only the phase is kept.
    pub fn advance(&mut self, wanted: bool) {
        self.step = self.hz() / self.rate;
        if !wanted {
            self.run_on(CHUNK);
            (self.filled, self.lag) = (0, None);
            return;
        }
        self.fill(CHUNK);
        self.filled = 0;
        let mut lag = self.lag;
        self.run(&self.cycles, &mut lag);
        self.lag = lag;
    }

    fn hz(&self) -> f64 {
        match self.settings.sync {
            true => self.beats_per_second / self.settings.division.beats(),
            false => self.settings.rate_hz,
        }
    }

    /// Runs the waveform at `cycles` through `lag`, which it starts if need be.
    fn run(&self, cycles: &Block, lag: &mut Option<Lag>) {
        let values = match self.settings.shape {
            LfoShape::Sine => sin_cycles_all(*cycles),
            shape => cycles.map(|cycles| shape.at(cycles)),
        };
        let seconds = (0.004 / self.hz()).clamp(0.000_25, 0.002);
        lag.get_or_insert(Lag::at(values[0])).run(&values, pole_coefficient(seconds, self.rate));
    }

    /// The last chunk, from −1 to 1.
    pub fn control(&self) -> &Control {
        self.lag.as_ref().map_or(&Control::Steady(0.0), Lag::control)
    }
}

/// One note's own LFO, with the shape and speed of the common one.
#[derive(Clone, Copy, Default)]
pub struct NoteLfo {
    cycles: f64,
    /// The frame of the coming chunk at which it starts again, and the cycle from which it does.
    restart: Option<(usize, f64)>,
    lag: Option<Lag>,
}

impl NoteLfo {
    /// Each `seed` starts at a whole cycle of its own, and so has other random values.
    pub fn restart(&mut self, frame: usize, seed: u64) {
        let start = ((seed % 4096) << 12) as f64;
        // With no past to go on from, the first value must already be the new one.
        if self.lag.is_none() {
            self.cycles = start;
        }
        self.restart = Some((frame, start));
    }

    /// Runs one chunk. When the output is not `wanted`, only the phase is kept.
    #[inline(always)]
    pub fn advance(&mut self, common: &Lfo, wanted: bool) {
        let (step, before) = (common.step, self.cycles);
        let (from, start) = self.restart.take().unwrap_or((0, before));
        self.cycles = start + step * (CHUNK - from) as f64;
        if !wanted {
            self.lag = None;
            return;
        }
        let at = |frame: usize| match frame.checked_sub(from) {
            Some(frames) => start + step * frames as f64,
            None => before + step * frame as f64,
        };
        common.run(&array(at), &mut self.lag);
    }

    /// The chunk that was last run, if it was wanted.
    pub fn control(&self) -> Option<&Control> {
        self.lag.as_ref().map(Lag::control)
    }
}
