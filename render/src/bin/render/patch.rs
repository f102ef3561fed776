//! The job's preset, typed values and tuning.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use westfold_common::Product;
use westfold_common::preset::{Library, Preset};
use westfold_common::tuning::{File, Tuner};
use westfold_dsp::Settings;
use westfold_host::{Bounce, Transport};

use crate::TEMPO_BPM;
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

pub struct Patch {
    product: Product,
    pub settings: Settings,
    tuner: Option<Tuner>,
}

impl Patch {
    pub fn read(job: &Job, product: Product) -> Result<Self> {
        let mut tuner = None;
        for (part, path) in &job.tuning {
            tuner.get_or_insert_with(Tuner::default).set(File::open(*part, path)?);
        }
        let mut settings = match &job.preset {
            Some(wanted) => preset(product, wanted)?.settings,
            None => product.defaults(),
        };
        for setting in &job.settings {
            let typed = setting.split_once('=').context("write it as Name=value");
            typed
                .and_then(|(name, text)| {
                    westfold_render::type_in(product, &mut settings, name, text)
                })
                .with_context(|| format!("could not set {setting:?} in {}", product.name()))?;
        }
        Ok(Self { product, settings, tuner })
    }

    /// A new plugin that plays it.
    pub fn start(&self, channels: usize, rate_hz: u32) -> Result<Bounce> {
        let mut plugin = westfold_render::instantiate(self.product, &self.settings)?;
        plugin.select_channels(channels)?;
        plugin.transport = Some(Transport::playing(TEMPO_BPM, 0.0));
        if let Some(fields) = self.tuner.as_ref().map(Tuner::fields) {
            plugin
                .load_fields(&Vec::from_iter(fields.iter().map(|(key, text)| (&**key, &**text))))?;
        }
        Bounce::start(plugin, rate_hz.into())
    }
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
