use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, MouseWheelUnit, Rect, vec2};
use egui_kittest::kittest::Queryable;
use westfold_common::Product;
use westfold_common::parameter::Kind;
use westfold_dsp::Oscillator;
use westfold_editor::design_size;

use crate::rig::Rig;

/// These are in the panel that the "MIDI and tuning" button opens.
const IN_PANEL: [&str; 4] = ["MPE", "MTS-ESP", "MIDI Volume", "Mod Wheel CC"];

#[test]
fn every_parameter_has_a_control_that_changes_it_in_one_gesture() {
    for product in Product::ALL {
        let mut rig = Rig::new(product);
        rig.use_every_route();
        // `routes.rs` tests these, which the editor writes together.
        let is_route_end = |id: &str| id.contains("_source") || id.contains("_target");
        for parameter in product.parameters().iter().filter(|it| !is_route_end(&it.id)) {
            let (name, before) = (&*parameter.name, parameter.value(&rig.settings()));
            if IN_PANEL.contains(&name) {
                rig.click("MIDI and tuning");
            }
            rig.reveal(name);
            match parameter.kind {
                Kind::Number { .. } => {
                    let up = if parameter.position_of(before) < 0.9 { 1.0 } else { -1.0 };
                    rig.harness.get_by_role_and_label(Role::Slider, name);
                    rig.drag(name, vec2(0.0, -40.0 * up), Modifiers::NONE);
                }
                Kind::Switch => rig.click(name),
                Kind::Menu(menu) => {
                    let other = menu.names[(before as usize + 1) % menu.names.len()];
                    if rig.harness.query_by_role_and_label(Role::ComboBox, name).is_some() {
                        rig.click(name);
                        rig.click_at(
                            rig.harness
                                .get_by_role_and_label(Role::MenuItem, other)
                                .rect()
                                .center(),
                            1,
                        );
                    } else {
                        rig.click(&format!("{name}: {other}"));
                    }
                }
            }
            rig.press(Key::Escape);
            assert_ne!(parameter.value(&rig.settings()), before, "{name}");
            assert_eq!(rig.gestures(&parameter.id), "bse", "{name}");
            assert_eq!(rig.log.lock().unwrap().calls, [], "{name} moved something else");
        }
    }
}

#[test]
fn controls_stay_inside_the_window_and_apart_at_any_size() {
    for (product, scale) in
        Product::ALL.into_iter().flat_map(|product| [0.8, 1.5].map(|scale| (product, scale)))
    {
        let mut rig = Rig::scaled(product, scale);
        rig.use_every_route();
        for tab in rig.tabs() {
            rig.click(tab);
            if product == Product::Instrument {
                rig.click("MIDI and tuning");
            }
            assert_inside_and_apart(&rig, design_size(product) * scale);
            rig.press(Key::Escape);
        }
    }
}

fn assert_inside_and_apart(rig: &Rig, size: egui::Vec2) {
    let window = Rect::from_min_size(egui::Pos2::ZERO, size);
    let rects: Vec<_> = rig
        .product
        .parameters()
        .iter()
        .filter_map(|p| Some((&p.name, rig.harness.query_by_label(&p.name)?.rect())))
        .collect();
    for (index, (name, rect)) in rects.iter().enumerate() {
        assert!(window.contains_rect(*rect), "{name}");
        let is_in_panel = |name: &str| IN_PANEL.contains(&name);
        let beside = rects[..index].iter();
        for (other, other_rect) in
            beside.filter(|(other, _)| is_in_panel(other) == is_in_panel(name))
        {
            assert!(!rect.shrink(0.5).intersects(*other_rect), "{name} overlaps {other}");
        }
    }
}

#[test]
fn shift_drags_finely_and_a_double_click_resets() {
    let mut rig = Rig::new(Product::Effect);
    rig.drag("Fold Gain", vec2(0.0, -44.0), Modifiers::NONE);
    assert_eq!(rig.shown("Fold Gain"), "7.00×");
    rig.drag("Fold Gain", vec2(0.0, -44.0), Modifiers::SHIFT);
    assert_eq!(rig.shown("Fold Gain"), "7.30×");
    rig.click_at(rig.centre("Fold Gain"), 2);
    assert_eq!(rig.settings().fold_gain, 4.0);
    assert_eq!(rig.gestures("fold_gain"), "bsebsebse");
}

#[test]
fn a_value_can_be_typed_and_nonsense_changes_nothing() {
    let mut rig = Rig::new(Product::Effect);
    let value = rig.harness.get_by_label("Load").rect().center_bottom() - vec2(0.0, 6.0);
    for (text, key, wanted) in [
        ("22,5k", Key::Enter, 22.5),
        ("loud", Key::Enter, 22.5),
        ("3", Key::Escape, 22.5),
        ("99", Key::Enter, 50.0),
    ] {
        rig.click_at(value, 1);
        rig.write(text);
        rig.press(key);
        assert_eq!(rig.settings().load_kohms, wanted, "{text}");
    }
    assert_eq!(rig.gestures("load"), "bsebse");
}

