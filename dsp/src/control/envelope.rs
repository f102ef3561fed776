//! An ADSR with the curves of an analogue one.
//!
//! Each stage is a one-pole lag towards a level beyond its end. A chunk is worked out in the cheapest
//! way that fits: not at all while the level rests, at its nodes well within a slow stage, as a
//! whole within any one stage, and frame by frame when the stage changes.

use super::{Change, Lag, Smoother, pole_coefficient};
use crate::Adsr;
use crate::signal::{Block, CHUNK, Control, NODES, array};
use crate::simd::vectorized;

/// The attack heads for this level and stops at 1.
const ATTACK_AIM: f64 = 1.5;
/// Decay and release head this far past their end, as a share of their height, and so arrive in
/// the time that is set.
const OVERSHOOT: f64 = 0.01;
/// The time constant of each pole of the lag that rounds the corners between stages.
const ROUNDING_SECONDS: f64 = 0.000_08;
/// The time in which that lag settles after a corner.
const SETTLING_SECONDS: f64 = 0.002;
/// A stage is slow enough to coast if more than this share of its distance is left after a chunk.
const SLOW_STAGE: f64 = 0.9;

/// An [`Adsr`] at one sample rate, shared by all voices.
pub struct Timing {
    rate: f64,
    adsr: Option<Adsr>,
    /// For each stage, the powers of its pole coefficient: the share of the distance to its aim that
    /// remains after each frame of a chunk.
    attack: Block,
    decay: Block,
    release: Block,
    rounding_pole: f64,
    settling_chunks: u8,
    pub sustain: Smoother,
    /// Whether the attack starts again as the decay ends.
    pub is_looping: bool,
}

/// A [`Timing`] as one voice has it in one chunk. A route may have changed its decay.
#[derive(Clone, Copy)]
pub struct Stages<'a> {
    timing: &'a Timing,
    decay: &'a Block,
}

impl Stages<'_> {
    #[inline(always)]
    fn pole_powers(&self, stage: Stage) -> &Block {
        match stage {
            Stage::Attack => &self.timing.attack,
            Stage::Decay { .. } => self.decay,
            Stage::Release { .. } | Stage::Idle => &self.timing.release,
        }
    }

    #[inline(always)]
    fn sustain(&self) -> &Control {
        self.timing.sustain.control()
    }
}

impl Timing {
    pub fn new(rate: f64) -> Self {
        Self {
            rate,
            adsr: None,
            attack: Block::default(),
            decay: Block::default(),
            release: Block::default(),
            rounding_pole: pole_coefficient(ROUNDING_SECONDS, rate),
            settling_chunks: (SETTLING_SECONDS * rate / CHUNK as f64).ceil() as u8,
            sustain: Smoother::knob(rate),
            is_looping: false,
        }
    }

    /// The stages, with the decay `decay_ratio` times as long as is set. `spare` is working space.
    #[inline(always)]
    pub fn stages<'a>(&'a self, decay_ratio: f64, spare: &'a mut Option<Block>) -> Stages<'a> {
        if decay_ratio == 1.0 {
            return Stages { timing: self, decay: &self.decay };
        }
        let pole = self.decay[0].powf(decay_ratio.recip());
        let mut power = 1.0;
        let powers = array(|_| {
            power *= pole;
            power
        });
        Stages { timing: self, decay: spare.insert(powers) }
    }

