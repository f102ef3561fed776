//! The presets on offer: the factory's, then the files in the user's folder.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use westfold_dsp::Settings;

use super::error::{Cause, Error};
use super::{Preset, factory, format, name, sound_over};
use crate::{Product, text};

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    pub category: String,
    origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
enum Origin {
    Factory(Product, usize),
    File(PathBuf),
}

impl Entry {
    fn of_file(path: PathBuf) -> Self {
        let stem = path.file_stem().unwrap_or_default();
        Self {
            name: stem.to_string_lossy().into_owned(),
            category: "User".to_owned(),
            origin: Origin::File(path),
        }
    }
}

pub struct Library {
    product: Product,
    folder: Option<PathBuf>,
    entries: Vec<Entry>,
}

impl Library {
    /// The folder need not exist: the first save makes it.
    pub fn new(product: Product, user_folder: Option<PathBuf>) -> Self {
        let mut library = Self { product, folder: user_folder, entries: Vec::new() };
        library.rescan();
        library
    }

    pub fn default_folder(product: Product) -> Option<PathBuf> {
        let presets = dirs::data_dir()?.join("Westfold").join("Presets");
        Some(presets.join(product.name()))
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Opens no file, so a broken one is listed, and explains itself when it is loaded.
    pub fn rescan(&mut self) {
        let built_in = factory(self.product).iter().enumerate();
        let built_in = built_in.map(|(index, preset)| Entry {
            name: preset.name.clone(),
            category: preset.category.clone(),
            origin: Origin::Factory(self.product, index),
        });
        let files = self.folder().map(preset_files).unwrap_or_default();
        let mut own: Vec<_> = files.into_iter().map(Entry::of_file).collect();
        own.sort_by_cached_key(|entry| (entry.name.to_lowercase(), entry.name.clone()));
        self.entries = built_in.chain(own).collect();
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Whatever the preset does not name is at its default.
    pub fn load(&self, entry: &Entry) -> Result<Preset, Error> {
        self.load_over(entry, &self.product.defaults())
    }

    /// What belongs to the player stays as it is in `playing`, unless the preset names it.
    pub fn load_over(&self, entry: &Entry, playing: &Settings) -> Result<Preset, Error> {
        let path = match &entry.origin {
            Origin::Factory(product, index) => {
                let preset = factory(*product)[*index].clone();
                let settings = sound_over(*product, &preset.settings, playing);
                return Ok(Preset { settings, ..preset });
            }
            Origin::File(path) => path,
        };
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let preset = text::read(path)
            .and_then(|bytes| text::decode(&bytes))
            .map_err(Cause::from)
            .and_then(|text| format::parse(self.product, &entry.name, &text, playing))
            .map_err(|cause| cause.during("load", &file))?;
        Ok(Preset { category: entry.category.clone(), ..preset })
    }

    /// Names that differ only in case are the same preset, which keeps its old spelling.
    pub fn save(
        &mut self,
        name: &str,
        settings: &Settings,
        overwrite: bool,
    ) -> Result<Entry, Error> {
        let name = name.trim();
        let saved = self.write(name, settings, overwrite);
        self.rescan();
        saved.map(Entry::of_file).map_err(|cause| cause.during("save", &format!("{name}.toml")))
    }

    fn write(&self, name: &str, settings: &Settings, overwrite: bool) -> Result<PathBuf, Cause> {
        name::check(name)?;
        let folder = self.folder().ok_or(Cause::NoFolder)?;
        fs::create_dir_all(folder)?;
        let exact = folder.join(format!("{name}.toml"));
        let folded = |path: &Path| path.to_string_lossy().to_lowercase();
        let namesakes = preset_files(folder).into_iter();
        let namesakes = namesakes.filter(|path| folded(path) == folded(&exact));
        let path = namesakes.max_by_key(|path| *path == exact).unwrap_or(exact);

        // Made by hand so that it gets the usual permissions, not a temporary file's.
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(format::write(self.product, settings).as_bytes())?;
        file.as_file().sync_all()?;
        let moved = match overwrite {
            true => file.persist(&path),
            false => file.persist_noclobber(&path),
        };
        match moved {
            Ok(_) => Ok(path),
            Err(failed) if failed.error.kind() == ErrorKind::AlreadyExists => Err(Cause::Exists),
            Err(failed) => Err(failed.error.into()),
        }
    }
}

/// Hidden files are left out: macOS puts a `._` twin beside each file on a foreign disk.
fn preset_files(folder: &Path) -> Vec<PathBuf> {
    let is_preset = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.to_lowercase().ends_with(".toml") && !name.starts_with('.') && path.is_file()
    };
    let items = fs::read_dir(folder).into_iter().flatten().flatten();
    items.map(|item| item.path()).filter(is_preset).collect()
}
