//! The preset browser: its state, and what the keys and the buttons do in it.

mod file_manager;
mod panes;

use egui::{Align2, Event, EventFilter, Key, Modifiers, Rect, Sense, vec2};
use westfold_common::preset::{Entry, Library};

use self::file_manager::FileManager;
use super::dialog::Dialog;
use super::list::{self, List};
use super::listing::{Filter, Listing};
use super::{Presets, paint, take_enter};
use crate::canvas::{Canvas, columns, rows};
use crate::theme;
use crate::widgets::UiContext;

const SEARCH: &str = "Search presets";
const LIST: &str = "preset list";

#[derive(Default)]
pub struct Browser {
    pub is_open: bool,
    listing: Listing,
    categories: List,
    presets: List,
    file_manager: FileManager,
    /// Usually the preset in use, but a broken one can be chosen too, to rename or delete it.
    pub chosen: Option<Entry>,
    pub fault: Option<String>,
}

impl Browser {
    pub fn open(&mut self, context: &mut UiContext, library: &Library, chosen: Option<Entry>) {
        (self.is_open, self.chosen, self.fault) = (true, chosen, None);
        self.resume(context, library);
    }

    /// Call whenever a dialog closes, since the library's entries may have changed.
    pub fn resume(&mut self, context: &mut UiContext, library: &Library) {
        if self.is_open {
            context.focus_field(Canvas::id(SEARCH), &self.listing.search);
            self.listing.descriptions.read(context.canvas.ui.ctx(), library.entries());
            self.relist(library);
        }
    }

    fn relist(&mut self, library: &Library) {
        self.listing.update(library);
        self.presets = List::default();
        if let Some(row) = self.chosen_row(library) {
            self.presets.reveal(row + list::ROWS / 2);
        }
    }

    fn chosen_row(&self, library: &Library) -> Option<usize> {
        self.listing.row_of(library, self.chosen.as_ref()?)
    }

    fn set_filter(&mut self, library: &Library, place: usize) {
        (self.listing.filter, self.fault) = (self.listing.filters[place].0.clone(), None);
        self.categories.reveal(place);
        self.relist(library);
    }
}

