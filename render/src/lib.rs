//! The one way from a preset to a built plugin that plays it. `cargo xtask render`, `demo`, `measure`
//! and the tests share it.

pub mod lead;

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Error, Result};
use westfold_common::Product;
use westfold_common::parameter::Parameter;
use westfold_dsp::Settings;
use westfold_host::{Bundle, Plugin};

/// An inactive plugin from the bundles that xtask has built, with these settings.
pub fn instantiate(product: Product, settings: &Settings) -> Result<Plugin> {
    let bundles = env::var_os("WESTFOLD_BUNDLES").context("run this through `cargo xtask`")?;
    let bundle = PathBuf::from(bundles).join(format!("{}.clap", product.name()));
    let mut plugin = Bundle::load(bundle)?.instantiate()?;
    apply(product, settings, &mut plugin)?;
    Ok(plugin)
}

/// Sets every parameter, as a host does.
pub fn apply(product: Product, settings: &Settings, plugin: &mut Plugin) -> Result<()> {
    let set = |it: &Parameter| plugin.set_position(&it.name, it.position(settings));
    product.parameters().iter().try_for_each(set)
}

/// Sets a parameter by its name, in any case and with underscores for spaces. `text` is read as the
/// editor's fields read it, which accept more than a host's and say what is wrong.
pub fn type_in(product: Product, settings: &mut Settings, name: &str, text: &str) -> Result<()> {
    let spaced = name.trim().replace('_', " ");
    let parameter = product.parameters().iter().find(|it| it.name.eq_ignore_ascii_case(&spaced));
    let parameter = parameter.with_context(|| format!("no parameter is named {name:?}"))?;
    parameter.set_position(settings, parameter.read(text).map_err(Error::msg)?);
    Ok(())
}

/// The defaults, with each name's text typed in.
pub fn typed(product: Product, values: &[(&str, &str)]) -> Result<Settings> {
    let mut settings = product.defaults();
    values.iter().try_for_each(|(name, text)| type_in(product, &mut settings, name, text))?;
    Ok(settings)
}
