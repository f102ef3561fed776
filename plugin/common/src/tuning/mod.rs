//! Microtuning: Scala's scales (`.scl`) and keyboard maps (`.kbm`), as specified at
//! <https://www.huygens-fokker.org/scala/scl_format.html> and in Scala's help, under Mappings.

mod line;
mod map;
mod scale;
mod tuner;

pub use tuner::{Tuner, TuningReader};

use std::fmt;
use std::path::Path;

use crate::text::{self, Unreadable, quoted};
use line::Fault;
use map::Map;
use scale::Scale;

/// Which half of a tuning a file gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The intervals.
    Scale,
    /// Which key plays which of them, and the frequency of one key.
    Map,
}

impl Part {
    pub const ALL: [Self; 2] = [Self::Scale, Self::Map];

    /// By the extension. Ableton's `.ascl` is a `.scl` with more in its comments.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "scl" | "ascl" => Some(Self::Scale),
            "kbm" => Some(Self::Map),
            _ => None,
        }
    }
}

/// A scale or a map that has been read without fault.
#[derive(Clone, Debug)]
pub struct File {
    name: String,
    text: String,
    contents: Contents,
}

#[derive(Clone, Debug)]
enum Contents {
    Scale(Scale),
    Map(Map),
}

impl File {
    pub fn open(part: Part, path: &Path) -> Result<Self, Error> {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let text = text::read(path).map_err(|cause| Error::new(&name, cause))?;
        Self::parse(part, &name, &text)
    }

    /// Lines end in `\n`.
    pub fn parse(part: Part, name: &str, text: &str) -> Result<Self, Error> {
        if text.chars().count() > text::LARGEST_BYTES {
            return Err(Error::new(name, Unreadable::TooLarge));
        }
        let contents = match part {
            Part::Scale => Scale::parse(text).map(Contents::Scale),
            Part::Map => Map::parse(text).map(Contents::Map),
        };
        let contents = contents.map_err(|fault: Fault| Error::new(name, fault))?;
        Ok(Self { name: name.chars().take(255).collect(), text: text.to_owned(), contents })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn part(&self) -> Part {
        match self.contents {
            Contents::Scale(_) => Part::Scale,
            Contents::Map(_) => Part::Map,
        }
    }

    /// What it holds, in a few words.
    pub fn summary(&self) -> String {
        match &self.contents {
            Contents::Scale(scale) => scale.summary(),
            Contents::Map(map) => map.summary(),
        }
    }
}

/// Why a file was refused, in words for the user.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Error {
    pub fn new(name: &str, cause: impl fmt::Display) -> Self {
        Self(format!("Could not load {}: {cause}.", quoted(name)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
