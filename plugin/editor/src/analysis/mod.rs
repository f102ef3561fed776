//! Measurements of the feed, for the plots. All of it runs on the editor's thread.

mod input;
mod scope;
mod spectrum;

pub use input::{InputLevel, Peaks};
pub use scope::Scope;
pub use spectrum::{FLOOR_DB, Spectrum};

use westfold_common::feed::Receiver;
use westfold_dsp::Monitor;

/// About a sixth of a second.
fn window_length(rate: f32) -> usize {
    ((rate / 8.0) as usize).next_power_of_two().clamp(2048, 32_768)
}

pub struct Analysis {
    rate: f32,
    /// The latest input and output, in mono, oldest first.
    history: [Vec<f32>; 2],
    seconds_without_sound: f32,
    pub monitor: Monitor,
    pub input: Spectrum,
    pub output: Spectrum,
    pub scope: Scope,
    /// Falling peaks, left and right.
    pub peaks: [f32; 2],
    pub has_clipped: bool,
}

impl Analysis {
    pub fn new(rate: f32) -> Self {
        let length = window_length(rate);
        Self {
            rate,
            history: [vec![0.0; length], vec![0.0; length]],
            seconds_without_sound: 0.0,
            monitor: Monitor::default(),
            input: Spectrum::new(length, rate),
            output: Spectrum::new(length, rate),
            scope: Scope::new(length / 2, rate),
            peaks: [0.0; 2],
            has_clipped: false,
        }
    }

    /// Takes in what has come over the last `seconds`.
    pub fn update(&mut self, feed: &mut Receiver, seconds: f32) {
        let status = feed.status();
        if status.rate > 0.0 && status.rate != self.rate {
            *self = Self::new(status.rate);
        }
        let length = window_length(self.rate);
        self.peaks = self.peaks.map(|peak| peak * 0.05_f32.powf(seconds));
        self.seconds_without_sound += seconds;
        for frame in feed.frames() {
            self.history[0].push(frame.input);
            self.history[1].push(0.5 * (frame.output[0] + frame.output[1]));
            self.peaks = [0, 1].map(|side| self.peaks[side].max(frame.output[side].abs()));
            (self.seconds_without_sound, self.monitor) = (0.0, status.monitor);
        }
        self.has_clipped |= self.peaks.iter().any(|&peak| peak > 1.0);
        for history in &mut self.history {
            history.drain(..history.len() - length);
            // The host has stopped processing, and the plots must not freeze on its last block.
            if self.seconds_without_sound > 0.4 {
                history.fill(0.0);
                self.monitor = Monitor::default();
            }
        }
        self.input.update(&self.history[0], seconds);
        self.output.update(&self.history[1], seconds);
        self.scope.update(&self.history[1], seconds);
    }

    /// Whether the plots are still moving.
    pub fn is_lively(&self) -> bool {
        let shows = |spectrum: &Spectrum| spectrum.levels_db.iter().any(|&level| level > FLOOR_DB);
        self.monitor.sounding
            || shows(&self.input)
            || shows(&self.output)
            || self.peaks.iter().any(|&peak| peak > 1e-3)
    }
}
