//! One line of the library: what a preset is called, and where it is.

use std::path::{Path, PathBuf};

use westfold_dsp::Settings;

use super::error::{Cause, Error};
use super::{Preset, factory, format, name, sound_over};
use crate::{Product, text};

/// The category of the user's folder. Those of its subfolders are `User/Bass` and so on.
const USER: &str = "User";

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub name: String,
    pub category: String,
    key: String,
    origin: Origin,
}

#[derive(Clone, Debug, PartialEq)]
enum Origin {
    Factory(Product, usize),
    File(Product, PathBuf),
}

impl Entry {
    pub(super) fn of_factory(product: Product, index: usize) -> Self {
        let Preset { name, category, .. } = factory(product)[index].clone();
        Self { key: name.clone(), name, category, origin: Origin::Factory(product, index) }
    }

    /// `root` is the user's folder, which `path` is somewhere in.
    pub(super) fn of_file(product: Product, root: &Path, path: PathBuf) -> Self {
        let parts = path.strip_prefix(root).unwrap_or(&path).iter();
        let key = parts.fold(USER.to_owned(), |key, part| key + "/" + &part.to_string_lossy());
        let category = key.rsplit_once('/').unwrap_or_default().0.to_owned();
        let name = Self::name_in(&key).to_owned();
        Self { name, category, key, origin: Origin::File(product, path) }
    }

    /// What sessions and favourites know a preset by: a factory preset's name, or a path such as
    /// `User/Bass/Deep.toml`. No name has a slash, so the two cannot be confused.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The name to show for a key, even if its preset has gone.
    pub fn name_in(key: &str) -> &str {
        key.rsplit_once('/').map_or(key, |(_, file)| name::stem(file).unwrap_or(file))
    }

    /// A factory preset has none.
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Factory(..) => None,
            Origin::File(_, path) => Some(path),
        }
    }

    /// Where it is inside the user's folder, such as `Bass/Deep`. Empty if it is in no subfolder.
    pub fn subfolder(&self) -> &str {
        self.category.split_once('/').unwrap_or_default().1
    }

    /// Reads the file, so a long list is best described on a thread. Empty if the file is broken.
    pub fn description(&self) -> String {
        let (Origin::Factory(product, _) | Origin::File(product, _)) = self.origin;
        self.load_over(&product.defaults()).map(|preset| preset.description).unwrap_or_default()
    }

    pub(super) fn file_name(&self) -> &str {
        self.key.rsplit('/').next().unwrap_or_default()
    }

    pub(super) fn load_over(&self, playing: &Settings) -> Result<Preset, Error> {
        let (product, path) = match &self.origin {
            Origin::Factory(product, index) => {
                let preset = factory(*product)[*index].clone();
                let settings = sound_over(*product, &preset.settings, playing);
                return Ok(Preset { settings, ..preset });
            }
            Origin::File(product, path) => (*product, path),
        };
        let preset = text::read(path)
            .map_err(Cause::from)
            .and_then(|text| format::parse(product, &self.name, &text, playing))
            .map_err(|cause| cause.during("load", self.file_name()))?;
        Ok(Preset { category: self.category.clone(), ..preset })
    }
}
