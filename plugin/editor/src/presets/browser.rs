//! The presets by category.

use egui::{Align2, Rect, Vec2, vec2};
use westfold_common::preset::{self, Preset};

use super::{Dialog, Presets};
use crate::canvas::columns;
use crate::theme;
use crate::widgets::Desk;

const PAGE_ROWS: usize = 12;
const PAGE_COLUMNS: usize = 3;
pub const SIZE: Vec2 = vec2(660.0, 24.0 * PAGE_ROWS as f32 + 36.0);

impl Presets {
    /// Stays open on a click, for trying one sound after another.
    pub(super) fn browser(
        &mut self,
        desk: &mut Desk,
        card: Rect,
        mut category: String,
        mut page: usize,
    ) {
        let (top, footer) = card.split_top_bottom_at_y(card.bottom() - 30.0);
        let [side, list] = columns(top, [1.0, 4.4], 10.0);
        desk.canvas.fill(side, 5.0, theme::WELL);
        let entries = self.library.entries().to_vec();
        let cell = |area: Rect, columns: usize, place: usize| {
            let size = vec2(area.width() / columns as f32, 24.0);
            Rect::from_min_size(
                area.min + size * vec2((place / PAGE_ROWS) as f32, (place % PAGE_ROWS) as f32),
                size,
            )
        };
        for (place, group) in entries.chunk_by(|a, b| a.category == b.category).enumerate() {
            let name = &group[0].category;
            if desk
                .item(cell(side.shrink(3.0), 1, place), usize::MAX - place, name, *name == category)
                .clicked()
            {
                (category, page) = (name.clone(), 0);
            }
        }

        let shown: Vec<_> = entries.iter().filter(|entry| entry.category == category).collect();
        let pages = shown.len().div_ceil(PAGE_ROWS * PAGE_COLUMNS);
        let [about, more] = columns(footer.shrink2(vec2(6.0, 3.0)), [6.0, 1.0], 6.0);
        if pages > 1
            && desk
                .button(more, "Next page", &format!("Page {} of {pages}", page + 1), "")
                .clicked()
        {
            page = (page + 1) % pages;
        }
        self.dialog = Some(Dialog::Browser { category, page });
        let mut described = self.current.as_ref().map(|(entry, _)| entry.clone());
        for (place, entry) in shown
            .into_iter()
            .skip(page * PAGE_ROWS * PAGE_COLUMNS)
            .take(PAGE_ROWS * PAGE_COLUMNS)
            .enumerate()
        {
            let is_current = self.current.as_ref().is_some_and(|(current, _)| current == entry);
            let response = desk.item(
                cell(list.translate(vec2(0.0, 3.0)), PAGE_COLUMNS, place),
                place,
                &entry.name,
                is_current,
            );
            if response.clicked() && self.load(desk, entry) && response.double_clicked() {
                self.dialog = None;
            }
            if response.hovered() {
                described = Some(entry.clone());
            }
        }
        let is_described = |preset: &&Preset| {
            described.as_ref().is_some_and(|entry| {
                (&entry.name, &entry.category) == (&preset.name, &preset.category)
            })
        };
        if let Some(preset) = preset::factory(self.session.product).iter().find(is_described) {
            desk.canvas.text_in(
                if pages > 1 { about } else { about.union(more) },
                Align2::LEFT_CENTER,
                &preset.description,
                theme::BODY,
                theme::LABEL,
            );
        }
    }
}
