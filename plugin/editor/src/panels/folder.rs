//! The panels of the folder and its tone filter.

use egui::{Align2, Rect, vec2};

use super::frame::{hero_panel, panel, title_row};
use crate::canvas::{columns, rows};
use crate::theme;
use crate::widgets::{Size, UiContext};

pub fn show(context: &mut UiContext, rect: Rect) {
    let [engine, rest] = rows(hero_panel(context, rect, "FOLDER"), [32.0, 146.0], 4.0);
    quality(context, title_row(rect));
    context.choices(engine, "engine", theme::HERO);

    let [heroes, side] = columns(rest, [2.7, 1.0], 4.0);
    let [gain, offset] = columns(heroes.translate(vec2(0.0, 6.0)), [1.0; 2], 0.0);
    context.knob(gain, "fold_gain", "Fold Gain", Size::Hero);
    context.knob(offset, "dc_offset", "DC Offset", Size::Hero);

    let [load, saturation] = rows(side, [116.0, 24.0], 6.0);
    context.knob_dimmed_if_idle(load, "load", "Load", Size::Medium);
    context.switch(saturation, "saturation", "Saturation");
}

fn quality(context: &mut UiContext, rect: Rect) {
    let [method, factor] = columns(rect.with_min_x(rect.right() - 138.0), [80.0, 54.0], 4.0);
    let label = method.left_center() - vec2(8.0, 0.0);
    context.canvas.text(label, Align2::RIGHT_CENTER, "Antialiasing", theme::BODY, theme::FAINT);
    context.menu(method, "antialiasing");
    context.menu(factor, "oversampling");
}

pub fn tone(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "TONE").expand2(vec2(3.0, 0.0));
    let [knob, switch] = rows(inside, [150.0, 24.0], 6.0);
    context.knob_dimmed_if_idle(knob, "tone", "Tone", Size::Medium);
    context.switch(switch, "tone_filter", "Filter");
}
