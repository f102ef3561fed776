//! Drawing and sensing in design units, which scale with the window.

use std::cell::RefCell;

use egui::accesskit::Role;
use egui::epaint::{Mesh, Shadow};
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, FontId, Id, Painter, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Tooltip,
    Ui, Vec2, WidgetInfo, pos2, vec2,
};

use crate::theme::{self, Type};
use crate::tooltip::DueTooltip;

pub struct Canvas<'a> {
    pub ui: &'a mut Ui,
    painter: Painter,
    /// Points per design unit.
    pub scale: f32,
    /// Set while drawing what lies under a menu or a dialog.
    pub is_covered: bool,
    /// Set while drawing dimmed controls: what would put them in use.
    remedy: Option<&'static str>,
    /// Where the controls drawn so far are, so that floating words can keep off them.
    pub controls: RefCell<Vec<Rect>>,
    /// It waits for the end of the frame, when all the controls are known.
    pub due_tooltip: RefCell<Option<DueTooltip>>,
}

impl<'a> Canvas<'a> {
    pub fn new(ui: &'a mut Ui, scale: f32) -> Self {
        Self {
            painter: ui.painter().clone(),
            ui,
            scale,
            is_covered: false,
            remedy: None,
            controls: RefCell::default(),
            due_tooltip: RefCell::default(),
        }
    }

    /// The whole window.
    pub fn bounds(&self) -> Rect {
        self.ui.ctx().content_rect() / self.scale
    }

    /// Dims what is drawn from now on if there is a `remedy`, and stops if there is none.
    pub fn dim(&mut self, remedy: Option<&'static str>) {
        self.remedy = remedy;
        self.painter.set_opacity(if remedy.is_some() { theme::DIMMED } else { 1.0 });
    }

    pub fn clip(&mut self, rect: Option<Rect>) {
        self.painter.set_clip_rect(rect.unwrap_or(self.bounds()) * self.scale);
    }

    pub fn fill(&self, rect: Rect, radius: f32, color: Color32) {
        self.painter.rect_filled(rect * self.scale, radius * self.scale, color);
    }

    pub fn outline(&self, rect: Rect, radius: f32, color: Color32) {
        let stroke = Stroke::new(self.scale, color);
        self.painter.rect_stroke(
            rect * self.scale,
            radius * self.scale,
            stroke,
            StrokeKind::Inside,
        );
    }

    /// A surface that floats above the window.
    pub fn card(&self, rect: Rect) {
        let shadow =
            Shadow { offset: [0, 6], blur: 28, spread: 2, color: Color32::from_black_alpha(170) };
        self.painter.add(shadow.as_shape(rect * self.scale, 8.0));
        self.fill(rect, 8.0, theme::PANEL);
        self.outline(rect, 8.0, theme::HOVERED);
    }

    pub fn disc(&self, centre: Pos2, radius: f32, color: Color32) {
        self.painter.circle_filled(centre * self.scale, radius * self.scale, color);
    }

    pub fn segment(&self, from: Pos2, to: Pos2, width: f32, color: Color32) {
        self.painter
            .line_segment([from * self.scale, to * self.scale], (width * self.scale, color));
    }

    pub fn line(&self, points: impl IntoIterator<Item = Pos2>, width: f32, color: Color32) {
        let points = thinned(points).into_iter().map(|point| point * self.scale);
        self.painter.line(points.collect(), (width * self.scale, color));
    }

    /// Shades between a line and the height `base`, fading towards the base.
    pub fn shade(&self, points: &[Pos2], base: f32, reach: f32, color: Color32) {
        let mut mesh = Mesh::default();
        for (index, point) in (0..).zip(thinned(points.iter().copied())) {
            let depth = ((point.y - base).abs() / reach).min(1.0);
            mesh.colored_vertex(point * self.scale, color.gamma_multiply(0.15 + 0.85 * depth));
            mesh.colored_vertex(pos2(point.x, base) * self.scale, color.gamma_multiply(0.15));
            if index > 0 {
                mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
            }
        }
        self.painter.add(mesh);
    }

    /// An arrowhead that points along `direction`.
    pub fn chevron(&self, centre: Pos2, direction: Vec2, color: Color32) {
        let (along, across) = (direction * 1.9, direction.rot90() * 3.8);
        self.line([centre - along + across, centre + along, centre - along - across], 1.4, color);
    }

    pub fn font(&self, kind: Type) -> FontId {
        // Whole quarters of a point, so that dragging the window's size does not fill the atlas.
        FontId::new((kind.size * self.scale * 4.0).round() / 4.0, kind.family())
    }

    /// Returns where the text went.
    pub fn text(&self, at: Pos2, align: Align2, text: &str, kind: Type, color: Color32) -> Rect {
        self.painter.text(at * self.scale, align, text, self.font(kind), color) / self.scale
    }

