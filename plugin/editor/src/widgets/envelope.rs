//! An envelope's picture, with points that can be dragged.

use egui::accesskit::Role;
use egui::{CursorIcon, Pos2, Rect, Sense, Vec2, WidgetInfo, pos2, vec2};

use super::UiContext;
use crate::theme;

/// As shares of the width: the shortest stage, what its knob can add, and the level stretch.
const SHORTEST: f32 = 0.03;
const TRAVEL: f32 = 0.27;
const HOLD: f32 = 0.1;
const GRIP: f32 = 22.0;

impl UiContext<'_> {
    /// `prefix` starts the ids of the four parameters. A stage is as wide as its knob is turned.
    pub fn envelope(&mut self, rect: Rect, prefix: &str) {
        let plot = rect.shrink2(vec2(9.0, 8.0));
        let stages = ["attack", "decay", "sustain", "release"];
        let indices = stages.map(|stage| self.parameter(&format!("{prefix}{stage}")).0);
        let [attack, decay, sustain, release] = indices;

        let [a, d, level, r] = indices.map(|index| self.edits.position(index) as f32);
        let after = |from: Pos2, share: f32, level: f32| {
            pos2(from.x + share * plot.width(), plot.bottom() - level * plot.height())
        };
        let start = plot.left_bottom();
        let peak = after(start, SHORTEST + TRAVEL * a, 1.0);
        let settled = after(peak, SHORTEST + TRAVEL * d, level);
        let lifted = after(settled, HOLD, level);
        let end = after(lifted, SHORTEST + TRAVEL * r, 0.0);

        let line: Vec<_> = curve(start, peak, 1.1)
            .chain(curve(peak, settled, 4.6))
            .chain(curve(lifted, end, 4.6))
            .collect();
        self.canvas.fill(rect, 5.0, theme::WELL);
        self.canvas.segment(start, plot.right_bottom(), 1.0, theme::GRID);
        self.canvas.shade(&line, plot.bottom(), plot.height(), self.accent.gamma_multiply(0.25));
        self.canvas.line(line, 1.4, self.accent);

        let travel = vec2(TRAVEL * plot.width(), -plot.height());
        self.point(peak, travel, &[attack]);
        self.point(settled, travel, &[decay, sustain]);
        self.point(end, travel, &[release]);
    }

    /// Moves the first parameter sideways, and the second, if there is one, up and down.
    fn point(&mut self, at: Pos2, travel: Vec2, indices: &[usize]) {
        let grip = Rect::from_center_size(at, Vec2::splat(GRIP));
        let cursor =
            if indices.len() > 1 { CursorIcon::Move } else { CursorIcon::ResizeHorizontal };
        let response = self
            .canvas
            .sense(grip, ("point", indices[0]), Sense::CLICK | Sense::DRAG)
            .on_hover_cursor(cursor);
        let name = &self.edits.product.parameters()[indices[0]].name;
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{name} point")));

        let speed = if self.is_fine() { 0.1 } else { 1.0 };
        // The first few pixels count too, or the point would trail the pointer by them.
        let start = response.total_drag_delta().filter(|_| response.drag_started());
        let turns = speed * start.unwrap_or(response.drag_delta()) / self.canvas.scale / travel;
        for (axis, &index) in indices.iter().enumerate() {
            if response.drag_started() {
                self.memory.dragged[axis] = self.edits.position(index);
            }
            if turns[axis] != 0.0 {
                // It runs on past the ends, so that the point waits for the pointer to come back.
                self.memory.dragged[axis] += f64::from(turns[axis]);
                self.edits.drag(index, self.memory.dragged[axis]);
            }
            if response.double_clicked() {
                self.edits.reset(index);
            }
        }
        let is_hot = self.canvas.is_hot(&response);
        if is_hot {
            self.canvas.disc(at, 9.0, self.accent.gamma_multiply(0.25));
        }
        self.canvas.disc(at, 4.4, if is_hot { theme::TEXT } else { self.accent });
        self.canvas.disc(at, 2.5, theme::WELL);
    }
}

/// An exponential stage. The larger `bend` is, the sooner it nears its end.
fn curve(from: Pos2, to: Pos2, bend: f32) -> impl Iterator<Item = Pos2> {
    (0..=24_u8).map(move |step| {
        let time = f32::from(step) / 24.0;
        from + (to - from) * vec2(time, (-bend * time).exp_m1() / (-bend).exp_m1())
    })
}
