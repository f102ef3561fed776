//! Chooses a scale or a map inside the window, so that it needs nothing from the desktop.

use std::path::{Path, PathBuf};

use egui::{Align2, Key, Modifiers, Rect, Vec2, vec2};
use westfold_common::tuning::Part;

use super::disk::{Disk, Folder, Item};
use super::words;
use crate::canvas::{Canvas, band, columns, rows};
use crate::theme;
use crate::widgets::UiContext;

const PAGE_ROWS: usize = 12;
const PAGE_COLUMNS: usize = 3;
const PAGE: usize = PAGE_ROWS * PAGE_COLUMNS;
const ROW: f32 = 24.0;
pub const SIZE: Vec2 = vec2(720.0, ROW * PAGE_ROWS as f32 + 96.0);

pub struct Chooser {
    part: Part,
    places: Vec<(&'static str, PathBuf)>,
    folder: Folder,
    /// Part of a name to look for, or a whole path to go to.
    typed: String,
    /// The place, among the names that are shown, that the keys have reached.
    cursor: usize,
}

impl Chooser {
    pub fn new(
        context: &mut UiContext,
        part: Part,
        last: Option<PathBuf>,
        disk: &mut Disk,
    ) -> Self {
        let places = [
            ("Home", dirs::home_dir()),
            ("Desktop", dirs::desktop_dir()),
            ("Documents", dirs::document_dir()),
            ("Downloads", dirs::download_dir()),
            ("Music", dirs::audio_dir()),
            ("Volumes", cfg!(target_os = "macos").then(|| "/Volumes".into())),
        ];
        let places = places.into_iter().filter_map(|(name, path)| Some((name, path?))).collect();
        if let Some(start) = last.or_else(dirs::home_dir) {
            disk.open(start, part);
        }
        context.focus_field(Canvas::id("path"), "");
        Self { part, places, folder: Folder::default(), typed: String::new(), cursor: 0 }
    }

    pub fn enter(&mut self, folder: Folder) {
        (self.folder, self.cursor) = (folder, 0);
    }

    /// Stays open on a click, for trying one file after another. Returns whether it is done.
    pub fn show(&mut self, context: &mut UiContext, card: Rect, disk: &mut Disk) -> bool {
        let [top, middle, footer] =
            rows(card.shrink(4.0), [26.0, ROW * PAGE_ROWS as f32 + 6.0, 40.0], 8.0);
        let [side, list] = columns(middle, [1.0, 5.4], 10.0);
        let [message, previous, count, next, done] =
            columns(footer, [460.0, 28.0, 70.0, 28.0, 80.0], 6.0);
        let has_turned = self.take_arrows(context);
        let mut wanted = self.address(context, top, side.width(), has_turned);

        context.canvas.fill(side, 5.0, theme::WELL);
        for (place, (name, path)) in self.places.iter().enumerate() {
            let is_here = *path == self.folder.path;
            if context.item(cell(side.shrink(3.0), 1, place), PAGE + place, name, is_here).clicked()
            {
                wanted = Some(path.clone());
            }
        }

        let (shown, first, mut cursor) = (self.shown(), self.cursor / PAGE * PAGE, self.cursor);
        let (current, error) = {
            let tuner = context.edits.session.tuner();
            let file = tuner.file(self.part);
            (file.map(|file| (file.name().to_owned(), file.summary())), tuner.error.clone())
        };
        for (place, item) in shown.iter().skip(first).take(PAGE).enumerate() {
            let rect = cell(list.translate(vec2(0.0, 3.0)), PAGE_COLUMNS, place);
            let is_current = current.as_ref().is_some_and(|(name, _)| *name == item.name);
            let text = format!("{}{}", item.name, if item.is_folder { "/" } else { "" });
            let response = context.item(rect, place, &text, is_current);
            if first + place == self.cursor {
                context.canvas.outline(rect, 4.0, theme::SOUND.gamma_multiply(0.55));
            }
            // The second half of a double click would land on whatever the first has brought up.
            if response.clicked() && !response.double_clicked() {
                (wanted, cursor) = (Some(item.path.clone()), first + place);
            }
        }
        if shown.is_empty() && !disk.is_busy() {
            let kind = words(self.part).extension;
            let text = match self.filter() {
                "" => format!("There are no {kind} files here."),
                _ => "No name here matches.".to_owned(),
            };
            context.words(list, Align2::CENTER_CENTER, &text, theme::FAINT);
        }
        let pages = shown.len().div_ceil(PAGE);
        self.cursor = cursor;
        if pages > 1 {
            self.pager(context, [previous, count, next], pages);
        }

        match (error, current) {
            (Some(error), _) => {
                context.words(message, Align2::LEFT_CENTER, &error.to_string(), theme::ALARM)
            }
            (None, Some((name, about))) => context.words(
                message,
                Align2::LEFT_CENTER,
                &format!("{name}: {about}"),
                theme::LABEL,
            ),
            (None, None) => {}
        }
        if let Some(path) = wanted {
            // A search outlasts the choice of a file, but not a change of folder.
            let is_listed =
                self.folder.items.iter().any(|item| item.path == path && !item.is_folder);
            if !is_listed || self.filter().is_empty() {
                self.typed.clear();
            }
            context.edits.session.tuner().error = None;
            // A file that was typed or pasted brings up its neighbours.
            let folder = path.parent().filter(|_| !is_listed && Part::of_path(&path).is_some());
            for path in folder.map(Path::to_owned).into_iter().chain([path]) {
                disk.open(path, self.part);
            }
        }
        context.button(band(done, 26.0), "Done", "Done", "").clicked()
    }

