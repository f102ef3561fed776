//! How knobs and sliders look.

use std::f32::consts::PI;

use egui::{Align2, Color32, Pos2, Rect, Vec2, vec2};
use westfold_common::parameter::{Kind, Parameter};

use super::UiContext;
use crate::canvas::{Canvas, band};
use crate::theme;

/// The design units that a drag takes from end to end.
pub const TRAVEL: f32 = 220.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Small,
    Medium,
    Hero,
}

/// Where the knob of a parameter is.
pub struct Dial {
    pub index: usize,
    pub rect: Rect,
}

/// The way of a knob, from 0 at the lower left to 1 at the lower right.
#[derive(Clone, Copy)]
pub struct Circle {
    pub centre: Pos2,
    pub radius: f32,
}

impl Circle {
    pub fn at(self, position: f32) -> Pos2 {
        self.centre + self.radius * Vec2::angled(PI * (0.75 + 1.5 * position))
    }

    /// The position towards `point`, and its distance from the centre.
    pub fn locate(self, point: Pos2) -> (f32, f32) {
        let offset = point - self.centre;
        (0.5 + offset.x.atan2(-offset.y) / (1.5 * PI), offset.length())
    }

    pub fn arc(self, canvas: &Canvas, [from, to]: [f32; 2], width: f32, color: Color32) {
        let steps = ((to - from).abs() * (20.0 + self.radius)).ceil().max(1.0);
        let point = |step: u32| self.at(from + (to - from) * step as f32 / steps);
        canvas.line((0..=steps as u32).map(point), width, color);
        canvas.disc(self.at(from), width / 2.0, color);
        canvas.disc(self.at(to), width / 2.0, color);
    }
}

/// Where an arc starts: the middle for a range that straddles zero, else the bottom.
fn origin(parameter: &Parameter) -> f32 {
    match parameter.kind {
        Kind::Number { range, .. } if range.min == -range.max => 0.5,
        _ => 0.0,
    }
}

impl UiContext<'_> {
    pub fn knob(&mut self, cell: Rect, id: &str, label: &str, size: Size) {
        let (index, parameter) = self.parameter(id);
        let (radius, kind, width) = match size {
            Size::Small => (17.0_f32, theme::BODY, 3.0),
            Size::Medium => (25.0, theme::BODY, 3.5),
            Size::Hero => (46.0, theme::HERO, 6.0),
        };
        let (line, room) = (kind.size + 4.0, if size == Size::Hero { 12.0 } else { 4.0 });
        let rect = Rect::from_center_size(
            cell.center(),
            vec2(cell.width().min(2.0 * radius + 30.0), 2.0 * (radius + line) + room),
        );
        let (centre, value) =
            (rect.center() + vec2(0.0, 3.0), rect.with_min_y(rect.bottom() - line));
        let name_top = rect.center_top() - vec2(0.0, (0.1 * radius).max(2.5));
        self.memory.dials.push(Dial { index, rect: rect.with_min_y(name_top.y) });
        let response = self.sense_number(rect, index);
        let ring = self.ring(index, Circle { centre, radius: radius + 0.4 * width + 1.6 });
        let in_hand = ring.as_ref().and_then(|ring| self.route_in_hand(ring, &response));
        match ring.as_ref().zip(in_hand) {
            Some((ring, route)) => self.operate_ring(ring, route, &response),
            None => self.operate(&response, value, index, |drag| (drag.x - drag.y) / TRAVEL),
        }
        self.describe_number(&response, index);
        let (canvas, position) = (&self.canvas, self.edits.position(index) as f32);
        let is_hot = canvas.is_hot(&response) && in_hand.is_none();

        let track = Circle { centre, radius: radius - width / 2.0 };
        track.arc(canvas, [0.0, 1.0], width, theme::WELL);
        track.arc(canvas, [origin(parameter), position], width, self.accent);
        let body = radius - width - 0.12 * radius - 1.0;
        canvas.disc(centre + vec2(0.0, 0.06 * radius), body + 0.5, Color32::from_black_alpha(90));
        canvas.disc(centre, body, theme::HOVERED);
        canvas.disc(
            centre + vec2(0.0, 0.4),
            body - 0.9,
            if is_hot { theme::HOVERED } else { theme::RAISED },
        );
        let [near, far] =
            [0.4, 0.9].map(|share| Circle { centre, radius: share * body }.at(position));
        canvas.segment(near, far, 0.4 * width + 0.8, theme::TEXT);
        if let Some(ring) = &ring {
            self.paint_ring(ring, in_hand, 0.25 * width + 0.9);
            if size == Size::Hero {
                self.name_sources(ring);
            }
        }
        let name_color = if size == Size::Hero { theme::TEXT } else { theme::LABEL };
        canvas.text(name_top, Align2::CENTER_TOP, label, kind, name_color);
        self.value(value, index, kind, if size == Size::Hero { self.accent } else { theme::TEXT });
    }

    /// A value with a thin bar under it, for where a slider has no room.
    pub fn narrow_slider(&mut self, rect: Rect, id: &str) {
        let (index, parameter) = self.parameter(id);
        let response = self.sense_number(rect, index);
        self.operate(&response, rect, index, |drag| (drag.x - drag.y) / (2.0 * TRAVEL));
        self.describe_number(&response, index);
        let bar = rect.shrink2(vec2(3.0, 2.0));
        let at = |position: f32| bar.lerp_inside(vec2(position, 1.0));
        let position = self.edits.position(index) as f32;
        self.canvas.segment(at(0.0), at(1.0), 2.0, theme::WELL);
        self.canvas.segment(at(origin(parameter)), at(position), 2.0, self.accent);
        self.value(rect.with_max_y(bar.bottom()), index, theme::BODY, theme::TEXT);
    }

    /// A bar that fills from its middle, with its value on the right.
    pub fn slider(&mut self, rect: Rect, id: &str) {
        let (index, parameter) = self.parameter(id);
        let (bar, value) = rect.split_left_right_at_x(rect.right() - 58.0);
        let bar = band(bar.shrink2(vec2(5.0, 0.0)), 4.0);
        let response = self.sense_number(rect, index);
        self.operate(&response, value, index, |drag| (drag.x - drag.y) / bar.width());
        self.describe_number(&response, index);
        let at = |position: f32| bar.lerp_inside(vec2(position, 0.5));
        let (from, to) = (at(origin(parameter)), at(self.edits.position(index) as f32));
        self.canvas.fill(bar, 2.0, theme::WELL);
        self.canvas.segment(from, to, 4.0, self.accent);
        let is_on = from.distance(to) > 0.01;
        let color = if self.canvas.is_hot(&response) || is_on { theme::TEXT } else { theme::FAINT };
        self.canvas.disc(to, 4.5, color);
        self.value(value, index, theme::BODY, color);
    }
}
