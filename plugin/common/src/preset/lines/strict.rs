//! Reads valid TOML, whatever its layout.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Line;

/// `None` if `text` is not valid TOML.
pub fn split(text: &str) -> Option<Vec<Line>> {
    let table = DeTable::parse(text).ok()?;
    let line_ends = text.match_indices('\n').map(|(place, _)| place).collect();
    Some(Document { text, line_ends }.lines(table.get_ref()))
}

struct Document<'a> {
    text: &'a str,
    /// Where each `\n` is, in bytes.
    line_ends: Vec<usize>,
}

impl Document<'_> {
    fn lines(&self, table: &DeTable) -> Vec<Line> {
        let mut pairs = Vec::from_iter(table);
        pairs.sort_by_key(|(key, _)| key.span().start);
        let lines = pairs.into_iter().map(|(key, value)| {
            let toml = self.inline(value);
            Line {
                number: 1 + self.line_ends.partition_point(|&end| end < key.span().start),
                key: key.get_ref().to_string(),
                value: value.get_ref().as_str().unwrap_or(&toml).trim().to_owned(),
                toml_number: number(value.get_ref()),
                members: self.members(value.get_ref()),
                toml,
            }
        });
        lines.collect()
    }

    fn members(&self, value: &DeValue) -> Option<Vec<Line>> {
        match value {
            DeValue::Table(table) => Some(self.lines(table)),
            DeValue::Array(items) => {
                let tables = items.iter().filter_map(|item| self.members(item.get_ref()));
                tables.reduce(|mut all, more| {
                    all.extend(more);
                    all
                })
            }
            _ => None,
        }
    }

    /// The value as it was written, but with tables in braces: a heading would capture the keys
    /// that are written after it.
    fn inline(&self, value: &Spanned<DeValue>) -> String {
        match value.get_ref() {
            DeValue::Table(table) => {
                let pairs = table.iter().map(|(key, value)| {
                    format!("{} = {}", &self.text[key.span()], self.inline(value))
                });
                format!("{{ {} }}", Vec::from_iter(pairs).join(", "))
            }
            DeValue::Array(items) if items.iter().any(|item| item.get_ref().is_table()) => {
                let items = items.iter().map(|item| self.inline(item));
                format!("[{}]", Vec::from_iter(items).join(", "))
            }
            _ => self.text[value.span()].to_owned(),
        }
    }
}

fn number(value: &DeValue) -> Option<f64> {
    match value {
        DeValue::Float(float) => float.as_str().parse().ok(),
        DeValue::Integer(whole) => {
            i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|whole| whole as f64)
        }
        _ => None,
    }
}
