//! Choosing a preset's path, and writing a file safely. Letter case never tells two names apart,
//! since it does not on Windows or macOS. What else makes two names the same, such as their Unicode
//! form, is the file system's to say.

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

/// `path` with each name below `root` spelt as its folder lists it. A link keeps the name given.
pub fn as_listed(root: &Path, path: &Path) -> PathBuf {
    let parts = path.strip_prefix(root).unwrap_or(path).iter();
    parts.fold(root.to_owned(), |folder, part| {
        let given = folder.join(part);
        let real = given.canonicalize().ok().filter(|_| !given.is_symlink());
        folder.join(real.as_deref().and_then(Path::file_name).unwrap_or(part))
    })
}

/// Moves a file, but never over anything else.
pub fn rename(from: &Path, to: &Path) -> Result<(), Cause> {
    let is_taken = || to.symlink_metadata().is_ok();
    if !is_taken() {
        return Ok(fs::rename(from, to)?);
    }
    // The new name may be another spelling of the old. If so, it is free once the file steps aside.
    // The file stays a listed preset meanwhile, so a crash cannot hide it.
    let aside = tempfile::Builder::new()
        .prefix("Renamed ")
        .suffix(".toml")
        .disable_cleanup(true)
        .make_in(from.parent().ok_or(Cause::NoFolder)?, |aside| fs::rename(from, aside))?;
    let moved = match is_taken() {
        true => Err(Cause::Exists),
        false => fs::rename(aside.path(), to).map_err(Cause::from),
    };
    if moved.is_err() {
        fs::rename(aside.path(), from)?;
    }
    moved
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
