//! What belongs to the player and not to the sound: how MIDI is read, and the tuning.

mod chooser;
mod disk;

use std::time::Duration;

use egui::{Align2, Rect, Vec2, pos2, remap, vec2};
use westfold_common::Session;
use westfold_common::tuning::{Error, Part};
use westfold_dsp::Tuning;

use crate::canvas::{Canvas, band, columns, rows};
use crate::theme;
use crate::widgets::{Size, UiContext};
use chooser::Chooser;
use disk::{Disk, Found};

const SIZE: Vec2 = vec2(380.0, 366.0);
const HELP: &str = "MPE, controllers and the scale. They stay as they are when the preset changes.";

/// The words for one part of the tuning.
struct Words {
    title: &'static str,
    standard: &'static str,
    about_standard: &'static str,
    extension: &'static str,
}

fn words(part: Part) -> Words {
    match part {
        Part::Scale => Words {
            title: "Scale",
            standard: "Equal temperament",
            about_standard: "12 notes to the octave.",
            extension: ".scl",
        },
        Part::Map => Words {
            title: "Map",
            standard: "Every key in turn",
            about_standard: "Starts on middle C, key 60, at 261.626 Hz.",
            extension: ".kbm",
        },
    }
}

#[derive(Default)]
pub struct Player {
    is_open: bool,
    /// Takes the panel's place while a file is being chosen.
    chooser: Option<Chooser>,
    disk: Disk,
    /// Where the button is.
    anchor: Option<Rect>,
}

impl Player {
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Opens the panel. It names a scale in use, so that a retuned keyboard is never a mystery.
    pub fn button(&mut self, context: &mut UiContext, rect: Rect) {
        let text = {
            let tuner = context.edits.session.tuner();
            match (&tuner.error, Part::ALL.into_iter().find_map(|part| tuner.file(part))) {
                _ if context.edits.session.is_following_master() => {
                    "MIDI and tuning: MTS-ESP master".to_owned()
                }
                (_, Some(file)) => format!("MIDI and tuning: {}", file.name()),
                (Some(_), None) => "MIDI and tuning: a file did not load".to_owned(),
                (None, None) => "MIDI and tuning…".to_owned(),
            }
        };
        self.anchor = Some(rect);
        self.is_open |= context.button(rect, "MIDI and tuning", &text, HELP).clicked();
    }

    /// Call last in each frame. It does nothing in a window without the button.
    pub fn show(&mut self, context: &mut UiContext) {
        let Some(anchor) = self.anchor else {
            return;
        };
        let egui_context = context.canvas.ui.ctx().clone();
        self.take_drops(&egui_context, &context.edits.session);
        self.take_files(&context.edits.session);
        context.accent = theme::SOUND;
        if let Some(chooser) = &mut self.chooser {
            let (card, is_dismissed) = context.popup(anchor, chooser::SIZE);
            if chooser.show(context, card, &mut self.disk) || is_dismissed {
                self.chooser = None;
            }
        } else if self.is_open {
            let (card, is_dismissed) = context.popup(anchor, SIZE);
            // Drawn once more as it closes, so that a value being typed is finished.
            self.panel(context, card.shrink(8.0));
            self.is_open = !is_dismissed;
        }
        if self.disk.is_busy() {
            egui_context.request_repaint_after(Duration::from_millis(10));
        }
    }

    fn take_drops(&mut self, egui_context: &egui::Context, session: &Session) {
        for file in egui_context.input(|input| input.raw.dropped_files.clone()) {
            self.is_open = true;
            let path = file.path();
            match Part::of_path(path) {
                Some(part) => self.disk.open(path.to_owned(), part),
                None => {
                    let name = path.file_name().unwrap_or_default().to_string_lossy();
                    session.tuner().error =
                        Some(Error::new(&name, "it is not a .scl or .kbm file"));
                }
            }
        }
    }

    fn take_files(&mut self, session: &Session) {
        match self.disk.poll() {
            Some(Found::File(file)) => session.tuner().set(file),
            Some(Found::Fault(error)) => session.tuner().error = Some(error),
            Some(Found::Folder(folder)) => {
                session.tuner().folder = Some(folder.path.clone());
                if let Some(chooser) = &mut self.chooser {
                    chooser.enter(folder);
                }
            }
            None => {}
        }
    }

