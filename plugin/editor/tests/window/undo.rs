use egui::{Key, Modifiers, vec2};
use nice_plug::prelude::Params;
use westfold_common::Product;
use westfold_dsp::Engine;

use crate::rig::Rig;

fn name(rig: &Rig) -> String {
    rig.session.view().preset.clone()
}

#[test]
fn each_gesture_is_one_step_back_and_forth() {
    let mut rig = Rig::new(Product::Effect);
    let edits: [fn(&mut Rig); 7] = [
        |rig| rig.drag("Fold Gain", vec2(0.0, -40.0), Modifiers::NONE),
        |rig| rig.click("Engine: Serge"),
        |rig| rig.drag("Transfer curve", vec2(30.0, 20.0), Modifiers::NONE),
        |rig| {
            rig.click("Link");
            rig.drag("Input", vec2(0.0, -30.0), Modifiers::NONE);
        },
        |rig| {
            rig.click("Mix");
            (0..4).for_each(|_| rig.press(Key::ArrowDown));
        },
        |rig| rig.click("Next preset"),
        |rig| rig.click("Init"),
    ];
    let state = |rig: &Rig| (rig.settings(), name(rig));
    let mut states = vec![state(&rig)];
    for edit in edits {
        edit(&mut rig);
        assert_ne!(states.last(), Some(&state(&rig)));
        states.push(state(&rig));
    }
    for wanted in states.iter().rev().skip(1).chain([&states[0]]) {
        rig.click("Undo");
        assert_eq!(state(&rig), *wanted);
    }
    for wanted in states[1..].iter().chain(states.last()) {
        rig.click("Redo");
        assert_eq!(state(&rig), *wanted);
    }
}

#[test]
fn a_pause_or_another_control_ends_a_run_of_steps() {
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Tune");
    (0..2).for_each(|_| rig.press(Key::ArrowUp));
    rig.harness.input_mut().time = Some(rig.harness.ctx.time() + 2.0);
    (0..3).for_each(|_| rig.press(Key::ArrowUp));
    rig.press(Key::Tab);
    rig.press(Key::ArrowUp);
    for wanted in [5.0, 2.0, 0.0] {
        rig.click("Undo");
        assert_eq!((rig.settings().tune_semitones, rig.settings().fine_cents), (wanted, 0.0));
    }
}

#[test]
fn the_keys_work_except_in_a_field_and_a_new_edit_ends_redo() {
    let mut rig = Rig::new(Product::Effect);
    let engine_after = |rig: &mut Rig, modifiers, key| {
        rig.harness.key_press_modifiers(modifiers, key);
        rig.settle();
        rig.settings().mode.engine
    };
    let (command, shifted) = (Modifiers::COMMAND, Modifiers::COMMAND | Modifiers::SHIFT);
    rig.click("Engine: Serge");
    for (modifiers, key) in [(shifted, Key::Z), (command, Key::Y)] {
        assert_eq!(engine_after(&mut rig, command, Key::Z), Engine::Lockhart);
        assert_eq!(engine_after(&mut rig, modifiers, key), Engine::Serge);
    }
    assert_eq!(rig.gestures("engine"), "bse".repeat(5));

    rig.click("Mix");
    rig.write("5");
    assert_eq!(engine_after(&mut rig, command, Key::Z), Engine::Serge);
    rig.press(Key::Escape);
    assert_eq!(engine_after(&mut rig, command, Key::Z), Engine::Lockhart);
    rig.click("Saturation");
    assert_eq!(engine_after(&mut rig, command, Key::Y), Engine::Lockhart);
}

#[test]
fn undo_leaves_automation_alone_even_during_the_drag() {
    let mut rig = Rig::new(Product::Effect);
    let end = rig.pull("Fold Gain", vec2(0.0, -40.0), Modifiers::NONE);
    rig.log.lock().unwrap().positions[Product::Effect.index_of("mix").unwrap()] = 0.25;
    rig.harness.drop_at(end);
    rig.settle();
    (0..2).for_each(|_| rig.click("Undo"));
    assert_eq!((rig.settings().fold_gain, rig.settings().mix_percent), (4.0, 25.0));
}

#[test]
fn steps_outlive_the_window_but_not_a_state_that_the_host_loads() {
    let mut rig = Rig::new(Product::Effect);
    rig.click("Engine: Serge");
    rig.pull("Fold Gain", vec2(0.0, -40.0), Modifiers::NONE);
    let mut rig = rig.reopened();
    rig.click("Undo");
    assert_eq!((rig.settings().fold_gain, rig.settings().mode.engine), (4.0, Engine::Serge));
    rig.session.deserialize_fields(&rig.session.serialize_fields());
    rig.click("Undo");
    assert_eq!(rig.settings().mode.engine, Engine::Serge);
}

#[test]
fn a_and_b_keep_their_own_sound_name_and_steps_but_share_the_players_settings() {
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Engine: Serge");
    let mut a = rig.settings();
    rig.click("Sound B");
    assert_eq!(rig.settings(), a);
    rig.click("Next preset");
    rig.log.lock().unwrap().positions[Product::Instrument.index_of("mpe").unwrap()] = 1.0;
    a.mpe = true;
    let (b, b_name) = (rig.settings(), name(&rig));
    assert_ne!(a, b);

    rig.click("Sound A");
    assert_eq!((rig.settings(), name(&rig)), (a, String::new()));
    rig.click("Copy to B");
    rig.click("Undo");
    assert_eq!(rig.settings().mode.engine, Engine::Lockhart);
    rig.click("Sound B");
    assert_eq!((rig.settings(), name(&rig)), (a, String::new()));
    rig.click("Undo");
    assert_eq!((rig.settings(), name(&rig)), (b, b_name));
}

#[test]
fn a_browse_is_one_step_that_ends_with_the_browser_or_another_edit() {
    let mut rig = Rig::new(Product::Effect);
    let browse_by_list: fn(&mut Rig) = |rig| {
        rig.click("Browse presets");
        (0..3).for_each(|_| rig.press(Key::ArrowDown));
        rig.press(Key::Enter);
    };
    let browse_by_arrow: fn(&mut Rig) = |rig| (0..3).for_each(|_| rig.click("Next preset"));
    let edit: fn(&mut Rig) = |rig| rig.click("Saturation");
    let mut states = Vec::new();
    for step in [browse_by_list, browse_by_list, browse_by_arrow, edit, browse_by_arrow] {
        states.push((rig.settings(), name(&rig)));
        step(&mut rig);
        assert_ne!(states.last(), Some(&(rig.settings(), name(&rig))));
    }
    for wanted in states.into_iter().rev() {
        rig.click("Undo");
        assert_eq!((rig.settings(), name(&rig)), wanted);
    }
}
