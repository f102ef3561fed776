//! The user's own plugin folders, as the CLAP and VST3 specifications name them.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::workspace::Format;

pub struct Folders {
    clap: PathBuf,
    vst3: PathBuf,
}

impl Folders {
    pub fn of_user() -> Result<Self> {
        let variable = if cfg!(windows) { "LOCALAPPDATA" } else { "HOME" };
        let home = env::var_os(variable).filter(|home| !home.is_empty());
        let home = home.with_context(|| {
            format!("{variable} is not set, so your plugin folders are unknown")
        })?;
        Ok(Self::under(Path::new(&home), env::consts::OS))
    }

    pub fn under(home: &Path, os: &str) -> Self {
        let (parent, clap, vst3): (&[&str], _, _) = match os {
            "windows" => (&["Programs", "Common"], "CLAP", "VST3"),
            "macos" => (&["Library", "Audio", "Plug-Ins"], "CLAP", "VST3"),
            _ => (&[], ".clap", ".vst3"),
        };
        let mut folder = home.to_owned();
        folder.extend(parent);
        Self { clap: folder.join(clap), vst3: folder.join(vst3) }
    }

    pub fn get(&self, format: Format) -> &Path {
        match format {
            Format::Clap => &self.clap,
            Format::Vst3 => &self.vst3,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_has_its_standard_folders() {
        for (os, clap, vst3) in [
            ("linux", "me/.clap", "me/.vst3"),
            ("macos", "me/Library/Audio/Plug-Ins/CLAP", "me/Library/Audio/Plug-Ins/VST3"),
            ("windows", "me/Programs/Common/CLAP", "me/Programs/Common/VST3"),
        ] {
            let folders = Folders::under(Path::new("me"), os);
            assert_eq!(folders.get(Format::Clap), Path::new(clap));
            assert_eq!(folders.get(Format::Vst3), Path::new(vst3));
        }
    }
}
