//! Cards of words that float beside a control, where they hide the least of the others.

use egui::{Color32, Frame, Rect, RectAlign, Response, Tooltip, Vec2, pos2, vec2};

use crate::canvas::Canvas;
use crate::theme;

const WIDEST_TEXT: f32 = 260.0;
const PADDING: Vec2 = vec2(10.0, 6.0);
/// Between a card and the edge of the window.
const MARGIN: f32 = 8.0;
/// The gaps that are tried between a card and its control, nearest first.
const GAPS: [f32; 6] = [6.0, 18.0, 36.0, 60.0, 90.0, 130.0];
/// A gap this wide is as bad as hiding one whole control.
const GAP_WORTH_A_CONTROL: f32 = 400.0;

/// The tooltip of the control that the pointer is resting on.
pub struct DueTooltip {
    pub control: Response,
    pub text: String,
}

impl Canvas<'_> {
    /// Call last. `remark` is where a remark is being shown, which the tooltip must not cover.
    pub fn show_tooltip(&self, remark: Option<Rect>) {
        let Some(DueTooltip { control, text }) = self.due_tooltip.take() else {
            return;
        };
        let card = self.place_clear_of_controls(control.rect / self.scale, &text, remark);
        let mut tooltip = Tooltip::for_widget(&control).gap(0.0);
        tooltip.popup = tooltip
            .popup
            .at_position(card.min * self.scale)
            .align(RectAlign::BOTTOM_START)
            .align_alternatives(&[])
            .frame(Frame::NONE);
        tooltip.show(|ui| {
            ui.allocate_space(card.size() * self.scale);
            Canvas::new(ui, self.scale).card_of_words(card, &text, theme::TEXT);
        });
    }

    pub fn card_of_words(&self, card: Rect, text: &str, color: Color32) {
        let inside = card.shrink2(PADDING);
        self.card(card);
        self.paragraph(inside.min, text, WIDEST_TEXT, color);
        self.announce(card, text);
    }

    /// A card for `text` just below `about`, or just above it if there is no room.
    pub fn place_below(&self, about: Rect, text: &str) -> Rect {
        let [below, above, ..] = places_around(about, self.card_size(text), GAPS[0]);
        let fits_below = below.bottom() <= self.bounds().bottom() - MARGIN;
        self.moved_inside(if fits_below { below } else { above })
    }

    /// A card for `text` that is near `about`, and hides neither that nor `remark`. It hides as
    /// little of the other controls as it can.
    pub fn place_clear_of_controls(&self, about: Rect, text: &str, remark: Option<Rect>) -> Rect {
        let size = self.card_size(text);
        let controls = self.controls.borrow();
        let mut best = self.place_below(about, text);
        let mut least_cost = f32::INFINITY;
        for gap in GAPS {
            for card in places_around(about, size, gap).map(|card| self.moved_inside(card)) {
                if card.intersects(about) || remark.is_some_and(|remark| card.intersects(remark)) {
                    continue;
                }
                let hidden: f32 = controls.iter().map(|&control| share_hidden(control, card)).sum();
                let cost = hidden + gap / GAP_WORTH_A_CONTROL;
                if cost < least_cost {
                    best = card;
                    least_cost = cost;
                }
            }
        }
        best
    }

    fn card_size(&self, text: &str) -> Vec2 {
        self.measure(text, WIDEST_TEXT) + 2.0 * PADDING
    }

    fn moved_inside(&self, card: Rect) -> Rect {
        let bounds = self.bounds().shrink(MARGIN);
        let corner = card.min.min(bounds.max - card.size()).max(bounds.min);
        Rect::from_min_size(corner, card.size())
    }
}

/// Cards of `size` at `gap` from `about`: centred below and above it, flush with its left and
/// right edges, and then to either side.
fn places_around(about: Rect, size: Vec2, gap: f32) -> [Rect; 8] {
    let centred = about.center() - size / 2.0;
    let below = about.bottom() + gap;
    let above = about.top() - gap - size.y;
    let flush_right = about.right() - size.x;
    let corners = [
        pos2(centred.x, below),
        pos2(centred.x, above),
        pos2(about.left(), below),
        pos2(about.left(), above),
        pos2(flush_right, below),
        pos2(flush_right, above),
        pos2(about.right() + gap, centred.y),
        pos2(about.left() - gap - size.x, centred.y),
    ];
    corners.map(|corner| Rect::from_min_size(corner, size))
}

/// From 0 to 1. It is a root, so that clipping the edge of a control costs something too.
fn share_hidden(control: Rect, card: Rect) -> f32 {
    let overlap = control.intersect(card);
    if !overlap.is_positive() {
        return 0.0;
    }
    (overlap.area() / control.area()).sqrt()
}
