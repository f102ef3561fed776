//! Finds the preset files in the user's folder and its subfolders, without opening any.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::name;
use crate::text::quoted;

/// How many folders deep a preset may be.
pub const DEEPEST: usize = 8;
/// A link to a whole drive must not hold up the window.
const MOST_ITEMS: usize = 50_000;

#[derive(Default)]
pub struct Scan {
    pub files: Vec<PathBuf>,
    /// What is not listed, each with the reason.
    pub left_out: Vec<String>,
    items_seen: usize,
}

impl Scan {
    /// Follows links, but lists each folder once, and by its own name rather than a link's.
    pub fn of(root: &Path) -> Self {
        let (mut scan, mut visited) = (Self::default(), HashSet::new());
        let real_root = root.canonicalize().unwrap_or_default();
        let mut waiting = VecDeque::from([(root.to_owned(), 0)]);
        while let Some((folder, depth)) = waiting.pop_front() {
            let real = folder.canonicalize().unwrap_or_else(|_| folder.clone());
            let leads_back = depth > 0 && real_root.starts_with(&real);
            if leads_back || !visited.insert(real) {
                continue;
            }
            if depth > DEEPEST {
                scan.leave_out(&folder, &format!("is more than {DEEPEST} folders deep"));
                continue;
            }
            match scan.list(&folder) {
                Ok(subfolders) => {
                    for subfolder in subfolders {
                        match subfolder.is_symlink() {
                            true => waiting.push_back((subfolder, depth + 1)),
                            false => waiting.push_front((subfolder, depth + 1)),
                        }
                    }
                }
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => scan.leave_out(&folder, &format!("cannot be read: {error}")),
            }
            if scan.items_seen >= MOST_ITEMS {
                scan.left_out = vec![format!("the folder holds over {MOST_ITEMS} files")];
                break;
            }
        }
        scan.left_out.sort();
        scan
    }

    /// Returns the subfolders. Hidden files are passed over: macOS puts a `._` twin beside each
    /// file on a foreign disk.
    fn list(&mut self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let mut subfolders = Vec::new();
        for item in fs::read_dir(folder)?.flatten().take(MOST_ITEMS - self.items_seen) {
            self.items_seen += 1;
            let (file, path) = (item.file_name().to_string_lossy().into_owned(), item.path());
            if file.starts_with('.') || ["desktop.ini", "Thumbs.db"].contains(&file.as_str()) {
                continue;
            }
            let kind = item.file_type().and_then(|kind| match kind.is_symlink() {
                true => path.metadata().map(|target| target.file_type()),
                false => Ok(kind),
            });
            match kind {
                Ok(kind) if kind.is_dir() => subfolders.push(path),
                Ok(kind) if kind.is_file() && name::stem(&file).is_some() => self.files.push(path),
                Ok(_) => self.leave_out(&path, "is not a .toml file"),
                Err(_) => self.leave_out(&path, "is a link that leads nowhere"),
            }
        }
        subfolders.sort();
        Ok(subfolders)
    }

    fn leave_out(&mut self, path: &Path, reason: &str) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.left_out.push(format!("{} {reason}", quoted(&name)));
    }
}
