//! A bundle is a file or a folder, depending on the format and the system. These take either.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The files at or below `path`, in order of name.
pub fn list(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path)? {
        files.extend(list(&entry?.path())?);
    }
    files.sort();
    Ok(files)
}

pub fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        fs::create_dir(to).with_context(|| format!("could not create {}", to.display()))?;
        for entry in fs::read_dir(from)? {
            let entry = entry?;
            copy(&entry.path(), &to.join(entry.file_name()))?;
        }
    } else {
        fs::copy(from, to)
            .with_context(|| format!("could not copy {} to {}", from.display(), to.display()))?;
    }
    Ok(())
}

/// Returns whether there was anything to remove. Of a link, only the link goes.
pub fn remove(path: &Path) -> Result<bool> {
    let result = match fs::symlink_metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
        Ok(metadata) if metadata.is_file() => fs::remove_file(path),
        _ => fs::remove_dir_all(path),
    };
    result.with_context(|| format!("could not remove {} (is a host using it?)", path.display()))?;
    Ok(true)
}

/// A folder of four stand-ins, shaped like the Linux bundles, whose files all hold `contents`.
#[cfg(test)]
pub fn fake_bundles(contents: &str) -> Result<tempfile::TempDir> {
    use crate::workspace::{self, Format};

    let folder = tempfile::tempdir()?;
    for (format, name) in workspace::bundles() {
        let mut path = folder.path().join(name);
        if let Format::Vst3 = format {
            path.push("Contents");
            fs::create_dir_all(&path)?;
            path.push("plugin.so");
        }
        fs::write(path, contents)?;
    }
    Ok(folder)
}
