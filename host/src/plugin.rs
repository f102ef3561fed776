//! An instance's life: creation, ports, activation, sessions.

use std::any::type_name;
use std::ffi::CStr;
use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result, ensure};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use crate::callbacks::{Host, Notices, Requests};
use crate::rules::{Rules, as_audio_thread};
use crate::{Edit, Param, Transport};

/// The longest block that the host announces.
pub const MAX_BLOCK: usize = 32_768;

/// One instance of a plugin. It stays on the thread that made it.
pub struct Plugin {
    /// The block sizes that a render cycles through, each from 0 to [`MAX_BLOCK`].
    pub blocks: Vec<usize>,
    /// Whether the input and the output share their buffers.
    pub in_place: bool,
    /// The song position of the next render, which moves it on while it is playing.
    pub transport: Option<Transport>,
    /// Whether the host answers `request_callback`. Qtractor does not.
    pub answers_callbacks: bool,
    /// Whether [`Plugin::serve_editor`] answers `request_flush`.
    pub answers_flushes: bool,
    pub(crate) edits: Vec<Edit>,
    pub(crate) params: Vec<Param>,
    pub(crate) active: Option<Active>,
    pub(crate) instance: PluginInstance<Host>,
}

pub(crate) struct Active {
    pub processor: StartedPluginAudioProcessor<Host>,
    pub rate_hz: f64,
}

impl Plugin {
    pub(crate) fn new(entry: &PluginEntry, id: &CStr) -> Result<Self> {
        let host = HostInfo::new("Westfold host", "Westfold", "", env!("CARGO_PKG_VERSION"))?;
        let mut plugin = Self {
            blocks: vec![256],
            in_place: false,
            transport: None,
            answers_callbacks: true,
            answers_flushes: true,
            edits: Vec::new(),
            params: Vec::new(),
            active: None,
            instance: PluginInstance::new(
                |_| Requests::new(),
                |requests| Notices::new(requests),
                entry,
                id,
                &host,
            )?,
        };
        plugin.params = plugin.scan_params()?;
        Ok(plugin)
    }

    /// Picks the first layout with this many output channels. The plugin must be inactive.
    pub fn select_channels(&mut self, channels: usize) -> Result<()> {
        self.select(None, channels)
    }

    /// Likewise, by the channels of both the input and the output.
    pub fn select_layout(&mut self, inputs: usize, outputs: usize) -> Result<()> {
        self.select(Some(inputs), outputs)
    }

    fn select(&mut self, inputs: Option<usize>, outputs: usize) -> Result<()> {
        ensure!(self.active.is_none(), "the plugin is active");
        let layouts: PluginAudioPortsConfig = self.extension()?;
        let handle = self.instance.plugin_handle();
        let mut buffer = AudioPortsConfigBuffer::new();
        let id = (0..layouts.count(&handle))
            .find_map(|index| {
                let layout = layouts.get(&handle, index, &mut buffer)?;
                let [ins, outs] = [layout.main_input, layout.main_output]
                    .map(|port| port.map_or(0, |port| port.channel_count as usize));
                (inputs.is_none_or(|inputs| inputs == ins) && outputs == outs).then_some(layout.id)
            })
            .with_context(|| format!("no such layout has {outputs} output channels"))?;
        Ok(layouts.select(&handle, id)?)
    }

    /// Tells the plugin that what follows is a bounce. The plugin must be inactive.
    pub fn render_offline(&mut self) -> Result<()> {
        ensure!(self.active.is_none(), "the plugin is active");
        let render: PluginRender = self.extension()?;
        Ok(render.set(&self.instance.plugin_handle(), RenderMode::Offline)?)
    }

    /// Activates the plugin, deactivating it first if need be, and starts processing.
    pub fn activate(&mut self, rate_hz: f64) -> Result<()> {
        self.start(rate_hz)?;
        // A plugin that has just announced its latency may ask to be restarted.
        if self.wants_restart() {
            self.start(rate_hz)?;
        }
        Ok(())
    }

    fn start(&mut self, rate_hz: f64) -> Result<()> {
        self.deactivate();
        self.requests().restart.store(false, SeqCst);
        let configuration = PluginAudioConfiguration {
            sample_rate: rate_hz,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK as u32,
        };
        self.rules().is_active.store(true, SeqCst);
        self.rules().is_activating.store(true, SeqCst);
        let stopped = self.instance.activate(|_, _| (), configuration);
        self.rules().is_activating.store(false, SeqCst);
        self.rules().is_active.store(stopped.is_ok(), SeqCst);
        let stopped = stopped?;
        let processor = as_audio_thread(|| stopped.start_processing().ok())
            .context("the plugin would not start processing")?;
        self.active = Some(Active { processor, rate_hz });
        self.run_callbacks();
        Ok(())
    }

    pub fn deactivate(&mut self) {
        if let Some(active) = self.active.take() {
            let stopped = as_audio_thread(|| active.processor.stop_processing());
            self.instance.deactivate(stopped);
            self.rules().is_active.store(false, SeqCst);
        }
    }

    /// Clears voices and filters, as a DAW does when the playhead jumps.
    pub fn reset(&mut self) -> Result<()> {
        let processor = &mut self.active()?.processor;
        as_audio_thread(|| processor.reset());
        Ok(())
    }

    /// Whether the plugin has asked for a restart since it was activated.
    pub fn wants_restart(&self) -> bool {
        self.requests().restart.load(SeqCst)
    }

    pub fn save_state(&mut self) -> Result<Vec<u8>> {
        let state: PluginState = self.extension()?;
        let mut bytes = Vec::new();
        state.save(&self.instance.plugin_handle(), &mut bytes)?;
        Ok(bytes)
    }

    /// Fails if the plugin refuses the state.
    pub fn load_state(&mut self, mut bytes: &[u8]) -> Result<()> {
        let state: PluginState = self.extension()?;
        let result = state.load(&self.instance.plugin_handle(), &mut bytes);
        self.run_callbacks();
        Ok(result?)
    }

    /// Lets the plugin do the main-thread work that it has asked for.
    pub(crate) fn run_callbacks(&mut self) {
        if self.answers_callbacks && self.requests().callback.swap(false, SeqCst) {
            self.instance.call_on_main_thread_callback();
        }
    }

    pub(crate) fn active(&mut self) -> Result<&mut Active> {
        self.active.as_mut().context("the plugin is not active")
    }

    pub(crate) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> Result<E> {
        let extension = self.instance.plugin_shared_handle().get_extension();
        extension.with_context(|| format!("the plugin lacks {}", type_name::<E>()))
    }

    pub(crate) fn requests(&self) -> &Requests {
        self.instance.access_shared_handler(|requests| requests)
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.requests().rules
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
        self.rules().assert_kept();
    }
}
