//! The smoothed settings that all voices read.

use super::unison::Unison;
use crate::Settings;
use crate::control::{Change, CommonPatch, Smoother, SmootherBank, Timing};
use crate::signal::Control;

/// The instrument's knobs that no route can move. Those that one can are in the matrix.
#[derive(Clone, Copy)]
pub enum Knob {
    FmRatio,
    /// This and those below run from 0 to 1.
    Timbre,
    Velocity,
    Spread,
    /// The crossfade from the shared LFO to each note's own.
    LfoRetrigger,
}

impl Knob {
    const ALL: [Self; 5] =
        [Self::FmRatio, Self::Timbre, Self::Velocity, Self::Spread, Self::LfoRetrigger];

    fn setting(self, settings: &Settings) -> f64 {
        match self {
            Self::FmRatio => settings.fm_ratio,
            Self::Timbre => settings.timbre_percent / 100.0,
            Self::Velocity => settings.velocity_percent / 100.0,
            Self::Spread => settings.spread_percent / 100.0,
            Self::LfoRetrigger => f64::from(settings.lfo_retrigger),
        }
    }
}

pub struct Patch {
    pub rate: f64,
    pub common: CommonPatch,
    pub amp_envelope: Timing,
    pub mod_envelope: Timing,
    pub unison: Unison,
    knobs: SmootherBank<{ Knob::ALL.len() }>,
}

impl Patch {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let mut patch = Self {
            rate,
            common: CommonPatch::new(rate, settings),
            amp_envelope: Timing::new(rate),
            mod_envelope: Timing::new(rate),
            unison: Unison::new(rate),
            knobs: SmootherBank::new(Smoother::knob(rate)),
        };
        patch.set(settings, 0);
        patch
    }

    /// Takes effect from frame `time` since the reset.
    pub fn set(&mut self, settings: &Settings, time: u64) {
        let change = Change::new(settings, self.rate, time);
        self.common.set(settings, change);
        self.amp_envelope.set(settings.amp_envelope, change);
        self.mod_envelope.set(settings.mod_envelope, change);
        self.unison.set(settings, change);
        for knob in Knob::ALL {
            let smoother = self.knobs.get_mut(knob as usize);
            match knob {
                // A switch's crossfade does not depend on Smoothing.
                Knob::LfoRetrigger => smoother.set(knob.setting(settings), change.frame()),
                _ => smoother.turn(knob.setting(settings), change),
            }
        }
    }

    /// Takes the set values at once, for when nothing is sounding.
    pub fn jump(&mut self) {
        self.common.jump();
        self.common.switch.jump();
        self.amp_envelope.sustain.jump();
        self.mod_envelope.sustain.jump();
        self.unison.jump();
        self.knobs.jump();
    }

    /// Runs the gathered chunk.
    pub fn advance(&mut self) {
        self.common.advance();
        self.amp_envelope.sustain.advance();
        self.mod_envelope.sustain.advance();
        self.unison.advance();
        self.knobs.advance();
    }

    /// Over the chunk that was last run.
    #[inline(always)]
    pub fn knob(&self, knob: Knob) -> &Control {
        self.knobs.get(knob as usize).control()
    }
}
