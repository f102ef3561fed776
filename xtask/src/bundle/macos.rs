//! A macOS bundle's identity and signature. The bundler writes an id and a version of its own,
//! and ignores a failed `codesign`.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Apple allows only three numbers, so a suffix such as `-beta` is left out.
const VERSION: [&str; 3] = [
    env!("CARGO_PKG_VERSION_MAJOR"),
    env!("CARGO_PKG_VERSION_MINOR"),
    env!("CARGO_PKG_VERSION_PATCH"),
];

/// Leaves another system's bundle alone.
pub fn finish(bundle: &Path, package: &str, name: &str) -> Result<()> {
    if !bundle.join("Contents/MacOS").is_dir() {
        return Ok(());
    }
    // The signature covers Info.plist, so it comes second.
    write_plist(bundle, package, name)?;
    if cfg!(target_os = "macos") {
        sign(bundle, || Command::new("codesign"))
    } else {
        eprintln!("warning: {} is not signed, as that needs macOS", bundle.display());
        Ok(())
    }
}

fn write_plist(bundle: &Path, package: &str, name: &str) -> Result<()> {
    // A host may load both formats at once, and macOS tells bundles apart by their ids.
    let format = bundle.extension().unwrap_or_default().display();
    let plist = include_str!("Info.plist")
        .replace("{id}", &format!("org.westfold.{package}.{format}"))
        .replace("{name}", name)
        .replace("{version}", &VERSION.join("."));
    let path = bundle.join("Contents/Info.plist");
    fs::write(&path, plist).with_context(|| format!("could not write {}", path.display()))
}

/// Signs ad hoc, which needs no certificate. An ARM Mac loads no code without a valid signature.
fn sign(bundle: &Path, codesign: impl Fn() -> Command) -> Result<()> {
    for (action, args) in [
        ("sign", ["--force", "--sign", "-"]),
        ("verify the signature of", ["--verify", "--strict", "--all-architectures"]),
    ] {
        let output = codesign().args(args).arg(bundle).output();
        let output = output.context("could not run `codesign`")?;
        let reason = String::from_utf8_lossy(&output.stderr);
        let (bundle, reason) = (bundle.display(), reason.trim());
        ensure!(output.status.success(), "could not {action} {bundle}: {reason}");
    }
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_plist_reader_finds_our_id_and_version() -> Result<()> {
        let version = env!("CARGO_PKG_VERSION").split(['-', '+']).next().unwrap_or_default();
        let folder = tempfile::tempdir()?;
        for (file, package, name, id) in [
            ("Westfold.clap", "westfold", "Westfold", "org.westfold.westfold.clap"),
            ("Westfold FX.vst3", "westfold-fx", "Westfold FX", "org.westfold.westfold-fx.vst3"),
        ] {
            let bundle = folder.path().join(file);
            fs::create_dir_all(bundle.join("Contents"))?;
            write_plist(&bundle, package, name)?;
            let plist = plist::Value::from_file(bundle.join("Contents/Info.plist"))?;
            let plist = plist.as_dictionary().context("no dictionary")?;
            let values =
                ["Identifier", "Executable", "PackageType", "Version", "ShortVersionString"]
                    .map(|key| plist[&format!("CFBundle{key}")].as_string());
            assert_eq!(values, [id, name, "BNDL", version, version].map(Some));
        }
        Ok(())
    }

    #[test]
    fn a_failure_to_sign_or_to_verify_is_an_error() {
        // This stand-in for `codesign` fails when its first argument is `step`.
        let failing_at = |step: &str| {
            let codesign = || {
                let mut shell = Command::new("sh");
                shell.args(["-c", r#"echo why >&2; [ "$0" != "$1" ]"#, step]);
                shell
            };
            sign(Path::new("A.clap"), codesign).err().map(|error| error.to_string())
        };
        assert_eq!(failing_at("neither"), None);
        assert_eq!(failing_at("--force").as_deref(), Some("could not sign A.clap: why"));
        assert_eq!(
            failing_at("--verify").as_deref(),
            Some("could not verify the signature of A.clap: why")
        );
    }
}
