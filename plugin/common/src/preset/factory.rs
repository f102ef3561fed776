//! The presets in `assets/presets`, embedded. Each is named by its file.

use std::sync::LazyLock;

use include_dir::{Dir, File, include_dir};

use super::{Preset, format, name};
use crate::{Product, text};

static INSTRUMENT: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../assets/presets/instrument");
static EFFECT: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../assets/presets/effect");

/// In the browser's order.
const CATEGORIES: [&str; 12] = [
    "Bass", "Drums", "Guitar", "Pluck", "Keys", "Lead", "Pad", "Drone", "Colour", "Dynamic",
    "Motion", "Papers",
];

/// Sorted by category, then by name.
pub fn factory(product: Product) -> &'static [Preset] {
    static PRESETS: LazyLock<[Vec<Preset>; 2]> = LazyLock::new(|| Product::ALL.map(build));
    &PRESETS[product as usize]
}

fn build(product: Product) -> Vec<Preset> {
    let folder = match product {
        Product::Instrument => &INSTRUMENT,
        Product::Effect => &EFFECT,
    };
    // A test proves that none is left out; a host is no place to panic.
    let parse = |file: &File| {
        let name = file.path().file_name()?.to_str()?.strip_suffix(".toml")?;
        format::parse(product, name, &text::decode(file.contents()).ok()?, &product.defaults()).ok()
    };
    let mut presets: Vec<_> = folder.files().filter_map(parse).collect();
    presets.sort_by_cached_key(|preset| {
        let category = CATEGORIES.iter().position(|&name| name == preset.category);
        (category, name::order(&preset.name))
    });
    presets
}
