//! `cargo xtask bundle`: nice-plug's bundler, with both plugins as the default and its faults
//! corrected.

mod macos;
pub mod windows;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::workspace::{self, EFFECT, Format, INSTRUMENT, PACKAGES};

pub const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// Returns the bundles' folder. `universal` makes each hold both Intel and ARM code, for macOS.
pub fn run(args: &[&str], universal: bool) -> Result<PathBuf> {
    let _lock = lock()?;
    run_while_locked(args, universal)
}

/// Waits until no other command is writing the bundles, and keeps them out until it is dropped.
pub fn lock() -> Result<File> {
    let target_dir = workspace::target_dir()?;
    fs::create_dir_all(&target_dir)?;
    let file = File::create(target_dir.join("bundled.lock"))?;
    file.lock()?;
    Ok(file)
}

fn run_while_locked(args: &[&str], universal: bool) -> Result<PathBuf> {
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
    let bundled = target_dir.join("bundled");
    for package in &packages {
        nice_plug_xtask::bundle(&target_dir, package, &options, universal)?;
        correct(&bundled, package)?;
    }
    Ok(bundled)
}

/// Corrects what the bundler wrote for `package`. The bundles' shape shows which system they are
/// for, so a cross build is corrected too.
fn correct(bundled: &Path, package: &str) -> Result<()> {
    let mut plugins = PACKAGES.into_iter().zip([INSTRUMENT, EFFECT]);
    let Some((_, name)) = plugins.find(|plugin| plugin.0 == package) else { return Ok(()) };
    for format in [Format::Clap, Format::Vst3] {
        let bundle = bundled.join(format.file_name(name));
        windows::correct_arm_folder(&bundle)?;
        macos::finish(&bundle, package, name)?;
    }
    Ok(())
}

/// Builds the four release bundles and returns their folder.
pub fn release(universal: bool) -> Result<PathBuf> {
    let _lock = lock()?;
    release_while_locked(universal)
}

/// [`release`], for a caller that holds the [`lock`].
pub fn release_while_locked(universal: bool) -> Result<PathBuf> {
    eprintln!("Building the plugins. The first time takes a few minutes.");
    run_while_locked(&["--release"], universal)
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
    use super::*;
    use crate::files;

    #[test]
    fn each_target_has_the_folder_that_vst3_names() -> Result<()> {
        for (written, expected) in [
            ("arm_64-win", "arm64-win"),
            ("x86_64-win", "x86_64-win"),
            ("x86_64-linux", "x86_64-linux"),
            ("aarch64-linux", "aarch64-linux"),
        ] {
            let bundled = tempfile::tempdir()?;
            let contents = bundled.path().join("Westfold FX.vst3/Contents");
            for build in ["first", "second"] {
                fs::create_dir_all(contents.join(written))?;
                fs::write(contents.join(written).join("code"), build)?;
                correct(bundled.path(), "westfold-fx")?;
                let code = contents.join(expected).join("code");
                assert_eq!(fs::read_to_string(&code)?, build);
                assert_eq!(files::list(bundled.path())?, [code]);
            }
        }
        Ok(())
    }

    /// On macOS, `codesign` would refuse these empty bundles.
    #[test]
    #[cfg(not(target_os = "macos"))]
    fn the_bundlers_plist_is_replaced_in_both_formats() -> Result<()> {
        use nice_plug_xtask::{BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

        let bundled = tempfile::tempdir()?;
        for format in ["clap", "vst3"] {
            let bundle = bundled.path().join(format!("Westfold.{format}"));
            fs::create_dir_all(bundle.join("Contents/MacOS"))?;
            let (target, kind) = (CompilationTarget::MacOSUniversal, BundleType::Plugin);
            maybe_create_macos_bundle_metadata("westfold", "Westfold", &bundle, target, kind)?;
            correct(bundled.path(), "westfold")?;
            let plist = fs::read_to_string(bundle.join("Contents/Info.plist"))?;
            assert!(plist.contains(&format!(">org.westfold.westfold.{format}<")), "{plist}");
        }
        Ok(())
    }

    #[test]
    fn both_plugins_are_bundled_unless_one_is_named() {
        for (args, packages, options) in [
            ("", "westfold westfold-fx", ""),
            ("--profile fast", "westfold westfold-fx", "--profile fast"),
            ("westfold --release", "westfold", "--release"),
            ("-r -p westfold-fx", "westfold-fx", "--release"),
        ] {
            let parts = split(&Vec::from_iter(args.split_whitespace()));
            assert_eq!([parts.0.join(" "), parts.1.join(" ")], [packages, options]);
        }
    }
}
