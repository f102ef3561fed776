//! Writes results into `docs/` and the README.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// From the workspace's root.
pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(relative)
}

pub fn save_plot(name: &str, svg: &str) -> Result<()> {
    fs::create_dir_all(path("docs/plots"))?;
    let file = format!("docs/plots/{name}.svg");
    println!("  {file}");
    save(&file, svg)
}

pub fn save(file: &str, text: &str) -> Result<()> {
    fs::write(path(file), text).with_context(|| format!("could not write {file}"))
}

/// Prints `text`, and makes it the section `name` of the page of measurements.
pub fn save_section(name: &str, text: &str) -> Result<()> {
    println!("{text}");
    save_between_markers("docs/measurements.md", name, text)
}

/// Makes `text` the README's headline figure `name`.
pub fn save_headline(name: &str, text: &str) -> Result<()> {
    save_between_markers("README.md", name, text)
}

/// Puts `text` between `<!-- name -->` and `<!-- end -->` in `file`.
fn save_between_markers(file: &str, name: &str, text: &str) -> Result<()> {
    let page = fs::read_to_string(path(file)).with_context(|| format!("could not read {file}"))?;
    let page = replace(&page, name, text);
    let page = page.with_context(|| format!("{file} has no markers for {name}"))?;
    save(file, &page)
}

fn replace(page: &str, name: &str, text: &str) -> Option<String> {
    let (start, end) = (format!("<!-- {name} -->"), "<!-- end -->");
    let (before, rest) = page.split_once(&start)?;
    let (_, after) = rest.split_once(end)?;
    Some(format!("{before}{start}\n\n{text}\n{end}{after}"))
}

/// In the heading and in each row, ` | ` parts the cells.
pub fn table(heading: &str, rows: &[String]) -> String {
    let rule = "---|".repeat(heading.split('|').count());
    let rows: String = rows.iter().map(|row| format!("| {row} |\n")).collect();
    format!("| {heading} |\n|{rule}\n{rows}")
}

/// With a true minus sign, and none on a zero.
pub fn signed(value: f64, decimals: usize) -> String {
    let size = format!("{:.decimals$}", value.abs());
    let is_zero = size.chars().all(|digit| matches!(digit, '0' | '.'));
    if value < 0.0 && !is_zero { format!("−{size}") } else { size }
}

/// A budget's cell, which says so when it is missed.
pub fn budget(value: f64, limit: f64, text: &str) -> String {
    let verdict = if value <= limit { "" } else { " **missed**" };
    format!("{text}{verdict}")
}

#[cfg(test)]
mod tests {
    use super::replace;

    #[test]
    fn only_the_marked_section_changes() {
        let page = "a<!-- x -->old<!-- end -->b<!-- y -->old<!-- end -->";
        let wanted = "a<!-- x -->\n\nnew\n<!-- end -->b<!-- y -->old<!-- end -->";
        assert_eq!(replace(page, "x", "new").unwrap(), wanted);
        assert_eq!(replace(page, "z", "new"), None);
    }
}
