//! A scrolling list that lays out only the rows that can be seen.

use egui::accesskit::Role;
use egui::{Rect, Response, Sense, WidgetInfo, pos2, vec2};

use crate::canvas::Canvas;
use crate::theme;

pub const ROWS: usize = 15;
const ROW_HEIGHT: f32 = 24.0;
const MARGIN: f32 = 3.0;
pub const HEIGHT: f32 = ROWS as f32 * ROW_HEIGHT + 2.0 * MARGIN;

#[derive(Default)]
pub struct List {
    /// The row at the top. The fraction is wheel movement that has not yet made a whole row.
    top: f32,
}

impl List {
    /// Scrolls as little as will show `row`.
    pub fn reveal(&mut self, row: usize) {
        self.top = self.top.round().clamp(row as f32 - (ROWS - 1) as f32, row as f32);
    }

    /// Takes the wheel and the scroll bar, and returns the visible rows with their places.
    pub fn show(
        &mut self,
        canvas: &Canvas,
        rect: Rect,
        name: &str,
        count: usize,
    ) -> Vec<(usize, Rect)> {
        canvas.fill(rect, 5.0, theme::WELL);
        let (mut inner, hidden) = (rect.shrink(MARGIN), count.saturating_sub(ROWS) as f32);
        if canvas.ui.rect_contains_pointer(rect * canvas.scale) {
            let points = canvas.ui.input(|input| input.smooth_scroll_delta().y);
            self.top -= points / ROW_HEIGHT;
        }
        self.top = self.top.clamp(0.0, hidden);
        if hidden > 0.0 {
            let track;
            (inner, track) = inner.split_left_right_at_x(inner.right() - 12.0);
            self.scroll_bar(canvas, track, name, hidden);
        }
        let place = |line: usize| {
            let corner = inner.min + vec2(0.0, line as f32 * ROW_HEIGHT);
            Rect::from_min_size(corner, vec2(inner.width(), ROW_HEIGHT))
        };
        (self.top.round() as usize..count).zip((0..ROWS).map(place)).collect()
    }

    fn scroll_bar(&mut self, canvas: &Canvas, track: Rect, name: &str, hidden: f32) {
        let response = canvas.sense(track, ("scroll", name), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, name));
        let length = (track.height() * ROWS as f32 / (ROWS as f32 + hidden)).max(24.0);
        let (start, travel) = (track.top() + length / 2.0, track.height() - length);
        let thumb = |top: f32| {
            let centre = pos2(track.center().x + 1.0, start + travel * top / hidden);
            Rect::from_center_size(centre, vec2(5.0, length))
        };
        if let Some(pointer) = response.interact_pointer_pos() {
            let y = pointer.y / canvas.scale;
            let top = match thumb(self.top).y_range().contains(y) {
                true => self.top + response.drag_delta().y / canvas.scale / travel * hidden,
                false => (y - start) / travel * hidden,
            };
            self.top = top.clamp(0.0, hidden);
        }
        let color = if canvas.is_hot(&response) { theme::FAINT } else { theme::HOVERED };
        canvas.fill(thumb(self.top), 2.5, color);
    }
}

/// A row's background. Rows are reached by the arrow keys, so Tab passes them by.
pub fn row(
    canvas: &Canvas,
    rect: Rect,
    id: (&str, usize),
    label: &str,
    is_chosen: bool,
) -> Response {
    let response = canvas.sense(rect, id, Sense::CLICK);
    response.widget_info(|| WidgetInfo::selected(Role::MenuItem, true, is_chosen, label));
    if is_chosen || response.contains_pointer() {
        canvas.fill(rect, 4.0, if is_chosen { theme::RAISED } else { theme::PANEL });
    }
    response
}
