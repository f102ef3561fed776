//! The keys of the favourite presets, one to a line, in a file that all instances share.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::thread;
use std::time::Duration;

use super::error::Cause;
use super::files;

pub const FILE: &str = ".favourites";
const LOCK_FILE: &str = ".favourites.lock";
const LONGEST_WAIT_MS: u32 = 2000;

pub type Keys = BTreeSet<String>;

pub fn read(folder: &Path) -> io::Result<Keys> {
    let bytes = match fs::read(folder.join(FILE)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        read => read?,
    };
    Ok(String::from_utf8_lossy(&bytes).lines().map(str::to_owned).collect())
}

/// Edits the list as it is on the disk, so that no other instance's change is lost.
pub fn change(folder: &Path, edit: impl FnOnce(&mut Keys)) -> Result<Keys, Cause> {
    fs::create_dir_all(folder)?;
    let _lock = lock(folder)?;
    let mut keys = read(folder)?;
    edit(&mut keys);
    let lines: String = keys.iter().flat_map(|key| [key, "\n"]).collect();
    files::write(&folder.join(FILE), &lines, true)?;
    Ok(keys)
}

/// Held until the file is dropped. A drive that has no locks goes without.
fn lock(folder: &Path) -> Result<File, Cause> {
    let file = File::create(folder.join(LOCK_FILE))?;
    for _ in 0..LONGEST_WAIT_MS {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(1)),
            _ => return Ok(file),
        }
    }
    Err(Cause::Invalid("another window is changing it".to_owned()))
}
