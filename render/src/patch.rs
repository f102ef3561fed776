//! Gives the plugin its preset, typed values and tuning.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Error, Result};
use westfold_common::Product;
use westfold_common::preset::{Library, Preset};
use westfold_common::tuning::{File, Tuner};
use westfold_host::Plugin;

use crate::options::Job;

pub fn list() -> io::Result<()> {
    let mut out = io::stdout();
    for (product, input) in Product::ALL.into_iter().zip(["MIDI", "audio"]) {
        writeln!(out, "{}, for {input} files", product.name())?;
        for entry in library(product).entries() {
            writeln!(out, "  {:<28} {}", entry.name, entry.category)?;
        }
    }
    Ok(())
}

pub fn apply(job: &Job, product: Product, plugin: &mut Plugin) -> Result<()> {
    if !job.tuning.is_empty() {
        tune(job, plugin)?;
    }
    if let Some(wanted) = &job.preset {
        let settings = preset(product, wanted)?.settings;
        for parameter in product.parameters() {
            plugin.set_position(&parameter.name, parameter.position(&settings))?;
        }
    }
    for setting in &job.settings {
        let unusable = || format!("could not set {setting:?} in {}", product.name());
        let (name, text) =
            setting.split_once('=').context("write it as Name=value").with_context(unusable)?;
        set(product, name, text, plugin).with_context(unusable)?;
    }
    Ok(())
}

/// Reads `text` as the editor's fields do, which accept more than a host's and say what is wrong.
fn set(product: Product, name: &str, text: &str, plugin: &mut Plugin) -> Result<()> {
    let name = plugin.typed_name(name)?;
    let parameter = product.parameters().iter().find(|parameter| parameter.name == name);
    let position = parameter.context("it cannot be set")?.read(text).map_err(Error::msg)?;
    plugin.set_position(&name, position)
}

fn library(product: Product) -> Library {
    Library::new(product, Library::default_folder(product))
}

fn preset(product: Product, wanted: &Path) -> Result<Preset> {
    if wanted.is_file() {
        return Ok(Preset::open(product, wanted)?);
    }
    let (library, name) = (library(product), wanted.to_string_lossy().to_lowercase());
    // A user's preset comes after the factory's, and wins if they share a name.
    let entry = library.entries().iter().rfind(|entry| entry.name.to_lowercase() == name);
    let entry = entry.with_context(|| {
        format!("{wanted:?} is not a file or a preset of {}; try --list", product.name())
    })?;
    Ok(library.load(entry)?)
}

fn tune(job: &Job, plugin: &mut Plugin) -> Result<()> {
    let mut tuner = Tuner::default();
    for (part, path) in &job.tuning {
        tuner.set(File::open(*part, path)?);
    }
    let fields = tuner.fields();
    plugin.load_fields(&Vec::from_iter(fields.iter().map(|(key, text)| (&**key, &**text))))
}
