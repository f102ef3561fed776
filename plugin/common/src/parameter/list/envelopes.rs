//! The parameters of the instrument's gate and its two envelopes.

use westfold_dsp::range;

use super::define::{Definitions, Menu, Number, Switch};
use crate::parameter::{Unit, menu};

pub fn amplitude(list: &mut Definitions) {
    let mut group = list.group("Amplitude");
    group.menu(Menu {
        id: "gate",
        name: "Gate",
        choices: &menu::GATES,
        field: |s| &mut s.mode.gate,
        help: "A plain amplifier, or a low-pass gate that darkens and rings on as a note dies.",
    });
    group.number(Number {
        id: "gate_ring",
        name: "Gate Ring",
        range: range::GATE_RING_PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.gate_ring_percent,
        help: "Scales the time for which the low-pass gate rings on.",
    });
    group.number(Number {
        id: "gate_resonance",
        name: "Gate Resonance",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.gate_resonance_percent,
        help: "The resonance of the low-pass gate's filter, short of oscillation.",
    });
    group.number(Number {
        id: "attack",
        name: "Attack",
        range: range::ENVELOPE_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.amp_envelope.attack_ms,
        help: "The time that a note takes to reach its peak.",
    });
    group.number(Number {
        id: "decay",
        name: "Decay",
        range: range::ENVELOPE_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.amp_envelope.decay_ms,
        help: "The time from the peak to the sustain level.",
    });
    group.number(Number {
        id: "sustain",
        name: "Sustain",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.amp_envelope.sustain_percent,
        help: "The level while the key stays down.",
    });
    group.number(Number {
        id: "release",
        name: "Release",
        range: range::ENVELOPE_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.amp_envelope.release_ms,
        help: "The time from letting go to silence.",
    });
    group.number(Number {
        id: "velocity",
        name: "Velocity",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.velocity_percent,
        help: "How far velocity sets the level.",
    });
}

pub fn modulation(list: &mut Definitions) {
    let mut group = list.group("Modulation envelope");
    group.number(Number {
        id: "env_attack",
        name: "Env Attack",
        range: range::ENVELOPE_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.mod_envelope.attack_ms,
        help: "The time that the modulation envelope takes to reach its peak.",
    });
    group.number(Number {
        id: "env_decay",
        name: "Env Decay",
        range: range::ENVELOPE_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.mod_envelope.decay_ms,
        help: "The time from the modulation envelope's peak to its sustain level.",
    });
    group.number(Number {
        id: "env_sustain",
        name: "Env Sustain",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.mod_envelope.sustain_percent,
        help: "The modulation envelope's level while the key stays down.",
    });
    group.number(Number {
        id: "env_release",
        name: "Env Release",
        range: range::ENVELOPE_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.mod_envelope.release_ms,
        help: "The time that the modulation envelope takes to reach zero after letting go.",
    });
    group.switch(Switch {
        id: "env_loop",
        name: "Env Loop",
        field: |s| &mut s.env_loop,
        help: "While the key is down, the modulation envelope attacks again as its decay ends, \
            like a cycling function generator.",
    });
}
