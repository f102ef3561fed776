//! A few words that float beside a control.

use std::time::Duration;

use egui::{Align2, Color32, Rect, pos2, vec2};

use super::UiContext;

const SECONDS: f64 = 4.0;
const WIDEST: f32 = 260.0;

pub struct Remark {
    about: Rect,
    text: String,
    color: Color32,
    /// Without this, it is shown for one frame.
    until: Option<f64>,
}

impl UiContext<'_> {
    /// Shows `text` for a few seconds, or until the next press of the mouse.
    pub fn remark(&mut self, about: Rect, text: String, color: Color32) {
        let until = Some(self.canvas.ui.input(|input| input.time) + SECONDS);
        self.memory.remark = Some(Remark { about, text, color, until });
    }

    /// Shows `text` in this frame only.
    pub fn remark_now(&mut self, about: Rect, text: String, color: Color32) {
        self.memory.remark = Some(Remark { about, text, color, until: None });
    }

    /// Call before the controls are drawn.
    pub fn retire_remark(&mut self) {
        let (now, is_pressed) =
            self.canvas.ui.input(|input| (input.time, input.pointer.any_pressed()));
        self.memory
            .remark
            .take_if(|remark| is_pressed || remark.until.is_none_or(|end| now >= end));
    }

    /// Call last, so that nothing covers it.
    pub fn show_remark(&self) {
        let Some(Remark { about, text, color, until }) = &self.memory.remark else {
            return;
        };
        let (canvas, padding) = (&self.canvas, vec2(10.0, 6.0));
        let (bounds, size) =
            (canvas.bounds().shrink(8.0), canvas.measure(text, WIDEST) + 2.0 * padding);
        let below = about.bottom() + 6.0;
        let top = if below + size.y > bounds.bottom() { about.top() - 6.0 - size.y } else { below };
        let corner = pos2(about.center().x - size.x / 2.0, top);
        let card = Rect::from_min_size(corner.min(bounds.max - size).max(bounds.min), size);
        canvas.card(card);
        // The words get some slack, so that rounding cannot cut them short.
        self.words(card.shrink2(padding - vec2(1.0, 5.0)), Align2::CENTER_CENTER, text, *color);
        if let Some(until) = until {
            let left = until - canvas.ui.input(|input| input.time);
            canvas.ui.ctx().request_repaint_after(Duration::from_secs_f64(left.max(0.0)));
        }
    }
}
