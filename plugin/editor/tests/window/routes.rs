//! The list of routes, and the sources' tabs.

use egui::accesskit::Role;
use egui::{Modifiers, Pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use westfold_common::Product;
use westfold_common::feed::Status;
use westfold_dsp::{Choice, Effect, ModRoute, ModSource, ModTarget, Settings};

use crate::rig::Rig;

pub fn targets(product: Product) -> Vec<ModTarget> {
    let all = ModTarget::ALL.iter().copied();
    all.filter(|target| target.info().plugins.includes(product.plugin())).collect()
}

fn sources(product: Product) -> Vec<ModSource> {
    let all = ModSource::ALL.iter().copied();
    all.filter(|source| source.info().plugins.includes(product.plugin())).collect()
}

/// Leaves the button down.
fn carry(rig: &mut Rig, source: &str, onto: &str) -> Pos2 {
    let chip = format!("Drag {source}");
    rig.pull(&chip, rig.centre(onto) - rig.centre(&chip), Modifiers::NONE)
}

fn drop_on(rig: &mut Rig, source: &str, onto: &str) {
    let end = carry(rig, source, onto);
    rig.harness.drop_at(end);
    rig.settle();
}

fn choose(rig: &mut Rig, menu: &str, item: &str) {
    rig.click(menu);
    let item = rig.harness.get_by_role_and_label(Role::MenuItem, item).rect();
    rig.click_at(item.center(), 1);
}

fn description(rig: &Rig, label: &str) -> String {
    let node = rig.harness.get_by_label(label);
    node.accesskit_node().description().unwrap_or_default().to_string()
}

#[test]
fn early_and_late_routes_offer_every_source_and_target_and_no_override() {
    for product in Product::ALL {
        let mut rig = Rig::new(product);
        rig.use_every_route();
        assert_eq!(rig.harness.query_all_by_label_contains("Override").count(), 0);
        for slot in [0, 11] {
            for source in sources(product) {
                choose(&mut rig, &format!("Mod {} Source", slot + 1), source.name());
                assert_eq!(rig.settings().mod_routes()[slot].source, source);
            }
            for target in targets(product) {
                choose(&mut rig, &format!("Mod {} Target", slot + 1), target.name());
                assert_eq!(rig.settings().mod_routes()[slot].target, target);
            }
        }
    }
}

#[test]
fn a_drop_on_any_target_gives_a_ring_and_is_one_step() {
    for product in Product::ALL {
        let mut rig = Rig::new(product);
        for target in targets(product) {
            let knob = &product.parameters()[product.index_of(target.info().knob).unwrap()].name;
            rig.reveal(knob);
            drop_on(&mut rig, "LFO 2", knob);
            assert!(rig.has(&format!("Ring of LFO 2 to {}", target.name())), "{knob}");
            rig.click("Undo");
            assert_eq!(rig.settings(), product.defaults(), "{knob}");
        }
    }
}

#[test]
fn a_shut_tab_takes_a_drop_and_opens_under_a_resting_source() {
    let mut rig = Rig::new(Product::Instrument);
    drop_on(&mut rig, "Key", "LFO 2 tab");
    assert!(rig.has("Ring of Key to LFO 2 Rate"));
    carry(&mut rig, "Key", "LFO tab");
    assert!(!rig.has("LFO Rate"));
    rig.run(30, false);
    assert!(rig.has("LFO Rate"));
}

#[test]
fn a_source_dropped_on_a_route_is_its_via() {
    let mut rig = Rig::new(Product::Instrument);
    drop_on(&mut rig, "Velocity", "Mod 1 Amount");
    assert_eq!(rig.settings().mod_routes()[0].via, Some(ModSource::Velocity));
    rig.click("Undo");
    assert_eq!(rig.settings(), Product::Instrument.defaults());
}

#[test]
fn routes_are_added_up_to_twelve_and_removed() {
    for product in Product::ALL {
        let mut rig = Rig::new(product);
        while rig.has("Add route") {
            let before = rig.settings();
            rig.click("Add route");
            assert_ne!(rig.settings(), before);
        }
        assert!(rig.settings().mod_routes().iter().all(ModRoute::is_in_use));
        rig.click("Undo");
        assert!(!rig.has(&format!("Mod {} Amount", Settings::ROUTES)));
        rig.click("Remove Mod 3");
        assert!(!rig.has("Mod 3 Amount") && !rig.settings().mod_routes()[2].is_in_use());
    }
}

#[test]
fn a_route_keeps_its_row_at_zero_until_the_sound_is_replaced() {
    let mut rig = Rig::new(Product::Effect);
    rig.set_route(7, ModRoute::new(ModSource::Lfo2, ModTarget::Mix, 10.0));
    rig.set_route(7, ModRoute::new(ModSource::Lfo2, ModTarget::Mix, 0.0));
    rig.drag("Mod 8 Amount", vec2(-20.0, 0.0), Modifiers::NONE);
    assert!(rig.settings().mod_routes()[7].amount_percent < 0.0);
    rig.click("Init");
    assert!(!rig.has("Mod 8 Amount"));
}

#[test]
fn an_idle_route_says_why() {
    let mut rig = Rig::new(Product::Effect);
    rig.set_route(0, ModRoute::new(ModSource::Sidechain, ModTarget::Mix, 10.0));
    assert!(description(&rig, "Mod 1 Amount").contains("Only the CLAP"));
    rig.session.set_has_sidechain(true);
    rig.settle();
    assert_eq!(description(&rig, "Mod 1 Amount"), "");
    rig.set_route(0, ModRoute::new(ModSource::Lfo, ModTarget::Lfo2Rate, 10.0));
    assert_eq!(description(&rig, "Mod 1 Amount"), "");
    rig.click("LFO 2 tab");
    rig.click("LFO 2 Sync");
    assert!(description(&rig, "Mod 1 Amount").contains("turn Sync off"));
}

#[test]
fn a_source_shows_its_value_but_an_lfo_rests_in_silence() {
    let mut rig = Rig::new(Product::Effect);
    let mut effect = Effect::new(48_000.0, &rig.settings());
    let mut play = |rig: &mut Rig, level: f32| {
        let mut sound: Vec<f32> = (0..9000).map(|n| level * (0.05 * n as f32).sin()).collect();
        effect.process(&mut [&mut sound]);
        rig.feed.send(&[], &[&mut sound], Status { rate: 48_000.0, monitor: effect.monitor() });
        rig.settle();
        ["Drag LFO", "Drag Follower"].map(|chip| rig.shown(chip) != "0.00")
    };
    assert_eq!(play(&mut rig, 0.0), [false; 2]);
    assert_eq!(play(&mut rig, 0.5), [true; 2]);
}
