//! A run of wheel or arrow steps is one gesture, which a host in Touch mode can record.

use egui::{Key, Modifiers};
use westfold_common::Product;

use crate::rig::Rig;

#[test]
fn a_run_on_any_kind_of_control_is_one_gesture_that_ends_after_a_pause() {
    for (label, id) in [("Fold Gain", "fold_gain"), ("Engine: Serge", "engine")] {
        let mut rig = Rig::new(Product::Effect);
        for _ in 0..2 {
            rig.wheel(label, 1);
            rig.run(35, true);
        }
        assert_eq!(rig.gestures(id), "bs", "{label}");
        rig.run(20, true);
        assert_eq!(rig.gestures(id), "e", "{label}");
    }
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Oscillator");
    (0..3).for_each(|_| rig.press(Key::ArrowDown));
    rig.run(55, true);
    assert_eq!(rig.gestures("oscillator"), "bse");
}

#[test]
fn another_control_a_press_or_closing_the_window_ends_a_run_at_once() {
    let mut rig = Rig::new(Product::Effect);
    rig.wheel("Fold Gain", 3);
    rig.wheel("DC Offset", 3);
    assert_eq!([rig.gestures("fold_gain"), rig.gestures("dc_offset")], ["bse", "bs"]);
    rig.harness.drag_at(rig.centre("Mix"));
    rig.settle();
    assert_eq!(rig.gestures("dc_offset"), "e");

    let mut rig = Rig::new(Product::Effect);
    rig.wheel("Fold Gain", 3);
    assert_eq!(rig.reopened().gestures("fold_gain"), "bse");
}

#[test]
fn a_linked_run_holds_both_parameters_and_can_be_undone_before_it_ends() {
    let mut rig = Rig::new(Product::Effect);
    rig.click("Link");
    rig.wheel("Input", 3);
    assert_eq!([rig.gestures("input"), rig.gestures("output")], ["bs", "bs"]);
    rig.harness.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    rig.settle();
    assert_eq!([rig.gestures("input"), rig.gestures("output")], ["ebse", "ebse"]);
    assert_eq!(rig.settings(), Product::Effect.defaults());
}