    pub fn set(&mut self, adsr: Adsr, change: Change) {
        self.sustain.turn(adsr.sustain_percent / 100.0, change);
        if self.adsr == Some(adsr) {
            return;
        }
        self.adsr = Some(adsr);
        // For a pole that shrinks a distance by `ratio` in `ms`.
        let powers = |ms: f64, ratio: f64| {
            let pole = pole_coefficient(ms / 1e3 / ratio.ln(), self.rate);
            array(|frame| pole.powi(frame as i32 + 1))
        };
        self.attack = powers(adsr.attack_ms, ATTACK_AIM / (ATTACK_AIM - 1.0));
        self.decay = powers(adsr.decay_ms, 1.0 + 1.0 / OVERSHOOT);
        self.release = powers(adsr.release_ms, 1.0 + 1.0 / OVERSHOOT);
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Idle,
    Attack,
    /// `remaining` is the share of the way down to the sustain level. At 0 the envelope sustains.
    Decay {
        remaining: f64,
    },
    Release {
        start_level: f64,
    },
}

/// Where the envelope is, before its corners are rounded.
#[derive(Clone, Copy, Default)]
struct Position {
    stage: Stage,
    level: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Envelope {
    position: Position,
    /// A bit for each frame of the coming chunk at which the gate opens.
    opens: u32,
    /// The same for where it closes.
    closes: u32,
    /// Rounds the corners, which a folder would turn into clicks.
    lag: Lag,
    /// The chunks since the stage changed or the Sustain knob moved.
    chunks_since_corner: u8,
}

impl Envelope {
    /// Starts the attack from the present level. Like [`Envelope::close`], it cancels the opposite
    /// request for later frames. A voice that has waited for a chunk to start can have such requests.
    pub fn open(&mut self, frame: usize) {
        self.opens |= 1 << frame;
        self.closes &= (1 << frame) - 1;
    }

    /// Starts the release.
    pub fn close(&mut self, frame: usize) {
        self.closes |= 1 << frame;
        self.opens &= (2 << frame) - 1;
    }

    /// Drops to `share` of its level at once, and is released from there until it opens.
    pub fn lower(&mut self, share: f64) {
        self.position.level *= share;
        self.position.stage = Stage::Release { start_level: self.position.level };
        self.lag.remap(|level| level * share);
    }

    /// The level, or 1 while it is on its way up.
    pub fn height(&self) -> f64 {
        let is_rising = self.opens != 0 || self.position.stage == Stage::Attack;
        if is_rising { 1.0 } else { self.position.level }
    }

    pub fn is_finished(&self) -> bool {
        self.position.stage == Stage::Idle && self.opens == 0 && self.lag.control().is(0.0)
    }

    /// Runs one chunk.
    #[inline(always)]
    pub fn advance(&mut self, stages: Stages) -> &Control {
        if !self.has_gate_events() {
            if self.is_resting(stages) {
                return self.control();
            }
            let has_coasted = self.coast(stages);
            if has_coasted {
                return self.control();
            }
        }
        self.run(stages);
        self.control()
    }

    #[inline(always)]
    fn has_gate_events(&self) -> bool {
        self.opens | self.closes != 0
    }

    /// Whether the output has settled at zero or at the sustain level.
    #[inline(always)]
    fn is_resting(&self, stages: Stages) -> bool {
        let Position { stage, level } = self.position;
        let has_arrived = match stage {
            Stage::Idle => true,
            Stage::Decay { remaining: 0.0 } => {
                stages.sustain().is(level) && !stages.timing.is_looping
            }
            _ => false,
        };
        has_arrived && self.lag.control().is(level)
    }

    /// Runs a chunk at the nodes of its cubic alone, if it lies well within a slow stage. Otherwise
    /// it changes nothing, and returns false.
    #[inline(always)]
    fn coast(&mut self, stages: Stages) -> bool {
        let &Control::Steady(sustain) = stages.sustain() else { return false };
        let by_frame = stages.pole_powers(self.position.stage);
        // The first node is the end of the chunk before.
        let pole_powers: [f64; 3] = array(|node| by_frame[NODES[node + 1] - 1]);
        let is_slow = pole_powers[2] > SLOW_STAGE;
        if self.chunks_since_corner < stages.timing.settling_chunks || !is_slow {
            return false;
        }
        let mut ahead = self.position;
        let mut levels = [0.0; 3];
        let stage_goes_on = ahead.follow_stage(&pole_powers, &[sustain; 3], stages, &mut levels);
        if !stage_goes_on || matches!(ahead.stage, Stage::Idle | Stage::Decay { remaining: 0.0 }) {
            return false;
        }
        self.lag.trail(self.position.level, levels, pole_powers);
        self.position = ahead;
        true
    }

