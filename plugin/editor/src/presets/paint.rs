//! Small drawings that the bar, the browser and the dialogs share.

use std::f32::consts::TAU;

use egui::{Align2, Color32, Pos2, Rect, Response, Vec2, vec2};

use crate::canvas::Canvas;
use crate::theme;
use crate::widgets::UiContext;

/// Cuts the middle out of a name that is too wide, since long names tend to differ at the end.
pub fn shortened(canvas: &Canvas, text: &str, width: f32) -> String {
    let fits = |text: &str| {
        let font = canvas.font(theme::BODY);
        let galley = canvas.ui.painter().layout_no_wrap(text.to_owned(), font, theme::TEXT);
        galley.size().x <= width * canvas.scale
    };
    if fits(text) {
        return text.to_owned();
    }
    let letters: Vec<_> = text.chars().collect();
    let keeping = |kept: usize| -> String {
        let (start, end) = (&letters[..kept / 2], &letters[letters.len() - kept.div_ceil(2)..]);
        start.iter().chain(&['…']).chain(end).collect()
    };
    let lengths: Vec<_> = (1..letters.len()).collect();
    keeping(lengths.partition_point(|&kept| fits(&keeping(kept))))
}

/// One line of a name, at the side of `rect` that `align` gives.
pub fn name(canvas: &Canvas, rect: Rect, align: Align2, text: &str, color: Color32) {
    let text = shortened(canvas, text, rect.width());
    canvas.text(align.pos_in_rect(&rect), align, &text, theme::BODY, color);
}

pub fn star(canvas: &Canvas, centre: Pos2, is_filled: bool, color: Color32) {
    let corners = |size: f32| {
        (0..=10_u8).map(move |corner| {
            let radius = size * if corner % 2 == 0 { 1.0 } else { 0.45 };
            centre + radius * Vec2::angled(TAU * (f32::from(corner) / 10.0 - 0.25))
        })
    };
    canvas.line(corners(5.6), 1.1, color);
    if is_filled {
        corners(4.4).for_each(|corner| canvas.segment(centre, corner, 1.8, color));
    }
}

pub fn magnifier(canvas: &Canvas, centre: Pos2) {
    let (lens, color) = (centre - vec2(1.0, 1.0), theme::LABEL);
    canvas.outline(Rect::from_center_size(lens, Vec2::splat(10.0)), 5.0, color);
    canvas.segment(lens + Vec2::splat(3.2), lens + Vec2::splat(7.0), 1.4, color);
}

/// A text field that is lit only while it has the keys, and shows `hint` while idle and empty.
pub fn field(
    context: &mut UiContext,
    rect: Rect,
    label: &str,
    hint: &str,
    text: &mut String,
) -> Response {
    let response = context.field(rect, Canvas::id(label), label, text);
    if !response.has_focus() {
        context.canvas.outline(rect.expand(0.5), 4.5, theme::PANEL);
        context.canvas.outline(rect, 4.0, theme::AXIS);
        if text.is_empty() {
            name(&context.canvas, rect, Align2::CENTER_CENTER, hint, theme::FAINT);
        }
    }
    response
}
