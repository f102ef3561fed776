//! The parameters of Smoothing, the LFO and the modulation routes.

use westfold_dsp::range;

use super::define::{Definitions, Menu, Number, Switch};
use crate::Product;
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

/// Only for the instrument, since the effect has no notes.
pub fn lfo_retrigger(list: &mut Definitions) {
    let mut group = list.group("LFO");
    group.switch(Switch {
        id: "lfo_retrigger",
        name: "LFO Retrigger",
        field: |s| &mut s.lfo_retrigger,
        help: "Gives each note its own LFO, which starts with it.",
    });
}

/// A source, a target and an amount for each route.
pub fn routes(list: &mut Definitions, product: Product) {
    let (sources, targets) = match product {
        Product::Instrument => (&*menu::INSTRUMENT_SOURCES, &*menu::INSTRUMENT_TARGETS),
        Product::Effect => (&*menu::EFFECT_SOURCES, &*menu::EFFECT_TARGETS),
    };
    let mut group = list.group("Modulation");
    for route in 0..product.defaults().routes.len() {
        let number = route + 1;
        group.menu(Menu {
            id: &format!("mod_{number}_source"),
            name: &format!("Mod {number} Source"),
            choices: sources,
            field: move |s| &mut s.routes[route].source,
            help: "What drives this route.",
        });
        group.menu(Menu {
            id: &format!("mod_{number}_target"),
            name: &format!("Mod {number} Target"),
            choices: targets,
            field: move |s| &mut s.routes[route].target,
            help: "What this route moves.",
        });
        group.number(Number {
            id: &format!("mod_{number}_amount"),
            name: &format!("Mod {number} Amount"),
            range: range::AMOUNT_PERCENT,
            unit: Unit::Percent,
            field: move |s| &mut s.routes[route].amount_percent,
            help: "How far, and which way, the source moves the target.",
        });
    }
}
