use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use westfold_common::Product;
use westfold_common::preset::factory;

use crate::rig::Rig;

fn pick(rig: &mut Rig, category: &str, name: &str) {
    rig.click("Browse presets");
    for item in [category, name] {
        rig.click_at(rig.harness.get_by_role_and_label(Role::MenuItem, item).rect().center(), 1);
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
    rig.click("LFO tab");
    rig.click("LFO Retrigger");
    assert_eq!(rig.shown("Browse presets"), "Init *");

    std::fs::write(rig.folder.path().join("Plain.toml"), "mpe = false").unwrap();
    pick(&mut rig, "User", "Plain");
    assert_eq!(players(&rig), (false, true, 2.0));
}

fn put(rig: &Rig, file: &str, text: &str) {
    let path = rig.folder.path().join(file);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

/// The number of presets that the browser has laid out.
fn rows(rig: &Rig) -> usize {
    rig.harness.query_all_by_label_contains("Favourite: ").count()
}

fn is_shown(rig: &Rig, label: &str) -> bool {
    rig.harness.query_by_label(label).is_some()
}

#[test]
fn search_finds_names_categories_and_descriptions() {
    for search in ["QUOKKA", "zoo", "marsupial quok"] {
        let mut rig = Rig::new(Product::Effect);
        put(&rig, "Zoo/Quokka.toml", "fold_gain = 3\ndescription = 'A marsupial.'");
        rig.click("Browse presets");
        rig.write(search);
        rig.wait_for("Favourite: Quokka");
        assert_eq!(rows(&rig), 1);
        rig.press(Key::Enter);
        assert_eq!(rig.settings().fold_gain, 3.0);
        assert!(!is_shown(&rig, "Search presets"));
    }
}

#[test]
fn arrows_walk_5000_presets_of_which_few_are_laid_out() {
    let mut rig = Rig::new(Product::Effect);
    (1..=5000).for_each(|number| put(&rig, &format!("Lead {number}.toml"), "fold_gain = 3"));
    pick(&mut rig, "User", "Lead 9");
    let keys = [Key::ArrowDown, Key::PageDown, Key::ArrowUp];
    for (key, name) in keys.into_iter().zip(["Lead 10", "Lead 25", "Lead 24"]) {
        rig.press(key);
        assert_eq!(rig.shown("Browse presets"), name);
        assert!(is_shown(&rig, name) && rows(&rig) == 15);
    }
    rig.drag("Scroll presets", vec2(0.0, 400.0), Modifiers::NONE);
    assert!(is_shown(&rig, "Lead 5000"));
    rig.press(Key::ArrowLeft);
    rig.press(Key::ArrowDown);
    let papers = factory(Product::Effect).iter().find(|preset| preset.category == "Papers");
    assert_eq!(rig.settings(), papers.unwrap().settings);
}

#[test]
fn a_star_keeps_a_preset_without_loading_it() {
    let (mut rig, name) = (Rig::new(Product::Effect), &factory(Product::Effect)[1].name);
    rig.click("Browse presets");
    for left in [1, 0] {
        rig.click(&format!("Favourite: {name}"));
        rig.click("Favourites");
        assert_eq!(rows(&rig), left);
    }
    assert_eq!(rig.log.lock().unwrap().calls, []);
}

#[test]
fn a_preset_is_saved_in_a_category_renamed_and_deleted() {
    let mut rig = Rig::new(Product::Effect);
    put(&rig, "Mine/Taken.toml", "fold_gain = 3");
    let folder = rig.folder.path().join("Mine");
    rig.click("Save preset");
    rig.write("one");
    rig.click("Preset category");
    rig.write("mine");
    rig.press(Key::Enter);
    assert!(folder.join("one.toml").exists());

    rig.click("Browse presets");
    rig.click("Rename preset");
    rig.write("taken");
    rig.press(Key::Enter);
    rig.harness.get_by_label_contains("already exists");
    rig.write("Two");
    rig.press(Key::Enter);
    assert_eq!(rig.shown("Browse presets"), "Two");
    for (key, is_kept) in [(Key::Escape, true), (Key::Enter, false)] {
        rig.click("Delete preset");
        rig.press(key);
        assert_eq!(folder.join("Two.toml").exists(), is_kept);
        assert_eq!(is_shown(&rig, "Favourite: Two"), is_kept);
    }
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 1);
}

#[test]
fn a_folder_that_cannot_be_opened_is_reported() {
    let mut rig = Rig::new(Product::Effect);
    rig.click("Browse presets");
    std::fs::remove_dir(rig.folder.path()).unwrap();
    std::fs::write(rig.folder.path(), "A file is in the way.").unwrap();
    rig.click("Open folder");
    rig.wait_for("Could not open");
    std::fs::remove_file(rig.folder.path()).unwrap();
}

#[test]
fn a_held_enter_does_not_replace_but_a_new_press_does() {
    let mut rig = Rig::new(Product::Effect);
    put(&rig, "Mine.toml", "fold_gain = 3");
    let file = rig.folder.path().join("Mine.toml");
    rig.click("Save preset");
    rig.write("Mine");
    for pressed in [true, true, true, false] {
        let (key, modifiers) = (Key::Enter, Modifiers::NONE);
        rig.harness.event(Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        });
        rig.settle();
    }
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "fold_gain = 3");
    rig.press(Key::Enter);
    assert_ne!(std::fs::read_to_string(&file).unwrap(), "fold_gain = 3");
}

