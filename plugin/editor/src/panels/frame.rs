//! A panel's background and title.

use egui::{Align2, Color32, Rect, vec2};

use crate::theme;
use crate::widgets::UiContext;

/// Returns the inside, as the next two do.
pub fn panel(context: &UiContext, rect: Rect, title: &str) -> Rect {
    let inside = untitled_panel(context, rect);
    heading(context, rect, title, theme::FAINT);
    inside
}

pub fn hero_panel(context: &UiContext, rect: Rect, title: &str) -> Rect {
    context.canvas.fill(rect, 8.0, theme::HERO_PANEL);
    heading(context, rect, title, theme::SOUND);
    inside(rect)
}

pub fn untitled_panel(context: &UiContext, rect: Rect) -> Rect {
    context.canvas.fill(rect, 8.0, theme::PANEL);
    inside(rect)
}

/// The room to the right of a panel's title.
pub fn title_row(panel: Rect) -> Rect {
    Rect::from_min_max(panel.min + vec2(100.0, 6.0), panel.right_top() + vec2(-10.0, 26.0))
}

fn heading(context: &UiContext, panel: Rect, title: &str, color: Color32) {
    let start = panel.left_top() + vec2(12.0, 16.0);
    context.canvas.text(start, Align2::LEFT_CENTER, title, theme::HEADING, color);
}

fn inside(panel: Rect) -> Rect {
    Rect::from_min_max(panel.min + vec2(10.0, 31.0), panel.max - vec2(10.0, 9.0))
}
