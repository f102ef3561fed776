//! What the workspace builds, and where.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::MetadataCommand;

pub const PACKAGES: [&str; 2] = ["westfold", "westfold-fx"];

/// The bundles' names, as `bundler.toml` gives them.
pub const INSTRUMENT: &str = "Westfold";
pub const EFFECT: &str = "Westfold FX";

#[derive(Clone, Copy, Debug)]
pub enum Format {
    Clap,
    Vst3,
}

impl Format {
    pub fn file_name(self, plugin: &str) -> String {
        match self {
            Self::Clap => format!("{plugin}.clap"),
            Self::Vst3 => format!("{plugin}.vst3"),
        }
    }
}

/// The format and file name of each of the four bundles.
pub fn bundles() -> impl Iterator<Item = (Format, String)> {
    [Format::Clap, Format::Vst3]
        .into_iter()
        .flat_map(|format| [INSTRUMENT, EFFECT].map(|plugin| (format, format.file_name(plugin))))
}

/// Moves to the workspace's root. nice-plug's own way takes the outermost folder that has a
/// `Cargo.toml`, which is wrong for a clone inside another project.
pub fn enter() -> Result<()> {
    let xtask = env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
    Ok(env::set_current_dir(Path::new(&xtask).join(".."))?)
}

/// Asks Cargo, so that `CARGO_TARGET_DIR` and Cargo's configuration are respected.
pub fn target_dir() -> Result<PathBuf> {
    let metadata = MetadataCommand::new().no_deps().exec();
    Ok(metadata.context("`cargo metadata` failed")?.target_directory.into())
}
