//! The song's position, without the error that nice-plug adds after a CLAP transport event.
//!
//! nice-plug cuts the host's block into pieces, and adds each piece's place in the block to the
//! position. A transport event already includes its own place, so from there to the end of the
//! block the position is ahead by that much. A plugin is not told where a block starts, so the
//! error is known by its size: the distance back to the start of a recent piece.

use std::collections::VecDeque;

use nice_plug::prelude::{BufferConfig, PluginApi, Transport};

/// The pieces of one block that are remembered.
const MOST_PIECES: usize = 1024;
/// Allows for a host's rounding, and for a tempo that ramps.
const SLACK_FRAMES: f64 = 2.0;
/// Hosts go round a loop on a whole frame, so not quite at its end.
const LOOP_SLACK_BEATS: f64 = 0.01;

#[derive(Debug, Default)]
pub struct Playhead {
    /// Zero in the formats that have no transport events.
    longest_block: u64,
    /// In frames since activation, as are `starts` and `error_expires`.
    now: u64,
    /// Of the pieces that may belong to this block, oldest first.
    starts: VecDeque<u64>,
    /// Where the song is now, unless it has jumped.
    expected_beats: Option<f64>,
    error_frames: u64,
    /// When the block that has the error must be over.
    error_expires: u64,
}

impl Playhead {
    pub fn new(api: PluginApi, config: &BufferConfig) -> Self {
        Self {
            longest_block: if api == PluginApi::Clap { config.max_buffer_size.into() } else { 0 },
            starts: VecDeque::with_capacity(MOST_PIECES),
            ..Self::default()
        }
    }

    pub fn reset(&mut self) {
        self.starts.clear();
        (self.expected_beats, self.error_frames) = (None, 0);
    }

    /// The song at the start of a piece of `frames`. Call it once for each.
    pub fn advance(&mut self, host: &Transport, frames: usize) -> westfold_dsp::Transport {
        let mut song = super::transport(host);
        let tempo = host.tempo.filter(|tempo| tempo.is_normal() && self.longest_block > 0);
        let (Some(tempo), Some(reported)) = (tempo, host.pos_beats()) else {
            self.reset();
            return song;
        };
        let beats_per_frame = tempo / 60.0 / f64::from(host.sample_rate);

        self.start_piece();
        let expected = self.expected_beats.map_or(reported, |beats| looped(beats, reported, host));
        self.find_error((reported - expected) / beats_per_frame);
        let beats = reported - self.error_frames as f64 * beats_per_frame;

        let travel = if host.playing { frames as f64 * beats_per_frame } else { 0.0 };
        self.expected_beats = Some(beats + travel);
        self.now += frames as u64;
        song.beats = song.beats.and(Some(beats));
        song
    }

    fn start_piece(&mut self) {
        while self.starts.len() >= MOST_PIECES
            || self.starts.front().is_some_and(|start| self.now - start >= self.longest_block)
        {
            self.starts.pop_front();
        }
        self.starts.push_back(self.now);
    }

    /// `lead` is how many frames the reported position is ahead of the expected one.
    fn find_error(&mut self, lead: f64) {
        let miss = |frames: u64| (lead - frames as f64).abs();
        if miss(self.error_frames) < 0.5 {
            // A lead that outlasts a block was a real jump, which happened to look like the error.
            if self.now >= self.error_expires {
                self.error_frames = 0;
            }
            return;
        }
        let distances = self.starts.iter().map(|start| self.now - start);
        let nearest = distances.min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
        self.error_frames = nearest.filter(|&frames| miss(frames) < SLACK_FRAMES).unwrap_or(0);
        self.error_expires = self.now - self.error_frames + self.longest_block;
    }
}

/// Takes the `expected` position back by the length of the loop, if the song has just gone round.
fn looped(expected: f64, reported: f64, host: &Transport) -> f64 {
    let Some((start, end)) = host.loop_range_beats() else { return expected };
    let has_gone_round =
        (expected - end).abs() < LOOP_SLACK_BEATS && reported < start.midpoint(end);
    if has_gone_round { expected - (end - start) } else { expected }
}
