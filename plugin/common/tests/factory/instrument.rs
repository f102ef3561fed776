//! The rules for the instrument's presets, besides their loudness.

use westfold_common::Product;
use westfold_common::preset::factory;

use crate::{assert_none, named, play, root_key};

#[test]
fn every_bass_keeps_its_fundamental_or_its_sub() {
    let mut misses = Vec::new();
    for preset in factory(Product::Instrument).iter().filter(|preset| preset.category == "Bass") {
        for key in [28, 36, 43, 52] {
            for (velocity, controllers) in [(0.5, 0.0), (1.0, 0.0), (1.0, 1.0)] {
                let note = play::notes(&preset.settings, &[key], velocity, controllers);
                let pitch = f64::from(key) + preset.settings.tune_semitones;
                let share_db = play::weakest_foundation_db(&note, play::hz(pitch));
                if share_db < -12.0 {
                    misses.push(format!(
                        "{}, key {key} at {velocity}, controllers at {controllers}: {share_db:.1} dB",
                        preset.name
                    ));
                }
            }
        }
    }
    assert_none(&misses);
}

#[test]
fn a_single_note_is_heard_on_both_sides() {
    let mut misses = Vec::new();
    for preset in factory(Product::Instrument) {
        // Spread has eight places.
        let notes = play::one_by_one(&preset.settings, root_key(preset), 8);
        for (place, [left, right]) in notes.iter().enumerate() {
            let balance_db = play::power_db(left) - play::power_db(right);
            if balance_db.abs() > 6.0 {
                misses.push(format!("{}, note {place}: {balance_db:+.1} dB", preset.name));
            }
        }
    }
    assert_none(&misses);
}

#[test]
fn looping_presets_strike_again_while_one_key_is_held() {
    for name in ["Krell", "Bouncing Ball"] {
        let [left, _] = play::notes(&named(Product::Instrument, name).settings, &[60], 0.8, 0.0);
        let levels: Vec<_> = left.chunks(play::RATE / 50).map(play::power_db).collect();
        let (mut strikes, mut trough, mut is_rising) = (0, f64::INFINITY, false);
        for pair in levels.windows(2) {
            if pair[1] < pair[0] {
                (trough, is_rising) = (pair[1], false);
            } else if !is_rising && pair[1] > trough + 6.0 {
                (strikes, is_rising) = (strikes + 1, true);
            }
        }
        assert!(strikes >= 2, "{name} strikes {strikes} more times");
    }
}
