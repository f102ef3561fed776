//! Reads folders and tuning files on a thread, so that a slow drive does not stop the host's window.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::{fs, io};

use westfold_common::tuning::{Error, File, Part};

pub enum Found {
    Folder(Folder),
    File(File),
    Fault(Error),
}

#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    /// The folders, then the files, each by name.
    pub items: Vec<Item>,
}

pub struct Item {
    pub name: String,
    pub path: PathBuf,
    pub is_folder: bool,
}

/// Works on one path at a time, in the order asked.
#[derive(Default)]
pub struct Disk {
    waiting: VecDeque<(PathBuf, Part)>,
    reading: Option<JoinHandle<Found>>,
}

impl Disk {
    /// Lists a folder's files for `part`, or reads a file: as `part`, if its extension does not say.
    pub fn open(&mut self, path: PathBuf, part: Part) {
        self.waiting.push_back((path, part));
    }

    pub fn is_busy(&self) -> bool {
        self.reading.is_some() || !self.waiting.is_empty()
    }

    pub fn poll(&mut self) -> Option<Found> {
        if self.reading.is_some() {
            return self.reading.take_if(|thread| thread.is_finished())?.join().ok();
        }
        let (path, part) = self.waiting.pop_front()?;
        let name = path.display().to_string();
        match thread::Builder::new().spawn(move || read(&path, part)) {
            Ok(thread) => self.reading = Some(thread),
            Err(error) => return Some(Found::Fault(Error::new(&name, error))),
        }
        None
    }
}

impl Drop for Disk {
    /// The host may unload the plugin next, so no thread may be left running its code.
    fn drop(&mut self) {
        _ = self.reading.take().map(JoinHandle::join);
    }
}

fn read(path: &Path, part: Part) -> Found {
    let found = if path.is_dir() {
        let fault = |error| Error::new(&path.display().to_string(), error);
        list(path, part).map(Found::Folder).map_err(fault)
    } else {
        File::open(Part::of_path(path).unwrap_or(part), path).map(Found::File)
    };
    found.unwrap_or_else(Found::Fault)
}

fn list(folder: &Path, part: Part) -> io::Result<Folder> {
    let item = |entry: fs::DirEntry| {
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        let is_folder = path.is_dir();
        let is_shown = !name.starts_with('.') && (is_folder || Part::of_path(&path) == Some(part));
        is_shown.then_some(Item { name, path, is_folder })
    };
    let mut items: Vec<_> = fs::read_dir(folder)?.flatten().filter_map(item).collect();
    items.sort_by_cached_key(|item| (!item.is_folder, item.name.to_lowercase()));
    Ok(Folder { path: folder.to_owned(), items })
}
