//! `cargo xtask test`: every test, with bundles that abort if the audio thread allocates.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::workspace::{self, PACKAGES};

pub fn run(args: &[&str]) -> Result<()> {
    let bundles = checked_bundles()?;
    // The tests provoke thousands of nice-plug's debug warnings, which would bury the results.
    let log = bundles.with_file_name("plugins.log");
    fs::write(&log, "")?;
    // Without `--workspace`, so that nothing is built that needs the system's audio headers.
    let status = Command::new("cargo")
        .args(["test", "--no-fail-fast"])
        .args(args)
        .env("WESTFOLD_BUNDLES", &bundles)
        .env("NICE_LOG", &log)
        .status()
        .context("could not run `cargo test`")?;
    if !status.success() {
        let messages = fs::read_to_string(&log).unwrap_or_default();
        for panic in messages.lines().filter(|line| line.contains("panicked")) {
            eprintln!("{panic}");
        }
        bail!("tests failed; the plugins' own log is {}", log.display());
    }
    Ok(())
}

pub fn build_only() -> Result<()> {
    println!("{}", checked_bundles()?.display());
    Ok(())
}

/// Builds the bundles in the dev profile, because `assert_process_allocs` needs debug assertions.
/// They get a folder of their own, so that nobody installs them by mistake.
fn checked_bundles() -> Result<PathBuf> {
    let features = PACKAGES.map(|package| format!("{package}/assert_process_allocs"));
    let features = format!("--features={}", features.join(","));
    nice_plug_xtask::build(&PACKAGES.map(String::from), &[features])?;

    let home = workspace::target_dir()?.join("checked");
    fs::create_dir_all(&home)?;
    for package in PACKAGES {
        // The bundler reads `<home>/<profile>` and writes `<home>/bundled`.
        nice_plug_xtask::bundle(&home, package, &["--profile=../debug".into()], false)?;
    }
    Ok(home.join("bundled"))
}
