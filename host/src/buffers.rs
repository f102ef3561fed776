//! The audio of a whole render, lent to the plugin one block at a time.

use std::ops::Range;
use std::ptr;

use anyhow::{Context, Result, ensure};
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;

use crate::Ports;

/// The samples of each channel.
type Port = Vec<Vec<f32>>;

/// Every port that the plugin declares, as CLAP requires. The main ports come first.
pub(crate) struct Buffers {
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    /// The length of every channel.
    frames: usize,
    /// Whether the main input is read from the main output's channels.
    in_place: bool,
}

impl Buffers {
    /// Repeats the channels of `input` to fill the main input. Other inputs are silent.
    pub fn new(input: &[impl AsRef<[f32]>], ports: &Ports, in_place: bool) -> Result<Self> {
        let frames = input.first().context("the input has no channels")?.as_ref().len();
        let input = input.iter().map(AsRef::as_ref);
        ensure!(input.clone().all(|channel| channel.len() == frames), "the input is ragged");

        let filled = |ports: &[usize], sample: f32| -> Vec<Port> {
            ports.iter().map(|&channels| vec![vec![sample; frames]; channels]).collect()
        };
        let mut inputs = filled(&ports.inputs, 0.0);
        for (channel, samples) in inputs.first_mut().into_iter().flatten().zip(input.cycle()) {
            channel.copy_from_slice(samples);
        }
        // NaN shows up any sample that the plugin leaves unwritten.
        let mut outputs = filled(&ports.outputs, f32::NAN);
        let in_place =
            in_place && !inputs.is_empty() && ports.inputs.first() == ports.outputs.first();
        if in_place {
            outputs[0].clone_from(&inputs[0]);
        }
        Ok(Self { inputs, outputs, frames, in_place })
    }

    /// Replaces the channels of the second input.
    pub fn connect_sidechain(&mut self, channels: &[&[f32]]) -> Result<()> {
        let port = self.inputs.get_mut(1).context("the plugin has no sidechain")?;
        ensure!(channels.len() <= port.len(), "the sidechain has only {} channels", port.len());
        ensure!(
            channels.iter().all(|channel| channel.len() == self.frames),
            "the sidechain and the input differ in length"
        );
        *port = channels.iter().map(|channel| channel.to_vec()).collect();
        Ok(())
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    pub fn into_main_output(self) -> Port {
        self.outputs.into_iter().next().unwrap_or_default()
    }

    /// Calls `process` with one block's ports.
    pub fn lend<T>(
        &mut self,
        block: Range<usize>,
        process: impl FnOnce(&InputAudioBuffers, &mut OutputAudioBuffers) -> T,
    ) -> T {
        let pointers = |port: &mut Port| -> Vec<*mut f32> {
            port.iter_mut().map(|channel| channel[block.clone()].as_mut_ptr()).collect()
        };
        let mut input_pointers = Vec::from_iter(self.inputs.iter_mut().map(pointers));
        let mut output_pointers = Vec::from_iter(self.outputs.iter_mut().map(pointers));
        if self.in_place {
            input_pointers[0].clone_from(&output_pointers[0]);
        }
        let input_ports = raw_ports(&mut input_pointers);
        let mut output_ports = raw_ports(&mut output_pointers);
        let frames = block.len() as u32;
        #[allow(unsafe_code)]
        // SAFETY: Safe slices cannot alias, as in-place buffers must. Each pointer is to `frames`
        // samples that `self` owns, and nothing else touches them until `process` returns.
        let (inputs, mut outputs) = unsafe {
            (
                InputAudioBuffers::from_raw_buffers(&input_ports, frames),
                OutputAudioBuffers::from_raw_buffers(&mut output_ports, frames),
            )
        };
        process(&inputs, &mut outputs)
    }
}

/// A port with no channels gets a null list of them.
fn raw_ports(ports: &mut [Vec<*mut f32>]) -> Vec<clap_audio_buffer> {
    let raw = |channels: &mut Vec<*mut f32>| clap_audio_buffer {
        data32: if channels.is_empty() { ptr::null_mut() } else { channels.as_mut_ptr() },
        data64: ptr::null_mut(),
        channel_count: channels.len() as u32,
        latency: 0,
        constant_mask: 0,
    };
    ports.iter_mut().map(raw).collect()
}
