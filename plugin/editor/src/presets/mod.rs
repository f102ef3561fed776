//! The preset bar, its dialogs, loading and saving.

mod browser;

use std::sync::Arc;

use egui::{Align2, Key, Rect, Vec2, vec2};
use westfold_common::Session;
use westfold_common::preset::{Entry, Library, sound_over};
use westfold_dsp::Settings;

use crate::canvas::{Canvas, columns, rows};
use crate::theme;
use crate::widgets::Desk;

enum Dialog {
    Browser { category: String, page: usize },
    Save { name: String },
    Overwrite { name: String },
    Message(String),
}

pub struct Presets {
    session: Arc<Session>,
    library: Library,
    /// The entry last loaded or saved, with its sound, to tell when it has been edited.
    current: Option<(Entry, Settings)>,
    dialog: Option<Dialog>,
    bar: Rect,
}

impl Presets {
    pub fn new(session: Arc<Session>, library: Library) -> Self {
        Self { session, library, current: None, dialog: None, bar: Rect::NOTHING }
    }

    pub fn has_dialog(&self) -> bool {
        self.dialog.is_some()
    }

    /// The name that the session has, which a host may change at any time by loading another.
    fn name(&mut self) -> String {
        let name = self.session.view().preset.clone();
        if self.current.as_ref().is_none_or(|(entry, _)| entry.name != name) {
            let entry = self.library.entries().iter().find(|entry| entry.name == name);
            let settings = |entry| {
                self.library
                    .load(entry)
                    .map_or(self.session.product.defaults(), |preset| preset.settings)
            };
            self.current = entry.map(|entry| (entry.clone(), settings(entry)));
        }
        name
    }

    pub fn bar(&mut self, desk: &mut Desk, rect: Rect) {
        let (name, product) = (self.name(), self.session.product);
        let [previous, browse, next, init, save] =
            columns(rect, [28.0, 250.0, 28.0, 48.0, 52.0], 4.0);
        self.bar = rect;
        let saved = self.current.as_ref().map_or(product.defaults(), |(_, settings)| *settings);
        let is_edited = sound_over(product, &saved, &desk.settings) != desk.settings;
        let title = format!(
            "{}{}",
            if name.is_empty() { "Init" } else { &name },
            if is_edited { " *" } else { "" }
        );

        for (rect, label, step) in [(previous, "Previous preset", -1), (next, "Next preset", 1)] {
            if desk.button(rect, label, "", label).clicked() {
                self.step(desk, step);
            }
            desk.canvas.chevron(rect.center(), Vec2::RIGHT * step as f32, theme::TEXT);
        }
        if desk.button(browse, "Browse presets", &title, "Browse the presets.").clicked() {
            self.library.rescan();
            let entry =
                self.current.as_ref().map(|(entry, _)| entry).or(self.library.entries().first());
            self.dialog = Some(Dialog::Browser {
                category: entry.map(|entry| entry.category.clone()).unwrap_or_default(),
                page: 0,
            });
        }
        if desk.button(init, "Init", "Init", "Go back to the default sound.").clicked() {
            desk.edits.load(&sound_over(product, &product.defaults(), &desk.settings));
            self.session.view().preset.clear();
        }
        if desk
            .button(save, "Save preset", "Save", "Save this sound as a preset of your own.")
            .clicked()
        {
            desk.focus_field(Canvas::id("name"), &name);
            self.dialog = Some(Dialog::Save { name });
        }
    }

    /// Goes to the next preset that loads, and reports the first on the way that does not.
    fn step(&mut self, desk: &mut Desk, step: isize) {
        let entries = self.library.entries().to_vec();
        let place = entries
            .iter()
            .position(|entry| self.current.as_ref().is_some_and(|(current, _)| current == entry));
        let start = place.map_or(if step > 0 { -1 } else { 0 }, |place| place as isize);
        let count = entries.len() as isize;
        (1..=count).any(|steps| {
            self.load(desk, &entries[(start + step * steps).rem_euclid(count) as usize])
        });
    }

    fn load(&mut self, desk: &mut Desk, entry: &Entry) -> bool {
        match self.library.load_over(entry, &desk.edits.settings()) {
            Ok(preset) => {
                desk.edits.load(&preset.settings);
                self.adopt(entry.clone(), preset.settings);
            }
            Err(error) => self.dialog = Some(Dialog::Message(error.to_string())),
        }
        self.current.as_ref().is_some_and(|(current, _)| current == entry)
    }

    fn adopt(&mut self, entry: Entry, settings: Settings) {
        self.session.view().preset.clone_from(&entry.name);
        self.current = Some((entry, settings));
    }

    fn save(&mut self, name: String, settings: Settings, overwrite: bool) {
        self.dialog = match self.library.save(&name, &settings, overwrite) {
            Ok(entry) => {
                self.adopt(entry, settings);
                None
            }
            Err(error) if error.is_exists() => Some(Dialog::Overwrite { name }),
            Err(error) => Some(Dialog::Message(error.to_string())),
        };
    }

    pub fn dialog(&mut self, desk: &mut Desk) {
        let Some(dialog) = self.dialog.take() else {
            return;
        };
        let size = match dialog {
            Dialog::Browser { .. } => browser::SIZE,
            _ => vec2(self.bar.width() - 12.0, 132.0),
        };
        let (card, is_dismissed) = desk.popup(
            Rect::from_center_size(self.bar.center(), vec2(size.x + 12.0, self.bar.height())),
            size,
        );
        let [words, buttons] = rows(card.shrink(8.0), [84.0, 26.0], 6.0);
        let [_, no, yes] = columns(buttons, [2.0, 1.0, 1.0], 6.0);
        let say =
            |desk: &Desk, rect, text: &str, color| desk.words(rect, Align2::LEFT_TOP, text, color);
        match dialog {
            _ if is_dismissed => {}
            Dialog::Browser { category, page } => self.browser(desk, card, category, page),
            Dialog::Message(text) => {
                say(desk, words, &text, theme::ALARM);
                self.dialog =
                    (!desk.button(yes, "OK", "OK", "").clicked()).then_some(Dialog::Message(text));
            }
            _ if desk.button(no, "Cancel", "Cancel", "").clicked() => {}
            Dialog::Save { mut name } => {
                let [field, place] = rows(words, [28.0, 46.0], 10.0);
                let folder =
                    self.library.folder().map(|folder| format!("It goes in {}", folder.display()));
                say(desk, place, &folder.unwrap_or_default(), theme::FAINT);
                let is_entered =
                    desk.field(field, Canvas::id("name"), "Preset name", &mut name).lost_focus()
                        && desk.canvas.ui.input(|input| input.key_pressed(Key::Enter));
                match desk.button(yes, "Save", "Save", "").clicked() || is_entered {
                    true => self.save(name, desk.settings, false),
                    false => self.dialog = Some(Dialog::Save { name }),
                }
            }
            Dialog::Overwrite { name } => {
                say(
                    desk,
                    words,
                    &format!("You already have a preset called “{name}”. Replace it?"),
                    theme::TEXT,
                );
                match desk.button(yes, "Replace", "Replace", "").clicked() {
                    true => self.save(name, desk.settings, true),
                    false => self.dialog = Some(Dialog::Overwrite { name }),
                }
            }
        }
    }
}