    fn panel(&mut self, context: &mut UiContext, rect: Rect) {
        let [midi_heading, midi, tuning_heading, scale, map, picture, footer] =
            rows(rect, [14.0, 74.0, 14.0, 58.0, 44.0, 54.0, 56.0], 6.0);
        heading(&context.canvas, midi_heading, "MIDI");
        let [switches, knob] = columns(midi, [2.0, 1.0], 12.0);
        let [top, volume] = rows(band(switches, 54.0), [1.0; 2], 6.0);
        let [mpe, mts_esp] = columns(top, [1.0; 2], 6.0);
        context.switch(mpe, "mpe", "MPE");
        context.switch(mts_esp, "mts_esp", "MTS-ESP");
        context.switch(volume, "midi_volume", "MIDI Volume (CC 7 and 11)");
        context.knob(knob, "mod_wheel_cc", "Mod Wheel CC", Size::Small);

        heading(&context.canvas, tuning_heading, "TUNING");
        self.part(context, scale, Part::Scale);
        self.part(context, map, Part::Map);
        let session = context.edits.session.clone();
        let tuning = *session.tuner().tuning();
        octave(&context.canvas, picture, &tuning);

        let [message, standard] = columns(footer, [2.1, 1.0], 8.0);
        let standard = standard.with_min_y(standard.bottom() - 26.0);
        let help = "Go back to twelve equal steps, with A4 at 440 Hz.";
        if context.button(standard, "Standard tuning", "Standard tuning", help).clicked() {
            session.tuner().clear(&Part::ALL);
        }
        let error = session.tuner().error.clone();
        let (text, color) = match error {
            Some(error) => (error.to_string(), theme::ALARM),
            None if session.is_following_master() => (
                "An MTS-ESP master is in charge, in place of this tuning.".to_owned(),
                theme::SOUND,
            ),
            None => ("Saved with the session, not in presets.".to_owned(), theme::FAINT),
        };
        context.words(message.expand2(vec2(0.0, 4.0)), Align2::LEFT_BOTTOM, &text, color);
    }

    fn part(&mut self, context: &mut UiContext, rect: Rect, part: Part) {
        let (session, words) = (context.edits.session.clone(), words(part));
        let file = session.tuner().file(part).map(|file| (file.name().to_owned(), file.summary()));
        let (top, bottom) = rect.split_top_bottom_at_y(rect.top() + 24.0);
        let [label, name, clear] = columns(top, [38.0, 258.0, 56.0], 6.0);
        let at = label.left_center();
        context.canvas.text(at, Align2::LEFT_CENTER, words.title, theme::BODY, theme::LABEL);

        let (text, about) = match &file {
            Some((name, summary)) => (name.as_str(), summary.as_str()),
            None => (words.standard, words.about_standard),
        };
        let (noun, name) =
            (words.title.to_lowercase(), if file.is_some() { name } else { name.union(clear) });
        let help = format!("Choose a Scala {} file.", words.extension);
        if context.button(name, &format!("Choose {noun}"), text, &help).clicked() {
            let folder = session.tuner().folder.clone();
            self.chooser = Some(Chooser::new(context, part, folder, &mut self.disk));
        }
        context.canvas.chevron(name.right_center() - vec2(11.0, 0.0), Vec2::RIGHT, theme::LABEL);
        if file.is_some() && context.button(clear, &format!("Clear {noun}"), "Clear", "").clicked()
        {
            session.tuner().clear(&[part]);
        }
        let place = bottom.with_min_x(name.left() + 2.0).translate(vec2(0.0, 4.0));
        context.words(place, Align2::LEFT_TOP, about, theme::FAINT);
    }
}

fn heading(canvas: &Canvas, rect: Rect, title: &str) {
    canvas.text(rect.left_center(), Align2::LEFT_CENTER, title, theme::HEADING, theme::FAINT);
}

/// The keys that sound in the octave above middle C, against the standard semitones.
fn octave(canvas: &Canvas, rect: Rect, tuning: &Tuning) {
    const NAMES: [&str; 13] = ["C", "", "D", "", "E", "F", "", "G", "", "A", "", "B", "C"];
    const SHOWN: std::ops::RangeInclusive<f32> = 59.5..=72.5;
    canvas.fill(rect, 6.0, theme::WELL);
    let x = |pitch: f32| remap(pitch, SHOWN, rect.shrink(4.0).x_range());
    let (top, base) = (rect.top() + 8.0, rect.bottom() - 18.0);
    for (key, name) in (60_u8..).zip(NAMES) {
        let x = x(key.into());
        canvas.segment(pos2(x, top), pos2(x, base), 1.0, theme::AXIS);
        canvas.text(pos2(x, base + 2.0), Align2::CENTER_TOP, name, theme::SCALE, theme::FAINT);
    }
    let pitches = (0..128).filter_map(|key| Some(tuning.pitch(key)? as f32));
    for x in pitches.filter(|pitch| SHOWN.contains(pitch)).map(x) {
        canvas.segment(pos2(x, top + 8.0), pos2(x, base), 2.0, theme::SOUND);
    }
}
