//! Sizes, room for the words, and the Oscillator menu.

use egui::{Key, Rect, Shape, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use westfold_common::Product;
use westfold_dsp::{Choice, Oscillator};
use westfold_editor::{design_size, first_size};

use crate::rig::Rig;

#[test]
fn a_first_window_fits_its_screen_with_its_corner_in_reach() {
    for (product, scale) in [(Product::Instrument, 0.8), (Product::Effect, 0.9)] {
        let (design, laptop, large) =
            (design_size(product), vec2(1366.0, 768.0), vec2(2560.0, 1440.0));
        assert_eq!(first_size(product, None, Some(laptop)), design * scale);
        assert!(Rig::scaled(product, scale).centre("Resize").y < laptop.y - 120.0);
        assert_eq!(
            [Some(large), None].map(|screen| first_size(product, None, screen)),
            [design; 2]
        );

        let chosen = vec2(1500.0, 1000.0);
        assert_eq!(first_size(product, Some(chosen), Some(large)), chosen);
        assert_eq!(first_size(product, Some(chosen), Some(laptop)), design * scale);
        assert_eq!(first_size(product, None, Some(vec2(640.0, 480.0))), design * 0.8);
    }
}

#[test]
fn no_words_touch_whatever_the_values() {
    let mut touching = Vec::new();
    let views = [(0.0, 0), (0.3, 0), (0.6, 0), (1.0, 0), (0.3, 1), (1.0, 2)];
    for (product, (position, tab)) in
        Product::ALL.into_iter().flat_map(|it| views.map(|view| (it, view)))
    {
        let mut rig = Rig::new(product);
        rig.click(rig.tabs()[tab]);
        rig.log.lock().unwrap().positions.fill(position);
        rig.settle();
        let words = rig.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
            Shape::Text(text) => {
                Some((text.galley.text(), text.galley.mesh_bounds.translate(text.pos.to_vec2())))
            }
            _ => None,
        });
        let words: Vec<(&str, Rect)> = words.collect();
        assert!(words.len() > 50);
        for (place, (text, rect)) in words.iter().enumerate() {
            let near = words[..place]
                .iter()
                .filter(|other| other.1.intersects(rect.expand2(vec2(4.0, 0.0))));
            touching.extend(near.map(|other| format!("{product:?}: {} and {text}", other.0)));
        }
    }
    assert!(touching.is_empty(), "{touching:#?}");
}

#[test]
fn an_envelope_has_room_to_be_dragged() {
    let rig = Rig::new(Product::Instrument);
    for prefix in ["", "Env "] {
        let [peak, end] =
            ["Attack", "Release"].map(|it| rig.centre(&format!("{prefix}{it} point")));
        assert!(end.y - peak.y > 75.0 && end.x - peak.x > 90.0, "{peak} to {end}");
    }
}

#[test]
fn the_oscillators_are_grouped_by_sound_and_described() {
    let mut rig = Rig::new(Product::Instrument);
    rig.click("Oscillator");
    let headings =
        ["SINE", "SAWS", "SQUARES", "TRIANGLES", "PULSE"].map(|it| (it, rig.centre(it).y));
    for oscillator in Oscillator::ALL {
        let name = oscillator.name();
        let item = rig.harness.get_by_label(name);
        assert!(item.accesskit_node().value().is_some_and(|words| words.len() > 10), "{name}");
        let heading = headings.iter().rfind(|it| it.1 < item.rect().bottom()).unwrap().0;
        let wanted = match name.rsplit(' ').next().unwrap() {
            "Square" => "SQUARES",
            "Triangle" => "TRIANGLES",
            "Pulse" => "PULSE",
            _ if name == "Sine" => "SINE",
            _ => "SAWS",
        };
        assert_eq!(heading, wanted, "{name}");
    }
    rig.click("Allpass Saw");
    rig.harness.get_by_label("Oscillator").focus();
    rig.settle();
    rig.press(Key::ArrowDown);
    assert_eq!(rig.settings().mode.oscillator, Oscillator::TanhSquare);
}
