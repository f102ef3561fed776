//! `cargo xtask bundle`: nice-plug's bundler, with both plugins as the default.

use std::path::PathBuf;

use anyhow::Result;

use crate::workspace::{self, PACKAGES};

/// `command` is `bundle` or `bundle-universal`.
pub fn run(command: &str, args: &[&str]) -> Result<()> {
    let args = [command].into_iter().chain(with_packages(args));
    nice_plug_xtask::main_with_args("cargo xtask", args.map(String::from))
}

/// Builds the four release bundles and returns their folder.
pub fn release(universal: bool) -> Result<PathBuf> {
    eprintln!("Building the plugins. The first time takes a few minutes.");
    run(
        if universal {
            "bundle-universal"
        } else {
            "bundle"
        },
        &["--release"],
    )?;
    Ok(workspace::target_dir()?.join("bundled"))
}

/// Moves the packages to the front, which is the only place where the bundler looks for them.
fn with_packages<'a>(args: &[&'a str]) -> Vec<&'a str> {
    let mut args = args.iter().copied().peekable();
    let mut packages = Vec::from_iter(args.next_if(|arg| !arg.starts_with('-')));
    let mut options = Vec::new();
    while let Some(arg) = args.next() {
        match (arg, args.peek()) {
            ("-p" | "--package", Some(_)) => packages.extend(args.next()),
            _ => options.push(arg),
        }
    }
    if packages.is_empty() {
        packages.extend(PACKAGES);
    }
    let packages = packages.into_iter().flat_map(|package| ["-p", package]);
    packages.chain(options).collect()
}

#[cfg(test)]
mod tests {
    use super::with_packages;

    #[test]
    fn both_plugins_are_bundled_unless_one_is_named() {
        let expand = |args: &str| with_packages(&Vec::from_iter(args.split_whitespace())).join(" ");
        assert_eq!(expand(""), "-p westfold -p westfold-fx");
        assert_eq!(
            expand("--profile fast"),
            "-p westfold -p westfold-fx --profile fast"
        );
        assert_eq!(expand("westfold --release"), "-p westfold --release");
        assert_eq!(
            expand("--release -p westfold-fx"),
            "-p westfold-fx --release"
        );
    }
}
