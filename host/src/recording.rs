//! What comes out of a render.

use crate::ProcessStatus;

/// A plugin's output, with its latency left in.
#[derive(Clone, Debug)]
pub struct Recording {
    pub channels: Vec<Vec<f32>>,
    pub note_ends: Vec<NoteEnd>,
    /// What the plugin returned from the last block, which says whether it may sleep.
    pub status: ProcessStatus,
}

/// The plugin's notice that a voice has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoteEnd {
    pub frame: usize,
    pub key: Option<u16>,
    pub channel: Option<u16>,
    pub id: Option<u32>,
}

impl Recording {
    pub fn left(&self) -> &[f32] {
        &self.channels[0]
    }

    /// The same as the left in mono.
    pub fn right(&self) -> &[f32] {
        &self.channels[self.channels.len() - 1]
    }

    /// The largest magnitude in any channel, or NaN if there is one, so that no limit passes it.
    pub fn peak(&self) -> f32 {
        let magnitudes = self.channels.iter().flatten().map(|sample| sample.abs());
        magnitudes.max_by(f32::total_cmp).unwrap_or(0.0)
    }
}
