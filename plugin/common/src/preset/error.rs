//! Why a preset could not be loaded or saved, in words for the user.

use std::{fmt, io};

use crate::Product;

#[derive(Debug)]
pub struct Error {
    action: &'static str,
    file: String,
    cause: Cause,
}

#[derive(Debug)]
pub(super) enum Cause {
    Io(io::Error),
    TooLarge,
    NotText,
    Empty,
    Newer(i64),
    OtherPlugin(Product),
    /// What is wrong with the contents or the name.
    Invalid(String),
    Exists,
    NoFolder,
}

impl Error {
    /// Whether saving stopped only because the name is taken.
    pub fn is_exists(&self) -> bool {
        matches!(self.cause, Cause::Exists)
    }
}

impl Cause {
    pub fn during(self, action: &'static str, file: &str) -> Error {
        Error { action, file: quoted(file), cause: self }
    }
}

/// Quotes the user's text, kept to one short line.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(LONGEST).map(visible).collect();
    let more = text.chars().nth(LONGEST).map_or("", |_| "…");
    format!("\"{start}{more}\"")
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Could not {} {}: {}.", self.action, self.file, self.cause)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::TooLarge => f.write_str("it is over 1 MB"),
            Self::NotText => f.write_str("it is not UTF-8 or UTF-16 text"),
            Self::Empty => f.write_str("it is empty"),
            Self::Newer(format) => write!(f, "its format, {format}, needs a newer Westfold"),
            Self::OtherPlugin(product) => write!(f, "it is a preset for {}", product.name()),
            Self::Invalid(what) => f.write_str(what),
            Self::Exists => f.write_str("a preset of that name already exists"),
            Self::NoFolder => f.write_str("this account has no data folder"),
        }
    }
}

impl std::error::Error for Error {}
