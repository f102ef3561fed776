//! Saving and loading presets in a real folder.

use std::fs;
use std::path::Path;

use tempfile::tempdir;
use westfold_common::Product;
use westfold_common::preset::{Library, factory};
use westfold_dsp::Settings;

fn open(folder: &Path) -> Library {
    Library::new(Product::Effect, Some(folder.to_owned()))
}

fn with_gain(fold_gain: f64) -> Settings {
    Settings { fold_gain, ..Settings::EFFECT }
}

fn count_files(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn a_saved_preset_is_listed_last_and_loads() {
    let home = tempdir().unwrap();
    let mut library = open(&home.path().join("not/made/yet"));
    let entry = library.save(" Flöte 1.2 ", &with_gain(9.0), false).unwrap();
    assert_eq!((&*entry.name, &*entry.category), ("Flöte 1.2", "User"));
    assert_eq!(library.entries().last(), Some(&entry));
    assert_eq!(library.load(&entry).unwrap().settings, with_gain(9.0));
}

#[test]
fn a_name_in_any_case_is_overwritten_only_when_asked() {
    let home = tempdir().unwrap();
    let mut library = open(home.path());
    let entry = library.save("Mine", &with_gain(1.0), false).unwrap();
    for name in ["Mine", "MINE"] {
        let error = library.save(name, &with_gain(2.0), false).unwrap_err();
        assert!(error.is_exists(), "{error}");
    }
    assert_eq!(library.load(&entry).unwrap().settings, with_gain(1.0));
    assert_eq!(library.save("MINE", &with_gain(3.0), true).unwrap(), entry);
    assert_eq!(library.load(&entry).unwrap().settings, with_gain(3.0));
    assert_eq!(count_files(home.path()), 1);
}

#[test]
fn a_bad_name_writes_nothing_anywhere() {
    let home = tempdir().unwrap();
    let mut library = open(&home.path().join("presets"));
    let absolute = home.path().join("outside");
    for name in ["../outside", absolute.to_str().unwrap(), " ", "nul"] {
        let error = library.save(name, &Settings::EFFECT, true).unwrap_err();
        assert!(!error.is_exists(), "{name}");
    }
    assert_eq!(count_files(home.path()), 0);
}

#[test]
fn a_failed_save_leaves_no_litter() {
    let home = tempdir().unwrap();
    fs::create_dir(home.path().join("Taken.toml")).unwrap();
    let saved = open(home.path()).save("Taken", &Settings::EFFECT, true);
    assert!(saved.unwrap_err().to_string().contains("Taken.toml"));
    assert_eq!(count_files(home.path()), 1);
}

#[test]
fn broken_files_are_listed_and_explain_themselves() {
    let home = tempdir().unwrap();
    let huge = format!("mix = 1\n#{}", " ".repeat(1_000_000));
    let cases = [
        ("a.toml", huge.as_str(), "over 1 MB"),
        ("B.TOML", "format = 7", "newer"),
        ("c.toml", "mix =", "line 1"),
    ];
    for (file, text, _) in cases.into_iter().chain([("._a.toml", "", ""), ("a.txt", "", "")]) {
        fs::write(home.path().join(file), text).unwrap();
    }
    let library = open(home.path());
    let own = &library.entries()[factory(Product::Effect).len()..];
    assert_eq!(own.len(), cases.len());
    for (entry, (file, _, cause)) in own.iter().zip(cases) {
        let message = library.load(entry).unwrap_err().to_string();
        assert!(message.contains(file) && message.contains(cause), "{message}");
    }
}

#[test]
fn without_a_folder_only_saving_fails() {
    let mut library = Library::new(Product::Effect, None);
    assert!(library.save("Mine", &Settings::EFFECT, true).is_err());
    assert_eq!(library.entries().len(), factory(Product::Effect).len());
    for entry in library.entries() {
        assert_eq!(library.load(entry).unwrap().name, entry.name);
    }
}
