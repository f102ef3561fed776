//! Presets: small TOML files in plain units, embedded or in the user's folder.
//!
//! ```toml
//! format = 1
//! plugin = "Westfold FX"
//! engine = "Serge"
//! fold_gain = 6
//! tone = "1.5 kHz"
//! ```
//!
//! A key is a parameter's id, and one that is left out takes its default. What belongs to the
//! player is the exception: left out, it stays as it is.

mod entry;
mod error;
mod factory;
mod favourites;
mod files;
mod format;
mod library;
mod lines;
mod name;
mod scan;

pub use entry::Entry;
pub use error::Error;
pub use factory::factory;
pub(crate) use files::write as write_whole;
pub use library::Library;

use std::path::Path;

use westfold_dsp::Settings;

use crate::Product;
use crate::parameter::Parameter;

#[derive(Clone, Debug)]
pub struct Preset {
    pub name: String,
    pub category: String,
    pub description: String,
    pub settings: Settings,
}

impl Preset {
    /// Reads a file that need not be in the library.
    pub fn open(product: Product, path: &Path) -> Result<Self, Error> {
        let folder = path.parent().unwrap_or(path);
        Entry::of_file(product, folder, path.to_owned()).load_over(&product.defaults())
    }

    pub fn init(product: Product) -> Self {
        Self {
            name: "Init".to_owned(),
            category: String::new(),
            description: "Every control at its default.".to_owned(),
            settings: product.defaults(),
        }
    }
}

/// The parameters that a preset can hold: all but Bypass, which belongs to the host.
pub fn parameters(product: Product) -> impl Iterator<Item = &'static Parameter> {
    let all = product.parameters().iter();
    all.filter(|parameter| parameter.id != BYPASS)
}

/// The sound of `sound`, with what belongs to the player or the host as it is in `playing`.
pub fn sound_over(product: Product, sound: &Settings, playing: &Settings) -> Settings {
    let mut settings = *sound;
    for parameter in product.parameters().iter().filter(|parameter| !is_sound(parameter)) {
        parameter.set_position(&mut settings, parameter.position(playing));
    }
    settings
}

/// Whether a parameter is part of the sound, and so is saved in a preset.
pub fn is_sound(parameter: &Parameter) -> bool {
    parameter.id != BYPASS && !OF_THE_PLAYER.contains(&parameter.id.as_str())
}

const BYPASS: &str = "bypass";
/// These suit the player's controller, whatever the sound.
const OF_THE_PLAYER: [&str; 4] = ["mpe", "mts_esp", "midi_volume", "mod_wheel_cc"];
