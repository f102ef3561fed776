//! Knobs and sliders.

use std::f32::consts::PI;

use egui::accesskit::{Action, ActionData};
use egui::{
    Align2, Color32, CursorIcon, Event, Key, Pos2, Rect, Response, Sense, TextEdit, Vec2,
    WidgetInfo, vec2,
};
use westfold_common::parameter::{Kind, Parameter, Unit};
use westfold_dsp::{Choice, Target};

use super::Desk;
use crate::canvas::{Canvas, band};
use crate::theme;

/// The design units that a drag takes from end to end.
const TRAVEL: f32 = 220.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Small,
    Medium,
    Hero,
}

/// Where an arc starts: the middle for a range that straddles zero, else the bottom.
fn origin(parameter: &Parameter) -> f32 {
    match parameter.kind {
        Kind::Number { range, .. } if range.min == -range.max => 0.5,
        _ => 0.0,
    }
}

/// Semitones move in whole steps, and FM Ratio in quarters, unless Shift is down.
fn detent(parameter: &Parameter) -> Option<f64> {
    match parameter.kind {
        Kind::Number {
            unit: Unit::Semitones,
            ..
        } => Some(1.0),
        _ => (parameter.id == "fm_ratio").then_some(0.25),
    }
}

impl Desk<'_> {
    pub fn knob(&mut self, cell: Rect, id: &str, label: &str, size: Size) {
        let (index, parameter) = self.parameter(id);
        let (radius, kind, width) = match size {
            Size::Small => (17.0_f32, theme::BODY, 3.0),
            Size::Medium => (25.0, theme::BODY, 3.5),
            Size::Hero => (50.0, theme::HERO, 6.0),
        };
        let line = kind.size + 4.0;
        let rect = Rect::from_center_size(
            cell.center(),
            vec2(
                cell.width().min(2.0 * radius + 30.0),
                2.0 * (radius + line) + 4.0,
            ),
        );
        let (centre, value) = (
            rect.center() + vec2(0.0, 3.0),
            rect.with_min_y(rect.bottom() - line),
        );
        let response = self.operate(rect, value, index, |drag| (drag.x - drag.y) / TRAVEL);
        let (canvas, position) = (&self.canvas, self.edits.position(index) as f32);
        let is_hot = canvas.is_hot(&response);

        let at = |position: f32, radius: f32| {
            centre + radius * Vec2::angled(PI * (0.75 + 1.5 * position))
        };
        let arc = |from: f32, to: f32, radius: f32, width: f32, color| {
            let steps = ((to - from).abs() * (20.0 + radius)).ceil().max(1.0);
            canvas.line(
                (0..=steps as u32).map(|step| at(from + (to - from) * step as f32 / steps, radius)),
                width,
                color,
            );
            canvas.disc(at(from, radius), width / 2.0, color);
            canvas.disc(at(to, radius), width / 2.0, color);
        };
        let track = radius - width / 2.0;
        arc(0.0, 1.0, track, width, theme::WELL);
        arc(origin(parameter), position, track, width, self.accent);
        let body = radius - width - 0.12 * radius - 1.0;
        canvas.disc(
            centre + vec2(0.0, 0.06 * radius),
            body + 0.5,
            Color32::from_black_alpha(90),
        );
        canvas.disc(centre, body, theme::HOVERED);
        canvas.disc(
            centre + vec2(0.0, 0.4),
            body - 0.9,
            if is_hot {
                theme::HOVERED
            } else {
                theme::RAISED
            },
        );
        canvas.segment(
            at(position, 0.4 * body),
            at(position, 0.9 * body),
            0.4 * width + 0.8,
            theme::TEXT,
        );

        if let Some(([low, high], now)) = self.modulation(parameter) {
            let (ring, moved) = (radius + 0.4 * width + 1.6, |by: f32| {
                (position + by).clamp(0.0, 1.0)
            });
            arc(
                moved(low),
                moved(high),
                ring,
                0.25 * width + 0.9,
                theme::MODULATION.gamma_multiply(0.9),
            );
            if let Some(now) = now {
                canvas.disc(at(moved(now), ring), 0.3 * width + 1.8, theme::MODULATION);
            }
        }
        let name_color = if size == Size::Hero {
            theme::TEXT
        } else {
            theme::LABEL
        };
        canvas.text(
            rect.center_top() - vec2(0.0, 0.04 * radius),
            Align2::CENTER_TOP,
            label,
            kind,
            name_color,
        );
        self.value(
            value,
            index,
            kind,
            if size == Size::Hero {
                self.accent
            } else {
                theme::TEXT
            },
        );
    }

    /// A bar that fills from its middle, with its value on the right.
    pub fn slider(&mut self, rect: Rect, id: &str) {
        let (index, parameter) = self.parameter(id);
        let (bar, value) = rect.split_left_right_at_x(rect.right() - 58.0);
        let bar = band(bar.shrink2(vec2(5.0, 0.0)), 4.0);
        let response = self.operate(rect, value, index, |drag| (drag.x - drag.y) / bar.width());
        let at = |position: f32| bar.lerp_inside(vec2(position, 0.5));
        let (from, to) = (at(origin(parameter)), at(self.edits.position(index) as f32));
        self.canvas.fill(bar, 2.0, theme::WELL);
        self.canvas.segment(from, to, 4.0, self.accent);
        let is_on = from.distance(to) > 0.01;
        let color = if self.canvas.is_hot(&response) || is_on {
            theme::TEXT
        } else {
            theme::FAINT
        };
        self.canvas.disc(to, 4.5, color);
        self.value(value, index, theme::BODY, color);
    }

    /// How far the routes can move a parameter down and up, and how far they do now, in turns.
    fn modulation(&self, parameter: &Parameter) -> Option<([f32; 2], Option<f32>)> {
        let is_for = |target: &Target| {
            target.name() == parameter.name || (*target, &*parameter.id) == (Target::Pitch, "tune")
        };
        let target = Target::ALL.iter().copied().find(is_for)?;
        // These two knobs span twice a route's reach.
        let turns = if matches!(target, Target::DcOffset | Target::Pitch) {
            0.5
        } else {
            1.0
        };
        let mut reach = [0.0; 2];
        for route in self
            .settings
            .routes
            .iter()
            .filter(|route| route.target == target)
        {
            let amount = turns * route.amount_percent as f32 / 100.0;
            let other_end = if route.source.is_bipolar() {
                -amount
            } else {
                0.0
            };
            reach = [
                reach[0] + amount.min(other_end),
                reach[1] + amount.max(other_end),
            ];
        }
        let now = self
            .monitor
            .sounding
            .then(|| turns * self.monitor.modulation(target) as f32);
        (reach != [0.0; 2]).then_some((reach, now))
    }

    /// The habits of every number. `turn` converts a drag to a change of position.
    fn operate(
        &mut self,
        rect: Rect,
        value: Rect,
        index: usize,
        turn: impl Fn(Vec2) -> f32,
    ) -> Response {
        let parameter = &self.edits.product.parameters()[index];
        let response = self
            .canvas
            .sense(rect, ("number", index), Sense::click_and_drag());
        let (position, is_fine) = (self.edits.position(index), self.is_fine());
        let (detent, speed) = (
            detent(parameter).filter(|_| !is_fine),
            if is_fine { 0.1 } else { 1.0 },
        );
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
            self.edits
                .drag(index, on_detent(self.memory.dragged[0], 0.0));
        }
        let steps = self.nudge(&response);
        if steps != 0.0 {
            self.edits.set(index, on_detent(position, steps));
        }

        let is_over_value = self
            .canvas
            .pointer(&response)
            .is_some_and(|pointer: Pos2| value.contains(pointer));
        let has_focus = response.has_focus();
        let (enter, delete, typed) = self.canvas.ui.input(|input| {
            for request in input.accesskit_action_requests(response.id, Action::SetValue) {
                if let Some(ActionData::NumericValue(value)) = request.data {
                    self.edits.set(index, parameter.position_of(value));
                }
            }
            let typed = input.events.iter().find_map(|event| match event {
                Event::Text(text)
                    if text.starts_with(|c: char| c.is_ascii_digit() || "-+.,".contains(c)) =>
                {
                    Some(())
                }
                _ => None,
            });
            (
                input.key_pressed(Key::Enter),
                input.key_pressed(Key::Delete),
                typed.is_some(),
            )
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

        let position = self.edits.position(index);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(parameter.text(position)),
            ..WidgetInfo::slider(true, parameter.value_at(position), &parameter.name)
        });
        self.canvas.explain(&response, parameter.help);
        if is_over_value && !response.dragged() {
            response.on_hover_cursor(CursorIcon::Text)
        } else {
            response
        }
    }

    fn start_typing(&mut self, index: usize) {
        let text = self.edits.product.parameters()[index].text(self.edits.position(index));
        // The key that opened the field must not also close it.
        self.canvas
            .ui
            .input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter));
        self.focus_field(Canvas::id("typing"), &text);
        self.memory.typing = Some((index, text));
    }

    /// Gives a text field the keyboard, with its text selected.
    pub fn focus_field(&self, id: egui::Id, text: &str) {
        use egui::text::{CCursor, CCursorRange};
        let mut state = egui::text_edit::TextEditState::default();
        state.cursor.set_char_range(Some(CCursorRange::two(
            CCursor::new(0),
            CCursor::new(text.chars().count()),
        )));
        state.store(self.canvas.ui.ctx(), id);
        self.canvas.ui.memory_mut(|memory| memory.request_focus(id));
    }

    pub fn field(&mut self, rect: Rect, id: egui::Id, name: &str, text: &mut String) -> Response {
        self.canvas.fill(rect, 4.0, theme::WELL);
        self.canvas.outline(rect, 4.0, theme::SOUND);
        let field = TextEdit::singleline(text)
            .id(id)
            .font(self.canvas.font(theme::BODY))
            .frame(egui::Frame::NONE);
        let field = field.align(Align2::CENTER_CENTER).char_limit(200);
        let response = self
            .canvas
            .ui
            .put(rect.shrink2(vec2(3.0, 0.0)) * self.canvas.scale, field);
        response
            .ctx
            .accesskit_node_builder(response.id, |node| node.set_label(name));
        response
    }

    fn value(&mut self, rect: Rect, index: usize, kind: theme::Type, color: Color32) {
        let parameter = &self.edits.product.parameters()[index];
        let Some((_, mut text)) = self.memory.typing.take_if(|(typing, _)| *typing == index) else {
            let text = parameter.text(self.edits.position(index)).replace('-', "−");
            self.canvas
                .text(rect.center(), Align2::CENTER_CENTER, &text, kind, color);
            return;
        };
        let rect = Rect::from_center_size(rect.center(), vec2(68.0, 20.0));
        let before = parameter.text(self.edits.position(index));
        if self
            .field(rect, Canvas::id("typing"), "Type a value", &mut text)
            .has_focus()
        {
            self.memory.typing = Some((index, text));
            return;
        }
        let is_cancelled =
            text == before || self.canvas.ui.input(|input| input.key_pressed(Key::Escape));
        if let Some(position) = parameter.parse(&text).filter(|_| !is_cancelled) {
            self.edits.set(index, position);
        }
        if self.canvas.ui.input(|input| input.key_pressed(Key::Enter)) {
            self.canvas
                .ui
                .memory_mut(|memory| memory.request_focus(Canvas::id(("number", index))));
        }
    }
}
