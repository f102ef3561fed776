//! The pages of parameters that a hardware controller gets.

use westfold_common::host;

pub const PAGES: &[(&str, &[&str])] = &[
    (
        "Fold",
        &[
            "fold_gain",
            "dc_offset",
            "engine",
            "load",
            "saturation",
            "tone_filter",
            "tone",
            "output",
        ],
    ),
    (
        "Oscillator",
        &["oscillator", "shape", "tune", "fine", "fm_amount", "fm_ratio", "glide", "spread"],
    ),
    (
        "Envelopes",
        &[
            "attack",
            "decay",
            "sustain",
            "release",
            "env_attack",
            "env_decay",
            "env_sustain",
            "env_release",
        ],
    ),
    (
        "Play and LFO",
        &[
            "gate",
            "velocity",
            "voice_mode",
            "bend_range",
            "lfo_shape",
            "lfo_rate",
            "lfo_sync",
            "lfo_division",
        ],
    ),
    host::AMOUNTS_PAGE,
    (
        "Voices",
        &[
            "unison",
            "unison_detune",
            "lfo_retrigger",
            "oscillator_method",
            "note_priority",
            "timbre_mod",
        ],
    ),
];
