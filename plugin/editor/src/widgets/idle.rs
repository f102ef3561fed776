//! Which parameters do nothing with the present settings, and what would put each to work.

use westfold_dsp::{Engine, Gate, Oscillator, Settings, StereoMode, VoiceMode};

/// A sentence for the user, if the parameter `id` is idle.
pub fn remedy(id: &str, settings: &Settings) -> Option<&'static str> {
    let mode = &settings.mode;
    let sentence = match id {
        "shape" if mode.oscillator == Oscillator::Sine => {
            "Shape does nothing until you choose an oscillator other than Sine."
        }
        "load" if mode.engine != Engine::Lockhart => {
            "Load does nothing until you choose the Lockhart engine."
        }
        "tone" if !mode.tone_filter => "Tone does nothing until you turn Filter on.",
        "gate_ring" if mode.gate == Gate::Vca => {
            "Ring does nothing until you choose the Low-pass Gate."
        }
        "gate_resonance" if mode.gate == Gate::Vca => {
            "Resonance does nothing until you choose the Low-pass Gate."
        }
        "unison_detune" if settings.unison <= 1.0 => {
            "Detune does nothing until you set Unison to 2 or more."
        }
        "note_priority" if settings.voice_mode == VoiceMode::Poly => {
            "Priority does nothing until you choose a voice mode other than Poly."
        }
        "lfo_rate" if settings.lfo.sync => "LFO Rate does nothing until you turn Sync off.",
        "lfo_division" if !settings.lfo.sync => "Division does nothing until you turn Sync on.",
        "lfo_2_rate" if settings.lfo_2.sync => "LFO 2 Rate does nothing until you turn Sync off.",
        "lfo_2_division" if !settings.lfo_2.sync => "Division does nothing until you turn Sync on.",
        "stereo_phase" if settings.stereo_mode == StereoMode::MidSide => {
            "Stereo Phase does nothing until you choose Left/Right."
        }
        _ => return None,
    };
    Some(sentence)
}
