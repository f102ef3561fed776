//! The menu of window sizes. It is at the top left, which stays in reach of a window too large
//! for the screen.

use egui::accesskit::Role;
use egui::{Rect, Sense, Vec2, ViewportCommand, WidgetInfo, vec2};

use crate::sizes::{PERCENTS, design_size};
use crate::theme;
use crate::widgets::UiContext;

const ROW: Vec2 = vec2(100.0, 24.0);

#[derive(Default)]
pub struct Zoom {
    /// The button, while the menu is open.
    under: Option<Rect>,
}

impl Zoom {
    pub fn is_open(&self) -> bool {
        self.under.is_some()
    }

    /// Makes a button of the product's name, which has been drawn in `name`.
    pub fn button(&mut self, context: &UiContext, name: Rect) {
        let (canvas, rect) = (&context.canvas, name.with_max_x(name.right() + 18.0));
        let response = canvas.sense(rect, "zoom", Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::ComboBox, true, "Zoom"));
        let color = if canvas.is_hot(&response) { theme::TEXT } else { theme::LABEL };
        canvas.chevron(rect.right_center() - vec2(7.0, -1.0), Vec2::DOWN, color);
        canvas.explain(&response, "The size of the window. Its corner can also be dragged.");
        if response.clicked() {
            self.under = Some(rect);
        }
    }

    pub fn menu(&mut self, context: &mut UiContext) {
        let Some(under) = self.under else { return };
        let (card, mut is_done) = context.popup(under, ROW * vec2(1.0, PERCENTS.len() as f32));
        for (place, percent) in PERCENTS.into_iter().enumerate() {
            let rect = Rect::from_min_size(card.min + vec2(0.0, ROW.y * place as f32), ROW);
            let is_chosen = (100.0 * context.canvas.scale - percent).abs() < 0.5;
            if context.item(rect, place, &format!("{percent} %"), is_chosen).clicked() {
                let size = design_size(context.edits.product) * percent / 100.0;
                context.canvas.ui.send_viewport_cmd(ViewportCommand::InnerSize(size.round()));
                is_done = true;
            }
        }
        if is_done {
            self.under = None;
        }
    }
}
