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
//! A key is a parameter's id, and one that is left out takes its default.

mod error;
mod factory;
mod format;
mod library;
mod name;
mod text;

pub use error::Error;
pub use factory::factory;
pub use library::{Entry, Library};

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
    pub fn init(product: Product) -> Self {
        Self {
            name: "Init".to_owned(),
            category: String::new(),
            description: "Every control at its default.".to_owned(),
            settings: product.defaults(),
        }
    }
}

/// The parameters that a preset holds: all but Bypass, which belongs to the host.
pub fn parameters(product: Product) -> impl Iterator<Item = &'static Parameter> {
    let all = product.parameters().iter();
    all.filter(|parameter| parameter.id != BYPASS)
}

const BYPASS: &str = "bypass";
