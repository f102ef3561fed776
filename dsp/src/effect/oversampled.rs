//! The part of a channel that runs at the folder's rate. A crossfade of modes runs two of these.

use super::controls::ChunkControls;
use crate::Mode;
use crate::antialias::small_signal;
use crate::control::Delay;
use crate::folder::{Folder, FolderScratch, Input};
use crate::level::{Swing, Waveform};
use crate::oscillator::Profile;
use crate::resample::{Downsampler, Upsampler};
use crate::signal::{Block, Control, Signal};
use crate::simd::Simd;

/// The ceiling on refinement: short steps for each oversampled sample.
const MOST_STEPS: f64 = 16.0;

pub struct OversampledFolder {
    mode: Mode,
    up: Upsampler,
    profile: Profile,
    pub folder: Folder,
    /// Level Tracking's boost is undone as late as the folder's output comes.
    delay: (Delay, f64),
    down: Downsampler,
}

impl OversampledFolder {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        let frames = small_signal(mode).delay() / mode.oversampling.factor() as f64;
        let (up, delay, down) = Default::default();
        let (folder, profile) = (Folder::new(mode, rate), Profile::sine().clone());
        Self { mode: *mode, up, profile, folder, delay: (delay, frames), down }
    }

    #[cold]
    pub fn reset(&mut self, mode: &Mode, rate: f64) {
        *self = Self::new(mode, rate);
    }

    /// The second tuple is for the chunk that leaves the upsampler as `input`
    /// enters. Returns the chunk that leaves the downsampler.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        input: &Block,
        (controls, boost, swing, fullness): (&ChunkControls, &Control, Swing, f64),
        (signal, scratch): &mut (Signal, FolderScratch),
    ) -> Block {
        self.up.process(&self.mode, input, signal);
        if !boost.is(1.0) {
            signal.amplify(simd, boost);
        }
        if self.folder.leveller.due(&controls.drive, &swing, [fullness, 0.0, 0.0, 0.0]).is_some() {
            self.profile.set_power(fullness);
            let waveform = Waveform::plain(swing.amplitude, &self.profile);
            self.folder.leveller.forecast(&controls.drive, &waveform, &mut scratch.level);
        }
        let swing = Swing { slack: 1.0, ..swing };
        let input = Input { exact: None, gain_factor: None, swing, most_steps: MOST_STEPS };
        self.folder.process(simd, &controls.drive, &input, signal, scratch);
        let boost = self.delay.0.shift(boost, self.delay.1);
        if !boost.is(1.0) {
            signal.amplify(simd, &boost.map(f64::recip));
        }
        self.down.process(&self.mode, signal)
    }
}
