//! `cargo xtask measure`: runs the `measure` crate, optimised as the plugins are.

use std::process::Command;

use anyhow::{Context, Result, ensure};

pub fn run(parts: &[&str]) -> Result<()> {
    let status = Command::new("cargo")
        .args(["run", "--release", "--package", "westfold-measure", "--"])
        .args(parts)
        .status()
        .context("could not run `cargo run`")?;
    ensure!(status.success(), "measuring failed");
    Ok(())
}
