//! `cargo xtask bundle`: nice-plug's bundler, with both plugins as the default.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::workspace::{self, PACKAGES};

const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// Returns the bundles' folder. `universal` makes each hold both Intel and ARM code, for macOS.
pub fn run(args: &[&str], universal: bool) -> Result<PathBuf> {
    let (packages, options) = split(args);
    if universal {
        ensure!(cfg!(target_os = "macos"), "universal bundles can be built only on macOS");
        for target in MAC_TARGETS {
            let options = [&options[..], &[format!("--target={target}")]].concat();
            nice_plug_xtask::build(&packages, &options)?;
        }
    } else {
        nice_plug_xtask::build(&packages, &options)?;
    }
    let target_dir = workspace::target_dir()?;
    for package in &packages {
        nice_plug_xtask::bundle(&target_dir, package, &options, universal)?;
    }
    Ok(target_dir.join("bundled"))
}

/// Builds the four release bundles and returns their folder.
pub fn release(universal: bool) -> Result<PathBuf> {
    eprintln!("Building the plugins. The first time takes a few minutes.");
    run(&["--release"], universal)
}

/// Parts the packages from the options for `cargo build`.
fn split(args: &[&str]) -> (Vec<String>, Vec<String>) {
    let mut args = args.iter().map(|arg| arg.to_string()).peekable();
    let mut packages = Vec::from_iter(args.next_if(|arg| !arg.starts_with('-')));
    let mut options = Vec::new();
    while let Some(arg) = args.next() {
        match (arg.as_str(), args.peek()) {
            ("-p" | "--package", Some(_)) => packages.extend(args.next()),
            // The bundler knows only the long form, and would bundle an old debug build.
            ("-r", _) => options.push("--release".into()),
            _ => options.push(arg),
        }
    }
    if packages.is_empty() {
        packages.extend(PACKAGES.map(String::from));
    }
    (packages, options)
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_plugins_are_bundled_unless_one_is_named() {
        for (args, packages, options) in [
            ("", "westfold westfold-fx", ""),
            ("--profile fast", "westfold westfold-fx", "--profile fast"),
            ("westfold --release", "westfold", "--release"),
            ("-r -p westfold-fx", "westfold-fx", "--release"),
        ] {
            let parts = super::split(&Vec::from_iter(args.split_whitespace()));
            assert_eq!([parts.0.join(" "), parts.1.join(" ")], [packages, options]);
        }
    }
}
