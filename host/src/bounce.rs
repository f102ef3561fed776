//! An offline render, in pieces, that lines up with its input.

use anyhow::Result;

use crate::{Plugin, Score};

pub struct Bounce {
    plugin: Plugin,
    /// The frames of latency that have yet to be dropped.
    early: usize,
}

impl Bounce {
    /// The plugin must be inactive.
    pub fn start(mut plugin: Plugin, rate_hz: f64) -> Result<Self> {
        plugin.render_offline()?;
        plugin.activate(rate_hz)?;
        Ok(Self { early: plugin.latency()?, plugin })
    }

    /// As [`Plugin::process`], but the latency is cut from the start of the output.
    pub fn process(&mut self, input: &[impl AsRef<[f32]>], score: &Score) -> Result<Vec<Vec<f32>>> {
        let mut channels = self.plugin.process(input, score)?.channels;
        let dropped = self.early.min(channels[0].len());
        channels.iter_mut().for_each(|channel| drop(channel.drain(..dropped)));
        self.early -= dropped;
        Ok(channels)
    }

    /// Whether the plugin sounds for as long as it is run, as an instrument does until its notes end.
    pub fn is_endless(&mut self) -> Result<bool> {
        Ok(self.plugin.tail()?.is_none())
    }
}
