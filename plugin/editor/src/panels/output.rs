//! The Output panel of each plugin.

use egui::{Rect, vec2};

use super::frame::panel;
use crate::canvas::{columns, rows};
use crate::widgets::{Size, UiContext};

pub fn instrument(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "OUTPUT").expand2(vec2(3.0, 0.0));
    let [knob, auto_gain, dc_filter] = rows(inside, [120.0, 24.0, 24.0], 6.0);
    context.knob(knob, "output", "Output", Size::Medium);
    context.switch(auto_gain, "auto_gain", "Auto Gain");
    context.switch(dc_filter, "dc_filter", "DC Filter");
}

pub fn effect(context: &mut UiContext, rect: Rect) {
    let [knobs, switches] = rows(panel(context, rect, "OUTPUT"), [150.0, 24.0], 6.0);
    let [mix, output] = columns(knobs, [1.0; 2], 0.0);
    context.knob(mix, "mix", "Mix", Size::Medium);
    context.knob(output, "output", "Output", Size::Medium);

    let [auto_gain, dc_filter] = columns(switches, [1.0; 2], 6.0);
    context.switch(auto_gain, "auto_gain", "Auto Gain");
    context.switch(dc_filter, "dc_filter", "DC Filter");
}
