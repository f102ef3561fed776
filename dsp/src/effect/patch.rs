//! The effect's smoothed settings and its modulation, which both channels share.

use super::CHANNELS;
use super::sources::{EffectSources, Followed};
use crate::control::{Change, CommonPatch, Drive, Smoother};
use crate::settings::target::Targets;
use crate::signal::{Block, Control, gain_of_db};
use crate::{LevelTracking, ModTarget, Settings, StereoMode};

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
    /// How far Keep Lows has faded in, and its frequency, which is stale until it does.
    pub keep_lows: Control,
    pub keep_lows_hz: Control,
    /// As the chunk ends.
    pub tracking: LevelTracking,
    pub bypass: Control,
    left: ChannelControls,
    /// Stale unless Stereo Phase gives the right channel controls of its own.
    right: ChannelControls,
    has_own_right: bool,
}

impl ChunkControls {
    #[inline(always)]
    pub fn of_channel(&self, index: usize) -> &ChannelControls {
        if index == 1 && self.has_own_right { &self.right } else { &self.left }
    }
}

/// The controls that routes move.
#[derive(Clone, Copy, Default)]
pub struct ChannelControls {
    fold_gain: Control,
    offset_volts: Control,
    load: Control,
    /// The Tone knob's position.
    pub tone: Control,
    pub mix: Control,
    /// Output, times the Level target.
    pub output_gain: Control,
}

impl ChannelControls {
    #[inline(always)]
    pub fn drive(&self) -> Drive<'_> {
        Drive { gain: &self.fold_gain, offset: &self.offset_volts, load: &self.load }
    }

    #[inline(always)]
    fn set(&mut self, targets: Targets<&Control>, output_gain: &Control) {
        let Targets {
            fold_gain,
            dc_offset,
            load,
            tone,
            mix,
            level,
            // The sources have used these.
            lfo_rate: _,
            lfo_2_rate: _,
            // The instrument's.
            shape: _,
            fm_amount: _,
            pitch: _,
            pan: _,
            timbre_mod: _,
            fm_ratio: _,
            decay: _,
            env_decay: _,
            sub: _,
            noise: _,
            gate_ring: _,
        } = targets;
        self.fold_gain.set(fold_gain);
        self.offset_volts.set(dc_offset);
        self.load.set(load);
        self.tone.set(tone);
        self.mix.set(mix);
        self.output_gain.set(&output_gain.times(level));
    }
}

pub struct Patch {
    pub common: CommonPatch,
    pub sources: EffectSources,
    input_gain: Smoother,
    mid_side: Smoother,
    /// How far the crossover has slid up from 0 Hz to its frequency.
    low_bypass: Smoother,
    ln_crossover_hz: Smoother,
    keep_lows: Smoother,
    ln_keep_lows_hz: Smoother,
    tracking: Smoother,
    bypass: Smoother,
    stereo_cycles: Smoother,
}

impl Patch {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let knob = Smoother::knob(rate);
        Self {
            common: CommonPatch::new(rate, settings),
            sources: EffectSources::new(rate),
            input_gain: knob,
            mid_side: knob,
            low_bypass: Smoother::new(SLIDE_SECONDS, rate),
            ln_crossover_hz: knob,
            keep_lows: knob,
            ln_keep_lows_hz: knob,
            tracking: knob,
            bypass: knob,
            stereo_cycles: knob,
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
        if settings.keep_lows_hz > 0.0 {
            if self.keep_lows.is_off() {
                self.ln_keep_lows_hz.restart(frame);
            }
            self.ln_keep_lows_hz.turn(settings.keep_lows_hz.ln(), change);
        }
        self.keep_lows.set(f64::from(settings.keep_lows_hz > 0.0), frame);
        self.mid_side.set(f64::from(settings.stereo_mode == StereoMode::MidSide), frame);
        self.tracking.turn(LevelTracking::of(settings).0, change);
        self.bypass.set(f64::from(settings.bypass), frame);
        let is_left_right = settings.stereo_mode == StereoMode::LeftRight;
        let degrees = if is_left_right { settings.stereo_phase_degrees } else { 0.0 };
        self.stereo_cycles.follow(degrees / 360.0, change.time);
        self.sources.set(settings);
    }

    /// See [`Smoother::jump`].
    pub fn jump(&mut self) -> bool {
        self.common.jump()
            | self.input_gain.jump()
            | self.mid_side.jump()
            | self.low_bypass.jump()
            | self.ln_crossover_hz.jump()
            | self.keep_lows.jump()
            | self.ln_keep_lows_hz.jump()
            | self.tracking.jump()
            | self.bypass.jump()
            | self.stereo_cycles.jump()
    }

    /// Runs the gathered chunk, whose sound is `input`, into `out`. `sidechain` is the size of the
    /// louder channel of the second input.
    #[inline(always)]
    pub fn advance(
        &mut self,
        input: &[Block; CHANNELS],
        sidechain: &Block,
        out: &mut ChunkControls,
    ) {
        self.common.advance();
        out.input_gain.set(self.input_gain.advance());
        out.mid_side.set(self.mid_side.advance());
        out.tracking = LevelTracking(self.tracking.advance().last());
        out.bypass.set(self.bypass.advance());
        let slide = self.low_bypass.advance();
        let ln_hz = self.ln_crossover_hz.advance();
        out.crossover_hz.set(&match slide.is(0.0) {
            true => Control::Steady(0.0),
            false => slide.times(&ln_hz.map(f64::exp)),
        });

        out.keep_lows.set(self.keep_lows.advance());
        let ln_hz = self.ln_keep_lows_hz.advance();
        if !out.keep_lows.is(0.0) {
            out.keep_lows_hz.set(&ln_hz.map(f64::exp));
        }

        self.sources
            .follow(&self.common, &Followed { input, input_gain: &out.input_gain, sidechain });
        let stereo_cycles = self.stereo_cycles.advance();
        self.sources.modulate(&mut self.common, stereo_cycles);

        let CommonPatch { matrix, output_gain, .. } = &self.common;
        out.left.set(matrix.targets(&self.sources.left), output_gain.control());
        out.has_own_right = !stereo_cycles.is(0.0);
        if out.has_own_right {
            out.right.set(matrix.targets(&self.sources.right), output_gain.control());
        }
    }
}
