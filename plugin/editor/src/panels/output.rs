//! The Output panel of each plugin.

use egui::{Align2, Rect, vec2};

use super::frame::panel;
use crate::canvas::{columns, rows};
use crate::theme;
use crate::widgets::{Size, UiContext};

const ABOUT_LOWS: &str = "For a clean bass, try Keep Lows first. It folds everything, with no phase \
    shift. Low Bypass keeps the lows out of the folder.";

pub fn instrument(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "OUTPUT").expand2(vec2(3.0, 0.0));
    let [knob, auto_gain, dc_filter] = rows(inside, [120.0, 24.0, 24.0], 6.0);
    context.knob(knob, "output", "Output", Size::Medium);
    context.switch(auto_gain, "auto_gain", "Auto Gain");
    context.switch(dc_filter, "dc_filter", "DC Filter");
}

pub fn effect(context: &mut UiContext, rect: Rect) {
    let [note, knobs, switches] = rows(panel(context, rect, "OUTPUT"), [42.0, 102.0, 24.0], 6.0);
    let note = note.shrink2(vec2(2.0, 0.0));
    context.canvas.text_in(note, Align2::LEFT_TOP, ABOUT_LOWS, theme::SCALE, theme::FAINT);
    context.canvas.announce(note, ABOUT_LOWS);

    let [keep_lows, mix, output] = columns(knobs, [1.0; 3], 0.0);
    context.knob(keep_lows, "keep_lows", "Keep Lows", Size::Medium);
    context.knob(mix, "mix", "Mix", Size::Medium);
    context.knob(output, "output", "Output", Size::Medium);

    let [auto_gain, dc_filter] = columns(switches, [1.0; 2], 6.0);
    context.switch(auto_gain, "auto_gain", "Auto Gain");
    context.switch(dc_filter, "dc_filter", "DC Filter");
}
