//! The favourite presets, in a file that all instances share. Each line is a key that was starred,
//! or a slash and a key that lost its star. Lines are only ever appended, so no instance waits for
//! another or writes over its change.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

pub const FILE: &str = ".favourites";
/// No key starts with this.
const REMOVED: &str = "/";

pub type Keys = BTreeSet<String>;

pub fn read(folder: &Path) -> Keys {
    let bytes = fs::read(folder.join(FILE)).unwrap_or_default();
    let mut keys = Keys::new();
    for line in String::from_utf8_lossy(&bytes).lines() {
        match line.strip_prefix(REMOVED) {
            Some(key) => keys.remove(key),
            None => keys.insert(line.to_owned()),
        };
    }
    keys
}

pub fn set(folder: &Path, key: &str, is_favourite: bool) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    // The line break comes first, in case the last line was left unfinished.
    let line = format!("\n{}{key}", if is_favourite { "" } else { REMOVED });
    File::options().append(true).create(true).open(folder.join(FILE))?.write_all(line.as_bytes())
}