    /// What is being searched for. A path is no search.
    fn filter(&self) -> &str {
        if as_path(&self.typed, &self.folder.path).is_some() { "" } else { self.typed.trim() }
    }

    fn shown(&self) -> Vec<&Item> {
        let filter = self.filter().to_lowercase();
        self.folder.items.iter().filter(|item| item.name.to_lowercase().contains(&filter)).collect()
    }

    /// Returns whether a key has moved through the list.
    fn take_arrows(&mut self, context: &UiContext) -> bool {
        let presses = |key| {
            context.canvas.ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key))
        };
        let steps =
            |back, on, size: usize| (presses(on) as isize - presses(back) as isize) * size as isize;
        let mut by =
            steps(Key::ArrowUp, Key::ArrowDown, 1) + steps(Key::PageUp, Key::PageDown, PAGE);
        // In a text, these two move the caret.
        if self.typed.is_empty() {
            by += steps(Key::ArrowLeft, Key::ArrowRight, PAGE_ROWS);
        }
        self.cursor =
            self.cursor.saturating_add_signed(by).min(self.shown().len().saturating_sub(1));
        by != 0
    }

    /// The way up, the folder's path and the field. Returns where the user wants to go.
    fn address(
        &mut self,
        context: &mut UiContext,
        rect: Rect,
        indent: f32,
        has_turned: bool,
    ) -> Option<PathBuf> {
        let (up, rest) = rect.split_left_right_at_x(rect.left() + indent);
        let [path, field] = columns(rest.with_min_x(rest.left() + 18.0), [1.5, 1.0], 8.0);
        let is_up = context.button(up, "Parent folder", "Up", "Go to the folder above.").clicked();
        context.words(path, Align2::LEFT_CENTER, &tail(&self.folder.path), theme::LABEL);

        let response = context.field(field, Canvas::id("path"), "Search or path", &mut self.typed);
        if self.typed.is_empty() {
            let (at, hint) = (field.center(), "Search, or type or paste a path");
            context.canvas.text(at, Align2::CENTER_CENTER, hint, theme::BODY, theme::FAINT);
        }
        if response.changed() {
            self.cursor = 0;
        }
        let is_entered =
            response.lost_focus() && context.canvas.ui.input(|input| input.key_pressed(Key::Enter));
        context.follow_search(&response, &self.typed, has_turned || is_entered);
        // The keys come back here after a click on a file or on the keyboard.
        let is_pressed = context.canvas.ui.input(|input| input.pointer.any_down());
        if !is_pressed && context.canvas.ui.memory(|memory| memory.focused().is_none()) {
            response.request_focus();
        }
        if is_entered {
            let under_cursor = self.shown().get(self.cursor).map(|item| item.path.clone());
            return as_path(&self.typed, &self.folder.path).or(under_cursor);
        }
        self.folder.path.parent().filter(|_| is_up).map(Path::to_owned)
    }

    fn pager(&mut self, context: &mut UiContext, [previous, count, next]: [Rect; 3], pages: usize) {
        for (rect, name, way) in [(previous, "Previous page", -1), (next, "Next page", 1)] {
            if context.arrow(band(rect, 26.0), name, way) {
                self.cursor =
                    (self.cursor / PAGE + pages).saturating_add_signed(way) % pages * PAGE;
            }
        }
        let text = format!("{} of {pages}", self.cursor / PAGE + 1);
        context.words(count, Align2::CENTER_CENTER, &text, theme::LABEL);
    }
}

/// The place of an item in a list that runs down each column in turn.
fn cell(area: Rect, columns: usize, place: usize) -> Rect {
    let size = vec2(area.width() / columns as f32, ROW);
    let steps = vec2((place / PAGE_ROWS) as f32, (place % PAGE_ROWS) as f32);
    Rect::from_min_size(area.min + size * steps, size)
}

/// The end of a path, which says the most.
fn tail(path: &Path) -> String {
    const LONGEST: usize = 50;
    let text = path.display().to_string();
    match text.char_indices().nth_back(LONGEST) {
        Some((start, _)) => format!("…{}", &text[start..]),
        None => text,
    }
}

/// A path as file managers copy them: bare, in quotes, or as a `file:` address. One that is not whole
/// starts at `folder`, and a mere name is no path.
fn as_path(typed: &str, folder: &Path) -> Option<PathBuf> {
    let text = typed.trim().trim_matches(['"', '\'']);
    let path = if let Some(address) = text.strip_prefix("file://") {
        let path = percent_encoding::percent_decode_str(address).decode_utf8_lossy();
        PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path })
    } else if let Ok(rest) = Path::new(text).strip_prefix("~") {
        dirs::home_dir()?.join(rest)
    } else {
        PathBuf::from(text)
    };
    if path == Path::new("..") {
        return folder.parent().map(Path::to_owned);
    }
    (path.is_absolute() || text.contains(std::path::is_separator)).then(|| folder.join(path))
}
