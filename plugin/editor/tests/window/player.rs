use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Key;
use egui_kittest::kittest::Queryable;
use westfold_common::Product;
use westfold_dsp::Tuning;

use crate::rig::Rig;

const WHOLE_TONES: &str = "Whole tones\n1\n200.0";
const FROM_A: &str = "0\n0\n127\n69\n69\n440.0\n0";

/// With these files in its folder, and the panel open.
fn rig(files: &[(&str, &str)]) -> Rig {
    let mut rig = Rig::new(Product::Instrument);
    for (name, text) in files {
        let path = rig.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    rig.click("MIDI and tuning");
    rig
}

fn pitch_of_key_70(rig: &Rig) -> f64 {
    (rig.session.tuner().tuning().pitch(70).unwrap() * 1e6).round() / 1e6
}

fn pick(rig: &mut Rig, name: &str) {
    rig.wait_for(name);
    rig.click(name);
}

#[test]
fn a_scale_and_a_map_are_chosen_named_and_cleared() {
    let mut rig = rig(&[("mine/tones.SCL", WHOLE_TONES), ("mine/a.kbm", FROM_A)]);
    rig.click("Choose scale");
    pick(&mut rig, "mine/");
    pick(&mut rig, "tones.SCL");
    rig.wait_for("Whole tones");
    assert!(rig.harness.query_by_label("a.kbm").is_none());
    assert_eq!(pitch_of_key_70(&rig), 80.0);
    rig.click("Done");

    rig.click("Choose map");
    pick(&mut rig, "a.kbm");
    rig.wait_for("key 69 at 440 Hz");
    rig.click("Parent folder");
    rig.wait_for("mine/");
    rig.press(Key::Escape);
    assert_eq!([rig.shown("Choose scale"), rig.shown("Choose map")], ["tones.SCL", "a.kbm"]);

    rig.press(Key::Escape);
    for button in ["Next preset", "Init", "MIDI and tuning"] {
        rig.click(button);
        assert_eq!(pitch_of_key_70(&rig), 71.0);
    }
    assert!(rig.shown("MIDI and tuning").ends_with("tones.SCL"));
    rig.click("Clear map");
    assert_eq!(pitch_of_key_70(&rig), 80.0);
    rig.click("Standard tuning");
    assert_eq!(*rig.session.tuner().tuning(), Tuning::STANDARD);
}

#[test]
fn a_broken_file_is_named_with_its_line_and_changes_nothing() {
    let mut rig = rig(&[("tones.scl", WHOLE_TONES), ("torn.scl", "Torn\n2\nfifth\n2/1")]);
    rig.click("Choose scale");
    pick(&mut rig, "tones.scl");
    pick(&mut rig, "torn.scl");
    rig.wait_for("\"torn.scl\": line 3");
    rig.click("Done");
    assert_eq!((&*rig.shown("Choose scale"), pitch_of_key_70(&rig)), ("tones.scl", 80.0));
}

#[test]
fn a_large_folder_is_paged_and_searched() {
    let names: Vec<_> = (0..80).map(|number| format!("s{number:02}.scl")).collect();
    let mut rig = rig(&Vec::from_iter(names.iter().map(|name| (name.as_str(), WHOLE_TONES))));
    rig.click("Choose scale");
    rig.wait_for("1 of 3");
    rig.click("Previous page");
    rig.harness.get_by_label("s79.scl");
    rig.click("Search or path");
    rig.write("S41");
    assert!(rig.harness.query_by_label("s40.scl").is_none());
    rig.press(Key::Enter);
    rig.wait_for("s41.scl: 1 note");
}

#[test]
fn a_path_can_be_pasted_as_file_managers_copy_it() {
    let mut rig = rig(&[("far/my a.scl", WHOLE_TONES), ("far/my b.scl", WHOLE_TONES)]);
    let far = rig.folder.path().join("far").display().to_string();
    rig.click("Choose scale");
    for (pasted, words) in [
        (format!("\"{far}/my a.scl\""), "my a.scl: 1 note"),
        (format!("file://{far}/my%20b.scl"), "my b.scl: 1 note"),
        (format!("{far}/gone.scl"), "Could not load \"gone.scl\""),
    ] {
        rig.write(&pasted);
        rig.press(Key::Enter);
        rig.wait_for(words);
    }
}

#[test]
fn the_chooser_is_worked_by_keys_alone_even_after_a_click() {
    let names: Vec<_> = (0..40).map(|number| format!("mine/s{number:02}.scl")).collect();
    let mut rig = rig(&Vec::from_iter(names.iter().map(|name| (name.as_str(), WHOLE_TONES))));
    rig.click("Choose scale");
    rig.wait_for("mine/");
    use Key::*;
    for (keys, words) in [
        (&[Enter][..], "s00.scl"),
        (&[ArrowDown, ArrowDown, ArrowRight, ArrowUp, Enter], "s13.scl: 1 note"),
        (&[PageDown, ArrowDown, Enter], "s39.scl: 1 note"),
    ] {
        keys.iter().for_each(|&key| rig.press(key));
        rig.wait_for(words);
    }
    rig.click("s36.scl");
    rig.click("Keyboard");
    [ArrowLeft, Enter].into_iter().for_each(|key| rig.press(key));
    rig.wait_for("s24.scl: 1 note");
    for (typed, words) in [("..", "mine/"), ("mine/s07.scl", "s07.scl: 1 note")] {
        rig.write(typed);
        rig.press(Enter);
        rig.wait_for(words);
    }
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn files_that_egui_reports_as_dropped_are_loaded() {
    let mut rig = rig(&[("tones.scl", WHOLE_TONES), ("a.kbm", FROM_A)]);
    rig.press(Key::Escape);
    for (names, words) in
        [(&["tones.scl", "a.kbm"][..], "key 69 at 440 Hz"), (&["kick.wav"], "\"kick.wav\"")]
    {
        for name in names {
            let file = Arc::new(Dropped(rig.folder.path().join(name)));
            rig.harness.input_mut().dropped_files.push(file);
        }
        rig.wait_for(words);
        assert_eq!(pitch_of_key_70(&rig), 71.0);
    }
}
