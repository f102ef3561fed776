//! Tooltips, and what dimmed controls say.

use egui::{Modifiers, Rect};
use egui_kittest::kittest::{NodeT, Queryable};
use westfold_common::Product;

use crate::rig::Rig;

const TURN_FILTER_ON: &str = "until you turn Filter on";

fn description(rig: &Rig, label: &str) -> String {
    let node = rig.harness.get_by_label(label);
    node.accesskit_node().description().unwrap_or_default().to_string()
}

/// Long enough for a tooltip.
fn rest_on(rig: &mut Rig, label: &str) {
    // egui shows none unless the pointer has moved well after the last click.
    rig.run(10, false);
    rig.harness.hover_at(rig.centre(label));
    rig.run(60, false);
}

fn place_of(rig: &Rig, words: &str) -> Rect {
    rig.harness.get_by_label_contains(words).rect()
}

fn covers(rig: &Rig, words: &str, control: &str) -> bool {
    place_of(rig, words).intersects(rig.harness.get_by_label(control).rect())
}

fn drop_on(rig: &mut Rig, source: &str, knob: &str) {
    let chip = format!("Drag {source}");
    rig.drag(&chip, rig.centre(knob) - rig.centre(&chip), Modifiers::NONE);
}

/// It is just above the default in the menu.
fn choose_sine(rig: &mut Rig) {
    rig.wheel("Oscillator", 1);
}

#[test]
fn a_dimmed_control_says_what_would_enable_it() {
    let mut rig = Rig::new(Product::Instrument);
    assert_eq!(description(&rig, "Load"), "");
    choose_sine(&mut rig);
    rig.click("Engine: Serge");
    rig.click("LFO tab");
    for (label, remedy) in [
        ("Shape", "other than Sine"),
        ("Load", "choose the Lockhart engine"),
        ("Tone", TURN_FILTER_ON),
        ("Gate Ring", "choose the Low-pass Gate"),
        ("Gate Resonance", "choose the Low-pass Gate"),
        ("Unison Detune", "set Unison to 2"),
        ("Note Priority", "other than Poly"),
        ("LFO Division", "turn Sync on"),
        ("Redo", "until you undo"),
    ] {
        assert!(description(&rig, label).contains(remedy), "{label}");
        rest_on(&mut rig, label);
        assert!(!covers(&rig, remedy, label), "{label}");
    }
    rig.click("Tone Filter");
    assert_eq!(description(&rig, "Tone"), "");
}

#[test]
fn a_route_to_an_idle_knob_says_so_when_dropped_and_on_its_ring() {
    for (knob, remedy) in [("Tone", TURN_FILTER_ON), ("Load", "choose the Lockhart engine")] {
        let mut rig = Rig::new(Product::Instrument);
        rig.click("Engine: Serge");
        drop_on(&mut rig, "Key", knob);
        assert_eq!(place_of(&rig, "Key now moves"), place_of(&rig, remedy));
        assert!(!covers(&rig, remedy, "Tone Filter"));

        let ring = format!("Ring of Key to {knob}");
        assert!(description(&rig, &ring).contains(remedy));
        rest_on(&mut rig, &ring);
        assert_eq!(place_of(&rig, "Drag to change it"), place_of(&rig, remedy));
        assert!(!covers(&rig, remedy, "Tone Filter"));
    }
}

#[test]
fn no_tooltip_of_the_signal_path_covers_another_control() {
    for product in Product::ALL {
        let mut rig = Rig::new(product);
        for id in ["tone", "load", "fold_gain", "dc_offset", "output"] {
            let parameter = &product.parameters()[product.index_of(id).unwrap()];
            rest_on(&mut rig, &parameter.name);
            let tooltip = place_of(&rig, parameter.help);
            for other in product.parameters() {
                let control = rig.harness.query_by_label(&other.name);
                let is_covered = control.is_some_and(|control| control.rect().intersects(tooltip));
                assert!(!is_covered, "{id} covers {}", other.name);
            }
        }
    }
}

#[test]
fn a_tooltip_keeps_off_the_message_about_full_routes() {
    let mut rig = Rig::new(Product::Instrument);
    choose_sine(&mut rig);
    rig.use_every_route();
    drop_on(&mut rig, "LFO", "Shape");
    rest_on(&mut rig, "Shape");
    let message = place_of(&rig, "All twelve routes are in use");
    assert!(!message.intersects(place_of(&rig, "other than Sine")));
}
