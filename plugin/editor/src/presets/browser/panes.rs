//! The browser's two lists: categories and presets.

use egui::accesskit::Role;
use egui::{Align2, Rect, Sense, WidgetInfo, vec2};
use westfold_common::preset::Entry;

use crate::canvas::columns;
use crate::presets::listing::Filter;
use crate::presets::{Presets, list, paint};
use crate::theme;
use crate::widgets::UiContext;

impl Presets {
    pub(super) fn category_pane(&mut self, context: &UiContext, rect: Rect) {
        let (canvas, browser) = (&context.canvas, &mut self.browser);
        let (count, mut clicked) = (browser.listing.filters.len(), None);
        for (place, rect) in browser.categories.show(canvas, rect, "Scroll categories", count) {
            let (filter, matches) = &browser.listing.filters[place];
            let (label, is_chosen) = (filter.label(), *filter == browser.listing.filter);
            if list::row(canvas, rect, ("category", place), label, is_chosen).clicked() {
                clicked = Some(place);
            }
            // Lines set the factory's categories apart.
            if place == 2 || label == "User" {
                let (left, right) = (rect.left_top(), rect.right_top());
                canvas.segment(left + vec2(8.0, 0.0), right - vec2(8.0, 0.0), 1.0, theme::AXIS);
            }
            let color = match (is_chosen, matches) {
                (true, _) => theme::SOUND,
                (false, 0) => theme::FAINT,
                (false, _) => theme::TEXT,
            };
            let (rect, number) = (rect.shrink2(vec2(8.0, 0.0)), matches.to_string());
            let (at, align) = (rect.right_center(), Align2::RIGHT_CENTER);
            let number = canvas.text(at, align, &number, theme::SCALE, theme::FAINT);
            let indent = 10.0 * label.matches('/').count() as f32;
            let words = rect.with_min_x(rect.left() + indent).with_max_x(number.left() - 6.0);
            let name = label.rsplit('/').next().unwrap_or(label);
            paint::name(canvas, words, Align2::LEFT_CENTER, name, color);
        }
        if let Some(place) = clicked {
            browser.set_filter(&self.library, place);
        }
    }

    /// Returns the preset under the pointer.
    pub(super) fn preset_pane(&mut self, context: &mut UiContext, rect: Rect) -> Option<Entry> {
        let (canvas, browser) = (&context.canvas, &mut self.browser);
        let (mut hovered, mut clicked, mut starred) = (None, None, None);
        let count = browser.listing.rows.len();
        for (row, rect) in browser.presets.show(canvas, rect, "Scroll presets", count) {
            let entry = &self.library.entries()[browser.listing.rows[row]];
            let is_it = |other: &Option<Entry>| other.as_ref().map(Entry::key) == Some(entry.key());
            let response =
                list::row(canvas, rect, ("preset", row), &entry.name, is_it(&browser.chosen));
            if response.clicked() {
                clicked = Some((row, response.double_clicked()));
            }
            if response.contains_pointer() {
                hovered = Some(entry.clone());
            }

            let (star, words) = rect.split_left_right_at_x(rect.left() + 28.0);
            let [name, category] = columns(words.with_max_x(words.right() - 8.0), [3.0, 1.0], 10.0);
            let color = if is_it(&self.current.entry) { theme::SOUND } else { theme::TEXT };
            paint::name(canvas, name, Align2::LEFT_CENTER, &entry.name, color);
            paint::name(canvas, category, Align2::RIGHT_CENTER, &entry.category, theme::FAINT);

            let is_favourite = self.library.is_favourite(entry);
            let toggle = canvas.sense(star, ("favourite", row), Sense::CLICK);
            toggle.widget_info(|| {
                let label = format!("Favourite: {}", entry.name);
                WidgetInfo::selected(Role::CheckBox, true, is_favourite, label)
            });
            let color = match (is_favourite, toggle.hovered()) {
                (true, _) => theme::SOUND,
                (false, true) => theme::TEXT,
                (false, false) => theme::FAINT.gamma_multiply(0.6),
            };
            paint::star(canvas, star.center(), is_favourite, color);
            if toggle.clicked() {
                starred = Some((entry.clone(), !is_favourite));
            }
        }
        if count == 0 {
            let is_searching = !browser.listing.search.trim().is_empty();
            let text = match browser.listing.filter {
                Filter::Favourites if !is_searching => "Click a preset's star to keep it here.",
                _ => "No preset matches.",
            };
            context.words(rect, Align2::CENTER_CENTER, text, theme::FAINT);
        }

        if let Some((entry, is_favourite)) = starred {
            let changed = self.library.set_favourite(&entry, is_favourite);
            browser.fault = changed.err().map(|error| error.to_string());
            browser.listing.update(&self.library);
        } else if let Some((row, is_double)) = clicked {
            let is_loaded = self.choose(context, row);
            self.browser.is_open &= !(is_loaded && is_double);
        }
        hovered
    }
}
