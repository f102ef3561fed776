//! The Gate panel, with the amplitude envelope.

use egui::{Rect, vec2};

use super::envelope::stages;
use super::frame::{panel, title_row};
use crate::canvas::{columns, rows};
use crate::theme;
use crate::widgets::{Size, UiContext};

pub fn show(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "GATE");
    context.choices(title_row(rect).expand2(vec2(0.0, 1.0)), "gate", theme::BODY);
    let [envelope, low_pass] = columns(inside.with_max_x(inside.right() + 6.0), [236.0, 52.0], 4.0);
    let [picture, knobs] = rows(envelope, [102.0, 72.0], 6.0);
    context.envelope(picture, "");
    // The longest times need the margins too.
    stages(context, knobs.expand2(vec2(6.0, 0.0)).translate(vec2(-2.0, 0.0)), "");

    let [ring, resonance] = rows(low_pass, [102.0, 72.0], 6.0);
    context.knob_dimmed_if_idle(ring, "gate_ring", "Ring", Size::Small);
    context.knob_dimmed_if_idle(resonance, "gate_resonance", "Reso", Size::Small);
}
