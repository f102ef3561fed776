use egui::{Event, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use westfold_common::Product;

use crate::rig::Rig;

/// A place on the keyboard, in white keys from the left and as a share of the way to the front.
fn place(rig: &Rig, whites: f32, depth: f32) -> Pos2 {
    rig.harness.get_by_label("Keyboard").rect().lerp_inside(vec2(whites / 43.0, depth))
}

fn hold(rig: &mut Rig, at: Pos2) {
    rig.harness.hover_at(at);
    rig.harness.drag_at(at);
    rig.settle();
}

fn down(rig: &Rig) -> Option<u8> {
    let press = rig.feed.keyboard().latest();
    press.is_down.then_some(press.key)
}

#[test]
fn a_key_plays_while_it_is_held_and_a_drag_is_a_glissando() {
    let mut rig = Rig::new(Product::Instrument);
    let middle_c = place(&rig, 21.5, 0.8);
    hold(&mut rig, middle_c);
    rig.harness.run_steps(60);
    assert_eq!((down(&rig), rig.feed.keyboard().latest().serial), (Some(60), 1));
    for (whites, depth, wanted) in
        [(22.0, 0.3, Some(61)), (22.5, 0.8, Some(62)), (22.5, -1.0, None), (42.5, 0.8, Some(96))]
    {
        rig.harness.event(Event::PointerMoved(place(&rig, whites, depth)));
        rig.settle();
        assert_eq!(down(&rig), wanted);
    }
    rig.harness.drop_at(place(&rig, 42.5, 0.8));
    rig.settle();
    assert_eq!(down(&rig), None);
    assert_eq!(rig.log.lock().unwrap().calls, []);
}

#[test]
fn the_front_of_a_key_is_louder_and_the_octave_shifts_to_either_end() {
    let mut rig = Rig::new(Product::Instrument);
    let tap = |rig: &mut Rig, whites, depth| {
        let serial = rig.feed.keyboard().latest().serial;
        rig.click_at(place(rig, whites, depth), 1);
        let press = rig.feed.keyboard().latest();
        assert_eq!((press.serial, press.is_down), (serial + 1, false));
        (press.key, press.velocity)
    };
    assert_eq!(tap(&mut rig, 0.3, 0.1), (24, 27));
    assert_eq!(tap(&mut rig, 0.3, 0.9), (24, 116));
    (0..3).for_each(|_| rig.click("Octave down"));
    assert_eq!(tap(&mut rig, 0.3, 0.9).0, 0);
    (0..5).for_each(|_| rig.click("Octave up"));
    assert_eq!(tap(&mut rig, 42.5, 0.9).0, 120);
}

#[test]
fn the_hosts_notes_are_shown() {
    let mut rig = Rig::new(Product::Instrument);
    rig.feed.keyboard().set_held(1 << 60 | 1 << 66 | 1 << 127);
    rig.settle();
    assert_eq!(rig.shown("Keyboard"), "C4 F#4 G9");
}

#[test]
fn closing_the_window_lets_go_of_the_key() {
    let mut rig = Rig::new(Product::Instrument);
    let at = rig.centre("Keyboard");
    hold(&mut rig, at);
    assert_eq!(down(&rig), Some(60));
    drop(rig.harness);
    assert!(!rig.feed.keyboard().latest().is_down);
}

#[test]
fn a_key_says_when_the_host_has_paused_the_plugin() {
    for is_processing in [false, true] {
        let mut rig = Rig::new(Product::Instrument);
        rig.run(50, is_processing);
        rig.harness.drag_at(rig.centre("Keyboard"));
        rig.run(5, is_processing);
        assert_eq!(rig.harness.query_by_label_contains("paused").is_none(), is_processing);
    }
}

#[test]
fn the_keys_play_under_the_browser_and_the_chooser_and_leave_them_open() {
    for (buttons, field) in [
        (&["Browse presets"][..], "Search presets"),
        (&["MIDI and tuning", "Choose scale"], "Search or path"),
    ] {
        let mut rig = Rig::new(Product::Instrument);
        buttons.iter().for_each(|button| rig.click(button));
        let middle_c = place(&rig, 21.5, 0.8);
        hold(&mut rig, middle_c);
        assert_eq!(down(&rig), Some(60));
        rig.harness.drop_at(middle_c);
        rig.settle();
        assert_eq!(down(&rig), None);
        rig.harness.get_by_label(field);
    }
}

#[test]
fn space_is_the_hosts_except_in_the_middle_of_a_search() {
    for buttons in [&["Browse presets"][..], &["MIDI and tuning", "Choose scale"]] {
        let mut rig = Rig::new(Product::Instrument);
        buttons.iter().for_each(|button| rig.click(button));
        assert!(rig.harness.state().is_search_at_rest());
        rig.write("bass");
        assert!(!rig.harness.state().is_search_at_rest());
        rig.press(egui::Key::ArrowDown);
        assert!(rig.harness.state().is_search_at_rest());
    }
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Save preset");
    assert!(!rig.harness.state().is_search_at_rest());
}
