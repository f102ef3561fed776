//! Builds the stand-in for `libMTS`, and plays the master through it.

#![allow(unsafe_code)] // The stand-in is a foreign library.

use std::path::Path;
use std::process::Command;
use std::{env, thread};

use anyhow::{Context, Result, ensure};
use libloading::{Library, Symbol};

use crate::support::alone::{is_alone, run_alone};

const LIBRARY_VARIABLE: &str = "WESTFOLD_MTS_LIBRARY";

/// What the plugin finds where it looks for the library.
#[derive(Clone, Copy)]
pub enum Installed {
    Whole,
    MissingAFunction,
    WithoutATable,
    Nothing,
}

/// Runs `test` in a process of its own, because a master tunes every instance in a process.
pub fn with_library(installed: Installed, test: impl FnOnce() -> Result<()>) -> Result<()> {
    if is_alone() {
        return test();
    }
    let folder = tempfile::tempdir()?;
    let library = folder.path().join("libMTS.so");
    match installed {
        Installed::Whole => build(&library, &[])?,
        Installed::MissingAFunction => build(&library, &["--cfg=missing_function"])?,
        Installed::WithoutATable => build(&library, &["--cfg=null_table"])?,
        Installed::Nothing => {}
    }
    let variable = (LIBRARY_VARIABLE, library.to_str().context("the path is not UTF-8")?);
    run_alone(thread::current().name().context("the test has no name")?, variable)
}

fn build(library: &Path, flags: &[&str]) -> Result<()> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/mts_esp/stand_in.rs");
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "--crate-type=cdylib", "-Cstrip=symbols"]).args(flags);
    let output = rustc.arg(source).arg("-o").arg(library).output().context("rustc should run")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(())
}

/// The frequency that a [`Master`] gives a key until it is retuned: none is a standard pitch.
pub fn master_hz(key: u8) -> f64 {
    7.0 * f64::from(key) + 1.0
}

pub struct Master(Library);

impl Master {
    /// Call inside [`with_library`].
    pub fn join() -> Result<Self> {
        // SAFETY: the library is the stand-in, which runs nothing on loading.
        let master = Self(unsafe { Library::new(env::var(LIBRARY_VARIABLE)?)? });
        (0..128).for_each(|key| master.tune(key, master_hz(key)));
        master.set_present(true);
        Ok(master)
    }

    pub fn set_present(&self, is_present: bool) {
        self.function::<extern "C" fn(bool)>("stand_in_set_master")(is_present);
    }

    pub fn tune(&self, key: u8, hz: f64) {
        self.function::<extern "C" fn(u8, f64)>("stand_in_tune")(key, hz);
    }

    pub fn filter(&self, key: u8) {
        self.function::<extern "C" fn(u8)>("stand_in_filter")(key);
    }

    pub fn clients(&self) -> i32 {
        self.function::<extern "C" fn() -> i32>("stand_in_clients")()
    }

    fn function<T>(&self, name: &str) -> Symbol<'_, T> {
        // SAFETY: each caller above gives the type that the function has in `stand_in.rs`.
        unsafe { self.0.get(name.as_bytes()) }.expect(name)
    }
}
