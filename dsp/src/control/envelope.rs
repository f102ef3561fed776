//! An ADSR with the curves of an analogue one.

use super::{Lag, Smoother, pole_coefficient};
use crate::Adsr;
use crate::signal::{Block, CHUNK, Control, NODES, array};
use crate::simd::vectorized;

/// The attack heads for this level and stops at 1.
const ATTACK_AIM: f64 = 1.5;
/// Decay and release head this far past their end, as a share of their height, and so arrive in
/// the time that is set.
const OVERSHOOT: f64 = 0.01;

/// An [`Adsr`] at one sample rate, shared by all voices.
pub struct Timing {
    rate: f64,
    adsr: Option<Adsr>,
    /// What each stage keeps of the distance to its aim, after each frame of a chunk.
    attack: Block,
    decay: Block,
    release: Block,
    rounding: f64,
    /// The chunks in which a corner's rounding dies away.
    rounding_chunks: u8,
    pub sustain: Smoother,
}

impl Timing {
    pub fn new(rate: f64) -> Self {
        let (rounding, sustain) = (pole_coefficient(0.000_08, rate), Smoother::knob(rate));
        let (attack, decay, release) = Default::default();
        let rounding_chunks = (0.002 * rate / CHUNK as f64).ceil() as u8;
        Self { rate, adsr: None, attack, decay, release, rounding, rounding_chunks, sustain }
    }

    #[inline(always)]
    fn kept(&self, phase: Phase) -> &Block {
        match phase {
            Phase::Attack => &self.attack,
            Phase::Decay(_) => &self.decay,
            Phase::Release(_) | Phase::Idle => &self.release,
        }
    }

    pub fn set(&mut self, adsr: Adsr, frame: usize) {
        if self.adsr.replace(adsr) == Some(adsr) {
            return;
        }
        let over = |ms: f64, ratio: f64| {
            let kept = pole_coefficient(ms / 1e3 / ratio.ln(), self.rate);
            array(|frame| kept.powi(frame as i32 + 1))
        };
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
    /// The chunks since the last corner.
    calm_chunks: u8,
}

impl Envelope {
    /// Starts the attack from the present level. Like [`Envelope::close`] it overrides what was
    /// asked for later frames, which happens while a voice waits for its turn.
    pub fn open(&mut self, frame: usize) {
        self.opens |= 1 << frame;
        self.closes &= (1 << frame) - 1;
    }

    pub fn close(&mut self, frame: usize) {
        self.closes |= 1 << frame;
        self.opens &= (2 << frame) - 1;
    }

    /// Drops to `share` of its level at once, and is released from there until it opens.
    pub fn lower(&mut self, share: f64) {
        self.level *= share;
        self.phase = Phase::Release(self.level);
        self.lag.remap(|level| level * share);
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
        let has_news = self.opens | self.closes != 0;
        if has_news || !(is_resting && self.lag.control().is(self.level) || self.coast(timing)) {
            self.run(timing);
        }
        self.control()
    }

    /// Runs a chunk at its nodes alone, if it lies well within a slow stage. Says whether it does.
    #[inline(always)]
    fn coast(&mut self, timing: &Timing) -> bool {
        let (frames, all) = ([1, 2, 3].map(|node| NODES[node] - 1), timing.kept(self.phase));
        let (kept, mut ahead, mut levels) =
            (frames.map(|at| all[at]), (self.phase, self.level), [0.0; 3]);
        let &Control::Steady(sustain) = timing.sustain.control() else { return false };
        let coasts = self.calm_chunks >= timing.rounding_chunks
            && kept[2] > 0.9
            && move_on(&mut ahead, &kept, &[sustain; 3], &mut levels)
            && !matches!(ahead.0, Phase::Idle | Phase::Decay(0.0));
        if coasts {
            self.lag.trail(self.level, levels, kept);
            (self.phase, self.level) = ahead;
        }
        coasts
    }

    fn run(&mut self, timing: &Timing) {
        let (sustain, mut levels) = (timing.sustain.control().frames(), [0.0; CHUNK]);
        vectorized!(_ => {
            // Nearly every chunk lies within one stage.
            let mut ahead = (self.phase, self.level);
            let kept = timing.kept(self.phase);
            if self.opens | self.closes == 0 && move_on(&mut ahead, kept, &sustain, &mut levels) {
                (self.phase, self.level) = ahead;
                self.calm_chunks = self.calm_chunks.saturating_add(1) * u8::from(timing.sustain.control().is_steady());
            } else {
                self.calm_chunks = 0;
                self.run_by_frames(timing, &sustain, &mut levels);
            }
        });
        self.lag.run(&levels, timing.rounding);
    }

    #[cold]
    fn run_by_frames(&mut self, timing: &Timing, sustain: &Block, levels: &mut Block) {
        let mut state = (self.phase, self.level);
        for frame in 0..CHUNK {
            if self.opens >> frame & 1 == 1 {
                state.0 = Phase::Attack;
            }
            if self.closes >> frame & 1 == 1 && !matches!(state.0, Phase::Release(_)) {
                state.0 = Phase::Release(state.1);
            }
            let kept = timing.kept(state.0)[0];
            move_on(&mut state, &[kept], &[sustain[frame]], &mut [0.0]);
            levels[frame] = state.1;
        }
        ((self.phase, self.level), self.opens, self.closes) = (state, 0, 0);
    }

    /// The chunk that was last run.
    pub fn control(&self) -> &Control {
        self.lag.control()
    }
}

/// Fills `levels` from one stage. Says whether that stage goes on after them.
#[inline(always)]
fn move_on<const FRAMES: usize>(
    (phase, level): &mut (Phase, f64),
    kept: &[f64; FRAMES],
    sustain: &[f64; FRAMES],
    levels: &mut [f64; FRAMES],
) -> bool {
    let towards =
        |aim: f64, from: f64| -> [f64; FRAMES] { array(|frame| aim + (from - aim) * kept[frame]) };
    let ending = match phase {
        Phase::Idle => {
            *levels = [0.0; FRAMES];
            None
        }
        Phase::Attack => {
            *levels = towards(ATTACK_AIM, *level);
            (levels[FRAMES - 1] >= 1.0).then_some((Phase::Decay(1.0), 1.0))
        }
        Phase::Decay(left) => {
            let lefts = towards(-OVERSHOOT, *left);
            let lefts: [f64; FRAMES] =
                array(|frame| if lefts[frame] > 0.0 { lefts[frame] } else { 0.0 });
            *levels = array(|frame| sustain[frame] + (1.0 - sustain[frame]) * lefts[frame]);
            *left = lefts[FRAMES - 1];
            None
        }
        Phase::Release(height) => {
            *levels = towards(-OVERSHOOT * *height, *level);
            (levels[FRAMES - 1] <= 0.0).then_some((Phase::Idle, 0.0))
        }
    };
    (*phase, *level) = ending.unwrap_or((*phase, levels[FRAMES - 1]));
    ending.is_none()
}
