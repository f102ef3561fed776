//! The effect's presets do what their descriptions say, on a track that peaks at −18 dBFS.

use westfold_common::Product;
use westfold_common::preset::{Preset, factory};
use westfold_dsp::ModSource;

use crate::{assert_none, named, play};

const TRACK_DBFS: f64 = -18.0;
/// The share of overtones from which a sound counts as folded.
const FOLDED_DB: f64 = -15.0;

fn outside_papers() -> impl Iterator<Item = &'static Preset> {
    factory(Product::Effect).iter().filter(|preset| preset.category != "Papers")
}

#[test]
fn each_folds_some_part_of_a_struck_note() {
    let mut misses = Vec::new();
    for preset in outside_papers() {
        let overtones = play::struck_overtones_db(&preset.settings, TRACK_DBFS);
        let most_db = overtones.into_iter().max_by(f64::total_cmp).unwrap();
        if most_db < FOLDED_DB {
            misses.push(format!("{}: {most_db:.1} dB", preset.name));
        }
    }
    assert_none(&misses);
}

#[test]
fn dynamic_presets_fold_the_part_of_a_note_that_they_name() {
    // Each has the step of 50 ms that is to be folded, and one that is to be cleaner.
    for (name, folded, cleaner) in
        [("Drum Snap", 0, 12), ("Inside Out", 4, 0), ("Late Bloom", 3, 0), ("Touch Wah", 1, 16)]
    {
        let overtones =
            play::struck_overtones_db(&named(Product::Effect, name).settings, TRACK_DBFS);
        assert!(
            overtones[folded] > FOLDED_DB.max(overtones[cleaner] + 6.0),
            "{name}: {overtones:.0?} dB"
        );
    }
}

#[test]
fn those_that_spare_the_bass_leave_65_hz_alone() {
    let promised = [
        "Break Crunch",
        "Chord Shimmer",
        "Choir Glow",
        "Growl",
        "Left to Right",
        "Solid Sub",
        "Kick Knock",
        "Kick Pump",
    ];
    let dry = play::tone(65.0, TRACK_DBFS, f64::INFINITY);
    let mut misses = Vec::new();
    for name in promised {
        let [wet, _] = play::through(&named(Product::Effect, name).settings, dry.clone());
        let change_db = play::band_db(&wet, 65..66) - play::band_db(&dry[0], 65..66);
        if change_db.abs() > 1.5 {
            misses.push(format!("{name}: {change_db:+.1} dB"));
        }
    }
    assert_none(&misses);
}

#[test]
fn drum_presets_on_a_send_cancel_no_octave_of_the_track() {
    let dry = play::dry_loop(TRACK_DBFS);
    let mut misses = Vec::new();
    for preset in outside_papers().filter(|preset| preset.category == "Drums") {
        let [wet, _] = play::through(&preset.settings, dry.clone());
        // The host delays the track to match.
        let bus: Vec<_> =
            dry[0].iter().zip(&wet[play::EFFECT_LATENCY..]).map(|(dry, wet)| dry + wet).collect();
        for low in [40, 80, 160, 320] {
            let gain_db = play::band_db(&bus, low..2 * low) - play::band_db(&dry[0], low..2 * low);
            if gain_db < 0.0 {
                misses.push(format!("{}, from {low} Hz: {gain_db:+.1} dB", preset.name));
            }
        }
    }
    assert_none(&misses);
}

#[test]
fn sidechain_presets_answer_to_it_and_say_that_it_needs_the_clap() {
    let keyed: Vec<_> = outside_papers()
        .filter(|preset| {
            let routes = preset.settings.mod_routes();
            routes.iter().any(|route| route.source == ModSource::Sidechain)
        })
        .collect();
    assert!(keyed.len() >= 2);
    let (dry, [key, _]) = (play::dry_chords(TRACK_DBFS), play::dry_loop(TRACK_DBFS));
    for preset in keyed {
        assert!(preset.description.contains("needs the CLAP"), "{}", preset.name);
        let [alone, _] = play::through(&preset.settings, dry.clone());
        let [moved, _] = play::keyed(&preset.settings, dry.clone(), &[&key]);
        let change_db = play::difference_db(&alone, &moved);
        assert!(change_db > -15.0, "{}: {change_db:.1} dB", preset.name);
    }
}

#[test]
fn presets_with_stereo_phase_move_a_mono_track_between_the_sides() {
    for name in ["Left to Right", "Touch Tremolo", "Wander"] {
        let settings = &named(Product::Effect, name).settings;
        let [left, right] = play::through(settings, play::dry_chords(TRACK_DBFS));
        let width_db = play::difference_db(&left, &right);
        assert!(width_db > -15.0, "{name}: {width_db:.1} dB");
    }
}
