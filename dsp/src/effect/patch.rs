//! The effect's controls, which both channels share.

use super::CHANNELS;
use crate::control::{CommonControls, Drive, Follower, Modulation, Smoother, jump_all};
use crate::signal::{Block, Control, array, gain_of_db};
use crate::{LevelTracking, Settings, Source, StereoMode, Target};

/// Any quicker, and the bass would dip as the crossover passes it.
const SLIDE_SECONDS: f64 = 0.025;

/// The controls of one chunk, modulation included.
#[derive(Clone, Copy, Default)]
pub struct ChunkControls {
    pub input_gain: Control,
    /// From 0 for Left/Right to 1 for Mid/Side.
    pub mid_side: Control,
    /// It is 0 while Low Bypass is off.
    pub crossover_hz: Control,
    /// As the chunk ends.
    pub tracking: LevelTracking,
    pub drive: Drive,
    /// The Tone knob's position.
    pub tone: Control,
    pub mix: Control,
    pub output_gain: Control,
    pub bypass: Control,
}

pub struct EffectControls {
    pub common: CommonControls,
    pub modulation: Modulation,
    input_gain: Smoother,
    mid_side: Smoother,
    /// How far the crossover has slid up from 0 Hz to its frequency.
    low_bypass: Smoother,
    ln_crossover_hz: Smoother,
    tracking: Smoother,
    mix: Smoother,
    bypass: Smoother,
    follower: Follower,
}

impl EffectControls {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let knob = Smoother::knob(rate);
        Self {
            common: CommonControls::new(rate, settings),
            modulation: Modulation::default(),
            input_gain: knob,
            mid_side: knob,
            low_bypass: Smoother::new(SLIDE_SECONDS, rate),
            ln_crossover_hz: knob,
            tracking: knob,
            mix: knob,
            bypass: knob,
            follower: Follower::new(rate),
        }
    }

    pub fn set(&mut self, settings: &Settings, frame: usize) {
        self.common.set(settings, frame);
        self.input_gain.set(gain_of_db(settings.input_db), frame);
        if settings.low_bypass_hz > 0.0 {
            // It slides in towards its own frequency, and not the last one.
            if self.low_bypass.is_off() {
                self.ln_crossover_hz.restart(frame);
            }
            self.ln_crossover_hz.set(settings.low_bypass_hz.ln(), frame);
        }
        // The crossover turns the phase, and Mix 0 must be the input itself.
        let is_wet = settings.mix_percent > 0.0 || settings.moves(Target::Mix);
        self.low_bypass.set(f64::from(settings.low_bypass_hz > 0.0 && is_wet), frame);
        self.mid_side.set(f64::from(settings.stereo_mode == StereoMode::MidSide), frame);
        self.tracking.set(LevelTracking::of(settings).0, frame);
        self.mix.set(settings.mix_percent / 100.0, frame);
        self.bypass.set(f64::from(settings.bypass), frame);
    }

    /// See [`jump_all`].
    pub fn jump(&mut self) -> bool {
        let Self { input_gain, mid_side, low_bypass, ln_crossover_hz, tracking, mix, .. } = self;
        jump_all([input_gain, mid_side, low_bypass, ln_crossover_hz, tracking, mix])
            | jump_all([&mut self.bypass])
            | self.common.jump()
    }

    /// Runs the gathered chunk, whose sound is `input`, into `out`.
    #[inline(always)]
    pub fn advance(
        &mut self,
        settings: &Settings,
        input: &[Block; CHANNELS],
        out: &mut ChunkControls,
    ) {
        self.common.advance();
        out.input_gain.set(self.input_gain.advance());
        let mut follower = &Control::Steady(0.0);
        if self.common.matrix.uses(Source::Follower) {
            let (gain, [left, right]) = (out.input_gain.frames(), input);
            self.follower.set(settings);
            follower =
                self.follower.advance(&array(|n| left[n].abs().max(right[n].abs()) * gain[n]));
        } else {
            self.follower.rest();
        }
        self.common.matrix.modulate(&mut self.modulation, |source| match source {
            Source::Lfo => self.common.lfo.control(),
            Source::Follower => follower,
            _ => &Control::Steady(0.0),
        });
        out.mid_side.set(self.mid_side.advance());
        out.crossover_hz.set(&match (self.low_bypass.advance(), self.ln_crossover_hz.advance()) {
            (Control::Steady(0.0), _) => Control::Steady(0.0),
            (slide, ln_hz) => slide.times(&ln_hz.map(f64::exp)),
        });
        out.tracking = LevelTracking(self.tracking.advance().last());
        self.common.drive(&self.modulation, &mut out.drive);
        out.tone.set(&self.common.tone(&self.modulation));
        out.mix.set(&self.modulation.moved(Target::Mix, self.mix.advance()));
        out.output_gain.set(self.common.output_gain.control());
        out.bypass.set(self.bypass.advance());
    }
}
