//! How knobs and sliders respond.

use egui::accesskit::{Action, ActionData};
use egui::{CursorIcon, Event, Key, Pos2, Rect, Response, Sense, Vec2, WidgetInfo};
use westfold_common::parameter::{Kind, Parameter, Unit};

use super::UiContext;

/// Semitones move in whole steps, and FM Ratio in quarters, unless Shift is down. Whole numbers
/// always move by one.
fn detent(parameter: &Parameter, is_fine: bool) -> Option<f64> {
    match parameter.kind {
        _ if parameter.steps().is_some() => Some(1.0),
        _ if is_fine => None,
        Kind::Number { unit: Unit::Semitones, .. } => Some(1.0),
        _ => (parameter.id == "fm_ratio").then_some(0.25),
    }
}

/// Whether typing `text` opens the field of the knob that has the focus.
pub fn starts_a_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || "-+.,".contains(c))
}

impl UiContext<'_> {
    pub(super) fn sense_number(&self, rect: Rect, index: usize) -> Response {
        self.canvas.sense(rect, ("number", index), Sense::click_and_drag())
    }

    /// Gives assistive tools the name and the value.
    pub(super) fn describe_number(&self, response: &Response, index: usize) {
        let (parameter, position) =
            (&self.edits.product.parameters()[index], self.edits.position(index));
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(parameter.text(position)),
            ..WidgetInfo::slider(true, parameter.value_at(position), &parameter.name)
        });
    }

    /// Follows a drag, the wheel and the arrow keys. `turn` converts a drag to a change of position.
    pub(super) fn turn(&mut self, response: &Response, index: usize, turn: impl Fn(Vec2) -> f32) {
        let parameter = &self.edits.product.parameters()[index];
        let (position, is_fine) = (self.edits.position(index), self.is_fine());
        let (detent, speed) = (detent(parameter, is_fine), if is_fine { 0.1 } else { 1.0 });
        let on_detent = |position: f64, steps: f64| match detent {
            Some(size) => parameter
                .position_of(((parameter.value_at(position) / size).round() + steps) * size),
            None => position + 0.01 * speed * steps,
        };

        if response.drag_started() {
            self.memory.dragged[0] = position;
        }
        if response.dragged() && response.drag_delta() != Vec2::ZERO {
            let turned = speed * f64::from(turn(response.drag_delta() / self.canvas.scale));
            self.memory.dragged[0] = (self.memory.dragged[0] + turned).clamp(0.0, 1.0);
            self.edits.drag(index, on_detent(self.memory.dragged[0], 0.0));
        }
        let steps = self.nudge(response);
        if steps != 0.0 {
            self.step_to(index, on_detent(position, steps));
        }
    }

    /// The habits of every number: it can be turned, typed in `value`, and reset.
    pub(super) fn operate(
        &mut self,
        response: &Response,
        value: Rect,
        index: usize,
        turn: impl Fn(Vec2) -> f32,
    ) {
        self.turn(response, index, turn);
        let parameter = &self.edits.product.parameters()[index];
        let is_over_value =
            self.canvas.pointer(response).is_some_and(|pointer: Pos2| value.contains(pointer));
        let has_focus = response.has_focus();
        let (enter, delete, typed) = self.canvas.ui.input(|input| {
            for request in input.accesskit_action_requests(response.id, Action::SetValue) {
                if let Some(ActionData::NumericValue(value)) = request.data {
                    self.edits.set(index, parameter.position_of(value));
                }
            }
            let typed = input
                .events
                .iter()
                .any(|event| matches!(event, Event::Text(text) if starts_a_number(text)));
            let delete = input.key_pressed(Key::Delete) || input.key_pressed(Key::Backspace);
            (input.key_pressed(Key::Enter), delete, typed)
        });
        if response.double_clicked() || has_focus && delete {
            self.edits.reset(index);
        } else if response.clicked() && is_over_value
            || response.secondary_clicked()
            || has_focus && (enter || typed)
        {
            self.start_typing(index);
        } else if response.clicked() {
            response.request_focus();
        }
        self.canvas.explain(response, parameter.help);
        if is_over_value && !response.dragged() {
            self.canvas.ui.ctx().set_cursor_icon(CursorIcon::Text);
        }
    }
}
