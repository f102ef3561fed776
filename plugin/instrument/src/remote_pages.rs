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
    (
        "LFO 2",
        &[
            "lfo_2_shape",
            "lfo_2_rate",
            "lfo_2_sync",
            "lfo_2_division",
            "lfo_2_retrigger",
            "env_loop",
            "smoothing",
        ],
    ),
    (
        "Modulation 7 to 12",
        &[
            "mod_7_amount",
            "mod_8_amount",
            "mod_9_amount",
            "mod_10_amount",
            "mod_11_amount",
            "mod_12_amount",
        ],
    ),
    ("Sub and Gate", &["sub", "sub_octave", "noise", "gate", "gate_ring", "gate_resonance"]),
];
