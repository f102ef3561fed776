//! Copies of the release bundles that are never written again.
//!
//! The bundler rewrites its files in place, which kills any program that has them loaded. So `render`
//! and `demo` load a copy, named by its contents, and any number of them can run at once.

use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use crate::{bundle, files, workspace};

/// Another build's copy is removed once it is this old, when no command can still be loading it.
const KEPT_FOR: Duration = Duration::from_secs(24 * 60 * 60);

/// Builds the release bundles, and returns the folder of their copy.
pub fn of_release() -> Result<PathBuf> {
    let _lock = bundle::lock()?;
    let bundled = bundle::release_while_locked(false)?;
    take(&bundled, &workspace::target_dir()?.join("snapshots"))
}

fn take(bundled: &Path, home: &Path) -> Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    for (_, name) in workspace::bundles() {
        for file in files::list(&bundled.join(name))? {
            hasher.write(&fs::read(file)?);
        }
    }
    let snapshot = home.join(format!("{:016x}", hasher.finish()));
    if snapshot.exists() {
        return Ok(snapshot);
    }
    fs::create_dir_all(home)?;
    remove_old(home)?;
    // It gets its name only when it is whole.
    let partial = home.join("partial");
    files::remove(&partial)?;
    fs::create_dir(&partial)?;
    for (_, name) in workspace::bundles() {
        files::copy(&bundled.join(&name), &partial.join(&name))?;
    }
    fs::rename(partial, &snapshot)?;
    Ok(snapshot)
}

fn remove_old(home: &Path) -> Result<()> {
    for entry in fs::read_dir(home)? {
        let entry = entry?;
        if entry.metadata()?.modified()?.elapsed().is_ok_and(|age| age > KEPT_FOR) {
            // Windows refuses while it is loaded, and it can then wait for the next time.
            _ = files::remove(&entry.path());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_snapshot_is_reused_for_the_same_build_and_untouched_by_another() -> Result<()> {
        let home = tempfile::tempdir()?;
        let take = |code| take(files::fake_bundles(code)?.path(), home.path());
        let first = take("first")?;
        fs::write(first.join("mark"), "")?;
        assert_ne!(take("second")?, first);
        assert_eq!(take("first")?, first);
        assert!(first.join("mark").exists());
        assert_eq!(fs::read_to_string(first.join("Westfold.clap"))?, "first");
        Ok(())
    }
}
