//! The menus of a route. They edit the route as a whole, so the Override parameters never show.

use egui::accesskit::Role;
use egui::{Align2, Color32, Rect, Sense, Vec2, WidgetInfo, vec2};

use super::part::Part;
use crate::theme;
use crate::widgets::{OpenMenu, UiContext};

const ITEM: Vec2 = vec2(108.0, 24.0);
/// A longer menu gets another column.
const MOST_ITEMS_IN_A_COLUMN: usize = 10;

#[derive(Clone, Copy)]
pub struct Picker {
    pub(super) slot: usize,
    pub(super) part: Part,
    pub(super) rect: Rect,
}

impl Picker {
    /// It is plain text until the pointer is on it.
    pub(super) fn show(self, context: &mut UiContext, text: &str, color: Color32) {
        let name = format!("Mod {} {}", self.slot + 1, self.part.name());
        let (_, parameter) = context.parameter(&name.to_lowercase().replace(' ', "_"));
        let response = context.canvas.sense(self.rect, ("picker", &name), Sense::click());
        let steps_up = context.nudge(&response);
        self.step(context, -steps_up);
        if response.clicked() {
            context.memory.menu = Some(OpenMenu::Route(self));
        }
        let route = context.settings.mod_routes()[self.slot];
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(self.part.chosen(&route).to_owned()),
            ..WidgetInfo::labeled(Role::ComboBox, true, &name)
        });

        let canvas = &context.canvas;
        if canvas.is_hot(&response) {
            canvas.fill(self.rect, 5.0, theme::HOVERED);
        }
        let start = self.rect.left_center() + vec2(6.0, 0.0);
        canvas.text(start, Align2::LEFT_CENTER, text, theme::BODY, color);
        canvas.explain(&response, parameter.help);
    }

    /// Goes `steps` down the menu.
    fn step(self, context: &mut UiContext, steps: f64) {
        if steps == 0.0 {
            return;
        }
        let route = context.edits.settings().mod_routes()[self.slot];
        let alternatives = self.part.alternatives(context.edits.product, route);
        let place = alternatives.iter().position(|other| *other == route).unwrap_or(0);
        let next = place.saturating_add_signed(steps as isize).min(alternatives.len() - 1);
        context.edits.nudge_route(self.slot, alternatives[next], context.canvas.ui.time());
        context.memory.routes.listed.keep(self.slot, alternatives[next]);
    }
}

/// Draws the open menu, after going `steps` down it. Returns whether it is done.
pub fn picker_menu(context: &mut UiContext, picker: Picker, steps: f64) -> bool {
    if !context.memory.routes.listed.contains(picker.slot) {
        return true;
    }
    picker.step(context, steps);
    let route = context.edits.settings().mod_routes()[picker.slot];
    let alternatives = picker.part.alternatives(context.edits.product, route);
    let columns = alternatives.len().div_ceil(MOST_ITEMS_IN_A_COLUMN);
    let rows = alternatives.len().div_ceil(columns);
    let (card, mut is_done) = context.popup(picker.rect, vec2(columns as f32, rows as f32) * ITEM);
    for (place, other) in alternatives.into_iter().enumerate() {
        let offset = vec2((place / rows) as f32, (place % rows) as f32) * ITEM;
        let rect = Rect::from_min_size(card.min + offset, ITEM);
        if context.item(rect, place, picker.part.chosen(&other), other == route).clicked() {
            super::write(context, picker.slot, other);
            is_done = true;
        }
    }
    is_done
}
