//! The preset bar, and which preset is in use.

mod browser;
mod descriptions;
mod dialog;
mod list;
mod listing;
mod paint;

use std::sync::Arc;

use egui::{Event, Key, Rect, Vec2, vec2};
use westfold_common::Session;
use westfold_common::preset::{Entry, Error, Library, sound_over};
use westfold_dsp::Settings;

use self::browser::Browser;
use self::dialog::Dialog;
use crate::canvas::columns;
use crate::widgets::UiContext;

/// The preset that the session names.
struct Current {
    key: String,
    /// Init has none, and nor has a preset whose file has gone.
    entry: Option<Entry>,
    /// To tell when it has been edited.
    sound: Settings,
}

pub struct Presets {
    session: Arc<Session>,
    library: Library,
    current: Current,
    browser: Browser,
    /// As of the last frame.
    was_browser_open: bool,
    /// Takes the browser's place for as long as it is open.
    dialog: Option<Dialog>,
    bar: Rect,
}

impl Presets {
    pub fn new(session: Arc<Session>, library: Library) -> Self {
        let sound = session.product.defaults();
        let current = Current { key: String::new(), entry: None, sound };
        let browser = Browser::default();
        Self {
            session,
            library,
            current,
            browser,
            was_browser_open: false,
            dialog: None,
            bar: Rect::NOTHING,
        }
    }

    pub fn has_dialog(&self) -> bool {
        self.dialog.is_some() || self.browser.is_open
    }

    /// A host or an undo may change the session's preset at any time.
    fn follow_session(&mut self, context: &mut UiContext) {
        let key = self.session.view().preset.clone();
        if key != self.current.key {
            let entry = self.library.find(&key, &context.edits.settings()).cloned();
            let preset = entry.as_ref().and_then(|entry| self.library.load(entry).ok());
            let sound = preset.map_or(self.session.product.defaults(), |preset| preset.settings);
            self.current = Current { key, entry, sound };
        }
    }

    pub fn bar(&mut self, context: &mut UiContext, rect: Rect) {
        self.follow_session(context);
        if self.was_browser_open != self.browser.is_open {
            self.was_browser_open = self.browser.is_open;
            context.edits.end_browse();
        }
        self.bar = rect;
        let product = self.session.product;
        let [previous, browse, next, init, save] =
            columns(rect, [28.0, 250.0, 28.0, 48.0, 52.0], 4.0);
        let name = Entry::name_in(&self.current.key).to_owned();
        let is_edited =
            sound_over(product, &self.current.sound, &context.settings) != context.settings;
        let title = format!(
            "{}{}",
            if name.is_empty() { "Init" } else { &name },
            if is_edited { " *" } else { "" }
        );
        let title = paint::shortened(&context.canvas, &title, browse.width() - 14.0);

        for (rect, label, step) in [(previous, "Previous preset", -1), (next, "Next preset", 1)] {
            if context.arrow(rect, label, step) {
                self.step(context, step);
            }
        }
        if context.button(browse, "Browse presets", &title, "Browse the presets.").clicked() {
            take_enter(context);
            self.library.rescan();
            self.browser.open(context, &self.library, self.current.entry.clone());
        }
        if context.button(init, "Init", "Init", "Go back to the default sound.").clicked() {
            context.edits.load(&sound_over(product, &product.defaults(), &context.settings));
            self.session.view().preset.clear();
        }
        if context
            .button(save, "Save preset", "Save", "Save this sound as a preset of your own.")
            .clicked()
        {
            context.edits.end_browse();
            let subfolder = self.current.entry.as_ref().map_or("", Entry::subfolder);
            let dialog = Dialog::save(name, subfolder.to_owned());
            self.ask(context, dialog);
        }
    }

    /// Goes to the next preset that loads, and reports the first on the way that does not.
    fn step(&mut self, context: &mut UiContext, step: isize) {
        let (entries, current) = (self.library.entries(), self.current.entry.as_ref());
        let place = entries.iter().position(|entry| Some(entry.key()) == current.map(Entry::key));
        let start = place.map_or(if step > 0 { -1 } else { 0 }, |place| place as isize);
        let count = entries.len() as isize;
        for steps in 1..=count {
            let place = (start + step * steps).rem_euclid(count) as usize;
            match self.load(context, self.library.entries()[place].clone()) {
                Ok(()) => return,
                Err(_) if self.dialog.is_some() => {}
                Err(error) => self.ask(context, Dialog::Message(error.to_string())),
            }
        }
    }

    fn load(&mut self, context: &mut UiContext, entry: Entry) -> Result<(), Error> {
        let preset = self.library.load_over(&entry, &context.edits.settings())?;
        context.edits.audition(&preset.settings);
        self.adopt(entry, preset.settings);
        Ok(())
    }

    fn adopt(&mut self, entry: Entry, sound: Settings) {
        let key = entry.key().to_owned();
        self.session.view().preset.clone_from(&key);
        self.current = Current { key, entry: Some(entry), sound };
    }

    /// Draws the browser or a dialog, if one is open.
    pub fn dialog(&mut self, context: &mut UiContext) {
        match self.dialog.take() {
            Some(dialog) => self.show_dialog(context, dialog),
            None if self.browser.is_open => self.show_browser(context),
            None => {}
        }
    }

    /// A card under the bar, and whether it has been dismissed.
    fn popup(&self, context: &mut UiContext, size: Vec2) -> (Rect, bool) {
        let anchor = vec2(size.x + 12.0, self.bar.height());
        context.popup(Rect::from_center_size(self.bar.center(), anchor), size)
    }
}

/// Whether Enter has just gone down. One press answers one question, however long it is held.
fn take_enter(context: &UiContext) -> bool {
    context.canvas.ui.input_mut(|input| {
        let is_enter = |event: &mut Event| matches!(event, Event::Key { key: Key::Enter, .. });
        let taken: Vec<_> = input.events.extract_if(.., is_enter).collect();
        taken.iter().any(|event| matches!(event, Event::Key { pressed: true, repeat: false, .. }))
    })
}
