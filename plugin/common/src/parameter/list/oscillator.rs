//! The parameters of the instrument's oscillator.

use westfold_dsp::range;

use super::define::{Definitions, Menu, Number};
use crate::parameter::{Unit, menu};

pub fn oscillator(list: &mut Definitions) {
    let mut group = list.group("Oscillator");
    group.menu(Menu {
        id: "oscillator",
        name: "Oscillator",
        choices: &menu::OSCILLATORS,
        field: |s| &mut s.mode.oscillator,
        help: "The waveform that goes into the folder.",
    });
    group.menu(Menu {
        id: "oscillator_method",
        name: "Oscillator Method",
        choices: &menu::METHODS,
        field: |s| &mut s.oscillator_method,
        help: "Tables are free of aliases. Direct runs each paper's own algorithm, and Shape then \
            sets the depth of its distortion.",
    });
    group.number(Number {
        id: "shape",
        name: "Shape",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.shape_percent,
        help: "From a sine at 0 % to the published waveform at 100 %.",
    });
    group.number(Number {
        id: "tune",
        name: "Tune",
        range: range::TUNE_SEMITONES,
        unit: Unit::Semitones,
        field: |s| &mut s.tune_semitones,
        help: "Transposes every note.",
    });
    group.number(Number {
        id: "fine",
        name: "Fine",
        range: range::FINE_CENTS,
        unit: Unit::Cents,
        field: |s| &mut s.fine_cents,
        help: "Detunes every note.",
    });
    group.number(Number {
        id: "fm_amount",
        name: "FM Amount",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.fm_percent,
        help: "Linear FM from a sine. At 100 % the frequency swings by four times the note's.",
    });
    group.number(Number {
        id: "fm_ratio",
        name: "FM Ratio",
        range: range::FM_RATIO,
        unit: Unit::Times,
        field: |s| &mut s.fm_ratio,
        help: "The frequency of the modulator, for FM and Timbre Mod, over the note's. Whole \
            numbers stay harmonic.",
    });
    group.number(Number {
        id: "timbre_mod",
        name: "Timbre Mod",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.timbre_percent,
        help: "Lets FM's modulator move Fold Gain at audio rate, as on the Buchla 259. It follows \
            FM Ratio, and works with FM Amount at 0.",
    });
}

pub fn sub_and_noise(list: &mut Definitions) {
    let mut group = list.group("Sub and noise");
    group.number(Number {
        id: "sub",
        name: "Sub",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.sub_percent,
        help: "A sine that goes round the folder and through the gate, to keep a bass solid. At \
            100 % it is as loud as the unfolded Sine.",
    });
    group.menu(Menu {
        id: "sub_octave",
        name: "Sub Octave",
        choices: &menu::SUB_OCTAVES,
        field: |s| &mut s.sub_octave,
        help: "Below is an octave under the note. Same puts back the fundamental that folding \
            takes away.",
    });
    group.number(Number {
        id: "noise",
        name: "Noise",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.noise_percent,
        help: "White noise that goes round the folder and through the gate, as for the strike of a \
            drum.",
    });
}
