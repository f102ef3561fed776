//! Why a preset could not be loaded or saved, in words for the user.

use std::{fmt, io};

use crate::Product;
use crate::text::{Unreadable, quoted};

#[derive(Debug)]
pub struct Error {
    action: &'static str,
    file: String,
    cause: Cause,
}

#[derive(Debug)]
pub(crate) enum Cause {
    Io(io::Error),
    Unreadable(Unreadable),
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

impl From<Unreadable> for Cause {
    fn from(fault: Unreadable) -> Self {
        Self::Unreadable(fault)
    }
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
            Self::Unreadable(fault) => fault.fmt(f),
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
