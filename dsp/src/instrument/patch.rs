//! The smoothed settings that all voices read.

use super::unison::Unison;
use crate::Settings;
use crate::control::{CommonControls, Smoother, Timing, advance_all, jump_all};

pub struct Patch {
    pub rate: f64,
    pub common: CommonControls,
    pub amp_envelope: Timing,
    pub mod_envelope: Timing,
    pub shape: Smoother,
    pub semitones: Smoother,
    pub fm_amount: Smoother,
    pub fm_ratio: Smoother,
    pub timbre: Smoother,
    pub velocity: Smoother,
    pub spread: Smoother,
    pub unison: Unison,
    /// The copies of each note that are heard in this chunk.
    pub copies: usize,
    /// The crossfade from the common LFO to each note's own.
    pub lfo_retrigger: Smoother,
    /// No knob moves in this chunk, unless it is one of the folder's.
    pub is_steady: bool,
    pub is_folder_steady: bool,
}

impl Patch {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let knob = Smoother::knob(rate);
        let mut patch = Self {
            rate,
            common: CommonControls::new(rate, settings),
            amp_envelope: Timing::new(rate),
            mod_envelope: Timing::new(rate),
            shape: knob,
            semitones: knob,
            fm_amount: knob,
            fm_ratio: knob,
            timbre: knob,
            velocity: knob,
            spread: knob,
            unison: Unison::new(rate),
            copies: 1,
            lfo_retrigger: knob,
            is_steady: false,
            is_folder_steady: false,
        };
        patch.set(settings, 0);
        patch
    }

    pub fn set(&mut self, settings: &Settings, frame: usize) {
        self.common.set(settings, frame);
        self.amp_envelope.set(settings.amp_envelope, frame);
        self.mod_envelope.set(settings.mod_envelope, frame);
        self.shape.set(settings.shape_percent / 100.0, frame);
        self.semitones.set(settings.tune_semitones + settings.fine_cents / 100.0, frame);
        self.fm_amount.set(settings.fm_percent / 100.0, frame);
        self.fm_ratio.set(settings.fm_ratio, frame);
        self.timbre.set(settings.timbre_percent / 100.0, frame);
        self.velocity.set(settings.velocity_percent / 100.0, frame);
        self.unison.set(settings, frame);
        self.lfo_retrigger.set(f64::from(settings.lfo_retrigger), frame);
        self.spread.set(settings.spread_percent / 100.0, frame);
    }

    fn knobs(&mut self) -> [&mut Smoother; 10] {
        [
            &mut self.amp_envelope.sustain,
            &mut self.mod_envelope.sustain,
            &mut self.shape,
            &mut self.semitones,
            &mut self.fm_amount,
            &mut self.fm_ratio,
            &mut self.timbre,
            &mut self.velocity,
            &mut self.spread,
            &mut self.lfo_retrigger,
        ]
    }

    /// Takes the set values at once, for when nothing is sounding.
    pub fn jump(&mut self) {
        jump_all(self.knobs());
        self.unison.jump();
        self.common.jump();
        self.common.switch.jump();
    }

    pub fn advance(&mut self) {
        let [knobs, amounts] = self.common.advance();
        self.is_folder_steady = knobs;
        self.is_steady = advance_all(self.knobs()) & amounts & self.unison.advance();
        self.copies = self.unison.heard();
    }
}