    /// Works out every frame of a chunk, and rounds the result.
    fn run(&mut self, stages: Stages) {
        let sustain = stages.sustain().frames();
        let mut levels = [0.0; CHUNK];
        vectorized!(_ => self.fill(stages, &sustain, &mut levels));
        self.lag.run(&levels, stages.timing.rounding_pole);
    }

    #[inline(always)]
    fn fill(&mut self, stages: Stages, sustain: &Block, levels: &mut Block) {
        // Nearly every chunk lies within one stage.
        if !self.has_gate_events() {
            let mut ahead = self.position;
            let stage_goes_on =
                ahead.follow_stage(stages.pole_powers(ahead.stage), sustain, stages, levels);
            if stage_goes_on {
                self.position = ahead;
                self.chunks_since_corner = if stages.sustain().is_steady() {
                    self.chunks_since_corner.saturating_add(1)
                } else {
                    0
                };
                return;
            }
        }
        self.chunks_since_corner = 0;
        self.fill_by_frames(stages, sustain, levels);
    }

    #[cold]
    fn fill_by_frames(&mut self, stages: Stages, sustain: &Block, levels: &mut Block) {
        let mut position = self.position;
        for frame in 0..CHUNK {
            if self.opens >> frame & 1 == 1 {
                position.stage = Stage::Attack;
            }
            if self.closes >> frame & 1 == 1 && !matches!(position.stage, Stage::Release { .. }) {
                position.stage = Stage::Release { start_level: position.level };
            }
            let pole = stages.pole_powers(position.stage)[0];
            position.follow_stage(&[pole], &[sustain[frame]], stages, &mut [0.0]);
            levels[frame] = position.level;
        }
        self.position = position;
        self.opens = 0;
        self.closes = 0;
    }

    /// The chunk that was last run.
    pub fn control(&self) -> &Control {
        self.lag.control()
    }
}

impl Position {
    /// Fills `levels` from the present stage, one for each of the `pole_powers`, and moves to the last.
    /// If they pass the stage's end, it moves to the start of the next stage and returns false.
    #[inline(always)]
    fn follow_stage<const POINTS: usize>(
        &mut self,
        pole_powers: &[f64; POINTS],
        sustain: &[f64; POINTS],
        stages: Stages,
        levels: &mut [f64; POINTS],
    ) -> bool {
        let towards = |aim: f64, from: f64| -> [f64; POINTS] {
            array(|point| aim + (from - aim) * pole_powers[point])
        };
        match self.stage {
            Stage::Idle => *levels = [0.0; POINTS],
            Stage::Attack => {
                *levels = towards(ATTACK_AIM, self.level);
                if levels[POINTS - 1] >= 1.0 {
                    *self = Self { stage: Stage::Decay { remaining: 1.0 }, level: 1.0 };
                    return false;
                }
            }
            Stage::Decay { remaining } => {
                let unclamped = towards(-OVERSHOOT, remaining);
                let shares: [f64; POINTS] =
                    array(|point| if unclamped[point] > 0.0 { unclamped[point] } else { 0.0 });
                *levels = array(|point| sustain[point] + (1.0 - sustain[point]) * shares[point]);
                self.stage = Stage::Decay { remaining: shares[POINTS - 1] };
                if stages.timing.is_looping && shares[POINTS - 1] == 0.0 {
                    *self = Self { stage: Stage::Attack, level: levels[POINTS - 1] };
                    return false;
                }
            }
            Stage::Release { start_level } => {
                *levels = towards(-OVERSHOOT * start_level, self.level);
                if levels[POINTS - 1] <= 0.0 {
                    *self = Self { stage: Stage::Idle, level: 0.0 };
                    return false;
                }
            }
        }
        self.level = levels[POINTS - 1];
        true
    }
}
