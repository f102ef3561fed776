//! The Voices panel: how the instrument answers its player.

use egui::{Align2, Rect, vec2};

use super::frame::{panel, title_row};
use crate::canvas::{columns, rows};
use crate::theme;
use crate::widgets::{Size, UiContext};

const COLUMN_WIDTHS: [f32; 4] = [58.0, 58.0, 60.0, 76.0];

pub fn show(context: &mut UiContext, rect: Rect) {
    let [top, bottom] = rows(panel(context, rect, "VOICES"), [1.0; 2], 2.0);
    context.choices(title_row(rect).expand2(vec2(0.0, 1.0)), "voice_mode", theme::BODY);

    let [unison, detune, spread, smoothing] =
        columns(top.translate(vec2(0.0, 2.0)), COLUMN_WIDTHS, 0.0);
    context.knob(unison, "unison", "Unison", Size::Small);
    context.knob_dimmed_if_idle(detune, "unison_detune", "Detune", Size::Small);
    context.knob(spread, "spread", "Spread", Size::Small);
    context.knob(smoothing, "smoothing", "Smoothing", Size::Small);

    let [glide, bend, velocity, priority] = columns(bottom, COLUMN_WIDTHS, 0.0);
    context.knob(glide, "glide", "Glide", Size::Small);
    context.knob(bend, "bend_range", "Bend", Size::Small);
    context.knob(velocity, "velocity", "Velocity", Size::Small);
    context.dimmed_if_idle("note_priority", |context| {
        let label = priority.center() - vec2(0.0, 37.5);
        context.canvas.text(label, Align2::CENTER_TOP, "Priority", theme::BODY, theme::LABEL);
        context.menu(priority.translate(vec2(0.0, 3.0)), "note_priority");
    });
}
