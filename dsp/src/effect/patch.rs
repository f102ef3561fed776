//! The effect's smoothed settings and its modulation, which both channels share.

use super::CHANNELS;
use crate::control::{Change, CommonPatch, Drive, Follower, Modulation, Smoother};
use crate::settings::target::Targets;
use crate::signal::{Block, Control, array, gain_of_db};
use crate::{LevelTracking, ModSource, ModTarget, Settings, StereoMode};

/// The time constant with which Low Bypass slides in. Any quicker, and the bass would dip as the
/// crossover passes it.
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
    fold_gain: Control,
    offset_volts: Control,
    load: Control,
    /// The Tone knob's position.
    pub tone: Control,
    pub mix: Control,
    pub output_gain: Control,
    pub bypass: Control,
}

impl ChunkControls {
    #[inline(always)]
    pub fn drive(&self) -> Drive<'_> {
        Drive { gain: &self.fold_gain, offset: &self.offset_volts, load: &self.load }
    }
}

pub struct Patch {
    pub common: CommonPatch,
    pub modulation: Modulation,
    input_gain: Smoother,
    mid_side: Smoother,
    /// How far the crossover has slid up from 0 Hz to its frequency.
    low_bypass: Smoother,
    ln_crossover_hz: Smoother,
    tracking: Smoother,
    bypass: Smoother,
    follower: Follower,
}

impl Patch {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let knob = Smoother::knob(rate);
        Self {
            common: CommonPatch::new(rate, settings),
            modulation: Modulation::default(),
            input_gain: knob,
            mid_side: knob,
            low_bypass: Smoother::new(SLIDE_SECONDS, rate),
            ln_crossover_hz: knob,
            tracking: knob,
            bypass: knob,
            follower: Follower::new(rate),
        }
    }

    pub fn set(&mut self, settings: &Settings, change: Change) {
        let frame = change.frame();
        self.common.set(settings, change);
        self.input_gain.turn(gain_of_db(settings.input_db), change);
        if settings.low_bypass_hz > 0.0 {
            // It slides in towards its own frequency, and not the last one.
            if self.low_bypass.is_off() {
                self.ln_crossover_hz.restart(frame);
            }
            self.ln_crossover_hz.turn(settings.low_bypass_hz.ln(), change);
        }
        // The crossover turns the phase, and Mix 0 must be the input itself.
        let is_wet = settings.mix_percent > 0.0 || settings.modulates(ModTarget::Mix);
        self.low_bypass.set(f64::from(settings.low_bypass_hz > 0.0 && is_wet), frame);
        self.mid_side.set(f64::from(settings.stereo_mode == StereoMode::MidSide), frame);
        self.tracking.turn(LevelTracking::of(settings).0, change);
        self.bypass.set(f64::from(settings.bypass), frame);
        self.follower.set(settings);
    }

    /// See [`Smoother::jump`].
    pub fn jump(&mut self) -> bool {
        self.common.jump()
            | self.input_gain.jump()
            | self.mid_side.jump()
            | self.low_bypass.jump()
            | self.ln_crossover_hz.jump()
            | self.tracking.jump()
            | self.bypass.jump()
    }

    /// Runs the gathered chunk, whose sound is `input`, into `out`.
    #[inline(always)]
    pub fn advance(&mut self, input: &[Block; CHANNELS], out: &mut ChunkControls) {
        self.common.advance();
        out.input_gain.set(self.input_gain.advance());
        out.mid_side.set(self.mid_side.advance());
        out.tracking = LevelTracking(self.tracking.advance().last());
        out.output_gain.set(self.common.output_gain.control());
        out.bypass.set(self.bypass.advance());
        let slide = self.low_bypass.advance();
        let ln_hz = self.ln_crossover_hz.advance();
        out.crossover_hz.set(&match slide.is(0.0) {
            true => Control::Steady(0.0),
            false => slide.times(&ln_hz.map(f64::exp)),
        });

        self.modulate(input, &out.input_gain);
        let Targets {
            fold_gain,
            dc_offset,
            load,
            tone,
            mix,
            // The instrument's.
            shape: _,
            fm_amount: _,
            pitch: _,
            level: _,
            pan: _,
        } = self.common.matrix.targets(&self.modulation);
        out.fold_gain.set(fold_gain);
        out.offset_volts.set(dc_offset);
        out.load.set(load);
        out.tone.set(tone);
        out.mix.set(mix);
    }

    /// Runs the effect's own sources, and puts all through the routes.
    #[inline(always)]
    fn modulate(&mut self, [left, right]: &[Block; CHANNELS], input_gain: &Control) {
        let matrix = &self.common.matrix;
        let follower = if matrix.uses(ModSource::Follower) {
            let louder = array(|frame| left[frame].abs().max(right[frame].abs()));
            self.follower.advance(&input_gain.scale(&louder))
        } else {
            self.follower.rest();
            &Control::Steady(0.0)
        };
        matrix.sum_routes(
            |source| match source {
                ModSource::Lfo => self.common.lfo.control(),
                ModSource::Follower => follower,
                // The instrument's.
                ModSource::Envelope
                | ModSource::Velocity
                | ModSource::Key
                | ModSource::ModWheel
                | ModSource::Pressure
                | ModSource::Slide
                | ModSource::Random => &Control::Steady(0.0),
            },
            &mut self.modulation,
        );
        matrix.add_knobs(&mut self.modulation);
    }
}
