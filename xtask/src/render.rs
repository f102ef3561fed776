//! `cargo xtask render`: runs the `render` crate on the release bundles.

use std::ffi::OsString;
use std::path::{self, Path};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::bundle;

/// Paths in `args` are relative to `folder`. The program prints its own errors.
pub fn run(folder: &Path, args: &[OsString]) -> Result<ExitCode> {
    let mut cargo = Command::new("cargo");
    if !args.is_empty() && args.iter().all(|arg| arg != "--list") {
        cargo.env("WESTFOLD_BUNDLES", bundle::release(false)?);
    }
    let status = cargo
        .args(["run", "--quiet", "--release", "--package", "westfold-render", "--manifest-path"])
        .arg(path::absolute("Cargo.toml")?)
        .arg("--")
        .args(args)
        .current_dir(folder)
        .status()
        .context("could not run `cargo run`")?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

// This package must have no `tests` folder. For one, `cargo test` would replace the program that
// runs `cargo xtask test`, which Windows forbids.
#[cfg(all(test, unix))]
mod tests {
    use std::env;
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::symlink;
    use std::process::Command;

    use anyhow::Result;

    #[test]
    fn a_name_that_is_not_unicode_is_passed_on_as_it_was_given() -> Result<()> {
        // The real Cargo starts xtask, which then finds `echo` in its place.
        let folder = tempfile::tempdir()?;
        symlink("/bin/echo", folder.path().join("cargo"))?;
        let path = format!("{}:{}", folder.path().display(), env::var("PATH")?);
        let output = Command::new(env!("CARGO"))
            // With `--list`, no bundle is built first.
            .args(["xtask", "render", "--list"])
            .arg(OsStr::from_bytes(b"caf\xe9.wav"))
            .env("PATH", path)
            .output()?;
        assert!(output.stdout.ends_with(b" -- --list caf\xe9.wav\n"), "{output:?}");
        Ok(())
    }
}
