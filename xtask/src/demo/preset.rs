//! Reads a factory preset as words to type into a host, so that xtask need not build the plugins'
//! own code.

use std::fs;

use anyhow::{Context, Result};
use toml::{Table, Value};

const NOT_PARAMETERS: [&str; 4] = ["format", "plugin", "category", "description"];

/// Each parameter's id, and its value as text.
pub fn read(folder: &str, name: &str) -> Result<Vec<(String, String)>> {
    let file = format!("assets/presets/{folder}/{name}.toml");
    let text = fs::read_to_string(&file).with_context(|| format!("could not read {file}"))?;
    let mut table: Table = text.parse().context(file)?;
    table.retain(|key, _| !NOT_PARAMETERS.contains(&key));
    let typed = |(id, value)| match value {
        Value::String(text) => (id, text),
        other => (id, other.to_string()),
    };
    Ok(table.into_iter().map(typed).collect())
}
