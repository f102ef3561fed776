//! Text fields, and a number's value, which becomes one.

use egui::{Align2, Color32, Key, Rect, Response, TextEdit, vec2};
use westfold_common::parameter::Parameter;

use super::UiContext;
use crate::canvas::Canvas;
use crate::theme;

/// A value that is being typed.
pub struct Typing {
    index: usize,
    text: String,
    /// Why the text was refused, until it is changed.
    refusal: Option<String>,
}

/// A field has room for this many more decimals than a knob shows.
const EXTRA_DECIMALS: usize = 2;
/// Further digits would show the rounding of a host's 32-bit position.
const MOST_DIGITS: usize = 6;

/// The parameter's usual text, with more decimals if that has rounded the value.
fn field_text(parameter: &Parameter, position: f64) -> String {
    let usual = parameter.text(position);
    let unit = usual.trim_start_matches(|c: char| c.is_ascii_digit() || "-.".contains(c));
    let number = &usual[..usual.len() - unit.len()];
    let Ok(usual_value) = number.parse::<f64>() else {
        return usual;
    };
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let whole_digits = whole.trim_start_matches(['-', '0']).len();
    let decimals = (fraction.len() + EXTRA_DECIMALS).min(MOST_DIGITS.saturating_sub(whole_digits));
    let finer = format!("{:.decimals$}", parameter.value_at(position));
    if decimals <= fraction.len() || finer.parse() == Ok(usual_value) {
        return usual;
    }
    format!("{}{unit}", finer.trim_end_matches('0').trim_end_matches('.'))
}

impl UiContext<'_> {
    pub(super) fn start_typing(&mut self, index: usize) {
        let text = field_text(&self.edits.product.parameters()[index], self.edits.position(index));
        // The key that opened the field must not also close it.
        self.canvas.ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter));
        self.focus_field(Canvas::id("typing"), &text);
        self.memory.typing = Some(Typing { index, text, refusal: None });
    }

    /// Gives a text field the keyboard, with its text selected.
    pub fn focus_field(&mut self, id: egui::Id, text: &str) {
        use egui::text::{CCursor, CCursorRange};
        let mut state = egui::text_edit::TextEditState::default();
        state.cursor.set_char_range(Some(CCursorRange::two(
            CCursor::new(0),
            CCursor::new(text.chars().count()),
        )));
        state.store(self.canvas.ui.ctx(), id);
        self.canvas.ui.memory_mut(|memory| memory.request_focus(id));
        (self.memory.is_field_new, self.memory.is_searching) = (true, false);
    }

    /// Call after drawing a field that searches a list. Typing ends as the user turns to the list.
    pub fn follow_search(&mut self, field: &Response, text: &str, has_turned: bool) {
        let is_pressed = self.canvas.ui.input(|input| input.pointer.any_pressed());
        let has_left = has_turned || is_pressed && !field.contains_pointer();
        let is_searching = &mut self.memory.is_searching;
        *is_searching =
            !text.is_empty() && !has_left && (*is_searching || field.changed() || field.clicked());
        self.memory.is_search_at_rest = field.has_focus() && !*is_searching;
    }

    pub fn field(&mut self, rect: Rect, id: egui::Id, name: &str, text: &mut String) -> Response {
        self.canvas.fill(rect, 4.0, theme::WELL);
        self.canvas.outline(rect, 4.0, theme::SOUND);
        let field = TextEdit::singleline(text)
            .id(id)
            .font(self.canvas.font(theme::BODY))
            .frame(egui::Frame::NONE);
        let field = field.align(Align2::CENTER_CENTER).char_limit(1000);
        let response = self.canvas.ui.put(rect.shrink2(vec2(3.0, 0.0)) * self.canvas.scale, field);
        // The click that opened the field was outside it, which egui takes as leaving.
        if std::mem::take(&mut self.memory.is_field_new) {
            response.request_focus();
        }
        response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
        response
    }

    pub(super) fn value(&mut self, rect: Rect, index: usize, kind: theme::Type, color: Color32) {
        let parameter = &self.edits.product.parameters()[index];
        let Some(mut typing) = self.memory.typing.take_if(|typing| typing.index == index) else {
            let text = parameter.text(self.edits.position(index)).replace('-', "−");
            self.canvas.text(rect.center(), Align2::CENTER_CENTER, &text, kind, color);
            return;
        };
        let rect = Rect::from_center_size(rect.center(), vec2(68.0, 20.0));
        let field = self.field(rect, Canvas::id("typing"), "Type a value", &mut typing.text);
        if field.changed() {
            typing.refusal = None;
        }
        if !field.has_focus() {
            let pressed = |key| self.canvas.ui.input(|input| input.key_pressed(key));
            let is_entered = pressed(Key::Enter);
            let is_cancelled = pressed(Key::Escape)
                || typing.text == field_text(parameter, self.edits.position(index));
            match parameter.read(&typing.text) {
                _ if is_cancelled => {}
                Ok(position) => self.edits.set(index, position),
                Err(reason) if is_entered => {
                    field.request_focus();
                    self.memory.typing = Some(Typing { refusal: Some(reason), ..typing });
                    return;
                }
                // The user has gone on to something else, and must not be held here.
                Err(reason) => self.remark(rect, reason, theme::ALARM),
            }
            if is_entered {
                let knob = Canvas::id(("number", index));
                self.canvas.ui.memory_mut(|memory| memory.request_focus(knob));
            }
            return;
        }
        if let Some(reason) = &typing.refusal {
            self.canvas.outline(rect, 4.0, theme::ALARM);
            self.remark_now(rect, reason.clone(), theme::ALARM);
        }
        self.memory.typing = Some(typing);
    }
}
