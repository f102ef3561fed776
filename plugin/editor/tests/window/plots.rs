use egui::accesskit::Toggled;
use egui::{Modifiers, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use westfold_common::Product;
use westfold_common::feed::Status;

use crate::rig::Rig;

fn send_sine(rig: &mut Rig, hz: f64, level: f64) {
    let sample = |n| (level * (std::f64::consts::TAU * hz * f64::from(n) / 48_000.0).sin()) as f32;
    let mut sound: Vec<_> = (0..9000).map(sample).collect();
    rig.feed.send(&[], &[&mut sound], Status { rate: 48_000.0, ..Status::default() });
    rig.settle();
}

#[test]
fn dragging_the_curve_sets_gain_and_offset() {
    let mut rig = Rig::new(Product::Instrument);
    let size = rig.harness.get_by_label("Transfer curve").rect().size();
    // The plot is 20 V wide, and as high as Fold Gain's range.
    rig.drag("Transfer curve", size * vec2(0.1, -0.2), Modifiers::NONE);
    assert_eq!([rig.shown("Fold Gain"), rig.shown("DC Offset")], ["7.00×", "2.00 V"]);
    assert_eq!([rig.gestures("fold_gain"), rig.gestures("dc_offset")], ["bse", "bse"]);
}

#[test]
fn the_spectrum_names_what_is_under_the_pointer() {
    let mut rig = Rig::new(Product::Effect);
    let place = (440.0_f32 / 20.0).log10() / 3.0;
    rig.harness.hover_at(rig.harness.get_by_label("Spectrum").rect().lerp_inside(vec2(place, 0.5)));
    send_sine(&mut rig, 440.0, 0.5);
    assert_eq!(rig.shown("Spectrum"), "440 Hz   A4   −6.0 dB");
}

#[test]
fn the_clip_light_stays_on_until_it_is_clicked() {
    let mut rig = Rig::new(Product::Effect);
    let is_lit = |rig: &Rig| {
        rig.harness.get_by_label("Clip light").accesskit_node().toggled() == Some(Toggled::True)
    };
    send_sine(&mut rig, 440.0, 0.99);
    assert!(!is_lit(&rig));
    send_sine(&mut rig, 440.0, 1.1);
    send_sine(&mut rig, 440.0, 0.1);
    assert!(is_lit(&rig));
    rig.click("Clip light");
    assert!(!is_lit(&rig));
}
