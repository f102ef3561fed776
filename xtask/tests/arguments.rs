//! The command line, with `echo` standing in for Cargo.
#![cfg(unix)]

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::process::Command;

use anyhow::Result;

#[test]
fn render_gets_a_name_that_is_not_unicode_as_it_was_given() -> Result<()> {
    let folder = tempfile::tempdir()?;
    symlink("/bin/echo", folder.path().join("cargo"))?;
    let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
        // With `--list`, nothing is built first.
        .args(["render", "--list"])
        .arg(OsStr::from_bytes(b"caf\xe9.wav"))
        .env("PATH", folder.path())
        .output()?;
    assert!(output.stdout.ends_with(b" -- --list caf\xe9.wav\n"), "{output:?}");
    Ok(())
}
