//! The factory presets: all there, matched in loudness (EBU R 128), and clear of full scale.
//! `cargo test -p westfold-common --test factory -- --nocapture` prints the levels, for trimming.

mod effect;
mod instrument;
mod play;

use std::fs;

use westfold_common::Product;
use westfold_common::preset::{Library, Preset, factory};
use westfold_dsp::Settings;

const NOTE_LUFS: f64 = -21.0;
const TOLERANCE_LU: f64 = 1.5;

fn named(product: Product, name: &str) -> &'static Preset {
    let preset = factory(product).iter().find(|preset| preset.name == name);
    preset.unwrap_or_else(|| panic!("no preset is named {name}"))
}

/// A key in the range where an instrument preset is meant to be played.
fn root_key(preset: &Preset) -> u8 {
    match &*preset.category {
        "Bass" => 36,
        "Drone" => 48,
        _ => 60,
    }
}

#[track_caller]
fn assert_none(misses: &[String]) {
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn every_file_in_assets_loads_and_is_embedded() {
    for (product, folder, fewest) in
        [(Product::Instrument, "instrument", 73), (Product::Effect, "effect", 33)]
    {
        let folder = format!("{}/../../assets/presets/{folder}", env!("CARGO_MANIFEST_DIR"));
        // As the user's own, a broken file says what is wrong with it.
        let library = Library::new(product, Some(folder.clone().into()));
        for entry in library.entries() {
            library.load(entry).unwrap_or_else(|error| panic!("{error}"));
        }
        assert_eq!(factory(product).len(), fs::read_dir(folder).unwrap().count());
        assert!(factory(product).len() >= fewest);
    }
}

#[test]
fn none_names_what_belongs_to_the_player() {
    let (product, defaults) = (Product::Instrument, Settings::INSTRUMENT);
    let folder = format!("{}/../../assets/presets/instrument", env!("CARGO_MANIFEST_DIR"));
    let library = Library::new(product, Some(folder.into()));
    let players = |settings: Settings| (settings.mpe, settings.midi_volume, settings.mod_wheel_cc);
    let other = Settings { mpe: true, midi_volume: true, mod_wheel_cc: 2.0, ..defaults };
    for entry in library.entries() {
        for playing in [defaults, other] {
            let loaded = library.load_over(entry, &playing).unwrap().settings;
            assert_eq!(players(loaded), players(playing), "{}", entry.name);
        }
    }
}

#[test]
fn presets_are_grouped_described_and_distinct() {
    for (product, wanted) in [
        (Product::Instrument, "Bass Drums Pluck Keys Lead Pad Drone Papers"),
        (Product::Effect, "Bass Drums Guitar Colour Dynamic Motion Papers"),
    ] {
        let presets = factory(product);
        let mut categories: Vec<_> = presets.iter().map(|preset| &*preset.category).collect();
        categories.dedup();
        assert_eq!(categories.join(" "), wanted);
        for preset in presets {
            let twins = presets.iter().filter(|other| other.settings == preset.settings);
            assert_eq!(twins.count(), 1, "{}", preset.name);
            assert!(preset.description.ends_with('.'), "{}", preset.name);
        }
    }
}

/// `levels` gives a preset's distance from the loudness wanted, and its peak.
fn check_levels(product: Product, levels: impl Fn(&Preset) -> (f64, f64)) {
    let mut misses = Vec::new();
    for preset in factory(product) {
        let (error_lu, peak_db) = levels(preset);
        let line = format!(
            "{}: {}: {error_lu:+.1} LU, peak {peak_db:.1} dBFS",
            product.name(),
            preset.name
        );
        println!("{line}");
        if !(error_lu.abs() <= TOLERANCE_LU && peak_db < 0.0) {
            misses.push(line);
        }
    }
    assert_none(&misses);
}

#[test]
fn notes_match_in_loudness_and_six_at_full_velocity_stay_under_full_scale() {
    check_levels(Product::Instrument, |preset| {
        let root = root_key(preset);
        let note = play::notes(&preset.settings, &[root], 0.8, 0.0);
        let (open, close) = ([-12, -5, 0, 4, 7, 12], [0, 3, 7, 10, 14, 17]);
        let chords = [(open, 0.0), (close, 0.0), (open, 1.0)];
        let peaks = chords.map(|(chord, controllers)| {
            let keys = chord.map(|step| root.saturating_add_signed(step));
            play::notes(&preset.settings, &keys, 1.0, controllers)
        });
        (play::momentary_lufs(&note) - NOTE_LUFS, play::peak_db(peaks.as_flattened()))
    });
}

#[test]
fn effects_keep_the_loudness_of_a_loop_and_of_chords_and_stay_under_full_scale() {
    for dry in [play::dry_loop(-12.0), play::dry_chords(-12.0)] {
        check_levels(Product::Effect, |preset| {
            let wet = play::through(&preset.settings, dry.clone());
            (play::integrated_lufs(&wet) - play::integrated_lufs(&dry), play::peak_db(&wet))
        });
    }
}

/// All but those whose point is to answer to the level, and the papers' settings.
fn for_any_level() -> impl Iterator<Item = &'static Preset> {
    factory(Product::Effect)
        .iter()
        .filter(|preset| !["Dynamic", "Papers"].contains(&&*preset.category))
}

#[test]
fn effects_for_any_level_keep_the_loudness_of_a_quiet_loop_and_a_hot_one() {
    for peak_db in [-30.0, -6.0] {
        let dry = play::dry_loop(peak_db);
        for preset in for_any_level() {
            let wet = play::through(&preset.settings, dry.clone());
            let error_lu = play::integrated_lufs(&wet) - play::integrated_lufs(&dry);
            assert!(
                error_lu.abs() <= TOLERANCE_LU,
                "{} at {peak_db} dBFS: {error_lu:+.1} LU",
                preset.name
            );
            assert!(play::peak_db(&wet) < 0.0, "{} clips", preset.name);
        }
    }
}

#[test]
fn effects_for_any_level_fold_a_quiet_tone() {
    let untracked = play::overtones_db(&Product::Effect.defaults(), -30.0);
    assert!(untracked < -40.0, "the defaults give {untracked:.1} dB");
    for preset in for_any_level() {
        for peak_db in [-30.0, -6.0] {
            let overtones_db = play::overtones_db(&preset.settings, peak_db);
            assert!(
                overtones_db > -15.0,
                "{} at {peak_db} dBFS: {overtones_db:.1} dB",
                preset.name
            );
        }
    }
}
