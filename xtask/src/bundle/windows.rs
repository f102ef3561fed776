//! What a Windows bundle needs in order to load on a clean machine.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::files;

/// The bundler puts ARM code in `arm_64-win`, but VST3 hosts look in `arm64-win`.
pub fn correct_arm_folder(bundle: &Path) -> Result<()> {
    let [wrong, right] = ["arm_64-win", "arm64-win"].map(|name| bundle.join("Contents").join(name));
    if wrong.is_dir() {
        files::remove(&right)?;
        fs::rename(&wrong, &right)
            .with_context(|| format!("could not create {}", right.display()))?;
    }
    Ok(())
}

/// `.cargo/config.toml` links the C runtime in, but Cargo ignores that when `RUSTFLAGS` is set.
pub fn ensure_static_runtime(bundle: &Path) -> Result<()> {
    const RUNTIME: &[u8] = b"vcruntime140.dll";
    for file in files::list(bundle)? {
        let code = fs::read(&file).with_context(|| format!("could not read {}", file.display()))?;
        ensure!(
            !code.windows(RUNTIME.len()).any(|bytes| bytes.eq_ignore_ascii_case(RUNTIME)),
            "{} needs the Visual C++ runtime, which a clean Windows lacks. Unset RUSTFLAGS, or \
             add `-C target-feature=+crt-static` to it",
            file.display()
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_that_names_the_shared_runtime_is_refused() -> Result<()> {
        for (imports, accepted) in [("KERNEL32.dll\0", true), ("\0VCRUNTIME140.dll\0", false)] {
            let bundled = files::fake_bundles(imports)?;
            for name in ["Westfold.clap", "Westfold.vst3"] {
                assert_eq!(ensure_static_runtime(&bundled.path().join(name)).is_ok(), accepted);
            }
        }
        Ok(())
    }
}
