//! The parameters of the effect's input, dry/wet mix and envelope follower.

use westfold_dsp::range;

use super::define::{Definitions, Menu, Number, Switch};
use crate::parameter::{Unit, menu};

pub fn input(list: &mut Definitions) {
    let mut group = list.group("Input");
    group.number(Number {
        id: "input",
        name: "Input",
        range: range::INPUT_DB,
        unit: Unit::Decibels,
        field: |s| &mut s.input_db,
        help: "Gain into the folder and the follower. Full scale is 1 V. The dry signal is not \
            changed.",
    });
    group.number(Number {
        id: "level_tracking",
        name: "Level Tracking",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.level_tracking_percent,
        help: "Folds quiet sound as hard as loud sound, and keeps the dynamics. At 100 % any \
            level folds as full scale does.",
    });
    group.number(Number {
        id: "low_bypass",
        name: "Low Bypass",
        range: range::LOW_BYPASS_HZ,
        unit: Unit::Hertz,
        field: |s| &mut s.low_bypass_hz,
        help: "What lies below this frequency goes round the folder, so that a kick or a bass does not \
            drive it. It turns their phase. To fold a bass and keep its weight, use Keep Lows.",
    });
    group.menu(Menu {
        id: "stereo_mode",
        name: "Stereo Mode",
        choices: &menu::STEREO_MODES,
        field: |s| &mut s.stereo_mode,
        help: "Mid/Side folds the sum and the difference of the channels, so the result holds up \
            in mono. A mono track ignores it.",
    });
}

pub fn mix(list: &mut Definitions) {
    let mut group = list.group("Output");
    group.number(Number {
        id: "keep_lows",
        name: "Keep Lows",
        range: range::KEEP_LOWS_HZ,
        unit: Unit::Hertz,
        field: |s| &mut s.keep_lows_hz,
        help: "Below this frequency the output is the clean input, with no phase shift. The lows \
            still drive the folder, so a bass gains overtones and keeps its weight.",
    });
    group.number(Number {
        id: "mix",
        name: "Mix",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.mix_percent,
        help: "From the dry signal to the folded one. The two are lined up in time.",
    });
    group.switch(Switch {
        id: "bypass",
        name: "Bypass",
        field: |s| &mut s.bypass,
        help: "Passes the input unchanged, with the same latency.",
    });
}

pub fn follower(list: &mut Definitions) {
    let mut group = list.group("Follower");
    group.number(Number {
        id: "follower_attack",
        name: "Follower Attack",
        range: range::FOLLOWER_ATTACK_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.follower_attack_ms,
        help: "How quickly the follower rises with the input.",
    });
    group.number(Number {
        id: "follower_release",
        name: "Follower Release",
        range: range::FOLLOWER_RELEASE_MS,
        unit: Unit::Milliseconds,
        field: |s| &mut s.follower_release_ms,
        help: "How quickly the follower falls with the input.",
    });
}
