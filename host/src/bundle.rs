//! A `.clap` bundle, loaded into this process.

use std::ffi::{CStr, CString};
use std::path::Path;

use anyhow::{Context, Result};
use clack_host::prelude::PluginEntry;

use crate::Plugin;

/// A loaded bundle and its first plugin. Threads may share it, and each make its own instances.
pub struct Bundle {
    entry: PluginEntry,
    plugin_id: CString,
    pub id: String,
    pub name: String,
    pub features: Vec<String>,
    pub plugin_count: u32,
}

impl Bundle {
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        #[allow(unsafe_code)]
        // SAFETY: Loading a library runs its code, which no host can check. We load only our own.
        let entry = unsafe { PluginEntry::load(path) }
            .with_context(|| format!("could not load {}", path.display()))?;
        // A plugin's threads and thread-locals can outlive its instances, so it is never unloaded.
        std::mem::forget(entry.clone());

        let factory = entry.get_plugin_factory().context("no plugin factory")?;
        let plugin = factory.plugin_descriptor(0).context("no plugin")?;
        let plugin_id = plugin.id().context("no plugin id")?;
        let text = |text: &CStr| text.to_string_lossy().into_owned();
        Ok(Self {
            plugin_id: plugin_id.to_owned(),
            id: text(plugin_id),
            name: text(plugin.name().context("no plugin name")?),
            features: plugin.features().map(text).collect(),
            plugin_count: factory.plugin_count(),
            entry: entry.clone(),
        })
    }

    /// A new, inactive instance. The calling thread becomes its main thread.
    pub fn instantiate(&self) -> Result<Plugin> {
        Plugin::new(&self.entry, &self.plugin_id)
    }
}
