//! Choosing a preset's path, and writing a file safely. Letter case never tells two names apart,
//! since it does not on Windows or macOS.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::error::Cause;
use super::name;
use super::scan::DEEPEST;

/// The folder that `subfolder`, such as `Bass/Deep`, means. It may not exist yet.
pub fn folder(root: &Path, subfolder: &str) -> Result<PathBuf, Cause> {
    let parts = subfolder.split('/').map(str::trim).filter(|part| !part.is_empty());
    if parts.clone().count() > DEEPEST {
        return Err(Cause::Invalid(format!("a category can be at most {DEEPEST} folders deep")));
    }
    let mut folder = root.to_owned();
    for part in parts {
        let found = matching(&folder, part, |file| Some(file)).filter(|path| path.is_dir());
        folder = match found.max_by_key(|path| path.ends_with(part)) {
            Some(existing) => existing,
            None => name::check(part).map(|()| folder.join(part))?,
        };
    }
    Ok(folder)
}

/// The preset files in `folder` that are called `name`.
pub fn namesakes(folder: &Path, name: &str) -> impl Iterator<Item = PathBuf> {
    matching(folder, name, name::stem).filter(|path| path.is_file())
}

fn matching(
    folder: &Path,
    wanted: &str,
    name_of: fn(&str) -> Option<&str>,
) -> impl Iterator<Item = PathBuf> {
    let wanted = wanted.to_lowercase();
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(move |item| {
        let file = item.file_name().to_string_lossy().to_lowercase();
        (!file.starts_with('.') && name_of(&file)?.trim() == wanted).then(|| item.path())
    })
}

/// The file is either written whole or left as it was.
pub fn write(path: &Path, text: &str, overwrite: bool) -> Result<(), Cause> {
    let folder = path.parent().ok_or(Cause::NoFolder)?;
    fs::create_dir_all(folder)?;
    // Made by hand so that it gets the usual permissions, not a temporary file's.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    let moved = match overwrite {
        true => file.persist(path),
        false => file.persist_noclobber(path),
    };
    match moved {
        Ok(_) => Ok(()),
        Err(failed) if failed.error.kind() == ErrorKind::AlreadyExists => Err(Cause::Exists),
        Err(failed) => Err(failed.error.into()),
    }
}
