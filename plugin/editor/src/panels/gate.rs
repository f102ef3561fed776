//! The Gate panel, with the amplitude envelope.

use egui::{Rect, vec2};

use super::envelope::stages;
use super::frame::{panel, title_row};
use crate::canvas::rows;
use crate::theme;
use crate::widgets::UiContext;

pub fn show(context: &mut UiContext, rect: Rect) {
    let inside = panel(context, rect, "GATE");
    context.choices(title_row(rect).expand2(vec2(0.0, 1.0)), "gate", theme::BODY);
    let [picture, knobs] = rows(inside, [102.0, 72.0], 6.0);
    context.envelope(picture, "");
    stages(context, knobs.expand2(vec2(4.0, 0.0)), "");
}
