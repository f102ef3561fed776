//! Drop-down menus.

use egui::accesskit::Role;
use egui::{Align2, Key, Rect, Response, Sense, Vec2, WidgetInfo, vec2};
use westfold_common::parameter::Kind;
use westfold_dsp::{Choice, Oscillator};

use super::Desk;
use crate::canvas::band;
use crate::theme;

const ROW: f32 = 24.0;
const PADDING: f32 = 6.0;

/// Each family's heading, and the oscillator at which it starts.
const FAMILIES: [(&str, Oscillator); 6] = [
    ("PURE", Oscillator::Sine),
    ("MOOG SAWTOOTH", Oscillator::MoogPd),
    ("WAVESHAPING", Oscillator::ArcsineTriangle),
    ("MODIFIED FM", Oscillator::ModFmPulse),
    ("PHASE DISTORTION", Oscillator::PdSaw),
    ("ALLPASS", Oscillator::AllpassSaw),
];

#[derive(Clone, Copy)]
pub struct OpenMenu {
    index: usize,
    under: Rect,
}

impl Desk<'_> {
    pub fn menu(&mut self, cell: Rect, id: &str) {
        let ((index, parameter), rect) = (self.parameter(id), band(cell, cell.height().min(24.0)));
        let response = self.canvas.sense(rect, ("menu", index), Sense::click());
        let steps = self.nudge(&response);
        if steps != 0.0 {
            self.edits.set(
                index,
                parameter.position_of(parameter.value_at(self.edits.position(index)) - steps),
            );
        }
        if response.clicked() {
            self.memory.menu = Some(OpenMenu { index, under: rect });
        }
        let (canvas, text) = (&self.canvas, parameter.text(self.edits.position(index)));
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.clone()),
            ..WidgetInfo::labeled(Role::ComboBox, true, &parameter.name)
        });
        canvas.fill(
            rect,
            5.0,
            if canvas.is_hot(&response) { theme::HOVERED } else { theme::RAISED },
        );
        canvas.text(
            rect.left_center() + vec2(8.0, 0.0),
            Align2::LEFT_CENTER,
            &text,
            theme::BODY,
            theme::TEXT,
        );
        canvas.chevron(rect.right_center() - vec2(11.0, 0.0), Vec2::DOWN, theme::LABEL);
        canvas.explain(&response, parameter.help);
    }

    /// Floats a card of `size` under `anchor`, or as near as fits. Returns its inside, and whether
    /// the user has dismissed it.
    pub fn popup(&mut self, anchor: Rect, size: Vec2) -> (Rect, bool) {
        let (bounds, size) = (self.canvas.bounds().shrink(8.0), size + Vec2::splat(2.0 * PADDING));
        let mut corner = anchor.left_bottom() + vec2(0.0, 4.0);
        if corner.y + size.y > bounds.bottom() {
            corner.y = anchor.top() - 4.0 - size.y;
        }
        let card = Rect::from_min_size(corner.min(bounds.max - size).max(bounds.min), size);
        let outside =
            self.canvas.sense(self.canvas.bounds(), "outside", Sense::CLICK | Sense::DRAG);
        let inside = self.canvas.sense(card, "card", Sense::CLICK | Sense::DRAG);
        outside.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Dismiss"));
        inside.widget_info(|| WidgetInfo::labeled(Role::Dialog, true, "Popup"));
        self.canvas.card(card);
        let escaped = self.canvas.ui.input(|input| input.key_pressed(Key::Escape));
        (card.shrink(PADDING), outside.clicked() || escaped)
    }

    pub fn item(&mut self, rect: Rect, place: usize, text: &str, is_chosen: bool) -> Response {
        let response = self.canvas.sense(rect, ("item", place), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::MenuItem, true, is_chosen, text));
        if response.hovered() || response.has_focus() {
            self.canvas.fill(rect, 4.0, theme::RAISED);
        }
        let color = if is_chosen { theme::SOUND } else { theme::TEXT };
        self.canvas.text_in(
            band(rect, 16.0).shrink2(vec2(8.0, 0.0)),
            Align2::LEFT_CENTER,
            text,
            theme::BODY,
            color,
        );
        response
    }

    pub fn open_menu(&mut self, OpenMenu { index, under }: OpenMenu) {
        let parameter = &self.edits.product.parameters()[index];
        let Kind::Menu(menu) = parameter.kind else {
            return;
        };
        let is_oscillator = parameter.id == "oscillator";
        // The column and row of each choice, and of each heading.
        let (mut places, mut headings) = (Vec::new(), Vec::new());
        let (mut column, mut row) = (0.0, 0.0);
        for place in 0..menu.names.len() {
            let family =
                FAMILIES.iter().position(|(_, first)| is_oscillator && *first as usize == place);
            if let Some(family) = family {
                if family > 0 && family % 2 == 0 {
                    (column, row) = (column + 1.0, 0.0);
                }
                headings.push((vec2(column, row), FAMILIES[family].0));
                row += 1.0;
            }
            let is_division = parameter.id == "lfo_division";
            places.push(if is_division {
                vec2((place % 3) as f32, (place / 3) as f32)
            } else {
                vec2(column, row)
            });
            row += 1.0;
        }
        let cell = if is_oscillator {
            vec2(196.0, 30.0)
        } else {
            vec2(under.width().clamp(100.0, 130.0), ROW)
        };
        let extent =
            places.iter().fold(Vec2::ZERO, |extent, &place| extent.max(place)) + Vec2::splat(1.0);
        let (card, mut is_done) = self.popup(under, extent * cell);
        let rect = |place: Vec2| Rect::from_min_size(card.min + place * cell, cell);

        for (place, heading) in headings {
            self.canvas.text(
                rect(place).left_center() + vec2(8.0, 3.0),
                Align2::LEFT_CENTER,
                heading,
                theme::HEADING,
                theme::FAINT,
            );
        }
        let current = parameter.value_at(self.edits.position(index)) as usize;
        for (choice, (name, place)) in menu.names.iter().zip(places).enumerate() {
            if self.item(rect(place), choice, name, choice == current).clicked() {
                self.edits.set(index, parameter.position_of(choice as f64));
                is_done = true;
            }
            if is_oscillator {
                let picture =
                    rect(place).with_min_x(rect(place).right() - 66.0).shrink2(vec2(8.0, 6.0));
                let color = if choice == current { theme::SOUND } else { theme::LABEL };
                self.memory.waveforms.thumbnail(
                    &self.canvas,
                    picture,
                    Oscillator::ALL[choice],
                    color,
                );
            }
        }
        if is_done {
            self.memory.menu = None;
        }
    }
}
