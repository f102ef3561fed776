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
        let is_shown = (is_folder || Part::of_path(&path) == Some(part)) && !is_hidden(&entry);
        is_shown.then_some(Item { name, path, is_folder })
    };
    let mut items: Vec<_> = fs::read_dir(folder)?.flatten().filter_map(item).collect();
    items.sort_by_cached_key(|item| (!item.is_folder, item.name.to_lowercase()));
    Ok(Folder { path: folder.to_owned(), items })
}

/// By its name, or by the flag that the system's own file manager goes by.
fn is_hidden(entry: &fs::DirEntry) -> bool {
    #[cfg(windows)]
    let is_flagged = |about: fs::Metadata| {
        const FILE_ATTRIBUTE_HIDDEN: u32 = 2;
        std::os::windows::fs::MetadataExt::file_attributes(&about) & FILE_ATTRIBUTE_HIDDEN != 0
    };
    #[cfg(target_os = "macos")]
    let is_flagged = |about: fs::Metadata| {
        const UF_HIDDEN: u32 = 0x8000;
        std::os::macos::fs::MetadataExt::st_flags(&about) & UF_HIDDEN != 0
    };
    #[cfg(not(any(windows, target_os = "macos")))]
    let is_flagged = |_| false;
    entry.file_name().as_encoded_bytes().starts_with(b".") || entry.metadata().is_ok_and(is_flagged)
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::process::Command;

    use super::{Part, list};

    #[test]
    fn hidden_files_are_not_listed() {
        let home = tempfile::tempdir().unwrap();
        for name in ["shown.scl", ".dotted.scl"] {
            fs::write(home.path().join(name), "").unwrap();
        }
        if cfg!(any(windows, target_os = "macos")) {
            let [program, flag] =
                if cfg!(windows) { ["attrib", "+h"] } else { ["chflags", "hidden"] };
            let file = home.path().join("flagged.scl");
            fs::write(&file, "").unwrap();
            assert!(Command::new(program).arg(flag).arg(file).status().unwrap().success());
        }
        let items = list(home.path(), Part::Scale).unwrap().items;
        assert_eq!(Vec::from_iter(items.iter().map(|item| &item.name)), ["shown.scl"]);
    }
}
