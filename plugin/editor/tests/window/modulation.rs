use egui::{Key, Modifiers, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use westfold_common::Product;
use westfold_dsp::{Source, Target};

use crate::rig::Rig;

/// Leaves the button down.
fn carry(rig: &mut Rig, source: &str, knob: &str) -> Pos2 {
    let chip = format!("Drag {source}");
    rig.pull(&chip, rig.centre(knob) - rig.centre(&chip), Modifiers::NONE)
}

fn drop_on(rig: &mut Rig, source: &str, knob: &str) {
    let end = carry(rig, source, knob);
    rig.harness.drop_at(end);
    rig.settle();
}

fn route(rig: &Rig, number: usize) -> (Source, Target, f64) {
    let route = rig.settings().routes[number - 1];
    (route.source, route.target, route.amount_percent)
}

fn landings(rig: &Rig) -> usize {
    rig.harness.query_all_by_label_contains("Drop for").count()
}

#[test]
fn a_drop_takes_the_pairs_route_or_else_a_free_one_in_one_step() {
    let mut rig = Rig::new(Product::Instrument);
    drop_on(&mut rig, "Slide", "DC Offset");
    assert_eq!(route(&rig, 6), (Source::Slide, Target::DcOffset, 25.0));
    let before = rig.settings();
    drop_on(&mut rig, "Mod Wheel", "Fold Gain");
    rig.harness.get_by_label("Mod Wheel already moves Fold Gain, in route 2.");
    drop_on(&mut rig, "LFO", "Glide");
    assert_eq!(rig.settings(), before);

    drop_on(&mut rig, "Random", "Tune");
    assert_eq!(route(&rig, 3), (Source::Random, Target::Pitch, 4.0));
    rig.click("Undo");
    assert_eq!(rig.settings(), before);
}

#[test]
fn every_target_is_shown_during_a_drag_and_escape_drops_nothing() {
    for (product, targets) in
        Product::ALL.map(|product| (product, crate::routes::targets(product).len()))
    {
        let mut rig = Rig::new(product);
        let end = carry(&mut rig, "LFO", "Load");
        assert_eq!(landings(&rig), targets);
        rig.harness.get_by_label("LFO to Load");
        rig.press(Key::Escape);
        rig.harness.drop_at(end);
        rig.settle();
        assert_eq!((landings(&rig), rig.settings()), (0, product.defaults()));
    }
}

#[test]
fn a_thirteenth_route_is_refused_in_words() {
    let mut rig = Rig::new(Product::Instrument);
    for knob in ["Load", "Tone", "Output", "Spread"] {
        drop_on(&mut rig, "Key", knob);
    }
    let targets = [3, 4, 5, 6].map(|number| route(&rig, number).1);
    assert_eq!(targets, [Target::Load, Target::Tone, Target::Level, Target::Pan]);
    rig.use_every_route();
    let before = rig.settings();
    let end = carry(&mut rig, "Key", "Shape");
    assert_eq!(landings(&rig), 0);
    rig.harness.drop_at(end);
    rig.settle();
    rig.harness.get_by_label_contains("All twelve routes are in use");
    assert_eq!(rig.settings(), before);
}

#[test]
fn each_envelope_point_follows_the_pointer_and_moves_only_its_own_stages() {
    let mut rig = Rig::new(Product::Instrument);
    for (name, prefix) in [("", ""), ("Env ", "env_")] {
        for (point, by, stages) in [
            ("Attack", vec2(12.0, 0.0), &["attack"][..]),
            ("Decay", vec2(-12.0, -8.0), &["decay", "sustain"]),
            ("Release", vec2(-12.0, 0.0), &["release"]),
        ] {
            let (label, before) = (format!("{name}{point} point"), rig.settings());
            let from = rig.centre(&label);
            rig.drag(&label, by, Modifiers::NONE);
            assert!(rig.centre(&label).distance(from + by) < 0.1, "{label}");
            for stage in stages {
                assert_eq!(rig.gestures(&format!("{prefix}{stage}")), "bse", "{label}");
            }
            assert_eq!(rig.log.lock().unwrap().calls, [], "{label} moved something else");
            rig.click("Undo");
            assert_eq!(rig.settings(), before);
            rig.log.lock().unwrap().calls.clear();
        }
    }
}
