//! The command line.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use lexopt::prelude::*;
use westfold_common::tuning::Part;

use crate::midi::Channels;

pub enum Request {
    List,
    Render(Job),
}

pub struct Job {
    pub input: PathBuf,
    pub output: PathBuf,
    /// A name or a file.
    pub preset: Option<PathBuf>,
    /// Each is `Name=value`.
    pub settings: Vec<String>,
    pub tuning: Vec<(Part, PathBuf)>,
    pub channels: Option<Channels>,
    pub peak_db: Option<f32>,
}

impl Job {
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        let tuning = self.tuning.iter().map(|(_, path)| path);
        [&self.input].into_iter().chain(&self.preset).chain(tuning).map(PathBuf::as_path)
    }
}

pub fn parse() -> Result<Request> {
    let (mut input, mut output, mut preset) = (None, None, None);
    let (mut settings, mut tuning) = (Vec::new(), Vec::new());
    let (mut channels, mut peak_db) = (None, None);
    let mut parser = lexopt::Parser::from_env();
    while let Some(arg) = parser.next()? {
        match arg {
            Long("list") => return Ok(Request::List),
            Short('o') | Long("output") => output = Some(parser.value()?.into()),
            Long("preset") => preset = Some(parser.value()?.into()),
            Long("set") => settings.push(parser.value()?.string()?),
            Long("scale") => tuning.push((Part::Scale, parser.value()?.into())),
            Long("keymap") => tuning.push((Part::Map, parser.value()?.into())),
            Long("channels") => channels = Some(parser.value()?.string()?.parse()?),
            Long("peak") => peak_db = Some(read_peak_db(&parser.value()?.string()?)?),
            Value(path) if input.is_none() => input = Some(path.into()),
            _ => return Err(arg.unexpected().into()),
        }
    }
    let input = input.context("name an audio or MIDI file: cargo xtask render INPUT -o OUT.wav")?;
    let output = output.context("name the file to write, with -o OUT.wav")?;
    Ok(Request::Render(Job { input, output, preset, settings, tuning, channels, peak_db }))
}

fn read_peak_db(text: &str) -> Result<f32> {
    let plain = text.to_lowercase().replace('−', "-").replace(',', ".");
    let db = plain.trim().trim_end_matches("fs").trim_end_matches("db").trim().parse().ok();
    let db = db.filter(|db| (-120.0..=0.0).contains(db));
    db.with_context(|| format!("--peak takes a level from -120 to 0 dBFS, and not {text:?}"))
}
