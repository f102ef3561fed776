//! `cargo xtask uninstall`: removes what `install` copied.

use anyhow::Result;

use crate::folders::Folders;
use crate::{files, workspace};

pub fn run() -> Result<()> {
    uninstall(&Folders::of_user()?)
}

fn uninstall(folders: &Folders) -> Result<()> {
    for (format, name) in workspace::bundles() {
        let path = folders.get(format).join(name);
        let verb = if files::remove(&path)? { "Removed" } else { "Nothing at" };
        println!("{verb} {}", path.display());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::install::install;

    #[test]
    fn only_our_bundles_go_and_twice_is_harmless() -> Result<()> {
        let home = tempfile::tempdir()?;
        let folders = Folders::under(home.path(), "linux");
        install(files::fake_bundles("ours")?.path(), &folders)?;
        let other = home.path().join(".clap/Other.clap");
        std::fs::write(&other, "theirs")?;
        uninstall(&folders)?;
        uninstall(&folders)?;
        assert_eq!(files::list(home.path())?, [other]);
        Ok(())
    }
}
