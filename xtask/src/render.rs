//! `cargo xtask render`: runs the `render` crate on the release bundles.

use std::ffi::OsString;
use std::path::{self, Path};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::snapshot;

/// Paths in `args` are relative to `folder`. The program prints its own errors.
pub fn run(folder: &Path, args: &[OsString]) -> Result<ExitCode> {
    let mut cargo = cargo_run(folder, args)?;
    if !args.is_empty() && args.iter().all(|arg| arg != "--list") {
        cargo.env("WESTFOLD_BUNDLES", snapshot::of_release()?);
    }
    let status = cargo.status().context("could not run `cargo run`")?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn cargo_run(folder: &Path, args: &[OsString]) -> Result<Command> {
    let mut cargo = Command::new("cargo");
    cargo
        .args(["run", "--quiet", "--release", "--package", "westfold-render", "--manifest-path"])
        .arg(path::absolute("Cargo.toml")?)
        .arg("--")
        .args(args)
        .current_dir(folder);
    Ok(cargo)
}

// This package must have no `tests` folder. For one, `cargo test` would replace the program that
// runs `cargo xtask test`, which Windows forbids.
#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::ffi::OsStringExt;

    use super::*;

    #[test]
    fn a_name_that_is_not_unicode_is_passed_on_as_it_was_given() -> Result<()> {
        let args = [OsString::from_vec(b"caf\xe9.wav".to_vec())];
        assert_eq!(cargo_run(Path::new("."), &args)?.get_args().last(), Some(&*args[0]));
        Ok(())
    }
}
