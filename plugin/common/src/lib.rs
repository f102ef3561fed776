//! What the two plugins and their editor share.

pub mod feed;
pub mod history;
pub mod host;
pub mod keyboard;
pub mod parameter;
pub mod pending;
pub mod preferences;
pub mod preset;
mod session;
mod text;
pub mod tuning;

pub use session::{Session, SettingsReader, View};

use parameter::Parameter;
use westfold_dsp::{Plugins, Settings};

/// Which of the two plugins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    Instrument,
    Effect,
}

impl Product {
    pub const ALL: [Self; 2] = [Self::Instrument, Self::Effect];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Instrument => "Westfold",
            Self::Effect => "Westfold FX",
        }
    }

    pub const fn defaults(self) -> Settings {
        match self {
            Self::Instrument => Settings::INSTRUMENT,
            Self::Effect => Settings::EFFECT,
        }
    }

    /// The same plugin, as the tables of sources and targets name it.
    pub const fn plugin(self) -> Plugins {
        match self {
            Self::Instrument => Plugins::Instrument,
            Self::Effect => Plugins::Effect,
        }
    }

    /// In the order that hosts list them.
    pub fn parameters(self) -> &'static [Parameter] {
        parameter::list(self)
    }

    /// The place of a parameter in [`Product::parameters`].
    pub fn index_of(self, id: &str) -> Option<usize> {
        self.parameters().iter().position(|parameter| parameter.id == id)
    }
}
