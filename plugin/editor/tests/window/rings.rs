use egui::{Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use westfold_common::Product;
use westfold_dsp::{Route, Source, Target};

use crate::rig::Rig;

fn amounts(rig: &Rig) -> [f64; 6] {
    rig.settings().routes.map(|route| route.amount_percent.round())
}

#[test]
fn a_ring_names_its_source_and_a_drag_sets_that_amount_alone_in_one_step() {
    let mut rig = Rig::new(Product::Instrument);
    rig.harness.hover_at(rig.centre("Ring of Mod Wheel to Fold Gain"));
    rig.settle();
    rig.harness.get_by_label_contains("Mod Wheel to Fold Gain: +40.0 %");

    // Down through zero, and past the other route's handle.
    rig.drag("Ring of Mod Wheel to Fold Gain", vec2(0.0, 110.0), Modifiers::NONE);
    assert_eq!(amounts(&rig), [25.0, -10.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!(rig.gestures("mod_2_amount"), "bse");
    assert_eq!(rig.log.lock().unwrap().calls, []);
    rig.click("Undo");
    assert_eq!(rig.settings(), Product::Instrument.defaults());

    rig.drag("Fold Gain", vec2(0.0, -60.0), Modifiers::NONE);
    assert!(rig.settings().fold_gain > 7.0 && amounts(&rig)[..2] == [25.0, 40.0]);
}

#[test]
fn a_click_on_a_ring_offers_to_remove_each_route() {
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Ring of Envelope to Fold Gain");
    rig.harness.get_by_label("Remove route 2");
    rig.click("Remove route 1");
    assert_eq!(amounts(&rig)[..2], [0.0, 40.0]);
    assert!(rig.harness.query_by_label("Ring of Envelope to Fold Gain").is_none());
    rig.click("Undo");
    assert_eq!(rig.settings(), Product::Instrument.defaults());
}

#[test]
fn every_target_has_a_ring_that_can_be_dragged() {
    use Target::*;
    for (target, name) in [
        (DcOffset, "DC Offset"),
        (Load, "Load"),
        (Tone, "Tone"),
        (Shape, "Shape"),
        (FmAmount, "FM Amount"),
        (Pitch, "Pitch"),
        (Level, "Level"),
        (Pan, "Pan"),
    ] {
        let mut rig = Rig::new(Product::Instrument);
        let mut settings = rig.settings();
        settings.routes[2] = Route::new(Source::Key, target, -30.0);
        let positions = rig.product.parameters().iter().map(|it| it.position(&settings) as f32);
        rig.log.lock().unwrap().positions = positions.collect();
        rig.settle();
        rig.drag(&format!("Ring of Key to {name}"), vec2(0.0, -44.0), Modifiers::NONE);
        assert_eq!(amounts(&rig)[2], if target == Pitch { -25.0 } else { -10.0 }, "{name}");
    }
}
