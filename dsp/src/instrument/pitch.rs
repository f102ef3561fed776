//! A voice's glide, and the phases of its carrier and modulator.

use std::f64::consts::{LN_2, TAU};

use crate::control::{Lag, pole_coefficient};
use crate::oscillator::Motion;
use crate::signal::{Block, CHUNK, Control, Phase, Polyline, smoothstep};
use crate::simd::{self, Simd, SimdBase};

/// At 100 %, FM swings the frequency by this many times the note's.
const FM_DEVIATION: f64 = 4.0;

/// Moves to each new key in a straight line.
#[derive(Clone, Copy, Default)]
pub struct Glide {
    key: f64,
    target: f64,
    /// Semitones per frame, and the frame of the coming chunk from which they apply.
    speed: f64,
    from_frame: usize,
    /// Even a jump takes a millisecond or two, or the waveform would have a corner.
    lag: Lag,
}

impl Glide {
    pub fn at(key: f64) -> Self {
        Self { key, target: key, lag: Lag::at(key), ..Self::default() }
    }

    pub fn to(&mut self, key: f64, frames: f64, frame: usize) {
        (self.target, self.from_frame) = (key, frame);
        self.speed = (key - self.key).abs() / frames.max(1.0);
    }

    /// Moves the whole glide by `semitones`.
    pub fn shift(&mut self, semitones: f64, frame: usize) {
        (self.key, self.target, self.from_frame) =
            (self.key + semitones, self.target + semitones, frame);
    }

    /// Moves where it is, and where it has been, by `semitones` at once.
    pub fn jump_by(&mut self, semitones: f64) {
        self.key += semitones;
        self.lag.remap(|key| key + semitones);
    }

    #[inline(always)]
    pub fn advance(&mut self, rate: f64) -> &Control {
        if self.key == self.target && self.lag.control().is(self.key) {
            return self.lag.control();
        }
        let mut keys: Block = [self.key; CHUNK];
        for key in &mut keys[std::mem::take(&mut self.from_frame)..] {
            self.key = self.target.clamp(self.key - self.speed, self.key + self.speed);
            *key = self.key;
        }
        self.lag.run(&keys, pole_coefficient(0.0005, rate))
    }

    /// The chunk that was last run.
    pub fn control(&self) -> &Control {
        self.lag.control()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Phases {
    carrier: f64,
    modulator: f64,
    /// The frame of the coming chunk at which the note starts.
    start_frame: usize,
    /// The last frequency and its logarithm, which a held note need not work out again.
    held: (f64, f64),
}

/// The controls of an oscillator, in their own units.
pub struct PitchControls<'a> {
    pub key: &'a Control,
    pub shape: &'a Control,
    pub fm_amount: &'a Control,
    pub fm_ratio: &'a Control,
}

impl Phases {
    pub fn starting_at(start_frame: usize) -> Self {
        Self { start_frame, held: (0.0, 1.0), ..Self::default() }
    }

    /// The modulator is as far on as the carrier, so that the waveform is the same.
    pub fn ahead_by(self, cycles: f64, fm_ratio: f64) -> Self {
        let (carrier, modulator) = (self.carrier + cycles, self.modulator + cycles * fm_ratio);
        Self { carrier, modulator, ..self }
    }

    /// Sets `motion`, and returns a gain that fades out notes too high to play.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        tuning: &PitchControls,
        rate: f64,
        motion: &mut Motion,
    ) -> Control {
        let highest_hz = (0.48 * rate).min(21_000.0);

        let ln_hz = tuning.key.map(|key| (key - 69.0) * (LN_2 / 12.0) + 440f64.ln());
        let hz = match self.held {
            (held, hz) if ln_hz.is(held) => Control::Steady(hz),
            _ => ln_hz.map_vectors(
                simd,
                #[inline(always)]
                |ln_hz| simd::exp(ln_hz).min(highest_hz),
            ),
        };
        self.held = (ln_hz.last(), hz.last());
        let (steps, start) =
            (hz.map(|hz| hz * (1.0 / rate)), std::mem::take(&mut self.start_frame));
        run(&mut self.carrier, &steps, start, &mut motion.phase);
        run(&mut self.modulator, &steps.times(tuning.fm_ratio), start, &mut motion.fm_phase);
        // Linear FM, written as the phase shift that it adds up to, so that the pitch cannot drift.
        let deviation = tuning.fm_amount.map(|amount| FM_DEVIATION * amount);
        motion.shape.set(tuning.shape);
        motion.fm_cycles.set(&match deviation.is(0.0) {
            true => Control::Steady(0.0),
            false => deviation.zip(tuning.fm_ratio, |deviation, ratio| deviation / (TAU * ratio)),
        });
        motion.fm_reach.set(&deviation.map(|deviation| 1.0 + deviation));
        motion.fm_ratio = tuning.fm_ratio.last();
        motion.hz.set(&hz);
        motion.ln_hz.set(&ln_hz);
        hz.map(|hz| smoothstep((highest_hz - hz) * (10.0 / highest_hz)))
    }
}

/// Runs a phase through a chunk from frame `start`, at `steps` cycles to the frame.
#[inline(always)]
fn run(phase: &mut f64, steps: &Control, start: usize, over_chunk: &mut Phase) {
    let mut sum = *phase;
    if let (&Control::Steady(step), 0) = (steps, start) {
        sum += step * CHUNK as f64;
        *over_chunk = Phase::Even { start: *phase, per_frame: step };
    } else {
        let steps = steps.polyline();
        *over_chunk = Phase::Uneven(Polyline::from_fn(|point| {
            sum += if point > start { steps.0[point] } else { 0.0 };
            sum
        }));
    }
    *phase = sum.fract();
}
