//! Gives the plugin its preset, typed values and tuning.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use serde_json::{Value, json};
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
    tune(job, plugin)?;
    if let Some(wanted) = &job.preset {
        let settings = preset(product, wanted)?.settings;
        for parameter in product.parameters() {
            let value = plugin.param(&parameter.name)?.at(parameter.position(&settings));
            plugin.set_value(&parameter.name, value)?;
        }
    }
    for setting in &job.settings {
        let unusable = || format!("could not set {setting:?} in {}", product.name());
        let (name, text) =
            setting.split_once('=').context("write it as Name=value").with_context(unusable)?;
        plugin.type_in(name, text.trim()).with_context(unusable)?;
    }
    Ok(())
}

fn library(product: Product) -> Library {
    Library::new(product, Library::default_folder(product))
}

/// A user's preset comes after the factory's, and wins if they share a name.
fn preset(product: Product, wanted: &Path) -> Result<Preset> {
    let (library, name) = (library(product), wanted.to_string_lossy().to_lowercase());
    let entry = library.entries().iter().rfind(|entry| entry.name.to_lowercase() == name);
    let preset = match entry {
        _ if wanted.is_file() => Preset::open(product, wanted),
        Some(entry) => library.load(entry),
        None => {
            let product = product.name();
            return Err(anyhow!("{wanted:?} is not a file or a preset of {product}; try --list"));
        }
    };
    preset.map_err(|error| anyhow!("{error}"))
}

/// A host can give a tuning only inside a session, which is JSON after its length in eight bytes.
fn tune(job: &Job, plugin: &mut Plugin) -> Result<()> {
    let mut tuner = Tuner::default();
    for (part, path) in &job.tuning {
        tuner.set(File::open(*part, path).map_err(|error| anyhow!("{error}"))?);
    }
    let mut session: Value = serde_json::from_slice(&plugin.save_state()?[8..])?;
    for (key, text) in tuner.fields() {
        session["fields"][key] = json!(text);
    }
    let body = session.to_string().into_bytes();
    plugin.load_state(&[&(body.len() as u64).to_le_bytes(), &body[..]].concat())
}
