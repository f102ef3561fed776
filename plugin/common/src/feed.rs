//! Carries sound from the audio thread to the editor, without locks or allocation.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use westfold_dsp::Monitor;

use crate::keyboard::Keyboard;

/// A sixth of a second at 192 kHz. If the editor falls further behind, frames are dropped.
const CAPACITY: usize = 1 << 15;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    /// The effect's input, in mono.
    pub input: f32,
    pub output: [f32; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Status {
    /// Zero until the plugin has processed.
    pub rate: f32,
    pub monitor: Monitor,
}

pub fn channel() -> (Sender, Receiver) {
    let (frames_in, frames_out) = rtrb::RingBuffer::new(CAPACITY);
    let (status_in, status_out) = triple_buffer::triple_buffer(&Status::default());
    let (watchers, keyboard) = (Arc::new(AtomicUsize::new(0)), Keyboard::default());
    (
        Sender {
            frames: frames_in,
            status: status_in,
            watchers: watchers.clone(),
            keyboard: keyboard.clone(),
        },
        Receiver { frames: frames_out, status: status_out, watchers, keyboard },
    )
}

pub struct Sender {
    frames: rtrb::Producer<Frame>,
    status: triple_buffer::Input<Status>,
    keyboard: Keyboard,
    watchers: Arc<AtomicUsize>,
}

impl Sender {
    pub fn keyboard(&self) -> Keyboard {
        self.keyboard.clone()
    }

    /// Whether an editor is open. While none is, nothing need be sent.
    pub fn is_watched(&self) -> bool {
        self.watchers.load(Relaxed) > 0
    }

    /// `output` has one or two channels, and `input` is at least as long, or empty.
    pub fn send(&mut self, input: &[f32], output: &[&mut [f32]], status: Status) {
        let (Some(left), Some(right)) = (output.first(), output.last()) else {
            return;
        };
        for (index, (&left, &right)) in left.iter().zip(right.iter()).enumerate() {
            let input = input.get(index).copied().filter(|x| x.abs() < 1e3).unwrap_or(0.0);
            _ = self.frames.push(Frame { input, output: [left, right] });
        }
        self.status.write(status);
    }
}

pub struct Receiver {
    frames: rtrb::Consumer<Frame>,
    status: triple_buffer::Output<Status>,
    keyboard: Keyboard,
    watchers: Arc<AtomicUsize>,
}

/// Keeps the feed running until it is dropped.
pub struct Watch(Arc<AtomicUsize>);

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

impl Receiver {
    pub fn keyboard(&self) -> Keyboard {
        self.keyboard.clone()
    }

    pub fn watch(&mut self) -> Watch {
        self.frames().for_each(drop);
        self.watchers.fetch_add(1, Relaxed);
        Watch(self.watchers.clone())
    }

    /// Whether any frames are waiting.
    pub fn has_frames(&self) -> bool {
        !self.frames.is_empty()
    }

    /// The frames that have come since the last call.
    pub fn frames(&mut self) -> impl Iterator<Item = Frame> {
        (0..self.frames.slots()).map_while(|_| self.frames.pop().ok())
    }

    pub fn status(&mut self) -> Status {
        *self.status.read()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_feed_runs_only_while_watched_and_starts_fresh() {
        let (mut sender, mut receiver) = channel();
        assert!(!sender.is_watched());
        sender.send(&[], &[&mut [0.5; CAPACITY + 1]], Status::default());

        let watch = receiver.watch();
        assert!(sender.is_watched());
        sender.send(&[0.1, f32::NAN], &[&mut [0.2, 0.3], &mut [0.4, 0.5]], Status::default());
        let wanted =
            [Frame { input: 0.1, output: [0.2, 0.4] }, Frame { input: 0.0, output: [0.3, 0.5] }];
        assert_eq!(receiver.frames().collect::<Vec<_>>(), wanted);
        drop(watch);
        assert!(!sender.is_watched());
    }
}
