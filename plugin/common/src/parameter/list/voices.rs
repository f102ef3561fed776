//! The parameters for how the instrument turns keys and controllers into voices.

use westfold_dsp::range;

use super::define::{Definitions, Menu, Number, Switch};
use crate::parameter::{Unit, menu};

pub fn voices(list: &mut Definitions) {
    let mut group = list.group("Voices");
    group.menu(Menu {
        id: "voice_mode",
        name: "Voice Mode",
        choices: &menu::VOICE_MODES,
        field: |s| &mut s.voice_mode,
        help: "Sixteen voices, or one. Legato neither restarts the envelopes of tied notes nor \
            glides between separate ones.",
    });
    group.menu(Menu {
        id: "note_priority",
        name: "Note Priority",
        choices: &menu::PRIORITIES,
        field: |s| &mut s.note_priority,
        help: "Which of the held keys sounds in Mono and Legato.",
    });
    group.number(Number {
        id: "glide",
        name: "Glide",
        range: range::GLIDE_SECONDS,
        unit: Unit::Seconds,
        field: |s| &mut s.glide_seconds,
        help: "The time that the pitch takes from the last note to the new one.",
    });
    group.number(Number {
        id: "bend_range",
        name: "Bend Range",
        range: range::BEND_SEMITONES,
        unit: Unit::Semitones,
        field: |s| &mut s.bend_semitones,
        help: "How far the pitch wheel bends.",
    });
    group.switch(Switch {
        id: "mpe",
        name: "MPE",
        field: |s| &mut s.mpe,
        help: "Channels 2 to 16 each bend, press and slide their own notes. A controller can also \
            set its own zones.",
    });
    group.number(Number {
        id: "spread",
        name: "Spread",
        range: range::PERCENT,
        unit: Unit::Percent,
        field: |s| &mut s.spread_percent,
        help: "Places successive notes left and right, and fans out the copies of Unison.",
    });
    group.number(Number {
        id: "unison",
        name: "Unison",
        range: range::UNISON,
        unit: Unit::Times,
        field: |s| &mut s.unison,
        help: "Copies of each note, each with its own folder, together about as loud as one. At \
            most 32 copies sound at once.",
    });
    group.number(Number {
        id: "unison_detune",
        name: "Unison Detune",
        range: range::UNISON_DETUNE_CENTS,
        unit: Unit::Cents,
        field: |s| &mut s.unison_detune_cents,
        help: "How far the outermost copies lie from the note.",
    });
}

pub fn midi(list: &mut Definitions) {
    let mut group = list.group("MIDI");
    group.switch(Switch {
        id: "mts_esp",
        name: "MTS-ESP",
        field: |s| &mut s.mts_esp,
        help: "Follows an MTS-ESP master's tuning while there is one, in place of the scale.",
    });
    group.switch(Switch {
        id: "midi_volume",
        name: "MIDI Volume",
        field: |s| &mut s.midi_volume,
        help: "Lets CC 7 (volume) and CC 11 (expression) set the level.",
    });
    group.number(Number {
        id: "mod_wheel_cc",
        name: "Mod Wheel CC",
        range: range::MOD_WHEEL_CC,
        unit: Unit::Times,
        field: |s| &mut s.mod_wheel_cc,
        help: "The controller behind the Mod Wheel source: 1 is the wheel, 2 breath and 4 a foot \
            pedal.",
    });
}
