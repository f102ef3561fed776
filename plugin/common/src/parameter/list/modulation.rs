//! The parameters of Smoothing and the LFOs.

use westfold_dsp::range;

use super::define::{Definitions, Menu, Number, Switch};
use crate::parameter::{Unit, menu};

pub fn smoothing(list: &mut Definitions) {
    list.group("Automation").number(Number {
        id: "smoothing",
        name: "Smoothing",
        range: range::SMOOTHING_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.smoothing_ms,
        help: "The time in which a knob covers nine tenths of a step. Shorten it to land a step on \
            a drum hit. The edges of the LFOs scale with it.",
    });
}

pub fn lfo(list: &mut Definitions) {
    let mut group = list.group("LFO");
    group.menu(Menu {
        id: "lfo_shape",
        name: "LFO Shape",
        choices: &menu::LFO_SHAPES,
        field: |s| &mut s.lfo.shape,
        help: "The LFO's waveform. Random holds a new value for each cycle.",
    });
    group.number(Number {
        id: "lfo_rate",
        name: "LFO Rate",
        range: range::LFO_HZ,
        unit: Unit::Hertz,
        field: |s| &mut s.lfo.rate_hz,
        help: "The LFO's speed while LFO Sync is off.",
    });
    group.switch(Switch {
        id: "lfo_sync",
        name: "LFO Sync",
        field: |s| &mut s.lfo.sync,
        help: "Locks the LFO to the song's tempo and position.",
    });
    group.menu(Menu {
        id: "lfo_division",
        name: "LFO Division",
        choices: &menu::DIVISIONS,
        field: |s| &mut s.lfo.division,
        help: "The length of a cycle while LFO Sync is on.",
    });
}

pub fn lfo_2(list: &mut Definitions) {
    let mut group = list.group("LFO 2");
    group.menu(Menu {
        id: "lfo_2_shape",
        name: "LFO 2 Shape",
        choices: &menu::LFO_WAVES,
        field: |s| &mut s.lfo_2.shape,
        help: "The second LFO's waveform. Drift is a smooth random curve, which never repeats.",
    });
    group.number(Number {
        id: "lfo_2_rate",
        name: "LFO 2 Rate",
        range: range::LFO_HZ,
        unit: Unit::Hertz,
        field: |s| &mut s.lfo_2.rate_hz,
        help: "The second LFO's speed while LFO 2 Sync is off.",
    });
    group.switch(Switch {
        id: "lfo_2_sync",
        name: "LFO 2 Sync",
        field: |s| &mut s.lfo_2.sync,
        help: "Locks the second LFO to the song's tempo and position.",
    });
    group.menu(Menu {
        id: "lfo_2_division",
        name: "LFO 2 Division",
        choices: &menu::DIVISIONS,
        field: |s| &mut s.lfo_2.division,
        help: "The length of a cycle while LFO 2 Sync is on.",
    });
}

/// Only for the effect.
pub fn stereo_phase(list: &mut Definitions) {
    list.group("LFO").number(Number {
        id: "stereo_phase",
        name: "Stereo Phase",
        range: range::STEREO_PHASE_DEGREES,
        unit: Unit::Times,
        field: |s| &mut s.stereo_phase_degrees,
        help: "How far the right channel's LFOs run behind the left's. Mid/Side and mono tracks \
            ignore it.",
    });
}

/// Only for the instrument, since the effect has no notes.
pub fn lfo_retrigger(list: &mut Definitions) {
    let mut group = list.group("LFO");
    group.switch(Switch {
        id: "lfo_retrigger",
        name: "LFO Retrigger",
        field: |s| &mut s.lfo_retrigger,
        help: "Gives each note its own LFO, which starts with it.",
    });
    list.group("LFO 2").switch(Switch {
        id: "lfo_2_retrigger",
        name: "LFO 2 Retrigger",
        field: |s| &mut s.lfo_2_retrigger,
        help: "Gives each note its own second LFO, which starts with it.",
    });
}