#[test]
fn a_namesake_of_a_factory_preset_comes_back_as_itself() {
    let (mut rig, name) = (Rig::new(Product::Effect), &factory(Product::Effect)[0].name);
    put(&rig, &format!("{name}.toml"), "fold_gain = 3");
    pick(&mut rig, "User", name);
    let key = rig.session.view().preset.clone();
    for remembered in [&key, name] {
        for preset in ["", remembered] {
            rig.session.view().preset = preset.to_owned();
            rig.settle();
        }
        assert_eq!(rig.shown("Browse presets"), *name);
    }
}

#[test]
fn a_long_name_keeps_its_end_and_a_stray_file_is_mentioned() {
    let mut rig = Rig::new(Product::Effect);
    let name = format!("{}take 2", "A very long name ".repeat(6));
    put(&rig, &format!("{name}.toml"), "fold_gain = 3");
    put(&rig, "Lead.txt", "");
    pick(&mut rig, "User", &name);
    let title = rig.shown("Browse presets");
    assert!(title.starts_with("A very") && title.contains('…') && title.ends_with("take 2"));
    rig.harness.get_by_label_contains("\"Lead.txt\" is not a .toml file");
}

#[test]
fn the_wheel_scrolls_and_a_double_click_closes() {
    let (mut rig, first) = (Rig::new(Product::Instrument), &factory(Product::Instrument)[0]);
    rig.click("Browse presets");
    let place = rig.centre(&first.name);
    rig.harness.hover_at(place);
    // A click stops the clock, and scrolling needs it to run.
    rig.harness.input_mut().time = None;
    for (y, is_at_top) in [(-100.0, false), (400.0, true)] {
        rig.harness.event(Event::MouseWheel {
            unit: egui::MouseWheelUnit::Point,
            delta: vec2(0.0, y),
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Wheel,
            modifiers: Modifiers::NONE,
        });
        rig.harness.run_steps(20);
        assert_eq!(is_shown(&rig, &first.name), is_at_top);
    }
    rig.click_at(place, 2);
    assert_eq!((rig.settings(), rows(&rig)), (first.settings, 0));
}

#[test]
fn stepping_skips_a_broken_preset_and_enter_closes_the_message() {
    let mut rig = Rig::new(Product::Effect);
    put(&rig, "Cracked.toml", "engine = [");
    rig.click("Browse presets");
    rig.press(Key::Escape);
    rig.click("Previous preset");
    rig.harness.get_by_label_contains("Cracked.toml");
    assert_eq!(rig.settings(), factory(Product::Effect).last().unwrap().settings);
    rig.press(Key::Enter);
    assert!(!is_shown(&rig, "OK"));
}
