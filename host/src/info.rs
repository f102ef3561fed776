//! What a plugin reports about itself.

use std::sync::atomic::Ordering::SeqCst;

use anyhow::{Context, Result};
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::latency::PluginLatency;
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::tail::PluginTail;
use clack_extensions::voice_info::PluginVoiceInfo;

use crate::rules::as_audio_thread;
use crate::{Plugin, VoiceInfo};

/// Up to eight parameters for the knobs of a hardware controller.
#[derive(Clone, Debug)]
pub struct RemotePage {
    pub section: String,
    pub name: String,
    pub param_ids: Vec<u32>,
}

/// The number of channels in each audio port. The main port comes first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ports {
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
}

impl Plugin {
    /// The channels of the main input and the main output: 0 where there is no such port.
    pub fn channels(&mut self) -> Result<(usize, usize)> {
        let ports = self.ports()?;
        let main = |ports: &[usize]| ports.first().copied().unwrap_or(0);
        Ok((main(&ports.inputs), main(&ports.outputs)))
    }

    /// Every audio port of the selected layout.
    pub fn ports(&mut self) -> Result<Ports> {
        let ports: PluginAudioPorts = self.extension()?;
        let handle = self.instance.plugin_handle();
        let list = |is_input| -> Result<Vec<usize>> {
            let mut buffer = AudioPortInfoBuffer::new();
            (0..ports.count(&handle, is_input))
                .map(|index| {
                    let port = ports.get(&handle, index, is_input, &mut buffer);
                    let port = port.with_context(|| format!("audio port {index} is missing"))?;
                    Ok(port.channel_count as usize)
                })
                .collect()
        };
        Ok(Ports { inputs: list(true)?, outputs: list(false)? })
    }

    /// In frames.
    pub fn latency(&mut self) -> Result<usize> {
        let latency: PluginLatency = self.extension()?;
        Ok(latency.get(&self.instance.plugin_handle()) as usize)
    }

    /// In frames, or `None` for a tail that never ends.
    pub fn tail(&mut self) -> Result<Option<usize>> {
        let tail: PluginTail = self.extension()?;
        let handle = self.active()?.processor.plugin_handle();
        let length = as_audio_thread(|| tail.get(&handle));
        Ok(length.is_finite().then_some(length.to_raw() as usize))
    }

    pub fn voice_info(&mut self) -> Result<VoiceInfo> {
        let voices: PluginVoiceInfo = self.extension()?;
        let info = voices.get(&self.instance.plugin_handle());
        info.context("the plugin gave no voice info")
    }

    /// Whether the plugin has announced new voice info since this was last asked.
    pub fn voice_info_changed(&mut self) -> bool {
        self.instance.access_handler(|notices| notices.voice_info.swap(false, SeqCst))
    }

    pub fn remote_pages(&mut self) -> Result<Vec<RemotePage>> {
        let controls: PluginRemoteControls = self.extension()?;
        let handle = self.instance.plugin_handle();
        let mut buffer = RemoteControlsPageBuffer::new();
        (0..controls.count(&handle))
            .map(|index| {
                let page = controls.get(&handle, index, &mut buffer);
                let page = page.with_context(|| format!("page {index} is missing"))?;
                Ok(RemotePage {
                    section: str::from_utf8(page.section_name)?.to_owned(),
                    name: str::from_utf8(page.page_name)?.to_owned(),
                    param_ids: page.param_ids.iter().flatten().map(|id| id.get()).collect(),
                })
            })
            .collect()
    }
}
