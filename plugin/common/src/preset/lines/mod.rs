//! Splits a preset into keys and values: with the TOML parser if it is valid TOML, and otherwise
//! line by line, as people type it.

mod forgiving;
mod strict;

use super::error::Cause;

/// A key and its value, which may run on over further lines.
pub struct Line {
    /// Of the key, from 1.
    pub number: usize,
    pub key: String,
    /// Without its quotes and its comment.
    pub value: String,
    /// Its value as a TOML number, which may be spelled in ways that only TOML has.
    pub toml_number: Option<f64>,
    /// Its value as valid TOML, to be written after `key = `.
    pub toml: String,
    /// The keys directly inside it, if it is a table or a list of tables.
    pub members: Option<Vec<Line>>,
}

impl Line {
    pub fn fault(&self, why: &str) -> Cause {
        fault(self.number, why)
    }
}

fn fault(number: usize, why: &str) -> Cause {
    Cause::Invalid(format!("on line {number}, {}", why.trim_end_matches('.')))
}

/// In the file's order. A line that cannot be read does not hide those after it.
pub fn split(text: &str) -> Vec<Result<Line, Cause>> {
    match strict::split(text) {
        Some(lines) => lines.into_iter().map(Ok).collect(),
        None => forgiving::split(text),
    }
}
