//! An ADSR with the curves of an analogue one.

use super::{Lag, Smoother, retention};
use crate::Adsr;
use crate::signal::{CHUNK, Control};

/// The attack heads for this level and stops at 1.
const ATTACK_AIM: f64 = 1.5;
/// Decay and release head this far past their end, as a share of their height, and so arrive in
/// the time that is set.
const OVERSHOOT: f64 = 0.01;

/// An [`Adsr`] at one sample rate, shared by all voices.
pub struct Timing {
    rate: f64,
    adsr: Option<Adsr>,
    attack: f64,
    decay: f64,
    release: f64,
    rounding: f64,
    pub sustain: Smoother,
}

impl Timing {
    pub fn new(rate: f64) -> Self {
        let (rounding, sustain) = (retention(0.000_08, rate), Smoother::knob(rate));
        Self { rate, adsr: None, attack: 0.0, decay: 0.0, release: 0.0, rounding, sustain }
    }

    pub fn set(&mut self, adsr: Adsr, frame: usize) {
        if self.adsr.replace(adsr) == Some(adsr) {
            return;
        }
        let over = |ms: f64, ratio: f64| retention(ms / 1e3 / ratio.ln(), self.rate);
        self.attack = over(adsr.attack_ms, ATTACK_AIM / (ATTACK_AIM - 1.0));
        self.decay = over(adsr.decay_ms, 1.0 + 1.0 / OVERSHOOT);
        self.release = over(adsr.release_ms, 1.0 + 1.0 / OVERSHOOT);
        self.sustain.set(adsr.sustain_percent / 100.0, frame);
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    #[default]
    Idle,
    Attack,
    /// With the share of the way down to the sustain level that is left.
    Decay(f64),
    /// With the level at which it began.
    Release(f64),
}

#[derive(Clone, Copy, Default)]
pub struct Envelope {
    phase: Phase,
    level: f64,
    /// A bit for each frame of the coming chunk at which the gate opens, and closes.
    opens: u32,
    closes: u32,
    /// Rounds the corners, which a folder would turn into clicks.
    lag: Lag,
}

impl Envelope {
    /// Starts the attack from the present level.
    pub fn open(&mut self, frame: usize) {
        self.opens |= 1 << frame;
        self.closes &= !(1 << frame);
    }

    pub fn close(&mut self, frame: usize) {
        self.closes |= 1 << frame;
    }

    /// The level, or 1 while it is on its way up.
    pub fn height(&self) -> f64 {
        if self.opens != 0 || self.phase == Phase::Attack { 1.0 } else { self.level }
    }

    pub fn is_finished(&self) -> bool {
        self.phase == Phase::Idle && self.opens == 0 && self.lag.control().is(0.0)
    }

    #[inline(always)]
    pub fn advance(&mut self, timing: &Timing) -> &Control {
        let is_resting = match self.phase {
            Phase::Decay(0.0) => timing.sustain.control().is(self.level),
            phase => phase == Phase::Idle,
        };
        if !is_resting || self.opens | self.closes != 0 || !self.lag.control().is(self.level) {
            self.run(timing);
        }
        self.control()
    }

    fn run(&mut self, timing: &Timing) {
        let (mut levels, sustain) = ([0.0; CHUNK], timing.sustain.control().frames());
        let Self { mut phase, mut level, opens, closes, .. } = *self;
        for frame in 0..CHUNK {
            if opens >> frame & 1 == 1 {
                phase = Phase::Attack;
            }
            if closes >> frame & 1 == 1 && !matches!(phase, Phase::Release(_)) {
                phase = Phase::Release(level);
            }
            match &mut phase {
                Phase::Idle => {}
                Phase::Attack => {
                    level = ATTACK_AIM + (level - ATTACK_AIM) * timing.attack;
                    if level >= 1.0 {
                        (level, phase) = (1.0, Phase::Decay(1.0));
                    }
                }
                Phase::Decay(left) => {
                    let next = *left * timing.decay - OVERSHOOT * (1.0 - timing.decay);
                    *left = if next > 0.0 { next } else { 0.0 };
                    level = sustain[frame] + (1.0 - sustain[frame]) * *left;
                }
                Phase::Release(height) => {
                    level = level * timing.release - OVERSHOOT * *height * (1.0 - timing.release);
                    if level <= 0.0 {
                        (level, phase) = (0.0, Phase::Idle);
                    }
                }
            }
            levels[frame] = level;
        }
        (self.phase, self.level, self.opens, self.closes) = (phase, level, 0, 0);
        self.lag.run(&levels, timing.rounding);
    }

    /// The chunk that was last run.
    pub fn control(&self) -> &Control {
        self.lag.control()
    }
}
