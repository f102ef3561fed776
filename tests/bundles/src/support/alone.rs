//! Runs a test again in a process of its own.

use std::env;
use std::process::Command;

use anyhow::{Result, ensure};

const MARK: &str = "WESTFOLD_TEST_ALONE";

/// Whether this is that process.
pub fn is_alone() -> bool {
    env::var_os(MARK).is_some()
}

/// `test` is the test's whole path, and `variable` is added to its environment.
pub fn run_alone(test: &str, variable: (&str, &str)) -> Result<()> {
    let mut command = Command::new(env::current_exe()?);
    // The editor's preferences must not be the user's own.
    let data = tempfile::tempdir()?;
    command.args(["--exact", test]).envs([(MARK, "1"), variable]).env("XDG_DATA_HOME", data.path());
    let output = command.output()?;
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    ensure!(output.status.success() && out.contains(" 1 passed"), "{out}{errors}");
    Ok(())
}
