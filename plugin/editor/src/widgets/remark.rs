//! A few words that float beside a control.

use std::time::Duration;

use egui::{Color32, Pos2, Rect, vec2};

use super::UiContext;

const SECONDS: f64 = 4.0;
/// The room that is left for the cursor.
const CURSOR_HEIGHT: f32 = 24.0;

/// What a remark is about.
#[derive(Clone, Copy)]
enum Subject {
    Control(Rect),
    Pointer(Pos2),
}

pub struct Remark {
    subject: Subject,
    text: String,
    color: Color32,
    /// Without this, it is shown for one frame.
    until: Option<f64>,
}

impl UiContext<'_> {
    /// Shows `text` for a few seconds, or until the next press of the mouse.
    pub fn remark(&mut self, about: Rect, text: String, color: Color32) {
        let until = Some(self.canvas.ui.input(|input| input.time) + SECONDS);
        self.memory.remark = Some(Remark { subject: Subject::Control(about), text, color, until });
    }

    /// Shows `text` in this frame only.
    pub fn remark_now(&mut self, about: Rect, text: String, color: Color32) {
        self.memory.remark =
            Some(Remark { subject: Subject::Control(about), text, color, until: None });
    }

    /// Shows `text` under the pointer, in this frame only.
    pub fn remark_at_pointer(&mut self, pointer: Pos2, text: String, color: Color32) {
        self.memory.remark =
            Some(Remark { subject: Subject::Pointer(pointer), text, color, until: None });
    }

    /// Call before the controls are drawn.
    pub fn retire_remark(&mut self) {
        let (now, is_pressed) =
            self.canvas.ui.input(|input| (input.time, input.pointer.any_pressed()));
        self.memory
            .remark
            .take_if(|remark| is_pressed || remark.until.is_none_or(|end| now >= end));
    }

    /// Call after the controls are drawn. Returns where the remark is, if there is one.
    pub fn show_remark(&self) -> Option<Rect> {
        let Remark { subject, text, color, until } = self.memory.remark.as_ref()?;
        let canvas = &self.canvas;
        let card = match *subject {
            Subject::Control(control) => canvas.place_clear_of_controls(control, text, None),
            Subject::Pointer(pointer) => {
                let cursor = Rect::from_center_size(pointer, vec2(0.0, CURSOR_HEIGHT));
                canvas.place_below(cursor, text)
            }
        };
        canvas.card_of_words(card, text, *color);
        if let Some(until) = until {
            let left = until - canvas.ui.input(|input| input.time);
            canvas.ui.ctx().request_repaint_after(Duration::from_secs_f64(left.max(0.0)));
        }
        Some(card)
    }
}