impl Presets {
    pub(super) fn show_browser(&mut self, context: &mut UiContext) {
        let heights = [28.0, list::HEIGHT, 54.0];
        let (card, is_dismissed) =
            self.popup(context, vec2(720.0, heights.iter().sum::<f32>() + 24.0));
        let [top, middle, footer] = rows(card.shrink(4.0), heights, 8.0);
        let [side, list] = columns(middle, [184.0, 520.0], 8.0);
        self.browser.is_open = !is_dismissed;

        // The user may be coming back from moving files about.
        if context.canvas.ui.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.library.rescan();
            self.browser.listing.descriptions.read(context.canvas.ui.ctx(), self.library.entries());
            self.browser.listing.update(&self.library);
        }
        if self.browser.listing.descriptions.poll() {
            self.browser.listing.update(&self.library);
        }
        let has_turned = self.take_keys(context, list);
        let [search, _, rename, delete, folder] =
            columns(top, [330.0, 110.0, 76.0, 76.0, 96.0], 6.0);
        self.search(context, search, has_turned);
        self.category_pane(context, side);
        let hovered = self.preset_pane(context, list);
        self.footer(context, footer, hovered);
        self.file_buttons(context, [rename, delete, folder]);
    }

    fn search(&mut self, context: &mut UiContext, rect: Rect, has_turned: bool) {
        let (browser, hint) = (&mut self.browser, "Name, category or description");
        let was_empty = browser.listing.search.is_empty();
        let field = paint::field(context, rect, SEARCH, hint, &mut browser.listing.search);
        context.follow_search(&field, &browser.listing.search, has_turned);
        if field.changed() {
            // A new search looks everywhere. A category then narrows it.
            if was_empty {
                browser.listing.filter = Filter::All;
            }
            browser.fault = None;
            browser.relist(&self.library);
        }
        paint::magnifier(&context.canvas, rect.left_center() + vec2(15.0, 0.0));
    }

    /// Returns whether a key has moved through the list.
    fn take_keys(&mut self, context: &mut UiContext, list: Rect) -> bool {
        let ui = &context.canvas.ui;
        let list = context.canvas.sense(list, LIST, Sense::focusable_noninteractive());
        let arrows =
            EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(list.id, arrows));
        let focus = ui.memory(|memory| memory.focused());
        let is_in_search = focus == Some(Canvas::id(SEARCH));
        if focus.is_none() {
            list.request_focus();
        } else if !is_in_search && !list.has_focus() {
            return false;
        }

        let presses = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let steps = |back, on| presses(on) as isize - presses(back) as isize;
        let pages = steps(Key::PageUp, Key::PageDown);
        let down = steps(Key::ArrowUp, Key::ArrowDown) + pages * list::ROWS as isize;
        let is_typing = is_in_search && !self.browser.listing.search.is_empty();
        let across = if is_typing { 0 } else { steps(Key::ArrowLeft, Key::ArrowRight) };
        if across != 0 {
            let Listing { filters, filter, .. } = &self.browser.listing;
            let place = filters.iter().position(|(each, _)| each == filter).unwrap_or(0);
            let place = place.saturating_add_signed(across).min(filters.len() - 1);
            self.browser.set_filter(&self.library, place);
        }

        let is_entered = take_enter(context);
        let last = self.browser.listing.rows.len().checked_sub(1);
        let Some(last) = last.filter(|_| down != 0 || is_entered) else {
            return false;
        };
        let from = self.browser.chosen_row(&self.library);
        let to = (from.map_or(-1, |row| row as isize) + down).clamp(0, last as isize) as usize;
        // Enter on the preset in use keeps the edits to it.
        let entry = &self.library.entries()[self.browser.listing.rows[to]];
        let is_loaded = (from == Some(to) && self.current.entry.as_ref() == Some(entry))
            || self.choose(context, to);
        self.browser.is_open &= !(is_entered && is_loaded);
        true
    }

    /// Returns whether the preset loaded. The browser stays open, for trying one after another.
    fn choose(&mut self, context: &mut UiContext, row: usize) -> bool {
        let entry = self.library.entries()[self.browser.listing.rows[row]].clone();
        self.browser.presets.reveal(row);
        self.browser.chosen = Some(entry.clone());
        self.browser.fault = self.load(context, entry).err().map(|error| error.to_string());
        self.browser.fault.is_none()
    }

    fn file_buttons(&mut self, context: &mut UiContext, [rename, delete, folder]: [Rect; 3]) {
        let own = self.browser.chosen.clone().filter(|entry| entry.path().is_some());
        let mut asked = None;
        let remedy = "This does nothing until you choose a preset of your own.";
        context.dimmed_unless(own.is_some(), remedy, |context| {
            let help = "Rename a preset of your own, or move it to another category.";
            if context.button(rename, "Rename preset", "Rename", help).clicked() {
                asked = own.clone().map(Dialog::rename);
            }
            let help = "Delete a preset of your own.";
            if context.button(delete, "Delete preset", "Delete", help).clicked() {
                asked = own.clone().map(Dialog::Delete);
            }
        });
        if let Some(dialog) = asked {
            self.ask(context, dialog);
        }
        let help = "Show your preset files. Subfolders become categories.";
        let browser = &mut self.browser;
        if let Some(fault) = browser.file_manager.poll(context.canvas.ui.ctx()) {
            browser.fault = Some(fault);
        }
        if context.button(folder, "Open folder", "Open folder", help).clicked() {
            browser.fault = browser.file_manager.show(self.library.folder()).err();
        }
    }

    /// Describes the preset under the pointer or the chosen one, unless something went wrong.
    fn footer(&self, context: &UiContext, rect: Rect, hovered: Option<Entry>) {
        let (browser, rect) = (&self.browser, rect.shrink2(vec2(6.0, 0.0)));
        if let Some(fault) = &browser.fault {
            return context.words(rect, Align2::LEFT_CENTER, fault, theme::ALARM);
        }
        let [title, about, notice] = rows(rect, [1.0; 3], 0.0);
        if let Some(entry) = hovered.as_ref().or(browser.chosen.as_ref()) {
            paint::name(&context.canvas, title, Align2::LEFT_CENTER, &entry.name, theme::TEXT);
            let about =
                if self.library.left_out().is_empty() { about.union(notice) } else { about };
            let description = browser.listing.descriptions.of(entry);
            context.words(about, Align2::LEFT_TOP, description, theme::LABEL);
        } else {
            let keys = "Type to search. Up and Down try presets, Left and Right change category.";
            context.words(about, Align2::LEFT_TOP, keys, theme::FAINT);
        }
        let text = match self.library.left_out() {
            [] => return,
            [only] => format!("Not listed: {only}."),
            [first, rest @ ..] => format!("Not listed: {first}, and {} more.", rest.len()),
        };
        context.words(notice, Align2::LEFT_CENTER, &text, theme::FAINT);
    }
}
