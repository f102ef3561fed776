//! Splits a preset into keys and values. It reads flat TOML, and what people type in its place.

use toml::{Table, Value};

use super::error::Cause;
use crate::text::quoted;

const QUOTES: [char; 9] = ['"', '\'', '“', '”', '„', '‘', '’', '«', '»'];

pub struct Line {
    /// From 1.
    pub number: usize,
    pub key: String,
    /// Without its quotes and its comment.
    pub value: String,
    /// Its value as a TOML number, which may be spelled in ways that only TOML has.
    pub toml_number: Option<f64>,
}

impl Line {
    pub fn fault(&self, why: &str) -> Cause {
        fault(self.number, why)
    }
}

fn fault(number: usize, why: &str) -> Cause {
    Cause::Invalid(format!("on line {number}, {}", why.trim_end_matches('.')))
}

pub fn split(text: &str) -> Result<Vec<Line>, Cause> {
    let (mut rest, mut lines) = (text.lines().map(str::trim).zip(1..), Vec::new());
    while let Some((line, number)) = rest.next() {
        if line.is_empty() || ["#", "//", ";"].iter().any(|mark| line.starts_with(mark)) {
            continue;
        }
        let (key, value) =
            line.split_once(['=', ':']).ok_or_else(|| match line.starts_with('[') {
                true => {
                    fault(number, &format!("{} is a heading, and a preset has none", quoted(line)))
                }
                false => {
                    fault(number, &format!("{} has no = between a name and a value", quoted(line)))
                }
            })?;
        let mut value = value.trim().to_owned();
        // Three quotes start a text that runs over several lines.
        if let Some(quotes) = ["\"\"\"", "'''"].into_iter().find(|quotes| value.starts_with(quotes))
        {
            let mut is_closed = value[quotes.len()..].contains(quotes);
            while !is_closed && let Some((more, _)) = rest.next() {
                value.extend(["\n", more]);
                is_closed = more.contains(quotes);
            }
        }
        let (value, toml_number) = match format!("value = {value}")
            .parse::<Table>()
            .ok()
            .and_then(|mut table| table.remove("value"))
        {
            Some(Value::String(text)) => (text, None),
            toml => {
                let typed = unquoted(&value)
                    .map_err(|why| fault(number, &format!("{} {why}", quoted(&value))))?;
                (
                    typed.to_owned(),
                    toml.and_then(|toml| {
                        toml.as_float().or(toml.as_integer().map(|whole| whole as f64))
                    }),
                )
            }
        };
        let (key, value) = (key.trim().trim_matches(QUOTES).to_owned(), value.trim().to_owned());
        lines.push(Line { number, key, value, toml_number });
    }
    Ok(lines)
}

/// A value that is not a TOML string: bare, or in any kind of quotes.
fn unquoted(value: &str) -> Result<&str, &'static str> {
    let Some(inner) = value.strip_prefix(QUOTES) else {
        let end = [value.find('#'), value.find("//")].into_iter().flatten().min();
        return Ok(value[..end.unwrap_or(value.len())].trim().trim_end_matches([',', ';']));
    };
    let mut closings = inner.match_indices(QUOTES).peekable();
    closings.peek().ok_or("has no closing quote")?;
    let ends_there = |rest: &str| {
        let rest = rest.trim_start().trim_start_matches([',', ';']).trim_start();
        rest.is_empty() || rest.starts_with('#') || rest.starts_with("//")
    };
    let closing = closings.find(|(place, quote)| ends_there(&inner[place + quote.len()..]));
    closing.map(|(place, _)| &inner[..place]).ok_or("goes on after its closing quote")
}
