//! An oscillator as its paper has it: Direct, at 44.1 kHz and 1x, and not folded.

use westfold_dsp::Antialiasing::Off;
use westfold_dsp::Oversampling::X1;
use westfold_dsp::{Oscillator, OscillatorMethod, Settings};

use crate::keyboard::Key;
use crate::meter::Reading;
use crate::rig::{BUCHLA, Case};
use crate::spectrum::db;

/// The Buchla is a straight line up to 0.6 V. This leaves room for an overshoot.
const LINEAR: Case = Case { volts: 0.3, ..BUCHLA };

pub struct Tone {
    pub samples: Vec<f32>,
    pub reading: Reading,
    /// Each harmonic in dB, against the first.
    pub levels: Vec<f64>,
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
    let reading = key.read(&samples);
    Tone { samples, levels: against_first(reading.harmonics()), reading }
}

/// Powers in dB.
pub fn against_first(powers: &[f64]) -> Vec<f64> {
    powers.iter().map(|power| db(power / powers[0])).collect()
}
