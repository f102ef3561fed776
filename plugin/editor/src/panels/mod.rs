//! The controls, laid out in the order of the signal, with what modulates them below.

mod envelope;
mod folder;
mod follower;
mod frame;
mod gate;
mod lfo;
mod oscillator;
mod output;
mod sub;
mod tabs;
mod voices;

pub use tabs::Tab;

use egui::{Rect, Vec2, pos2};
use westfold_common::Product;

use crate::canvas::columns;
use crate::widgets::{Size, UiContext};
use crate::{input, routes, theme};
use frame::{panel, title_row};

pub const GAP: f32 = 8.0;

/// A panel of the signal path.
struct Stage {
    width: f32,
    draw: fn(&mut UiContext, Rect),
}

const INSTRUMENT_PATH: [Stage; 6] = [
    Stage { width: 230.0, draw: oscillator::show },
    Stage { width: 350.0, draw: folder::show },
    Stage { width: 74.0, draw: folder::tone },
    Stage { width: 78.0, draw: sub::show },
    Stage { width: 306.0, draw: gate::show },
    Stage { width: 98.0, draw: output::instrument },
];

const EFFECT_PATH: [Stage; 4] = [
    Stage { width: 268.0, draw: effect_input },
    Stage { width: 400.0, draw: folder::show },
    Stage { width: 90.0, draw: folder::tone },
    Stage { width: 244.0, draw: output::effect },
];

pub fn signal_path(context: &mut UiContext, rect: Rect) {
    context.accent = theme::SOUND;
    match context.edits.product {
        Product::Instrument => chain(context, rect, &INSTRUMENT_PATH),
        Product::Effect => chain(context, rect, &EFFECT_PATH),
    }
}

pub fn modulation(context: &mut UiContext, rect: Rect) {
    let widths = match context.edits.product {
        Product::Instrument => [272.0, 292.0, 596.0],
        Product::Effect => [104.0, 310.0, 596.0],
    };
    let [first, sources, list] = columns(rect, widths, GAP);
    match context.edits.product {
        Product::Instrument => voices::show(context, first),
        Product::Effect => automation(context, first),
    }
    context.accent = theme::MODULATION;
    tabs::show(context, sources);
    let inside = panel(context, list, "MODULATION");
    routes::show(context, title_row(list), inside);
}

/// Panels in a row, with an arrow from each to the next.
fn chain<const N: usize>(context: &mut UiContext, rect: Rect, stages: &[Stage; N]) {
    let rects = columns(rect, stages.each_ref().map(|stage| stage.width), GAP);
    for (stage, rect) in stages.iter().zip(rects) {
        (stage.draw)(context, rect);
    }
    for rect in &rects[1..] {
        let joint = pos2(rect.left() - GAP / 2.0, rect.top() + 16.0);
        context.canvas.disc(joint, 9.0, theme::WINDOW);
        context.canvas.chevron(joint, Vec2::RIGHT, theme::LABEL);
    }
}

fn effect_input(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "INPUT");
    let title = title_row(rect);
    context.menu(title.with_min_x(title.right() - 96.0), "stereo_mode");
    input::controls(context, inside);
}

fn automation(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "AUTOMATION");
    context.knob(inside, "smoothing", "Smoothing", Size::Medium);
}
