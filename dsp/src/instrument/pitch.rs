//! A voice's glide, and the phases of its carrier and modulator.

use std::f64::consts::{LN_2, TAU};

use crate::control::{Lag, retention};
use crate::oscillator::Motion;
use crate::signal::{Block, CHUNK, Track, smoothstep};
use crate::simd::exp_all;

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

    #[inline(always)]
    pub fn advance(&mut self, rate: f64) -> &Track {
        if self.key == self.target && self.lag.track().is(self.key) {
            return self.lag.track();
        }
        let mut keys: Block = [self.key; CHUNK];
        for key in &mut keys[std::mem::take(&mut self.from_frame)..] {
            self.key = self.target.clamp(self.key - self.speed, self.key + self.speed);
            *key = self.key;
        }
        self.lag.run(&keys, retention(0.0005, rate))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Phases {
    carrier: f64,
    modulator: f64,
    /// The frame of the coming chunk at which the note starts.
    start_frame: usize,
}

/// The controls of an oscillator, in their own units.
pub struct Tuning<'a> {
    pub key: &'a Track,
    pub shape: Track,
    pub fm_amount: &'a Track,
    pub fm_ratio: &'a Track,
}

impl Phases {
    pub fn starting_at(start_frame: usize) -> Self {
        Self { start_frame, ..Self::default() }
    }

    /// Sets `motion`, and returns a gain that fades out notes too high to play.
    #[inline(always)]
    pub fn advance(&mut self, tuning: &Tuning, rate: f64, motion: &mut Motion) -> Track {
        let highest_hz = (0.48 * rate).min(21_000.0);

        let ln_hz = tuning.key.map(|key| (key - 69.0) * (LN_2 / 12.0) + 440f64.ln());
        let hz = Track(exp_all(ln_hz.0)).map(|hz| hz.min(highest_hz));
        let (mut phase, mut fm_phase) = (Track::flat(self.carrier), Track::flat(self.modulator));
        let (seconds, mut carrier, mut modulator) = (1.0 / rate, self.carrier, self.modulator);
        let start = std::mem::take(&mut self.start_frame);
        let steps = Track::from_fn(|point| if point > start { hz.0[point] * seconds } else { 0.0 });
        let fm_steps = steps.times(tuning.fm_ratio);
        for point in 1..=CHUNK {
            (carrier, modulator) = (carrier + steps.0[point], modulator + fm_steps.0[point]);
            (phase.0[point], fm_phase.0[point]) = (carrier, modulator);
        }
        (self.carrier, self.modulator) = (carrier.fract(), modulator.fract());
        // Linear FM, written as the phase shift that it adds up to, so that the pitch cannot drift.
        let deviation = tuning.fm_amount.map(|amount| FM_DEVIATION * amount);
        (motion.phase, motion.fm_phase, motion.shape) = (phase, fm_phase, tuning.shape);
        motion.fm_cycles = match deviation.is(0.0) {
            true => deviation,
            false => deviation.zip(tuning.fm_ratio, |deviation, ratio| deviation / (TAU * ratio)),
        };
        (motion.hz, motion.ln_hz, motion.fm_reach) =
            (hz, ln_hz, deviation.map(|deviation| 1.0 + deviation));
        hz.map(|hz| smoothstep((highest_hz - hz) * (10.0 / highest_hz)))
    }
}
