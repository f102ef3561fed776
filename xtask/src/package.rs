//! `cargo xtask package`: a zip of the four bundles, the licences and the install steps.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{bundle, files, notices, workspace};

/// Cargo's name for the machine that it runs on.
pub const HOST: &str = "host-tuple";
const NOTICES: &str = "THIRD-PARTY-NOTICES.txt";
const TEXTS: [(&str, &str); 2] =
    [("INSTALL.txt", include_str!("INSTALL.txt")), ("LICENSE", include_str!("../../LICENSE"))];

pub fn run(universal: bool) -> Result<()> {
    let notices = notices::text(if universal { &bundle::MAC_TARGETS } else { &[HOST] })?;
    let _lock = bundle::lock()?;
    // The bundler adds to an existing bundle, which may hold an old build for another system.
    let target_dir = workspace::target_dir()?;
    for (_, name) in workspace::bundles() {
        files::remove(&target_dir.join("bundled").join(name))?;
    }
    let bundled = bundle::release_while_locked(universal)?;
    if cfg!(windows) {
        for (_, name) in workspace::bundles() {
            bundle::windows::ensure_static_runtime(&bundled.join(name))?;
        }
    }
    let arch = if universal { "universal" } else { ARCH };
    let name = format!("westfold-{}-{OS}-{arch}", env!("CARGO_PKG_VERSION"));
    let folder = target_dir.join("package");
    fs::create_dir_all(&folder)?;
    let path = folder.join(format!("{name}.zip"));
    write_zip(&bundled, &notices, &name, &path)
        .with_context(|| format!("could not write {}", path.display()))?;
    println!("\nWrote {}", path.display());
    Ok(())
}

/// Everything goes under the folder `root`, so that unpacking scatters nothing.
fn write_zip(bundled: &Path, notices: &str, root: &str, path: &Path) -> Result<()> {
    let mut zip = ZipWriter::new(File::create(path)?);
    let options = SimpleFileOptions::default();
    for (name, text) in TEXTS.into_iter().chain([(NOTICES, notices)]) {
        zip.start_file(format!("{root}/{name}"), options.unix_permissions(0o644))?;
        zip.write_all(text.as_bytes())?;
    }
    for (_, name) in workspace::bundles() {
        for file in files::list(&bundled.join(name))? {
            let entry = Path::new(root).join(file.strip_prefix(bundled)?);
            zip.start_file_from_path(entry, options.unix_permissions(0o755))?;
            zip.write_all(
                &fs::read(&file).with_context(|| format!("could not read {}", file.display()))?,
            )?;
        }
    }
    zip.finish()?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_zip_unpacks_to_the_bundles_and_three_texts() -> Result<()> {
        let (bundled, out) = (files::fake_bundles("code")?, tempfile::tempdir()?);
        fs::write(bundled.path().join("Stray.clap"), "")?;
        let (path, root) = (out.path().join("test.zip"), out.path().join("root"));
        write_zip(bundled.path(), "notices", "root", &path)?;
        zip::ZipArchive::new(File::open(path)?)?.extract(out.path())?;

        let expected = [
            "INSTALL.txt",
            "LICENSE",
            "THIRD-PARTY-NOTICES.txt",
            "Westfold FX.clap",
            "Westfold FX.vst3/Contents/plugin.so",
            "Westfold.clap",
            "Westfold.vst3/Contents/plugin.so",
        ];
        assert_eq!(files::list(&root)?, expected.map(|name| root.join(name)));
        assert_eq!(fs::read_to_string(root.join("Westfold.clap"))?, "code");
        Ok(())
    }
}
