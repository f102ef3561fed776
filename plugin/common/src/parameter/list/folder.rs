//! The parameters of the wavefolder and its output, which both plugins have.

use westfold_dsp::range;

use super::define::{Definitions, Menu, Number, Switch};
use crate::parameter::{Unit, menu};

pub fn circuit(list: &mut Definitions) {
    let mut group = list.group("Folder");
    group.menu(Menu {
        id: "engine",
        name: "Engine",
        choices: &menu::ENGINES,
        field: |s| &mut s.mode.engine,
        help: "The circuit: even Lockhart folds, dense round Serge folds, or sharp Buchla folds.",
    });
    group.number(Number {
        id: "fold_gain",
        name: "Fold Gain",
        range: range::FOLD_GAIN,
        unit: Unit::Times,
        field: |s| &mut s.fold_gain,
        help: "How hard the signal drives the circuit. More gain, more folds.",
    });
    group.number(Number {
        id: "dc_offset",
        name: "DC Offset",
        range: range::OFFSET_VOLTS,
        unit: Unit::Volts,
        field: |s| &mut s.offset_volts,
        help: "Moves the signal along the curve, which adds even harmonics.",
    });
    group.number(Number {
        id: "load",
        name: "Load",
        range: range::LOAD_KOHMS,
        unit: Unit::Kilohms,
        field: |s| &mut s.load_kohms,
        help: "Lockhart's load resistor. Higher is steeper and brighter. The other engines ignore \
            it.",
    });
    group.switch(Switch {
        id: "saturation",
        name: "Saturation",
        field: |s| &mut s.mode.saturation,
        help: "Soft clipping (tanh) after the circuit, which rounds the peaks.",
    });
    group.switch(Switch {
        id: "tone_filter",
        name: "Tone Filter",
        field: |s| &mut s.mode.tone_filter,
        help: "The circuits' gentle one-pole low-pass.",
    });
    group.number(Number {
        id: "tone",
        name: "Tone",
        range: range::TONE_HZ,
        unit: Unit::Hertz,
        field: |s| &mut s.tone_hz,
        help: "The Tone Filter's cutoff. The Buchla 259 has 1326 Hz.",
    });
}

pub fn quality(list: &mut Definitions) {
    let mut group = list.group("Quality");
    group.menu(Menu {
        id: "antialiasing",
        name: "Antialiasing",
        choices: &menu::ANTIALIASING,
        field: |s| &mut s.mode.antialiasing,
        help: "Precise is the cleanest and truest. Classic is the papers' method, duller and \
            slower.",
    });
    group.menu(Menu {
        id: "oversampling",
        name: "Oversampling",
        choices: &menu::OVERSAMPLING,
        field: |s| &mut s.mode.oversampling,
        help: "How many times faster than the host the folder runs. Higher is cleaner and takes \
            more CPU, with the same latency.",
    });
}

pub fn output(list: &mut Definitions) {
    let mut group = list.group("Output");
    group.switch(Switch {
        id: "auto_gain",
        name: "Auto Gain",
        field: |s| &mut s.mode.auto_gain,
        help: "Keeps the loudness of the unfolded signal, so that folding changes only the \
            timbre.",
    });
    group.switch(Switch {
        id: "dc_filter",
        name: "DC Filter",
        field: |s| &mut s.mode.dc_filter,
        help: "Removes the DC that an offset makes. Turn it off to fold control voltages.",
    });
    group.number(Number {
        id: "output",
        name: "Output",
        range: range::OUTPUT_DB,
        unit: Unit::Decibels,
        field: |s| &mut s.output_db,
        help: "The final level.",
    });
}
