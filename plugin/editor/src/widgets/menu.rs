//! Drop-down menus.

use egui::accesskit::Role;
use egui::{Align2, Key, Modifiers, Rect, Response, Sense, Vec2, WidgetInfo, vec2};
use westfold_common::parameter::Kind;

use super::{UiContext, oscillators};
use crate::canvas::band;
use crate::routes::{Picker, picker_menu};
use crate::theme;

const ROW: f32 = 24.0;
const PADDING: f32 = 6.0;

#[derive(Clone, Copy)]
pub enum OpenMenu {
    Parameter { index: usize, under: Rect },
    Route(Picker),
}

impl UiContext<'_> {
    pub fn menu(&mut self, cell: Rect, id: &str) {
        let ((index, parameter), rect) = (self.parameter(id), band(cell, cell.height().min(24.0)));
        let response = self.canvas.sense(rect, ("menu", index), Sense::click());
        let steps = self.nudge(&response);
        self.step_choice(index, -steps);
        if response.clicked() {
            self.memory.menu = Some(OpenMenu::Parameter { index, under: rect });
        }
        let (canvas, text) = (&self.canvas, parameter.text(self.edits.position(index)));
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.clone()),
            ..WidgetInfo::labeled(Role::ComboBox, true, &parameter.name)
        });
        canvas.fill(
            rect,
            5.0,
            if canvas.is_hot(&response) { theme::HOVERED } else { theme::RAISED },
        );
        canvas.text(
            rect.left_center() + vec2(8.0, 0.0),
            Align2::LEFT_CENTER,
            &text,
            theme::BODY,
            theme::TEXT,
        );
        canvas.chevron(rect.right_center() - vec2(11.0, 0.0), Vec2::DOWN, theme::LABEL);
        canvas.explain(&response, parameter.help);
    }

    /// Goes `steps` down the menu of parameter `index`.
    fn step_choice(&mut self, index: usize, steps: f64) {
        if steps != 0.0 {
            let parameter = &self.edits.product.parameters()[index];
            let place = parameter.value_at(self.edits.position(index));
            let next = match &*parameter.id {
                "oscillator" => oscillators::after(place as usize, steps as isize) as f64,
                _ => place + steps,
            };
            self.step_to(index, parameter.position_of(next));
        }
    }

    /// Floats a card of `size` under `anchor`, or as near as fits. Returns its inside, and whether
    /// the user has dismissed it.
    pub fn popup(&mut self, anchor: Rect, size: Vec2) -> (Rect, bool) {
        let (bounds, size) = (self.stage.shrink(8.0), size + Vec2::splat(2.0 * PADDING));
        let mut corner = anchor.left_bottom() + vec2(0.0, 4.0);
        if corner.y + size.y > bounds.bottom() {
            corner.y = anchor.top() - 4.0 - size.y;
        }
        let card = Rect::from_min_size(corner.min(bounds.max - size).max(bounds.min), size);
        let outside = self.canvas.sense(self.stage, "outside", Sense::CLICK | Sense::DRAG);
        let inside = self.canvas.sense(card, "card", Sense::CLICK | Sense::DRAG);
        outside.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Dismiss"));
        inside.widget_info(|| WidgetInfo::labeled(Role::Dialog, true, "Popup"));
        self.canvas.card(card);
        let escaped = self.canvas.ui.input(|input| input.key_pressed(Key::Escape));
        (card.shrink(PADDING), outside.clicked() || escaped)
    }

    /// An item without its words.
    pub(super) fn bare_item(
        &self,
        rect: Rect,
        place: usize,
        name: &str,
        is_chosen: bool,
    ) -> Response {
        let response = self.canvas.sense(rect, ("item", place), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::MenuItem, true, is_chosen, name));
        if response.hovered() || response.has_focus() {
            self.canvas.fill(rect, 4.0, theme::RAISED);
        }
        response
    }

    pub fn item(&self, rect: Rect, place: usize, text: &str, is_chosen: bool) -> Response {
        let response = self.bare_item(rect, place, text, is_chosen);
        let (line, color) = (
            band(rect, 16.0).shrink2(vec2(8.0, 0.0)),
            if is_chosen { theme::SOUND } else { theme::TEXT },
        );
        self.canvas.text_in(line, Align2::LEFT_CENTER, text, theme::BODY, color);
        response
    }

    pub fn open_menu(&mut self, menu: OpenMenu) {
        // The arrows try one choice after another, unless Tab has taken the keys to an item.
        let is_free = self.canvas.ui.memory(|memory| memory.focused().is_none());
        let [up, left, down, right, enter] =
            [Key::ArrowUp, Key::ArrowLeft, Key::ArrowDown, Key::ArrowRight, Key::Enter].map(
                |key| {
                    let consume = |input: &mut egui::InputState| {
                        input.count_and_consume_key(Modifiers::NONE, key)
                    };
                    if is_free { self.canvas.ui.input_mut(consume) as f64 } else { 0.0 }
                },
            );
        let steps = down + right - up - left;
        let is_done = match menu {
            OpenMenu::Parameter { index, under } => self.parameter_menu(index, under, steps),
            OpenMenu::Route(picker) => picker_menu(self, picker, steps),
        };
        self.memory.menu.take_if(|_| is_done || enter > 0.0);
    }

    /// Goes `steps` down the menu, and draws it. Returns whether it is done.
    fn parameter_menu(&mut self, index: usize, under: Rect, steps: f64) -> bool {
        self.step_choice(index, steps);
        match &*self.edits.product.parameters()[index].id {
            "oscillator" => self.oscillator_menu(index, under),
            "lfo_division" | "lfo_2_division" => self.list(index, under, 3),
            _ => self.list(index, under, 1),
        }
    }

    /// Returns whether the menu is done.
    fn list(&mut self, index: usize, under: Rect, columns: usize) -> bool {
        let parameter = &self.edits.product.parameters()[index];
        let Kind::Menu(menu) = parameter.kind else { return true };
        let cell = vec2(under.width().clamp(100.0, 130.0), ROW);
        let extent = vec2(columns as f32, menu.names.len().div_ceil(columns) as f32);
        let (card, mut is_done) = self.popup(under, extent * cell);
        let current = parameter.value_at(self.edits.position(index)) as usize;
        for (choice, name) in menu.names.iter().enumerate() {
            let steps = vec2((choice % columns) as f32, (choice / columns) as f32);
            let rect = Rect::from_min_size(card.min + steps * cell, cell);
            if self.item(rect, choice, name, choice == current).clicked() {
                self.edits.set(index, parameter.position_of(choice as f64));
                is_done = true;
            }
        }
        is_done
    }
}
