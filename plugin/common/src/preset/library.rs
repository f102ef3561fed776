//! The presets on offer: the factory's, then the files in the user's folder.

use std::fs;
use std::path::{Path, PathBuf};

use westfold_dsp::Settings;

use super::error::{Cause, Error};
use super::scan::Scan;
use super::{Entry, Preset, factory, favourites, files, format, is_sound, name};
use crate::session::PRESET_KEY_CHARS;
use crate::{Product, text};

pub struct Library {
    product: Product,
    folder: Option<PathBuf>,
    entries: Vec<Entry>,
    left_out: Vec<String>,
    favourites: favourites::Keys,
}

impl Library {
    /// The folder need not exist: the first save makes it.
    pub fn new(product: Product, user_folder: Option<PathBuf>) -> Self {
        let (entries, left_out, favourites) = Default::default();
        let mut library = Self { product, folder: user_folder, entries, left_out, favourites };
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

    /// Opens no preset, so a broken one is listed, and explains itself when it is loaded.
    pub fn rescan(&mut self) {
        let product = self.product;
        let built_in = (0..factory(product).len()).map(|index| Entry::of_factory(product, index));
        self.entries = built_in.collect();
        let Some(root) = &self.folder else {
            return;
        };
        let scan = Scan::of(root);
        let own = scan.files.into_iter().map(|path| Entry::of_file(product, root, path));
        let mut own: Vec<_> = own.collect();
        own.sort_by_cached_key(|entry| {
            let folders = entry.subfolder().split('/');
            let folders: Vec<_> =
                folders.map(|part| (name::order(part), part.to_owned())).collect();
            (folders, name::order(&entry.name), entry.key().to_owned())
        });
        // `A.toml.txt` beside `A.toml` is shown with its ending.
        for twins in own.chunk_by_mut(|a, b| a.name == b.name && a.category == b.category) {
            twins[1..].iter_mut().for_each(|twin| twin.name = twin.file_name().to_owned());
        }
        self.entries.extend(own);
        self.left_out = scan.left_out;
        self.favourites = favourites::read(root);
    }

    /// Those of one category are side by side.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// What is in the user's folder but is not listed, each with the reason.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    /// The preset that a session means by `key`. Sessions of the first release hold a bare name for
    /// a user's preset too, so between namesakes the sound that is `playing` decides.
    pub fn find(&self, key: &str, playing: &Settings) -> Option<&Entry> {
        let is_cut = key.chars().count() == PRESET_KEY_CHARS;
        let meant = self.entries.iter().filter(|entry| {
            entry.key() == key
                || (entry.name == key && entry.subfolder().is_empty())
                || (is_cut && entry.key().starts_with(key))
        });
        let is_playing = |entry: &&Entry| {
            self.load(entry).is_ok_and(|preset| {
                let mut sound = self.product.parameters().iter().filter(|each| is_sound(each));
                sound.all(|each| {
                    (each.position(&preset.settings) - each.position(playing)).abs() < 1e-4
                })
            })
        };
        meant.clone().find(is_playing).or_else(|| meant.clone().next())
    }

    /// Whatever the preset does not name is at its default.
    pub fn load(&self, entry: &Entry) -> Result<Preset, Error> {
        self.load_over(entry, &self.product.defaults())
    }

    /// What belongs to the player stays as it is in `playing`, unless the preset names it.
    pub fn load_over(&self, entry: &Entry, playing: &Settings) -> Result<Preset, Error> {
        entry.load_over(playing)
    }

    /// Names that differ only in case are the same preset, which keeps its old spelling, and
    /// its description, author, tags and other metadata.
    pub fn save(
        &mut self,
        name: &str,
        settings: &Settings,
        overwrite: bool,
    ) -> Result<Entry, Error> {
        self.save_in("", name, settings, overwrite)
    }

    /// Saves into a subfolder such as `Bass/Deep`, which is made if need be.
    pub fn save_in(
        &mut self,
        subfolder: &str,
        name: &str,
        settings: &Settings,
        overwrite: bool,
    ) -> Result<Entry, Error> {
        let name = name.trim();
        let saved = self.place(subfolder, name).and_then(|(folder, exact)| {
            let namesake = files::namesakes(&folder, name).max_by_key(|path| *path == exact);
            let path = namesake.unwrap_or_else(|| files::as_listed(&folder, &exact));
            let replaced = text::read(&path).ok();
            let text = format::write(self.product, settings, replaced.as_deref());
            files::write(&path, &text, overwrite)?;
            self.entry_at(path)
        });
        self.rescan();
        saved.map_err(|cause| cause.during("save", &format!("{name}.toml")))
    }

    /// Moves a preset's file, never over another. A favourite stays one.
    pub fn rename(&mut self, entry: &Entry, subfolder: &str, name: &str) -> Result<Entry, Error> {
        let name = name.trim();
        let moved = own_path(entry).and_then(|from| {
            let (folder, to) = self.place(subfolder, name)?;
            if files::namesakes(&folder, name).any(|path| path != from) {
                return Err(Cause::Exists);
            }
            fs::create_dir_all(folder)?;
            files::rename(from, &to)?;
            self.entry_at(to)
        });
        self.rescan();
        let moved = moved.map_err(|cause| cause.during("rename", entry.file_name()))?;
        self.pass_on_favourite(entry, Some(&moved));
        Ok(moved)
    }

    /// Removes a preset's file for good.
    pub fn delete(&mut self, entry: &Entry) -> Result<(), Error> {
        let removed = own_path(entry).and_then(|path| Ok(fs::remove_file(path)?));
        self.rescan();
        removed.map_err(|cause| cause.during("delete", entry.file_name()))?;
        self.pass_on_favourite(entry, None);
        Ok(())
    }

    /// As of the last scan or change.
    pub fn is_favourite(&self, entry: &Entry) -> bool {
        self.favourites.contains(entry.key())
    }

    pub fn set_favourite(&mut self, entry: &Entry, is_favourite: bool) -> Result<(), Error> {
        let changed = self.root().and_then(|root| {
            favourites::set(root, entry.key(), is_favourite)?;
            Ok(favourites::read(root))
        });
        self.favourites = changed.map_err(|cause| cause.during("save", favourites::FILE))?;
        Ok(())
    }

    fn pass_on_favourite(&mut self, old: &Entry, new: Option<&Entry>) {
        if self.is_favourite(old) {
            // The file has already moved or gone, and a lost star must not suggest otherwise.
            _ = self.set_favourite(old, false);
            _ = new.map(|new| self.set_favourite(new, true));
        }
    }

    fn root(&self) -> Result<&Path, Cause> {
        self.folder().ok_or(Cause::NoFolder)
    }

    /// The folder and the file for a new preset.
    fn place(&self, subfolder: &str, name: &str) -> Result<(PathBuf, PathBuf), Cause> {
        name::check(name)?;
        let folder = files::folder(self.root()?, subfolder)?;
        let file = folder.join(format!("{name}.toml"));
        Ok((folder, file))
    }

    fn entry_at(&self, path: PathBuf) -> Result<Entry, Cause> {
        let root = self.root()?;
        Ok(Entry::of_file(self.product, root, files::as_listed(root, &path)))
    }
}

fn own_path(entry: &Entry) -> Result<&Path, Cause> {
    entry.path().ok_or_else(|| Cause::Invalid("it is a factory preset".to_owned()))
}
