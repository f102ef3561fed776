//! Chooses a scale or a map inside the window, so that it needs nothing from the desktop.

use std::path::{Path, PathBuf};

use egui::{Align2, Key, Rect, Vec2, vec2};
use westfold_common::tuning::Part;

use super::disk::{Disk, Folder};
use super::words;
use crate::canvas::{Canvas, band, columns, rows};
use crate::theme;
use crate::widgets::Desk;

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
    page: usize,
}

impl Chooser {
    pub fn new(desk: &mut Desk, part: Part, last: Option<PathBuf>, disk: &mut Disk) -> Self {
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
        desk.focus_field(Canvas::id("path"), "");
        Self { part, places, folder: Folder::default(), typed: String::new(), page: 0 }
    }

    pub fn enter(&mut self, folder: Folder) {
        (self.folder, self.page) = (folder, 0);
    }

    /// Stays open on a click, for trying one file after another. Returns whether it is done.
    pub fn show(&mut self, desk: &mut Desk, card: Rect, disk: &mut Disk) -> bool {
        let [top, middle, footer] =
            rows(card.shrink(4.0), [26.0, ROW * PAGE_ROWS as f32 + 6.0, 40.0], 8.0);
        let [side, list] = columns(middle, [1.0, 5.4], 10.0);
        let [message, previous, count, next, done] =
            columns(footer, [460.0, 28.0, 70.0, 28.0, 80.0], 6.0);
        let mut wanted = self.address(desk, top, side.width());

        desk.canvas.fill(side, 5.0, theme::WELL);
        for (place, (name, path)) in self.places.iter().enumerate() {
            let is_here = *path == self.folder.path;
            if desk.item(cell(side.shrink(3.0), 1, place), PAGE + place, name, is_here).clicked() {
                wanted = Some(path.clone());
            }
        }

        let filter = if as_path(&self.typed).is_some() { "" } else { self.typed.trim() };
        let filter = filter.to_lowercase();
        let items = self.folder.items.iter();
        let shown: Vec<_> =
            items.filter(|item| item.name.to_lowercase().contains(&filter)).collect();
        let (current, error) = {
            let tuner = desk.edits.session.tuner();
            let file = tuner.file(self.part);
            (file.map(|file| (file.name().to_owned(), file.summary())), tuner.error.clone())
        };
        for (place, item) in shown.iter().skip(self.page * PAGE).take(PAGE).enumerate() {
            let rect = cell(list.translate(vec2(0.0, 3.0)), PAGE_COLUMNS, place);
            let is_current = current.as_ref().is_some_and(|(name, _)| *name == item.name);
            let text = format!("{}{}", item.name, if item.is_folder { "/" } else { "" });
            let response = desk.item(rect, place, &text, is_current);
            // The second half of a double click would land on whatever the first has brought up.
            if response.clicked() && !response.double_clicked() {
                wanted = Some(item.path.clone());
            }
        }
        if shown.is_empty() && !disk.is_busy() {
            let kind = words(self.part).extension;
            let text = match &*filter {
                "" => format!("There are no {kind} files here."),
                _ => "No name here matches.".to_owned(),
            };
            desk.words(list, Align2::CENTER_CENTER, &text, theme::FAINT);
        }
        let pages = shown.len().div_ceil(PAGE);
        if pages > 1 {
            self.pager(desk, [previous, count, next], pages);
        }

        match (error, current) {
            (Some(error), _) => {
                desk.words(message, Align2::LEFT_CENTER, &error.to_string(), theme::ALARM)
            }
            (None, Some((name, about))) => {
                desk.words(message, Align2::LEFT_CENTER, &format!("{name}: {about}"), theme::LABEL)
            }
            (None, None) => {}
        }
        if let Some(path) = wanted {
            // A search outlasts the choice of a file, but not a change of folder.
            if !self.folder.items.iter().any(|item| item.path == path && !item.is_folder) {
                self.typed.clear();
            }
            desk.edits.session.tuner().error = None;
            disk.open(path, self.part);
        }
        desk.button(band(done, 26.0), "Done", "Done", "").clicked()
    }

    /// The way up, the folder's path and the field. Returns where the user wants to go.
    fn address(&mut self, desk: &mut Desk, rect: Rect, indent: f32) -> Option<PathBuf> {
        let (up, rest) = rect.split_left_right_at_x(rect.left() + indent);
        let [path, field] = columns(rest.with_min_x(rest.left() + 18.0), [1.5, 1.0], 8.0);
        let is_up = desk.button(up, "Parent folder", "Up", "Go to the folder above.").clicked();
        desk.words(path, Align2::LEFT_CENTER, &tail(&self.folder.path), theme::LABEL);

        let response = desk.field(field, Canvas::id("path"), "Search or path", &mut self.typed);
        if self.typed.is_empty() {
            let (at, hint) = (field.center(), "Search, or paste a path");
            desk.canvas.text(at, Align2::CENTER_CENTER, hint, theme::BODY, theme::FAINT);
        }
        if response.changed() {
            self.page = 0;
        }
        if response.lost_focus() && desk.canvas.ui.input(|input| input.key_pressed(Key::Enter)) {
            response.request_focus();
            let filter = self.typed.trim().to_lowercase();
            let first =
                self.folder.items.iter().find(|item| item.name.to_lowercase().contains(&filter));
            return as_path(&self.typed).or(first.map(|item| item.path.clone()));
        }
        self.folder.path.parent().filter(|_| is_up).map(Path::to_owned)
    }

    fn pager(&mut self, desk: &mut Desk, [previous, count, next]: [Rect; 3], pages: usize) {
        for (rect, name, way) in [(previous, "Previous page", -1), (next, "Next page", 1)] {
            if desk.arrow(band(rect, 26.0), name, way) {
                self.page = (self.page + pages).saturating_add_signed(way) % pages;
            }
        }
        let text = format!("{} of {pages}", self.page + 1);
        desk.words(count, Align2::CENTER_CENTER, &text, theme::LABEL);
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

/// A whole path, as file managers copy them: bare, in quotes, or as a `file:` address.
fn as_path(typed: &str) -> Option<PathBuf> {
    let text = typed.trim().trim_matches(['"', '\'']);
    let path = if let Some(address) = text.strip_prefix("file://") {
        let path = percent_encoding::percent_decode_str(address).decode_utf8_lossy();
        PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path })
    } else if let Ok(rest) = Path::new(text).strip_prefix("~") {
        dirs::home_dir()?.join(rest)
    } else {
        PathBuf::from(text)
    };
    path.is_absolute().then_some(path)
}
