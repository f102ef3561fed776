//! An oscillator as its paper has it: Direct, at 44.1 kHz and 1x, and not folded.

use westfold_dsp::Antialiasing::Off;
use westfold_dsp::Oversampling::X1;
use westfold_dsp::{Oscillator, OscillatorMethod, Settings};

use super::claim::{self, Claim, LEVELS_DB_SPL};
use crate::docs::signed;
use crate::hearing::{AUDIBLE_DB, LOUD_DB_SPL};
use crate::key::Key;
use crate::rig::{BUCHLA, Case};
use crate::spectrum::db;

/// The Buchla is a straight line up to 0.6 V. This leaves room for an overshoot.
const LINEAR: Case = Case { volts: 0.3, ..BUCHLA };

pub struct Tone {
    pub samples: Vec<f32>,
    key: Key,
    /// Each harmonic in dB, against the first.
    pub levels: Vec<f64>,
}

impl Tone {
    pub fn anmr_db(&self) -> f64 {
        self.key.hear(&self.samples).anmr_at_db(LOUD_DB_SPL)
    }

    /// That its aliases are masked.
    pub fn masking_claim(&self, name: &str) -> Claim {
        let heard = self.key.hear(&self.samples);
        let ratios = LEVELS_DB_SPL.map(|level| heard.anmr_at_db(level));
        let ours = ratios.map(|db| signed(db, 1)).join(" / ");
        let judge = |level: usize| claim::under_db(name, ratios[level], AUDIBLE_DB, None).verdict;
        let cells = format!(
            "{name}: ANMR | Under {} dB | {ours} dB at {} dB SPL",
            signed(AUDIBLE_DB, 0),
            LEVELS_DB_SPL.map(|level| level.to_string()).join(" / ")
        );
        Claim { cells, verdict: claim::at_either_level(judge) }
    }
}

pub fn play(oscillator: Oscillator, hz: f64) -> Tone {
    let mut settings = Settings {
        mode: LINEAR.bare((Off, X1)).mode,
        oscillator_method: OscillatorMethod::Direct,
        ..LINEAR.driving(Settings::INSTRUMENT)
    };
    settings.mode.oscillator = oscillator;
    let key = Key::tuned_to(hz);
    let samples = key.play(settings);
    Tone { levels: against_first(key.read(&samples).harmonics()), samples, key }
}

/// Powers in dB.
pub fn against_first(powers: &[f64]) -> Vec<f64> {
    powers.iter().map(|power| db(power / powers[0])).collect()
}
