//! Saving, renaming and deleting. In every dialog Enter confirms and Escape cancels.

use egui::{Align2, Rect, vec2};
use westfold_common::preset::Entry;

use super::{Presets, paint, take_enter};
use crate::canvas::{Canvas, columns, rows};
use crate::theme;
use crate::widgets::UiContext;

const NAME: &str = "Preset name";
const CATEGORY: &str = "Preset category";

pub enum Dialog {
    Save(Form),
    Overwrite(Form),
    Rename(Entry, Form),
    Delete(Entry),
    Message(String),
}

pub struct Form {
    name: String,
    subfolder: String,
    /// Why the last try failed.
    fault: Option<String>,
}

impl Dialog {
    pub fn save(name: String, subfolder: String) -> Self {
        Self::Save(Form { name, subfolder, fault: None })
    }

    pub fn rename(entry: Entry) -> Self {
        let (name, subfolder) =
            (Entry::name_in(entry.key()).to_owned(), entry.subfolder().to_owned());
        Self::Rename(entry, Form { name, subfolder, fault: None })
    }
}

impl Presets {
    pub(super) fn ask(&mut self, context: &mut UiContext, dialog: Dialog) {
        take_enter(context);
        if let Dialog::Save(form) | Dialog::Rename(_, form) = &dialog {
            context.focus_field(Canvas::id(NAME), &form.name);
        }
        self.dialog = Some(dialog);
    }

    pub(super) fn show_dialog(&mut self, context: &mut UiContext, mut dialog: Dialog) {
        let (title, verb, height) = match dialog {
            Dialog::Save(_) => ("Save this sound", "Save", 122.0),
            Dialog::Rename(..) => ("Rename this preset", "Rename", 122.0),
            Dialog::Overwrite(_) => ("Replace this preset?", "Replace", 50.0),
            Dialog::Delete(_) => ("Delete this preset?", "Delete", 50.0),
            Dialog::Message(_) => ("A preset was skipped", "OK", 84.0),
        };
        let (card, is_dismissed) = self.popup(context, vec2(410.0, height + 82.0));
        let [heading, body, buttons] = rows(card.shrink(8.0), [20.0, height, 26.0], 10.0);
        let [_, no, yes] = columns(buttons, [2.0, 1.0, 1.0], 6.0);
        context.canvas.text_in(heading, Align2::LEFT_CENTER, title, theme::HERO, theme::TEXT);

        let say = |context: &UiContext, text: &str, color| {
            context.words(body, Align2::LEFT_TOP, text, color)
        };
        match &mut dialog {
            Dialog::Save(form) | Dialog::Rename(_, form) => self.form(context, body, form),
            Dialog::Overwrite(form) => {
                let text = format!("You already have a preset called “{}”.", form.name.trim());
                say(context, &text, theme::LABEL);
            }
            Dialog::Delete(entry) => {
                let text = format!("“{}” will be deleted. This cannot be undone.", entry.name);
                say(context, &text, theme::LABEL);
            }
            Dialog::Message(text) => say(context, text, theme::ALARM),
        }
        let can_cancel = !matches!(dialog, Dialog::Message(_));
        let is_cancelled = can_cancel && context.button(no, "Cancel", "Cancel", "").clicked();
        // A held Enter clicks a focused button again and again, so only a new press counts.
        let is_enter_down = context.canvas.ui.input(|input| input.key_pressed(egui::Key::Enter));
        let is_clicked = context.button(yes, verb, verb, "").clicked() && !is_enter_down;
        let destroys = matches!(dialog, Dialog::Overwrite(_) | Dialog::Delete(_));
        context.canvas.outline(yes, 5.0, if destroys { theme::ALARM } else { theme::SOUND });
        let is_confirmed = take_enter(context) || is_clicked;

        let next = match (is_dismissed || is_cancelled, is_confirmed) {
            (true, _) => None,
            (false, true) => self.confirm(context, dialog),
            (false, false) => {
                self.dialog = Some(dialog);
                return;
            }
        };
        match next {
            Some(next) => self.ask(context, next),
            None => self.browser.resume(context, &self.library),
        }
    }

    fn form(&self, context: &mut UiContext, rect: Rect, form: &mut Form) {
        let [name, category, note] = rows(rect, [28.0, 28.0, 50.0], 8.0);
        let [name, category] = [(name, "Name"), (category, "Category")].map(|(row, label)| {
            paint::name(&context.canvas, row, Align2::LEFT_CENTER, label, theme::LABEL);
            row.with_min_x(row.left() + 66.0)
        });
        let [category, previous, next] = columns(category, [264.0, 28.0, 28.0], 4.0);
        let is_changed = paint::field(context, name, NAME, "", &mut form.name).changed()
            | paint::field(context, category, CATEGORY, "None", &mut form.subfolder).changed();
        if is_changed {
            form.fault = None;
        }
        for (rect, label, step) in [(previous, "Previous category", -1), (next, "Next category", 1)]
        {
            if context.arrow(rect, label, step) {
                form.subfolder = self.subfolder_beside(&form.subfolder, step);
                // An Enter that pressed this button must not confirm as well.
                take_enter(context);
            }
        }
        let hint = "Pick a category, or type a new one to make a subfolder.";
        let color = if form.fault.is_some() { theme::ALARM } else { theme::FAINT };
        context.words(note, Align2::LEFT_TOP, form.fault.as_deref().unwrap_or(hint), color);
    }

    fn subfolder_beside(&self, subfolder: &str, step: isize) -> String {
        // The factory's entries come first, and give the choice of no subfolder.
        let mut all: Vec<_> = self.library.entries().iter().map(Entry::subfolder).collect();
        all.dedup();
        let place = all.iter().position(|each| *each == subfolder).unwrap_or(0);
        all[(place as isize + step).rem_euclid(all.len() as isize) as usize].to_owned()
    }

    /// Returns the dialog that follows, if there is one.
    fn confirm(&mut self, context: &UiContext, dialog: Dialog) -> Option<Dialog> {
        let overwrite = matches!(dialog, Dialog::Overwrite(_));
        match dialog {
            Dialog::Save(form) | Dialog::Overwrite(form) => {
                match self.library.save_in(
                    &form.subfolder,
                    &form.name,
                    &context.settings,
                    overwrite,
                ) {
                    Ok(entry) => self.adopt(entry, context.settings),
                    Err(error) if error.is_exists() => return Some(Dialog::Overwrite(form)),
                    Err(error) => {
                        return Some(Dialog::Save(Form { fault: Some(error.to_string()), ..form }));
                    }
                }
            }
            Dialog::Rename(old, form) => {
                match self.library.rename(&old, &form.subfolder, &form.name) {
                    Ok(new) => {
                        if self.current.entry.as_ref().map(Entry::key) == Some(old.key()) {
                            self.adopt(new.clone(), self.current.sound);
                        }
                        (self.browser.chosen, self.browser.fault) = (Some(new), None);
                    }
                    Err(error) => {
                        let form = Form { fault: Some(error.to_string()), ..form };
                        return Some(Dialog::Rename(old, form));
                    }
                }
            }
            Dialog::Delete(entry) => {
                self.browser.fault =
                    self.library.delete(&entry).err().map(|error| error.to_string());
                if self.browser.fault.is_none() {
                    self.browser.chosen = None;
                    // The sound plays on under its name, but is no longer saved anywhere.
                    if self.current.entry.take_if(|each| each.key() == entry.key()).is_some() {
                        self.current.sound = self.session.product.defaults();
                    }
                }
            }
            Dialog::Message(_) => {}
        }
        None
    }
}
