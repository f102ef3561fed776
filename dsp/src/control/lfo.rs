//! The low-frequency oscillators, free or locked to the song.

use super::{Change, Lag, pole_coefficient};
use crate::signal::{Block, CHUNK, Control, array, smoothstep};
use crate::simd::sin_cycles_all;
use crate::{LfoShape, LfoWave, ModLfo, ModSource, ModTarget, Settings, noise};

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

impl LfoWave {
    /// The waveform, from −1 to 1, after a number of cycles.
    pub fn at(self, cycles: f64) -> f64 {
        let phase = |cycles: f64| cycles - cycles.floor();
        let random = |cycles: f64| noise(cycles.floor() as i64 as u64);
        match self {
            Self::Sine => (std::f64::consts::TAU * cycles).sin(),
            Self::Triangle => 1.0 - (4.0 * phase(cycles + 0.25) - 2.0).abs(),
            Self::Saw => 2.0 * phase(cycles) - 1.0,
            Self::Square if phase(cycles) < 0.5 => 1.0,
            Self::Square => -1.0,
            Self::Random => random(cycles),
            Self::Drift => {
                let from = random(cycles);
                from + (random(cycles + 1.0) - from) * smoothstep(phase(cycles))
            }
        }
    }

    fn has_edges(self) -> bool {
        matches!(self, Self::Saw | Self::Square | Self::Random)
    }
}

impl LfoShape {
    /// The waveform, from −1 to 1, after a number of cycles.
    pub fn at(self, cycles: f64) -> f64 {
        LfoWave::from(self).at(cycles)
    }
}

/// Which of the LFOs.
#[derive(Clone, Copy)]
pub struct LfoId {
    pub source: ModSource,
    pub rate_target: ModTarget,
    pub settings: fn(&Settings) -> ModLfo,
    pub is_retriggered: fn(&Settings) -> bool,
    /// Whole cycles that are added to its phase, to give it random values of its own.
    pub random_offset: f64,
}

pub const LFOS: [LfoId; 2] = [
    LfoId {
        source: ModSource::Lfo,
        rate_target: ModTarget::LfoRate,
        settings: |settings| settings.lfo.into(),
        is_retriggered: |settings| settings.lfo_retrigger,
        random_offset: 0.0,
    },
    LfoId {
        source: ModSource::Lfo2,
        rate_target: ModTarget::Lfo2Rate,
        settings: |settings| settings.lfo_2,
        is_retriggered: |settings| settings.lfo_2_retrigger,
        random_offset: 2048.0,
    },
];

/// An LFO that all voices, or both channels, share.
pub struct Lfo {
    pub id: LfoId,
    rate: f64,
    settings: ModLfo,
    /// See [`Change::slowness`].
    slowness: f64,
    /// How many times faster than its knob a route makes it. A synced LFO ignores this.
    pub speed: f64,
    beats_per_second: f64,
    /// The song's position and the unsynced phase, both at frame `filled` of the coming chunk.
    beats: f64,
    free_cycles: f64,
    /// The phase at each frame of the coming chunk, known before frame `filled`.
    cycles: Block,
    filled: usize,
    /// Rounds off edges, and jumps from a change of shape or song position. None while unused.
    lag: Option<Lag>,
}

impl Lfo {
    pub fn new(id: LfoId, rate: f64, settings: &Settings) -> Self {
        Self {
            id,
            rate,
            settings: (id.settings)(settings),
            slowness: 1.0,
            speed: 1.0,
            beats_per_second: DEFAULT_BEATS_PER_SECOND,
            beats: 0.0,
            free_cycles: 0.0,
            cycles: [0.0; CHUNK],
            filled: 0,
            lag: None,
        }
    }

    pub fn set(&mut self, settings: &Settings, change: Change) {
        let settings = (self.id.settings)(settings);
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

    /// In cycles, at frame `filled`. After [`Lfo::advance`], that is the start of the coming chunk.
    pub fn phase(&self) -> f64 {
        let cycles = match self.settings.sync {
            true => self.beats / self.settings.division.beats(),
            false => self.free_cycles,
        };
        cycles + self.id.random_offset
    }

    /// Called only at changes and as chunks end, so that no rounding depends on the block size.
    fn fill_until(&mut self, end: usize) {
        let start = self.phase();
        let step = self.cycles_per_frame(self.speed);
        for (phase, frames) in self.cycles[self.filled..end].iter_mut().zip(0..) {
            *phase = start + step * f64::from(frames);
        }
        self.skip_until(end);
    }

    #[inline(always)]
    fn skip_until(&mut self, end: usize) {
        let seconds = (end - self.filled) as f64 / self.rate;
        self.beats += seconds * self.beats_per_second;
        self.free_cycles += seconds * self.settings.rate_hz * self.speed;
        self.filled = end;
    }

    /// Runs the gathered chunk. Unless the output `is_wanted`, only the phase is kept.
    #[inline(always)]
    pub fn advance(&mut self, is_wanted: bool) {
        if is_wanted {
            self.fill_until(CHUNK);
            let mut lag = self.lag;
            self.render(&self.cycles, self.speed, &mut lag);
            self.lag = lag;
        } else {
            self.skip_until(CHUNK);
            self.lag = None;
        }
        self.filled = 0;
    }

    /// Runs the last chunk again through `lag`, with its phase behind by `delay_cycles`. Without a
    /// delay, or while the LFO is unused, `lag` becomes a copy of the LFO's own,
    /// ready for when there is a delay.
    pub fn render_delayed(&self, delay_cycles: &Control, lag: &mut Option<Lag>) {
        if delay_cycles.is(0.0) || self.lag.is_none() {
            *lag = self.lag;
            return;
        }
        let delays = delay_cycles.frames();
        self.render(&array(|frame| self.cycles[frame] - delays[frame]), self.speed, lag);
    }

    fn hz(&self, speed: f64) -> f64 {
        match self.settings.sync {
            true => self.beats_per_second / self.settings.division.beats(),
            false => self.settings.rate_hz * speed,
        }
    }

    pub fn cycles_per_frame(&self, speed: f64) -> f64 {
        self.hz(speed) / self.rate
    }

    /// Runs the waveform at the phases `cycles` through `lag`, which it starts if need be.
    pub fn render(&self, cycles: &Block, speed: f64, lag: &mut Option<Lag>) {
        let values = match self.settings.shape {
            LfoWave::Sine => sin_cycles_all(*cycles),
            shape => cycles.map(|cycles| shape.at(cycles)),
        };
        let pole = pole_coefficient(self.edge_seconds(speed), self.rate);
        lag.get_or_insert(Lag::at(values[0])).run(&values, pole);
    }

    /// The time constant that rounds an edge.
    fn edge_seconds(&self, speed: f64) -> f64 {
        let period = 1.0 / self.hz(speed);
        let usual = (EDGE_CYCLES * period).clamp(SHORTEST_EDGE_SECONDS, LONGEST_EDGE_SECONDS);
        if !self.settings.shape.has_edges() {
            return usual;
        }
        let longest = usual.max(MOST_SCALED_EDGE_CYCLES * period);
        (usual * self.slowness).clamp(LEAST_SCALED_EDGE_SECONDS, longest)
    }

    /// The chunk that was last run, from −1 to 1.
    #[inline(always)]
    pub fn control(&self) -> &Control {
        self.lag.as_ref().map_or(&Control::Steady(0.0), Lag::control)
    }

    /// The waveform at a phase, for display. Unlike [`Lfo::control`], it is known while unused.
    pub fn value_at(&self, cycles: f64) -> f64 {
        self.settings.shape.at(cycles)
    }
}
