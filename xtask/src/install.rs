//! `cargo xtask install`: copies the release bundles to the user's plugin folders.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::folders::Folders;
use crate::{bundle, files, workspace};

pub fn run() -> Result<()> {
    let folders = Folders::of_user()?;
    let bundled = bundle::release(false)?;
    println!();
    install(&bundled, &folders)?;
    println!("\nRescan plugins in your DAW. `cargo xtask uninstall` removes them again.");
    Ok(())
}

pub fn install(bundled: &Path, folders: &Folders) -> Result<()> {
    for (format, name) in workspace::bundles() {
        let folder = folders.get(format);
        fs::create_dir_all(folder)
            .with_context(|| format!("could not create {}", folder.display()))?;
        // Writing over a library crashes a host that has it loaded, and a failed copy should
        // leave the old one working. So the copy is made alongside and then renamed.
        let (partial, target) = (folder.join(format!(".{name}.partial")), folder.join(&name));
        files::remove(&partial)?;
        files::copy(&bundled.join(&name), &partial)?;
        let verb = if files::remove(&target)? { "Replaced " } else { "Installed" };
        fs::rename(&partial, &target)
            .with_context(|| format!("could not create {}", target.display()))?;
        println!("{verb} {}", target.display());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::fake_bundles;

    fn contents(folder: &Path) -> Result<Vec<String>> {
        files::list(folder)?.iter().map(|file| Ok(fs::read_to_string(file)?)).collect()
    }

    #[test]
    fn copies_replace_older_ones_and_outlive_the_build() -> Result<()> {
        let home = tempfile::tempdir()?;
        let folders = Folders::under(home.path(), "linux");
        install(fake_bundles("old")?.path(), &folders)?;
        fs::write(home.path().join(".vst3/Westfold.vst3/stale"), "old")?;
        install(fake_bundles("new")?.path(), &folders)?;
        assert_eq!(contents(home.path())?, ["new"; 4]);
        Ok(())
    }

    #[test]
    fn a_failed_copy_keeps_the_older_one() -> Result<()> {
        let (home, empty) = (tempfile::tempdir()?, tempfile::tempdir()?);
        let folders = Folders::under(home.path(), "linux");
        install(fake_bundles("old")?.path(), &folders)?;
        assert!(install(empty.path(), &folders).is_err());
        assert_eq!(contents(home.path())?, ["old"; 4]);
        Ok(())
    }

    #[test]
    #[cfg(unix)]
    fn links_are_replaced_and_their_targets_left_alone() -> Result<()> {
        let (home, linked) = (tempfile::tempdir()?, fake_bundles("old")?);
        let folders = Folders::under(home.path(), "linux");
        for (format, name) in workspace::bundles() {
            fs::create_dir_all(folders.get(format))?;
            std::os::unix::fs::symlink(linked.path().join(&name), folders.get(format).join(&name))?;
        }
        install(fake_bundles("new")?.path(), &folders)?;
        assert_eq!(contents(home.path())?, ["new"; 4]);
        assert_eq!(contents(linked.path())?, ["old"; 4]);
        Ok(())
    }
}
