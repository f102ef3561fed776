//! Match, Link, the input meter and the hint, with the real effect behind the window.

use std::f64::consts::TAU;

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use westfold_common::Product;
use westfold_common::feed::Status;
use westfold_dsp::{Effect, Engine, Settings};

use crate::rig::Rig;

const RATE: usize = 48_000;
const STEP_SECONDS: f64 = 0.1;

fn rig(change: impl FnOnce(&mut Settings)) -> Rig {
    let (mut rig, mut settings) = (Rig::new(Product::Effect), Settings::EFFECT);
    change(&mut settings);
    let positions = rig.product.parameters().iter().map(|p| p.position(&settings) as f32);
    rig.log.lock().unwrap().positions = positions.collect();
    rig.settle();
    rig
}

/// Plays a tone through the effect as it is set. Returns the output's level in dB at the end.
fn play(rig: &mut Rig, dbfs: f64, seconds: f64) -> f64 {
    let (mut effect, level) = (Effect::new(RATE as f64, &rig.settings()), 10f64.powf(dbfs / 20.0));
    let sample = |n| (level * (TAU * 200.0 * n as f64 / RATE as f64).sin()) as f32;
    let input: Vec<_> = (0..(STEP_SECONDS * RATE as f64) as usize).map(sample).collect();
    let mut output = input.clone();
    for _ in 0..(seconds / STEP_SECONDS).round() as usize {
        output.clone_from(&input);
        effect.process(&mut [&mut output]);
        let status = Status { rate: RATE as f32, monitor: effect.monitor() };
        rig.feed.send(&input, &[&mut output], status);
        rig.harness.input_mut().time = Some(rig.harness.ctx.time() + STEP_SECONDS);
        rig.harness.step();
    }
    let power = output.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / output.len() as f64;
    10.0 * power.log10()
}

fn says(rig: &Rig, words: &str) -> bool {
    rig.harness.query_by_label_contains(words).is_some()
}

#[track_caller]
fn assert_gains(rig: &Rig, wanted: [f64; 2]) {
    let got = [rig.settings().input_db, rig.settings().output_db];
    assert!((got[0] - wanted[0]).abs() < 0.06 && (got[1] - wanted[1]).abs() < 0.06, "{got:?}");
}

#[test]
fn match_brings_the_peaks_to_full_scale_in_one_gesture_each_even_after_the_track_stops() {
    let mut rig = rig(|_| {});
    play(&mut rig, -18.0, 0.5);
    play(&mut rig, -30.0, 1.0);
    play(&mut rig, -200.0, 5.0);
    rig.click("Match");
    assert_gains(&rig, [18.0, -18.0]);
    assert_eq!([rig.gestures("input"), rig.gestures("output")], ["bse", "bse"]);
    assert!(says(&rig, "Peaks now reach"));

    play(&mut rig, -21.0, 4.5);
    assert!(!says(&rig, "Peaks now reach"));
    rig.click("Match");
    assert_gains(&rig, [21.0, -21.0]);
}

#[test]
fn match_says_so_when_there_has_been_no_sound() {
    let mut rig = rig(|_| {});
    play(&mut rig, -80.0, 0.3);
    rig.click("Match");
    assert!(says(&rig, "No sound yet"));
    assert_eq!(rig.log.lock().unwrap().calls, []);
}

#[test]
fn match_stops_at_the_end_of_either_range() {
    for (dbfs, before, after) in [
        (-40.0, [0.0, 0.0], [24.0, -24.0]),
        (-18.0, [0.0, -50.0], [10.0, -60.0]),
        (-3.0, [20.0, 6.0], [14.0, 12.0]),
    ] {
        let mut rig = rig(|s| [s.input_db, s.output_db] = before);
        play(&mut rig, dbfs, 0.3);
        rig.click("Match");
        assert_gains(&rig, after);
        assert!(says(&rig, "At the limit"));
    }
}

#[test]
fn match_keeps_the_loudness() {
    for (mix, auto_gain, tracking, low_bypass_hz, most_db) in [
        (100.0, true, 0.0, 0.0, 0.5),
        (40.0, true, 0.0, 0.0, 0.5),
        (0.0, true, 0.0, 0.0, 0.01),
        (100.0, true, 60.0, 40.0, 0.5),
        (100.0, true, 0.0, 1000.0, 0.5),
        (100.0, false, 0.0, 0.0, 2.0),
        (100.0, false, 100.0, 0.0, 0.5),
        (100.0, false, 0.0, 1000.0, 2.0),
    ] {
        let mut rig = rig(|s| {
            (s.mix_percent, s.mode.auto_gain) = (mix, auto_gain);
            (s.level_tracking_percent, s.low_bypass_hz) = (tracking, low_bypass_hz);
        });
        let before = play(&mut rig, -18.0, 0.6);
        rig.click("Match");
        let jump = play(&mut rig, -18.0, 0.6) - before;
        assert!(rig.settings().input_db > 17.0);
        assert!(jump.abs() < most_db, "{jump} dB: {mix} {auto_gain} {tracking} {low_bypass_hz}");
    }
}

