//! The smoothed settings that all voices read.

use super::unison::Unison;
use crate::control::{Change, CommonPatch, LFOS, Smoother, SmootherBank, Timing};
use crate::signal::Control;
use crate::{Settings, SubOctave};

/// The instrument's knobs that are smoothed outside the matrix.
#[derive(Clone, Copy)]
pub enum Knob {
    /// The ratio itself. The matrix has its knob's position.
    FmRatio,
    /// A factor on the time for which the low-pass gate rings. Likewise.
    GateRing,
    /// The rest run from 0 to 1.
    GateResonance,
    /// The crossfade of Sub Octave, from Below to Same.
    SubIsSame,
    Velocity,
    Spread,
}

impl Knob {
    const ALL: [Self; 6] = [
        Self::FmRatio,
        Self::GateRing,
        Self::GateResonance,
        Self::SubIsSame,
        Self::Velocity,
        Self::Spread,
    ];

    fn setting(self, settings: &Settings) -> f64 {
        match self {
            Self::FmRatio => settings.fm_ratio,
            Self::GateRing => settings.gate_ring_percent / 100.0,
            Self::GateResonance => settings.gate_resonance_percent / 100.0,
            Self::SubIsSame => f64::from(settings.sub_octave == SubOctave::Same),
            Self::Velocity => settings.velocity_percent / 100.0,
            Self::Spread => settings.spread_percent / 100.0,
        }
    }
}

pub struct Patch {
    pub rate: f64,
    pub common: CommonPatch,
    pub amp_envelope: Timing,
    pub mod_envelope: Timing,
    pub unison: Unison,
    /// For each LFO, the crossfade from the shared one at 0 to each note's own at 1.
    pub own_lfos: SmootherBank<{ LFOS.len() }>,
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
            own_lfos: SmootherBank::new(Smoother::knob(rate)),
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
        self.mod_envelope.is_looping = settings.env_loop;
        self.unison.set(settings, change);
        for knob in Knob::ALL {
            let smoother = self.knobs.get_mut(knob as usize);
            match knob {
                // A switch's crossfade does not depend on Smoothing.
                Knob::SubIsSame => smoother.set(knob.setting(settings), change.frame()),
                _ => smoother.turn(knob.setting(settings), change),
            }
        }
        for (index, id) in LFOS.iter().enumerate() {
            let is_rate_moved = settings.modulates(id.rate_target) && !(id.settings)(settings).sync;
            let is_own = (id.is_retriggered)(settings) || is_rate_moved;
            self.own_lfos.get_mut(index).set(f64::from(is_own), change.frame());
        }
    }

    /// Takes the set values at once, for when nothing is sounding.
    pub fn jump(&mut self) {
        self.common.jump();
        self.common.switch.jump();
        self.amp_envelope.sustain.jump();
        self.mod_envelope.sustain.jump();
        self.unison.jump();
        self.own_lfos.jump();
        self.knobs.jump();
    }

    /// Runs the gathered chunk.
    pub fn advance(&mut self) {
        self.common.advance();
        self.amp_envelope.sustain.advance();
        self.mod_envelope.sustain.advance();
        self.unison.advance();
        self.own_lfos.advance();
        self.knobs.advance();
    }

    /// Over the chunk that was last run.
    #[inline(always)]
    pub fn knob(&self, knob: Knob) -> &Control {
        self.knobs.get(knob as usize).control()
    }
}
