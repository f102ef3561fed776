//! What the editor shows is what plays, whatever the host does with an edit.

use egui::{Modifiers, vec2};
use westfold_common::Product;

use crate::rig::Rig;

fn rig_in_an_idle_host() -> Rig {
    let rig = Rig::new(Product::Effect);
    rig.log.lock().unwrap().is_idle = true;
    rig
}

#[test]
fn the_plugin_takes_an_edit_that_the_host_does_not_hear() {
    let mut rig = rig_in_an_idle_host();
    rig.drag("Mix", vec2(0.0, 110.0), Modifiers::NONE);
    assert_eq!((rig.shown("Mix").as_str(), rig.settings().mix_percent), ("50.0 %", 100.0));
    rig.run(20, false);
    assert_eq!((rig.shown("Mix").as_str(), rig.settings().mix_percent), ("50.0 %", 50.0));

    rig.log.lock().unwrap().positions[Product::Effect.index_of("mix").unwrap()] = 0.25;
    rig.settle();
    assert_eq!(rig.shown("Mix"), "25.0 %");
}

#[test]
fn it_also_takes_one_that_is_made_just_before_the_window_closes() {
    let mut rig = rig_in_an_idle_host();
    rig.drag("Mix", vec2(0.0, 110.0), Modifiers::NONE);
    assert_eq!(rig.reopened().settings().mix_percent, 50.0);
}

#[test]
fn a_knob_that_automation_holds_follows_the_hand_and_then_goes_back() {
    let mut rig = Rig::new(Product::Effect);
    let end = rig.pull("Mix", vec2(0.0, 110.0), Modifiers::NONE);
    rig.log.lock().unwrap().positions[Product::Effect.index_of("mix").unwrap()] = 1.0;
    rig.run(50, true);
    assert_eq!(rig.shown("Mix"), "50.0 %");
    rig.harness.drop_at(end);
    rig.run(5, true);
    assert_eq!((rig.shown("Mix").as_str(), rig.settings().mix_percent), ("100.0 %", 100.0));
}

#[test]
fn a_full_queue_loses_no_end_and_no_last_value() {
    let mut rig = rig_in_an_idle_host();
    rig.log.lock().unwrap().room = Some(2);
    rig.drag("Mix", vec2(0.0, 110.0), Modifiers::NONE);
    rig.drag("Fold Gain", vec2(0.0, -40.0), Modifiers::NONE);
    rig.run(20, false);
    assert_eq!([rig.gestures("mix"), rig.gestures("fold_gain")], ["bse", ""]);

    // The host wakes, and reads the old values.
    let edited = rig.settings();
    let mut log = rig.log.lock().unwrap();
    log.is_idle = false;
    log.positions[Product::Effect.index_of("mix").unwrap()] = 0.75;
    drop(log);
    rig.run(2, true);
    assert_eq!([rig.gestures("mix"), rig.gestures("fold_gain")], ["bse", "bse"]);
    assert_eq!(rig.settings(), edited);
}
