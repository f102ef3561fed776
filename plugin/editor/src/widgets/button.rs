//! Buttons, switches and rows of choices.

use egui::accesskit::Role;
use egui::{Align2, Rect, Response, Sense, Vec2, WidgetInfo, pos2, vec2};
use westfold_common::parameter::Kind;

use super::UiContext;
use crate::canvas::band;
use crate::theme;

impl UiContext<'_> {
    /// `name` is for assistive tools, and must differ from that of every other button.
    pub fn button(&mut self, rect: Rect, name: &str, text: &str, help: &str) -> Response {
        let response = self.canvas.sense(rect, ("button", name), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
        self.canvas.fill(
            rect,
            5.0,
            if self.canvas.is_hot(&response) { theme::HOVERED } else { theme::RAISED },
        );
        self.canvas.text_in(
            band(rect, 16.0).shrink2(vec2(6.0, 0.0)),
            Align2::CENTER_CENTER,
            text,
            theme::BODY,
            theme::TEXT,
        );
        response.ctx.accesskit_node_builder(response.id, |node| node.set_value(text));
        self.canvas.explain(&response, help);
        response
    }

    /// A button that points back (`step` −1) or on (1). Returns whether it was clicked.
    pub fn arrow(&mut self, rect: Rect, name: &str, step: isize) -> bool {
        let is_clicked = self.button(rect, name, "", name).clicked();
        self.canvas.chevron(rect.center(), Vec2::RIGHT * step as f32, theme::TEXT);
        is_clicked
    }

    /// A lit button, as high as a line of text, in the middle of `cell`.
    pub fn switch(&mut self, cell: Rect, id: &str, label: &str) {
        let (index, parameter) = self.parameter(id);
        let was_on = self.edits.position(index) > 0.5;
        let is_on = self.toggle(cell, &parameter.name, label, parameter.help, was_on);
        if is_on != was_on {
            self.edits.set(index, f64::from(is_on));
        }
    }

    /// A switch that is bound to no parameter. Returns whether it is on now.
    pub fn toggle(
        &mut self,
        cell: Rect,
        name: &str,
        label: &str,
        help: &str,
        was_on: bool,
    ) -> bool {
        let (canvas, rect) = (&self.canvas, band(cell, 24.0));
        let response = canvas.sense(rect, ("switch", name), Sense::click());
        let is_on = was_on != response.clicked();
        response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_on, name));
        canvas.fill(
            rect,
            5.0,
            if canvas.is_hot(&response) { theme::HOVERED } else { theme::RAISED },
        );
        let lamp = pos2(rect.left() + 12.0, rect.center().y);
        if is_on {
            canvas.disc(lamp, 6.0, self.accent.gamma_multiply(0.18));
        }
        canvas.disc(lamp, 3.3, if is_on { self.accent } else { theme::WELL });
        canvas.text(
            lamp + vec2(11.0, 0.0),
            Align2::LEFT_CENTER,
            label,
            theme::BODY,
            if is_on { theme::TEXT } else { theme::LABEL },
        );
        canvas.explain(&response, help);
        is_on
    }

    /// Draws one of a row of choices.
    pub fn segment(
        &self,
        cell: Rect,
        response: &Response,
        text: &str,
        kind: theme::Type,
        is_chosen: bool,
    ) {
        let (fill, ink) = match (is_chosen, kind.strong) {
            (true, true) => (self.accent, theme::WELL),
            (true, false) => (theme::RAISED, self.accent),
            _ if self.canvas.is_hot(response) => (theme::PANEL, theme::TEXT),
            _ => (theme::WELL, theme::LABEL),
        };
        self.canvas.fill(cell, 4.5, fill);
        self.canvas.text(cell.center(), Align2::CENTER_CENTER, text, kind, ink);
    }

    /// Every choice of a short menu, side by side.
    pub fn choices(&mut self, rect: Rect, id: &str, kind: theme::Type) {
        let (index, parameter) = self.parameter(id);
        let Kind::Menu(menu) = parameter.kind else {
            return;
        };
        self.canvas.fill(rect, 6.0, theme::WELL);
        let group = self.canvas.sense(rect, ("choices", index), Sense::hover());
        group.widget_info(|| WidgetInfo::labeled(Role::RadioGroup, true, &parameter.name));

        // Longer names get more room.
        let (inner, share) = (rect.shrink(2.0), |name: &str| name.len() as f32 + 6.0);
        let unit = inner.width() / menu.names.iter().map(|name| share(name)).sum::<f32>();
        let (mut left, current) = (inner.left(), parameter.value_at(self.edits.position(index)));
        for (place, name) in (0..).map(f64::from).zip(&menu.names) {
            let cell = Rect::from_x_y_ranges(left..=left + unit * share(name), inner.y_range());
            left = cell.right();
            let response = self.canvas.sense(cell, ("choice", index, name), Sense::click());
            let steps = self.nudge(&response);
            if steps != 0.0 {
                self.step_to(index, parameter.position_of(current + steps));
            } else if response.clicked() {
                self.edits.set(index, parameter.position_of(place));
            }
            let is_chosen = place == current;
            response.widget_info(|| {
                WidgetInfo::selected(
                    Role::RadioButton,
                    true,
                    is_chosen,
                    format!("{}: {name}", parameter.name),
                )
            });
            self.segment(cell, &response, name, kind, is_chosen);
            self.canvas.explain(&response, parameter.help);
        }
    }
}
