//! The Envelope tab, and the knobs that it has in common with the gate.

use egui::Rect;

use crate::canvas::{columns, rows};
use crate::widgets::{Size, UiContext};

/// `corner` is the room beside the tabs.
pub fn tab(context: &mut UiContext, corner: Rect, inside: Rect) {
    context.switch(corner, "env_loop", "Loop");
    let [picture, knobs] = rows(inside, [94.0, 72.0], 6.0);
    context.envelope(picture, "env_");
    stages(context, knobs, "env_");
}

/// `prefix` starts the ids of the four parameters.
pub fn stages(context: &mut UiContext, rect: Rect, prefix: &str) {
    let labels = ["Attack", "Decay", "Sustain", "Release"];
    for (cell, label) in columns(rect, [1.0; 4], 0.0).into_iter().zip(labels) {
        let id = format!("{prefix}{}", label.to_lowercase());
        context.knob(cell, &id, label, Size::Small);
    }
}
