//! The parameters of the modulation routes. `westfold_dsp::RouteExtension` says why those of Mod 1 to
//! 6 differ from the rest.

use westfold_dsp::{ModSource, ModTarget, Source, Target, range};

use super::define::{Definitions, Field, Group, Menu, Number};
use crate::Product;
use crate::parameter::Unit;
use crate::parameter::menu::{self, List};

const SOURCE_HELP: &str = "What drives this route.";
const TARGET_HELP: &str = "What this route moves.";

/// One plugin's menus.
struct Lists {
    released_sources: &'static List<Source>,
    released_targets: &'static List<Target>,
    sources: &'static List<ModSource>,
    targets: &'static List<ModTarget>,
    optional_sources: &'static List<Option<ModSource>>,
    optional_targets: &'static List<Option<ModTarget>>,
}

impl Lists {
    fn of(product: Product) -> Self {
        match product {
            Product::Instrument => Self {
                released_sources: &menu::INSTRUMENT_SOURCES,
                released_targets: &menu::INSTRUMENT_TARGETS,
                sources: &menu::ALL_INSTRUMENT_SOURCES,
                targets: &menu::ALL_INSTRUMENT_TARGETS,
                optional_sources: &menu::OPTIONAL_INSTRUMENT_SOURCES,
                optional_targets: &menu::OPTIONAL_INSTRUMENT_TARGETS,
            },
            Product::Effect => Self {
                released_sources: &menu::EFFECT_SOURCES,
                released_targets: &menu::EFFECT_TARGETS,
                sources: &menu::ALL_EFFECT_SOURCES,
                targets: &menu::ALL_EFFECT_TARGETS,
                optional_sources: &menu::OPTIONAL_EFFECT_SOURCES,
                optional_targets: &menu::OPTIONAL_EFFECT_TARGETS,
            },
        }
    }
}

pub fn routes(list: &mut Definitions, product: Product) {
    let lists = Lists::of(product);
    let defaults = product.defaults();
    let mut group = list.group("Modulation");
    for index in 0..defaults.routes.len() {
        released_route(&mut group, &lists, index);
    }
    for index in 0..defaults.later_routes.len() {
        later_route(&mut group, &lists, index, defaults.routes.len() + index + 1);
    }
}

fn released_route(group: &mut Group, lists: &Lists, index: usize) {
    let number = index + 1;
    group.menu(Menu {
        id: &format!("mod_{number}_source"),
        name: &format!("Mod {number} Source"),
        choices: lists.released_sources,
        field: move |s| &mut s.routes[index].source,
        help: SOURCE_HELP,
    });
    group.menu(Menu {
        id: &format!("mod_{number}_target"),
        name: &format!("Mod {number} Target"),
        choices: lists.released_targets,
        field: move |s| &mut s.routes[index].target,
        help: TARGET_HELP,
    });
    group.menu(Menu {
        id: &format!("mod_{number}_source_override"),
        name: &format!("Mod {number} Source Override"),
        choices: lists.optional_sources,
        field: move |s| &mut s.route_extensions[index].source,
        help: "Takes the place of this route's Source, whose menu lacks the later sources. The \
            editor sets it for you.",
    });
    group.menu(Menu {
        id: &format!("mod_{number}_target_override"),
        name: &format!("Mod {number} Target Override"),
        choices: lists.optional_targets,
        field: move |s| &mut s.route_extensions[index].target,
        help: "Takes the place of this route's Target, whose menu lacks the later targets. The \
            editor sets it for you.",
    });
    amount(group, number, move |s| &mut s.routes[index].amount_percent);
    via(group, lists, number, move |s| &mut s.route_extensions[index].via);
}

fn later_route(group: &mut Group, lists: &Lists, index: usize, number: usize) {
    group.menu(Menu {
        id: &format!("mod_{number}_source"),
        name: &format!("Mod {number} Source"),
        choices: lists.sources,
        field: move |s| &mut s.later_routes[index].source,
        help: SOURCE_HELP,
    });
    group.menu(Menu {
        id: &format!("mod_{number}_target"),
        name: &format!("Mod {number} Target"),
        choices: lists.targets,
        field: move |s| &mut s.later_routes[index].target,
        help: TARGET_HELP,
    });
    amount(group, number, move |s| &mut s.later_routes[index].amount_percent);
    via(group, lists, number, move |s| &mut s.later_routes[index].via);
}

fn amount(group: &mut Group, number: usize, field: impl Field<f64>) {
    group.number(Number {
        id: &format!("mod_{number}_amount"),
        name: &format!("Mod {number} Amount"),
        range: range::AMOUNT_PERCENT,
        unit: Unit::Percent,
        field,
        help: "How far, and which way, the source moves the target.",
    });
}

fn via(group: &mut Group, lists: &Lists, number: usize, field: impl Field<Option<ModSource>>) {
    group.menu(Menu {
        id: &format!("mod_{number}_via"),
        name: &format!("Mod {number} Via"),
        choices: lists.optional_sources,
        field,
        help: "A second source that multiplies the amount, as for vibrato on the mod wheel.",
    });
}
