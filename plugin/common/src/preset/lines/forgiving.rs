//! Reads what people type in place of TOML: values in any quotes or none, and `:` for `=`.

use super::{Line, fault, strict};
use crate::preset::error::Cause;
use crate::text::quoted;

const QUOTES: [char; 9] = ['"', '\'', '“', '”', '„', '‘', '’', '«', '»'];
const TRIPLE_QUOTES: [&str; 2] = ["\"\"\"", "'''"];
const COMMENT_MARKS: [&str; 3] = ["#", "//", ";"];

pub fn split(text: &str) -> Vec<Result<Line, Cause>> {
    let (mut rest, mut lines) = (text.lines().map(str::trim).zip(1..), Vec::new());
    while let Some((line, number)) = rest.next() {
        if line.is_empty() || COMMENT_MARKS.iter().any(|mark| line.starts_with(mark)) {
            continue;
        }
        let following = rest.by_ref().map(|(line, _)| line);
        lines.push(read(number, line, following));
    }
    lines
}

/// Takes from `following` only the lines that the value runs on over.
fn read<'a>(
    number: usize,
    line: &str,
    following: impl Iterator<Item = &'a str>,
) -> Result<Line, Cause> {
    let refuse = |text: &str, why: &str| fault(number, &format!("{} {why}", quoted(text)));
    let (key, start) = line.split_once(['=', ':']).ok_or_else(|| match line.starts_with('[') {
        true => refuse(line, "is a heading, and a preset has none"),
        false => refuse(line, "has no = between a name and a value"),
    })?;
    let key = key.trim().trim_matches(QUOTES).to_owned();
    let typed = whole_value(start.trim(), following).map_err(|why| refuse(start.trim(), why))?;
    if let Some(line) = as_toml(&typed) {
        return Ok(Line { number, key, ..line });
    }
    let value = unquoted(&typed).map_err(|why| refuse(&typed, why))?.trim().to_owned();
    // In bare text, such as `C# minor` or a web address, what looks like a comment may not be one.
    let toml = toml_string(if typed.starts_with(QUOTES) { &value } else { &typed });
    Ok(Line { number, key, value, toml_number: None, toml, members: None })
}

/// Three quotes start a text, and a bracket a list, that can run over several lines.
fn whole_value<'a>(
    start: &str,
    mut following: impl Iterator<Item = &'a str>,
) -> Result<String, &'static str> {
    let mut value = start.to_owned();
    if let Some(quotes) = TRIPLE_QUOTES.into_iter().find(|quotes| start.starts_with(quotes)) {
        let mut is_closed = start[quotes.len()..].contains(quotes);
        while !is_closed {
            let line = following.next().ok_or("has no closing quotes")?;
            value.extend(["\n", line]);
            is_closed = line.contains(quotes);
        }
    } else if start.starts_with('[') && !start.contains(']') {
        for line in following {
            value.extend(["\n", line]);
            if line.split('#').any(|part| part.trim_end().ends_with(']')) {
                break;
            }
        }
        // Otherwise the lines that were taken may be settings.
        as_toml(&value).ok_or("starts a list that is not closed, or is not valid TOML")?;
    }
    Ok(value)
}

fn as_toml(value: &str) -> Option<Line> {
    let [line] = strict::split(&format!("value = {value}"))?.try_into().ok()?;
    Some(line)
}

fn toml_string(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.to_string(),
    });
    format!("\"{}\"", String::from_iter(escaped))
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