#[test]
fn a_refused_value_says_why_and_stays_to_be_corrected() {
    let mut rig = Rig::new(Product::Effect);
    let load = &Product::Effect.parameters()[Product::Effect.index_of("load").unwrap()];
    let reason = load.read("22x").unwrap_err();
    let refuse = |rig: &mut Rig| {
        rig.click("Load");
        rig.press(Key::Enter);
        rig.write("22x");
        rig.press(Key::Enter);
        rig.harness.get_by_label(&reason);
        assert_eq!(rig.shown("Type a value"), "22x");
    };
    refuse(&mut rig);
    rig.press(Key::Backspace);
    assert!(rig.harness.query_by_label(&reason).is_none());
    rig.press(Key::Enter);
    assert_eq!(rig.settings().load_kohms, 22.0);

    refuse(&mut rig);
    rig.click("Saturation");
    rig.harness.get_by_label(&reason);
    assert!(rig.harness.query_by_label("Type a value").is_none());
    assert_eq!(rig.gestures("load"), "bse");
}

#[test]
fn backspace_and_delete_reset_a_knob() {
    let mut rig = Rig::new(Product::Effect);
    for key in [Key::Backspace, Key::Delete] {
        rig.click("Fold Gain");
        rig.press(Key::ArrowUp);
        rig.press(key);
        assert_eq!((rig.settings().fold_gain, rig.gestures("fold_gain").as_str()), (4.0, "bsebse"));
    }
}

#[test]
fn the_keyboard_and_the_wheel_work() {
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Tune");
    rig.press(Key::ArrowUp);
    rig.press(Key::ArrowUp);
    assert_eq!(rig.settings().tune_semitones, 2.0);
    rig.write("-");
    rig.write("12");
    rig.press(Key::Enter);
    assert_eq!(rig.settings().tune_semitones, -12.0);
    rig.press(Key::Tab);
    assert!(rig.harness.get_by_label("Fine").is_focused());

    rig.harness.hover_at(rig.centre("Oscillator"));
    let (unit, phase, source) =
        (MouseWheelUnit::Line, egui::TouchPhase::Move, egui::MouseWheelSource::Wheel);
    rig.harness.event(Event::MouseWheel {
        unit,
        delta: vec2(0.0, -1.0),
        phase,
        source,
        modifiers: Modifiers::NONE,
    });
    rig.settle();
    assert_eq!(rig.settings().mode.oscillator, Oscillator::MoogBlep);
}

#[test]
fn whole_numbers_move_by_one_even_with_shift() {
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Unison");
    rig.press(Key::ArrowUp);
    rig.harness.key_press_modifiers(Modifiers::SHIFT, Key::ArrowUp);
    rig.settle();
    assert_eq!(rig.shown("Unison"), "3");
}

#[test]
fn closing_the_window_ends_a_drag_and_stops_the_feed() {
    let mut rig = Rig::new(Product::Effect);
    rig.pull("Fold Gain", vec2(0.0, -40.0), Modifiers::NONE);
    assert_eq!(rig.gestures("fold_gain"), "bs");
    assert!(rig.feed.is_watched());
    drop(rig.harness);
    assert_eq!(rig.log.lock().unwrap().calls.iter().map(|call| call.0).collect::<String>(), "e");
    assert!(!rig.feed.is_watched());
}

#[test]
fn arrows_try_the_choices_of_an_open_menu_and_enter_closes_it() {
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Oscillator");
    for key in [Key::ArrowDown, Key::ArrowDown, Key::ArrowUp] {
        rig.press(key);
    }
    assert_eq!(rig.settings().mode.oscillator, Oscillator::MoogBlep);
    assert!(rig.harness.query_by_label("Popup").is_some());
    rig.press(Key::Enter);
    assert!(rig.harness.query_by_label("Popup").is_none());
}

#[test]
fn a_field_shows_the_digits_that_its_knob_rounds_away() {
    let mut rig = Rig::new(Product::Instrument);
    for (label, typed, on_knob, in_field) in [
        ("FM Ratio", "3.003", "3.003×", "3.003×"),
        ("FM Ratio", "1.4142", "1.41×", "1.4142×"),
        ("DC Offset", "-0.002", "0.00 V", "-0.002 V"),
        ("Tone", "1000.4", "1000 Hz", "1000.4 Hz"),
        ("Tone", "9000", "9000 Hz", "9000 Hz"),
    ] {
        rig.click(label);
        rig.press(Key::Enter);
        rig.write(typed);
        rig.press(Key::Enter);
        assert_eq!(rig.shown(label), on_knob);
        rig.press(Key::Enter);
        assert_eq!(rig.shown("Type a value"), in_field);
        rig.press(Key::Escape);
    }
}
