//! The third-party notices that go into the zip, gathered from the crates that `Cargo.lock` names.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{DependencyKind, Metadata, MetadataCommand, Package};

use crate::files;
use crate::workspace::PACKAGES;

const INTRODUCTION: &str = "\
Westfold contains the software and the typefaces below. Each text follows the
names of the crates that it belongs to. Their source is at https://crates.io.
";
/// A file whose name holds one of these is a notice. The last two are licences of fonts.
const NOTICE_NAMES: [&str; 7] =
    ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "OFL", "UFL"];

/// The notices for the plugins as they are built for any of `targets`.
pub fn text(targets: &[&str]) -> Result<String> {
    let mut options = vec!["--locked".to_owned()];
    options.extend(targets.iter().map(|target| format!("--filter-platform={target}")));
    let metadata = MetadataCommand::new().other_options(options).exec();
    let metadata = metadata.context("`cargo metadata` failed")?;

    // Many crates share a text, which is then printed once.
    let mut owners_by_text = BTreeMap::<String, BTreeSet<String>>::new();
    for package in linked_crates(&metadata)? {
        for text in texts(package)? {
            owners_by_text.entry(text).or_default().insert(credit(package));
        }
    }
    let mut sections = Vec::from_iter(owners_by_text.into_iter().map(|(text, owners)| {
        format!("\n{}\n{}\n\n{text}\n", "=".repeat(79), Vec::from_iter(owners).join("\n"))
    }));
    sections.sort();
    Ok(INTRODUCTION.to_owned() + &sections.concat())
}

/// Every published crate that the plugins depend on, other than to be built or tested.
fn linked_crates(metadata: &Metadata) -> Result<Vec<&Package>> {
    let graph = metadata.resolve.as_ref().context("Cargo gave no dependency graph")?;
    let plugins = metadata.packages.iter().filter(|it| PACKAGES.contains(&it.name.as_str()));
    let mut waiting = Vec::from_iter(plugins.map(|package| &package.id));
    let mut found = BTreeSet::new();
    while let Some(id) = waiting.pop() {
        if !found.insert(id) {
            continue;
        }
        for dependency in &graph[id].deps {
            if dependency.dep_kinds.iter().any(|it| it.kind == DependencyKind::Normal) {
                waiting.push(&dependency.pkg);
            }
        }
    }
    let packages = found.into_iter().map(|id| &metadata[id]);
    Ok(packages.filter(|package| package.source.is_some()).collect())
}

/// The crate's name, version, licence and authors.
fn credit(package: &Package) -> String {
    let licence = package.license.as_deref().unwrap_or("see below");
    let mut line = format!("{} {} ({licence})", package.name, package.version);
    if !package.authors.is_empty() {
        line += &format!(", by {}", package.authors.join(", "));
    }
    line
}

/// The notices that the crate ships. Some keep their own licence only in their repository, and for
/// those the standard text of each licence that they name stands in.
fn texts(package: &Package) -> Result<Vec<String>> {
    let folder = package.manifest_path.parent().context("a manifest has no folder")?.as_std_path();
    let notices = Vec::from_iter(files::list(folder)?.into_iter().filter(|file| is_notice(file)));
    let mut texts = Vec::new();
    for file in &notices {
        texts.push(String::from_utf8_lossy(&fs::read(file)?).replace('\r', "").trim().to_owned());
    }
    let has_own_licence = notices.iter().any(|file| file.parent() == Some(folder));
    if !has_own_licence && let Some(licence) = &package.license {
        let expression = spdx::Expression::parse_mode(licence, spdx::ParseMode::LAX)
            .map_err(|error| anyhow::anyhow!("the licence of {}: {error}", package.name))?;
        let ids = expression.requirements().filter_map(|it| it.req.license.id());
        texts.extend(ids.map(|id| id.text().trim().to_owned()));
    }
    ensure!(!texts.is_empty(), "{} names no licence, so it cannot be shipped", package.name);
    Ok(texts)
}

fn is_notice(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    let mut words = name.split(|letter: char| !letter.is_alphabetic());
    !name.ends_with(".RS") && words.any(|word| NOTICE_NAMES.contains(&word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_notices_cover_what_is_linked_and_nothing_else() -> Result<()> {
        let text = text(&[crate::package::HOST])?;
        let names = |name: &str| text.lines().any(|line| line.starts_with(&format!("{name} ")));
        for linked in ["nice-plug", "egui", "baseview", "realfft", "damascene-fonts-inter"] {
            assert!(names(linked), "{linked}");
        }
        for other in ["proptest", "symphonia", "zip", "westfold-dsp"] {
            assert!(!names(other), "{other}");
        }
        for words in ["Permission is hereby granted", "Apache License", "SIL OPEN FONT LICENSE"] {
            assert!(text.contains(words), "{words}");
        }
        Ok(())
    }
}
