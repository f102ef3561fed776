//! The pictures.

mod curve;
mod levels;
mod spectrum;

pub use curve::Curve;
pub use levels::{meter, scope};
pub use spectrum::spectrum;

use egui::{Align2, Rect, pos2, vec2};

use crate::canvas::Canvas;
use crate::theme;

/// Draws a plot's well and title, and returns the area left for the plot, inside `margin` on its
/// left for a scale.
fn frame(canvas: &Canvas, rect: Rect, title: &str, margin: f32) -> Rect {
    canvas.fill(rect, 8.0, theme::WELL);
    canvas.text(
        rect.left_top() + vec2(12.0, 15.0),
        Align2::LEFT_CENTER,
        title,
        theme::HEADING,
        theme::FAINT,
    );
    Rect::from_min_max(rect.min + vec2(margin, 32.0), rect.max - vec2(14.0, 24.0))
}

/// A note in the top right corner of a plot.
fn caption(canvas: &Canvas, rect: Rect, text: &str, color: egui::Color32) -> Rect {
    canvas.text(
        rect.right_top() + vec2(-14.0, 15.0),
        Align2::RIGHT_CENTER,
        text,
        theme::BODY,
        color,
    )
}

fn rule_across(canvas: &Canvas, plot: Rect, y: f32, label: &str, is_axis: bool) {
    canvas.segment(
        pos2(plot.left(), y),
        pos2(plot.right(), y),
        1.0,
        if is_axis { theme::AXIS } else { theme::GRID },
    );
    canvas.text(
        pos2(plot.left() - 6.0, y),
        Align2::RIGHT_CENTER,
        &label.replace('-', "−"),
        theme::SCALE,
        theme::FAINT,
    );
}

fn rule_down(canvas: &Canvas, plot: Rect, x: f32, label: &str, is_axis: bool) {
    canvas.segment(
        pos2(x, plot.top()),
        pos2(x, plot.bottom()),
        1.0,
        if is_axis { theme::AXIS } else { theme::GRID },
    );
    let at = pos2(x.min(plot.right() - 4.0), plot.bottom() + 12.0);
    canvas.text(at, Align2::CENTER_CENTER, &label.replace('-', "−"), theme::SCALE, theme::FAINT);
}
