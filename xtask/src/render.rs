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
