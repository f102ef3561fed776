//! What scales and maps share: comments after `!`, and one value at the start of each other line.

use std::fmt;

use crate::text::quoted;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// From 1.
    number: usize,
    pub text: &'a str,
}

/// What is wrong, and where.
pub struct Fault {
    line: usize,
    what: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "line {}, {}", self.line, self.what)
    }
}

impl Fault {
    /// The file has stopped short of `wanted`.
    pub fn at_end(text: &str, wanted: &str) -> Self {
        Self { line: text.lines().count().max(1), what: format!("the file ends before {wanted}") }
    }
}

/// Every line but the comments, trimmed. Some may be empty.
pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    // DOS editors end a file with Ctrl+Z.
    let trimmed = text.lines().map(|text| text.trim().trim_end_matches('\u{1a}'));
    let numbered = (1..).zip(trimmed).map(|(number, text)| Line { number, text });
    numbered.filter(|line| !line.text.starts_with('!'))
}

impl<'a> Line<'a> {
    pub fn fault(&self, what: &str) -> Fault {
        Fault { line: self.number, what: format!("{}: {what}", quoted(self.text)) }
    }

    /// The line without its comment.
    pub fn value(&self) -> &'a str {
        self.text.split('!').next().unwrap_or_default().trim_end()
    }

    /// The number that the line starts with, if only words follow it.
    pub fn number(&self) -> Option<Number<'a>> {
        Number::split(self.value()).filter(Number::is_complete)
    }

    pub fn integer(&self) -> Option<i32> {
        let whole = |value: &f64| f64::from(*value as i32) == *value;
        self.number().map(|number| number.value).filter(whole).map(|value| value as i32)
    }
}

/// A number at the start of some text.
pub struct Number<'a> {
    pub value: f64,
    pub has_point: bool,
    pub rest: &'a str,
}

impl<'a> Number<'a> {
    pub fn split(text: &'a str) -> Option<Self> {
        let (sign, text) = match text.strip_prefix(['-', '−']) {
            Some(text) => (-1.0, text.trim_start()),
            None => (1.0, text.strip_prefix('+').unwrap_or(text)),
        };
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let digits = &text[..text.len() - rest.len()];
        let value = digits.parse::<f64>().ok().filter(|value| value.is_finite())?;
        Some(Self { value: sign * value, has_point: digits.contains('.'), rest })
    }

    /// Whether the rest can be ignored. In `701,955`, `7 \ 12` and `1.2e3` it is part of the number.
    pub fn is_complete(&self) -> bool {
        let mut attached = self.rest.chars().take_while(|c| !c.is_whitespace());
        let operand =
            self.rest.trim_start().strip_prefix([':', '÷', '\\', '⁄', '∕', '*', '×', '^']);
        !attached.any(|c| c.is_ascii_digit() || c == '/') && !operand.is_some_and(starts_with_digit)
    }

    /// Whether more digits follow a space, as in `1 200.0`.
    pub fn is_spaced(&self) -> bool {
        !self.has_point && starts_with_digit(self.rest)
    }

    /// The word after it, in lower case.
    pub fn unit(&self) -> String {
        let is_letter = |c: &char| c.is_alphabetic() || *c == '¢';
        String::from_iter(self.rest.trim_start().chars().take_while(is_letter)).to_lowercase()
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.trim_start().starts_with(|c: char| c.is_ascii_digit())
}
