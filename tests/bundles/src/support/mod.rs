//! The two plugins, ready to play, and ways to measure them.

#[cfg(target_os = "linux")]
pub mod alone;
#[cfg(target_os = "linux")]
pub mod display;
pub mod random;
pub mod signal;
#[cfg(target_os = "linux")]
pub mod vst3_host;

use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use anyhow::Result;
use westfold_host::{Bundle, Note, Plugin, Recording, Score};

pub const RATE_HZ: f64 = 48_000.0;
pub const ENGINES: [&str; 3] = ["Lockhart", "Serge", "Buchla 259"];
pub const ROUTES: usize = 12;
/// −100 dBFS.
pub const SILENT: f32 = 1e-5;
/// −40 dBFS.
pub const AUDIBLE: f32 = 0.01;

pub type Settings<'a> = &'a [(&'a str, &'a str)];

/// Leaves only the circuit.
pub const BARE: Settings = &[("Saturation", "Off"), ("Auto Gain", "Off"), ("DC Filter", "Off")];

/// The Buchla circuit is linear below 0.6 V, so with these each note is one pure tone.
pub const UNFOLDED: Settings =
    &[("Engine", "Buchla 259"), ("Fold Gain", "0.3"), ("Saturation", "Off")];

pub fn frames(seconds: f64) -> usize {
    (seconds * RATE_HZ).round() as usize
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Instrument,
    Effect,
}

pub const KINDS: [Kind; 2] = [Kind::Instrument, Kind::Effect];

impl Kind {
    pub fn bundle(self) -> &'static Bundle {
        static BUNDLES: LazyLock<[Bundle; 2]> = LazyLock::new(|| {
            ["Westfold.clap", "Westfold FX.clap"]
                .map(|name| Bundle::load(FOLDER.join(name)).unwrap())
        });
        &BUNDLES[self as usize]
    }

    pub fn instantiate(self) -> Result<Plugin> {
        self.bundle().instantiate()
    }

    /// An active stereo instance.
    pub fn start(self, settings: Settings) -> Result<Plugin> {
        let mut plugin = self.instantiate()?;
        plugin.set_all(settings)?;
        plugin.activate(RATE_HZ)?;
        Ok(plugin)
    }

    /// Makes either plugin sound for a quarter of a second, with `score` on top.
    pub fn perform(self, plugin: &mut Plugin, score: &Score) -> Result<Recording> {
        let length = frames(0.25);
        match self {
            Self::Instrument => {
                let score = score
                    .clone()
                    .note(0..9000, Note::new(45))
                    .note(777..5001, Note::new(64).with_velocity(0.6))
                    .note(6100..length, Note::new(72));
                plugin.play(length, &score)
            }
            Self::Effect => {
                let input = [signal::sine(220.0, 0.5, length), signal::sine(331.0, 0.3, length)];
                plugin.process(&input, score)
            }
        }
    }
}

/// An active instrument whose notes are sines that start and stop at once and do not move.
pub fn organ(settings: Settings) -> Result<Plugin> {
    let mut plugin = Kind::Instrument.instantiate()?;
    for route in 1..=ROUTES {
        plugin.set(&format!("Mod {route} Amount"), "0")?;
    }
    plugin.set_all(&[
        ("Oscillator", "Sine"),
        ("Attack", "1 ms"),
        ("Sustain", "100"),
        ("Release", "5 ms"),
    ])?;
    plugin.set_all(settings)?;
    plugin.activate(RATE_HZ)?;
    Ok(plugin)
}

static FOLDER: LazyLock<PathBuf> = LazyLock::new(bundle_folder);

/// `cargo xtask test` names the folder. Under a plain `cargo test` the bundles are built here, so
/// that they are never stale.
fn bundle_folder() -> PathBuf {
    if let Some(folder) = env::var_os("WESTFOLD_BUNDLES") {
        return folder.into();
    }
    let build = Command::new(env!("CARGO"))
        .args(["xtask", "test", "--build-only"])
        .stderr(Stdio::inherit())
        .output()
        .expect("cargo should run");
    assert!(build.status.success(), "the bundles did not build");
    String::from_utf8_lossy(&build.stdout).trim().into()
}