    /// Wraps to the lines that fit in `rect`, and cuts what is left short.
    pub fn text_in(&self, rect: Rect, align: Align2, text: &str, kind: Type, color: Color32) {
        let mut job = LayoutJob::simple_singleline(text.to_owned(), self.font(kind), color);
        let max_rows = ((rect.height() / (1.3 * kind.size)) as usize).max(1);
        job.wrap = TextWrapping {
            max_width: rect.width() * self.scale,
            max_rows,
            break_anywhere: max_rows == 1,
            overflow_character: Some('…'),
        };
        let galley = self.painter.layout_job(job);
        self.painter.galley(
            align.align_size_within_rect(galley.size(), rect * self.scale).min,
            galley,
            color,
        );
    }

    /// The size of body text that is wrapped to `width`.
    pub fn measure(&self, text: &str, width: f32) -> Vec2 {
        let font = self.font(theme::BODY);
        self.painter.layout(text.to_owned(), font, theme::TEXT, width * self.scale).size()
            / self.scale
    }

    /// Draws body text just as [`Canvas::measure`] lays it out, with its line breaks.
    pub fn paragraph(&self, corner: Pos2, text: &str, width: f32, color: Color32) {
        let font = self.font(theme::BODY);
        let galley = self.painter.layout(text.to_owned(), font, color, width * self.scale);
        self.painter.galley(corner * self.scale, galley, color);
    }

    pub fn sense(&self, rect: Rect, id: impl egui::AsIdSalt, sense: Sense) -> Response {
        let sense = if self.is_covered { Sense::hover() } else { sense };
        if sense.senses_click() || sense.senses_drag() {
            self.controls.borrow_mut().push(rect);
        }
        self.ui.interact(rect * self.scale, Self::id(id), sense)
    }

    pub fn id(salt: impl egui::AsIdSalt) -> Id {
        Id::unique("westfold").with(salt)
    }

    pub fn is_hot(&self, response: &Response) -> bool {
        !self.is_covered && (response.hovered() || response.dragged())
    }

    /// Where the pointer is, while it is over `response`.
    pub fn pointer(&self, response: &Response) -> Option<Pos2> {
        response.hover_pos().filter(|_| !self.is_covered).map(|point| point / self.scale)
    }

    /// Gives drawn words to assistive tools.
    pub fn announce(&self, rect: Rect, text: &str) {
        let place = [rect.left() as i32, rect.top() as i32];
        let response = self.sense(rect, ("words", place), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    }

    /// Adds the tooltip and the keyboard's focus ring.
    pub fn explain(&self, response: &Response, help: &str) {
        if response.has_focus() {
            self.outline(
                (response.rect / self.scale).expand(2.0),
                6.0,
                theme::SOUND.gamma_multiply(0.55),
            );
        }
        self.describe_remedy(response);
        if self.is_covered || help.is_empty() || !Tooltip::should_show_tooltip(response, true) {
            return;
        }
        let text = match self.remedy {
            Some(remedy) => format!("{help}\n{remedy}"),
            None => help.to_owned(),
        };
        self.due_tooltip.replace(Some(DueTooltip { control: response.clone(), text }));
    }

    /// Tells assistive tools what would put a dimmed control in use.
    pub fn describe_remedy(&self, response: &Response) {
        if let Some(remedy) = self.remedy {
            response.ctx.accesskit_node_builder(response.id, |node| node.set_description(remedy));
        }
    }
}

/// Cuts `rect` into columns whose widths are in the ratio of `shares`.
pub fn columns<const N: usize>(rect: Rect, shares: [f32; N], gap: f32) -> [Rect; N] {
    let unit = (rect.width() - gap * (N - 1) as f32) / shares.iter().sum::<f32>();
    let mut left = rect.left();
    shares.map(|share| {
        let column = Rect::from_min_size(pos2(left, rect.top()), vec2(share * unit, rect.height()));
        left = column.right() + gap;
        column
    })
}

/// Likewise, from the top.
pub fn rows<const N: usize>(rect: Rect, shares: [f32; N], gap: f32) -> [Rect; N] {
    let flipped = |rect: Rect| Rect::from_x_y_ranges(rect.y_range(), rect.x_range());
    columns(flipped(rect), shares, gap).map(flipped)
}

/// A band of `height` across the middle of `rect`.
pub fn band(rect: Rect, height: f32) -> Rect {
    Rect::from_center_size(rect.center(), vec2(rect.width(), height))
}

/// Drops the points that lie along a straight stretch. Vertices are most of a frame's cost.
fn thinned(points: impl IntoIterator<Item = Pos2>) -> Vec<Pos2> {
    const STRAY: f32 = 0.3;
    let (mut kept, mut heading) = (Vec::<Pos2>::new(), Vec2::ZERO);
    for point in points {
        match &mut kept[..] {
            [.., start, end]
                if (point - *end).dot(heading) > 0.0
                    && (point - *start).dot(heading.rot90()).abs() < STRAY =>
            {
                *end = point
            }
            _ => {
                heading = kept.last().map_or(Vec2::ZERO, |&end| (point - end).normalized());
                kept.push(point);
            }
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_corners_and_narrow_spikes() {
        let points =
            (0..=40_u8).map(|n| pos2(0.1 * f32::from(n), if n == 20 { 90.0 } else { 0.0 }));
        let heights: Vec<_> = thinned(points).iter().map(|point| point.y).collect();
        assert_eq!(heights, [0.0, 0.0, 90.0, 0.0, 0.0]);
    }
}
