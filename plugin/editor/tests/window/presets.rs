use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use westfold_common::Product;
use westfold_common::preset::factory;

use crate::rig::Rig;

fn pick(rig: &mut Rig, category: &str, name: &str) {
    rig.click("Browse presets");
    for item in [category, name] {
        rig.click_at(
            rig.harness
                .get_by_role_and_label(egui::accesskit::Role::MenuItem, item)
                .rect()
                .center(),
            1,
        );
    }
}

#[test]
fn next_previous_the_browser_and_init_load_whole_presets() {
    for product in Product::ALL {
        let (mut rig, presets) = (Rig::new(product), factory(product));
        for preset in presets {
            rig.click("Next preset");
            assert_eq!(rig.settings(), preset.settings, "{}", preset.name);
        }
        rig.click("Previous preset");
        assert_eq!(rig.settings(), presets[presets.len() - 2].settings);
        pick(&mut rig, &presets[1].category, &presets[1].name);
        assert_eq!(rig.settings(), presets[1].settings);
        rig.press(Key::Escape);
        rig.click("Init");
        assert_eq!(rig.settings(), product.defaults());
        assert!(
            product
                .parameters()
                .iter()
                .all(|parameter| rig.gestures(&parameter.id).replace("bse", "").is_empty())
        );
    }
}

#[test]
fn saving_asks_before_it_overwrites() {
    let mut rig = Rig::new(Product::Effect);
    let file = rig.folder.path().join("Mine.toml");
    let save = |rig: &mut Rig| {
        rig.drag("Fold Gain", vec2(0.0, -22.0), Modifiers::NONE);
        rig.click("Save preset");
        rig.write("Mine");
        rig.press(Key::Enter);
        std::fs::read_to_string(&file).unwrap()
    };
    let first = save(&mut rig);
    assert_eq!(save(&mut rig), first);
    rig.click("Cancel");
    assert_eq!(save(&mut rig), first);
    rig.click("Replace");
    rig.click("Init");
    pick(&mut rig, "User", "Mine");
    assert_eq!(rig.settings().fold_gain, 8.5);
}

#[test]
fn a_broken_preset_is_named_and_changes_nothing() {
    let mut rig = Rig::new(Product::Instrument);
    std::fs::write(rig.folder.path().join("Cracked.toml"), "fold_gain = 9\nengine = [").unwrap();
    pick(&mut rig, "User", "Cracked");
    rig.harness.get_by_label_contains("Cracked.toml");
    assert_eq!(rig.log.lock().unwrap().calls, []);
}

#[test]
fn what_is_the_players_outlasts_presets_that_do_not_name_it() {
    let mut rig = Rig::new(Product::Instrument);
    let players = |rig: &Rig| {
        let settings = rig.settings();
        (settings.mpe, settings.midi_volume, settings.mod_wheel_cc)
    };
    for label in ["MIDI and tuning", "MPE", "MIDI Volume", "Mod Wheel CC"] {
        rig.click(label);
    }
    rig.press(Key::ArrowUp);
    rig.press(Key::Escape);
    assert_eq!(rig.shown("Browse presets"), "Init");
    for button in ["Next preset", "Init"] {
        rig.click(button);
        assert_eq!(players(&rig), (true, true, 2.0), "{button}");
        assert!(!rig.shown("Browse presets").ends_with('*'), "{button}");
    }
    rig.click("LFO Retrigger");
    assert_eq!(rig.shown("Browse presets"), "Init *");

    std::fs::write(rig.folder.path().join("Plain.toml"), "mpe = false").unwrap();
    pick(&mut rig, "User", "Plain");
    assert_eq!(players(&rig), (false, true, 2.0));
}
