//! The Oscillator menu, grouped by sound. Hosts have the list in the order of the papers.

use egui::{Align2, Rect, Vec2, vec2};
use westfold_dsp::Choice;
use westfold_dsp::Oscillator::{self, *};

use super::UiContext;
use crate::theme;

const COLUMNS: usize = 4;
const CELL: Vec2 = vec2(238.0, 44.0);
const HEADING_WIDTH: f32 = 88.0;
const GROUP_GAP: f32 = 7.0;

const GROUPS: [(&str, &[(Oscillator, &str)]); 5] = [
    ("SINE", &[(Sine, "Pure; the classic to fold")]),
    (
        "SAWS",
        &[
            (MoogPd, "Full, with a curved ramp"),
            (MoogBlep, "The all-round analogue saw"),
            (MoogBlit, "Even, for strings and pads"),
            (MoogDpw4, "Much like Moog BLIT"),
            (MoogDpw2, "Bright, for leads"),
            (MoogAdditive, "Every harmonic, exactly"),
            (MoogQuarterSine, "Bowed ramp; vocal sweeps"),
            (TanhSaw, "Brassy, with a strong octave"),
            (ModFmSaw, "Smooth, for pads and choirs"),
            (PdSaw, "Darker; takes heavy folding"),
            (PowerPhase, "Nasal, like a plucked string"),
            (AllpassSaw, "Mild and warm, near a sine"),
        ],
    ),
    (
        "SQUARES",
        &[
            (TanhSquare, "Hollow, like a reed"),
            (ModFmSquare, "Soft, for leads and chords"),
            (PdSquare, "Hard, with flat tops"),
            (AllpassSquare, "Rounded, like an organ"),
        ],
    ),
    (
        "TRIANGLES",
        &[
            (ArcsineTriangle, "Flute-like; even folds"),
            (ModFmTriangle, "Round, for clean basses"),
            (AllpassTriangle, "Soft, like a whistle"),
        ],
    ),
    ("PULSE", &[(ModFmPulse, "Thin and buzzing")]),
];

/// The place in the host's list that is `steps` further down this menu than `place`.
pub fn after(place: usize, steps: isize) -> usize {
    let order = Vec::from_iter(GROUPS.iter().flat_map(|group| group.1).map(|item| item.0 as usize));
    let at = order.iter().position(|&each| each == place).unwrap_or(0);
    order[at.saturating_add_signed(steps).min(order.len() - 1)]
}

impl UiContext<'_> {
    /// Returns whether the menu is done.
    pub(super) fn oscillator_menu(&mut self, index: usize, under: Rect) -> bool {
        let height = |count: usize| count.div_ceil(COLUMNS) as f32 * CELL.y + GROUP_GAP;
        let whole = GROUPS.iter().map(|group| height(group.1.len())).sum::<f32>() - GROUP_GAP;
        let (card, mut is_done) =
            self.popup(under, vec2(HEADING_WIDTH + COLUMNS as f32 * CELL.x, whole));
        let mut corner = card.min;
        for (heading, items) in GROUPS {
            if corner != card.min {
                let left = corner - vec2(0.0, GROUP_GAP / 2.0);
                self.canvas.segment(left, left + vec2(card.width(), 0.0), 1.0, theme::RAISED);
            }
            let at = corner + vec2(8.0, CELL.y / 2.0);
            let words =
                self.canvas.text(at, Align2::LEFT_CENTER, heading, theme::HEADING, theme::FAINT);
            self.canvas.announce(words, heading);
            for (place, &(oscillator, words)) in items.iter().enumerate() {
                let steps = vec2((place % COLUMNS) as f32, (place / COLUMNS) as f32);
                let rect =
                    Rect::from_min_size(corner + vec2(HEADING_WIDTH, 0.0) + steps * CELL, CELL);
                if self.oscillator_item(rect, oscillator, words) {
                    let parameter = &self.edits.product.parameters()[index];
                    self.edits.set(index, parameter.position_of(oscillator as usize as f64));
                    is_done = true;
                }
            }
            corner.y += height(items.len());
        }
        is_done
    }

    /// Returns whether it was clicked.
    fn oscillator_item(&mut self, rect: Rect, oscillator: Oscillator, words: &str) -> bool {
        let (name, is_chosen) = (oscillator.name(), oscillator == self.settings.mode.oscillator);
        let response = self.bare_item(rect, oscillator as usize, name, is_chosen);
        response.ctx.accesskit_node_builder(response.id, |node| node.set_value(words));
        let (picture, text) = rect.shrink(6.0).split_left_right_at_x(rect.left() + 58.0);
        let [line, ink] = if is_chosen { [theme::SOUND; 2] } else { [theme::LABEL, theme::TEXT] };
        self.canvas.fill(picture, 4.0, theme::WELL);
        self.memory.waveforms.thumbnail(&self.canvas, picture.shrink(5.0), oscillator, line);
        for (y, text_line, color) in [(-8.0, name, ink), (8.0, words, theme::FAINT)] {
            let at = text.left_center() + vec2(8.0, y);
            self.canvas.text(at, Align2::LEFT_CENTER, text_line, theme::BODY, color);
        }
        response.clicked()
    }
}