#[test]
fn link_moves_output_against_every_turn_of_input() {
    let mut rig = rig(|s| s.output_db = -3.0);
    rig.click("Link");
    rig.drag("Input", vec2(0.0, -55.0), Modifiers::NONE);
    assert_gains(&rig, [12.0, -15.0]);
    assert_eq!([rig.gestures("input"), rig.gestures("output")], ["bse", "bse"]);
    rig.drag("Input", vec2(0.0, 165.0), Modifiers::NONE);
    assert_gains(&rig, [-15.0, 12.0]);
    rig.click_at(rig.centre("Input"), 2);
    assert_gains(&rig, [0.0, -3.0]);
    rig.click("Input");
    rig.write("6");
    rig.press(Key::Enter);
    assert_gains(&rig, [6.0, -9.0]);

    rig.click("Link");
    rig.drag("Input", vec2(0.0, -55.0), Modifiers::NONE);
    assert_gains(&rig, [18.0, -9.0]);
}

#[test]
fn link_leaves_automation_presets_and_output_itself_alone() {
    let mut rig = rig(|_| {});
    rig.click("Link");
    rig.log.lock().unwrap().positions[Product::Effect.index_of("input").unwrap()] = 0.75;
    rig.settle();
    assert_gains(&rig, [12.0, 0.0]);
    rig.drag("Output", vec2(0.0, 55.0), Modifiers::NONE);
    assert_gains(&rig, [12.0, -18.0]);
    rig.click("Init");
    assert_gains(&rig, [0.0, 0.0]);
}

#[test]
fn the_hint_waits_outlasts_a_gap_and_goes_with_a_fold_or_a_silence() {
    let mut rig = rig(|_| {});
    for (dbfs, seconds, is_shown) in [
        (-200.0, 3.5, false),
        (-18.0, 2.0, false),
        (-18.0, 1.5, true),
        (-200.0, 1.0, true),
        (-6.0, 0.2, false),
        (-18.0, 2.0, false),
        (-18.0, 1.5, true),
        (-200.0, 2.5, false),
    ] {
        play(&mut rig, dbfs, seconds);
        assert_eq!(says(&rig, "Too quiet to fold"), is_shown, "{seconds} s at {dbfs} dBFS");
    }
}

#[test]
fn the_meters_mark_is_where_the_hint_goes() {
    // Buchla's first two corners are at 0.6 V and 1.8 V.
    for (offset_volts, tracking, fold_db) in [(0.2, 0.0, -20), (1.4, 0.0, -20), (0.0, 50.0, -33)] {
        let mut rig = rig(|s| {
            (s.mode.engine, s.offset_volts) = (Engine::Buchla, offset_volts);
            (s.level_tracking_percent, s.input_db) = (tracking, 6.0);
        });
        play(&mut rig, f64::from(fold_db - 8), 3.3);
        let wanted = format!("{} dB, first fold at {fold_db} dB", fold_db - 2);
        assert_eq!(rig.shown("Input meter"), wanted);
        assert!(says(&rig, "Too quiet to fold"));
        play(&mut rig, f64::from(fold_db - 4), 0.3);
        assert!(!says(&rig, "Too quiet to fold"));
    }
}

#[test]
fn a_click_on_the_hint_is_match() {
    let mut rig = rig(|_| {});
    play(&mut rig, -18.0, 3.5);
    let hint = rig.harness.get_by_label_contains("Too quiet to fold").rect().center();
    rig.click_at(hint, 1);
    let Settings { input_db, output_db, fold_gain, .. } = rig.settings();
    assert_eq!([input_db, output_db, fold_gain].map(f64::round), [18.0, -18.0, 4.0]);
    play(&mut rig, -18.0, 0.3);
    assert!(!says(&rig, "Too quiet to fold"));
    rig.click("Undo");
    assert_eq!(rig.settings(), Settings::EFFECT);
}

#[test]
fn the_hint_asks_for_fold_gain_when_full_scale_would_not_fold() {
    let mut rig = rig(|settings| settings.fold_gain = 0.5);
    play(&mut rig, -3.0, 3.5);
    assert!(says(&rig, "Turn Fold Gain up") && !says(&rig, "Too quiet to fold"));
}
