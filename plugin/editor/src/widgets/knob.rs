//! How knobs and sliders look.

use std::f32::consts::PI;

use egui::{Align2, Color32, Rect, Vec2, vec2};
use westfold_common::parameter::{Kind, Parameter};
use westfold_dsp::{Choice, Target};

use super::Desk;
use crate::canvas::band;
use crate::theme;

/// The design units that a drag takes from end to end.
const TRAVEL: f32 = 220.0;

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

/// Where an arc starts: the middle for a range that straddles zero, else the bottom.
fn origin(parameter: &Parameter) -> f32 {
    match parameter.kind {
        Kind::Number { range, .. } if range.min == -range.max => 0.5,
        _ => 0.0,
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
            vec2(cell.width().min(2.0 * radius + 30.0), 2.0 * (radius + line) + 4.0),
        );
        let (centre, value) =
            (rect.center() + vec2(0.0, 3.0), rect.with_min_y(rect.bottom() - line));
        let name_top = rect.center_top() - vec2(0.0, (0.2 * radius - 3.5).max(0.5));
        self.memory.dials.push(Dial { index, rect: rect.with_min_y(name_top.y) });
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
        canvas.disc(centre + vec2(0.0, 0.06 * radius), body + 0.5, Color32::from_black_alpha(90));
        canvas.disc(centre, body, theme::HOVERED);
        canvas.disc(
            centre + vec2(0.0, 0.4),
            body - 0.9,
            if is_hot { theme::HOVERED } else { theme::RAISED },
        );
        canvas.segment(
            at(position, 0.4 * body),
            at(position, 0.9 * body),
            0.4 * width + 0.8,
            theme::TEXT,
        );

        if let Some(([low, high], now)) = self.modulation(parameter) {
            let (ring, moved) =
                (radius + 0.4 * width + 1.6, |by: f32| (position + by).clamp(0.0, 1.0));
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
        let name_color = if size == Size::Hero { theme::TEXT } else { theme::LABEL };
        canvas.text(name_top, Align2::CENTER_TOP, label, kind, name_color);
        self.value(value, index, kind, if size == Size::Hero { self.accent } else { theme::TEXT });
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
        let color = if self.canvas.is_hot(&response) || is_on { theme::TEXT } else { theme::FAINT };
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
        let turns = if matches!(target, Target::DcOffset | Target::Pitch) { 0.5 } else { 1.0 };
        let mut reach = [0.0; 2];
        for route in self.settings.routes.iter().filter(|route| route.target == target) {
            let amount = turns * route.amount_percent as f32 / 100.0;
            let other_end = if route.source.is_bipolar() { -amount } else { 0.0 };
            reach = [reach[0] + amount.min(other_end), reach[1] + amount.max(other_end)];
        }
        let now = self.monitor.sounding.then(|| turns * self.monitor.modulation(target) as f32);
        (reach != [0.0; 2]).then_some((reach, now))
    }
}
