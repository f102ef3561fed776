//! `cargo xtask demo`: has the `render` crate play the release bundles into WAV files.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{files, snapshot, workspace};

pub fn run() -> Result<()> {
    let snapshot = snapshot::of_release()?;
    let folder = workspace::target_dir()?.join("demo");
    files::remove(&folder)?;
    fs::create_dir_all(&folder)?;
    let status = Command::new("cargo")
        .args(["run", "--release", "--package", "westfold-render", "--no-default-features"])
        .args(["--bin", "westfold-demo", "--"])
        .arg(&folder)
        .env("WESTFOLD_BUNDLES", &snapshot)
        .status()
        .context("could not run `cargo run`")?;
    ensure!(status.success(), "the demo failed");

    println!("\nThe plugins are in {}", workspace::target_dir()?.join("bundled").display());
    for (_, name) in workspace::bundles() {
        println!("  {name}");
    }
    println!("\nTo use them in your DAW, run: cargo xtask install");
    Ok(())
}
