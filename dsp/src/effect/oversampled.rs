//! The part of a channel that runs at the folder's rate: upsample, boost, fold, undo the boost,
//! downsample. A crossfade of modes runs two of these.

use crate::Mode;
use crate::control::{Delay, Drive};
use crate::folder::{self, Folder, FolderScratch, Input};
use crate::level::{Analysis, Folded, Outcome, Waveform, WaveformSource};
use crate::oscillator::Distribution;
use crate::resample::{Downsampler, Upsampler};
use crate::signal::{Block, Control, Signal};
use crate::simd::{Simd, SimdFloat, vectorized};

/// The ceiling on refinement: short steps for each oversampled sample.
const MOST_STEPS: f64 = 16.0;

/// Working space, which the channels share.
pub struct ChannelScratch {
    signal: Signal,
    mirrored: Signal,
    folder: FolderScratch,
}

impl ChannelScratch {
    pub fn new() -> Self {
        Self {
            signal: Signal::default(),
            mirrored: Signal::default(),
            folder: FolderScratch::new(),
        }
    }
}

/// The controls of the chunk that is folded.
pub struct Folding<'a> {
    pub drive: &'a Drive<'a>,
    pub analysis: &'a Analysis,
    /// How far the even part of the curve is removed, from 0 to 1. It is 1 for the side signal of
    /// Mid/Side, whose even harmonics would not change sign with it, and so would all land on the left.
    pub symmetry: &'a Control,
}

/// A channel's input, as far as the forecast needs to know it.
struct MeasuredWaveform<'a> {
    analysis: &'a Analysis,
    distribution: &'a mut Distribution,
}

impl WaveformSource for MeasuredWaveform<'_> {
    #[inline(always)]
    fn controls(&self) -> [f64; 4] {
        [self.analysis.relative_power, 0.0, 0.0, 0.0]
    }

    #[inline(always)]
    fn describe(&mut self, _elapsed_chunks: f64) -> Waveform<'_> {
        self.distribution.set_power(self.analysis.relative_power);
        Waveform::plain(self.analysis.level.amplitude, self.distribution)
    }
}

pub struct OversampledFolder {
    mode: Mode,
    up: Upsampler,
    distribution: Distribution,
    folder: Folder,
    /// Folds on the opposite DC Offset, while the even part of the curve is to be removed.
    mirror: Option<Folder>,
    /// Level Tracking's boost is undone as late as the folder's output comes.
    boost_delay: Delay,
    delay_frames: f64,
    down: Downsampler,
}

impl OversampledFolder {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self {
            mode: *mode,
            up: Upsampler::default(),
            distribution: Distribution::sine().clone(),
            folder: Folder::new(mode, rate),
            mirror: None,
            boost_delay: Delay::default(),
            delay_frames: folder::delay_frames(mode),
            down: Downsampler::default(),
        }
    }

    #[cold]
    pub fn reset(&mut self, mode: &Mode, rate: f64) {
        *self = Self::new(mode, rate);
    }

    /// Takes the `entering` chunk, and gives the leaving one.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        entering: &Block,
        folding: &Folding,
        scratch: &mut ChannelScratch,
    ) -> Folded {
        let boost = &folding.analysis.boost;
        self.up.process(&self.mode, entering, &mut scratch.signal);
        if !boost.is(1.0) {
            scratch.signal.amplify(simd, boost);
        }
        let outcome = self.fold(folding, scratch);
        let late_boost = self.boost_delay.shift(boost, self.delay_frames);
        if !late_boost.is(1.0) {
            scratch.signal.amplify(simd, &late_boost.map(f64::recip));
        }
        Folded { wet: self.down.process(&self.mode, &scratch.signal), outcome }
    }

    /// The circuits' curves are odd, so the mean of the folds on an offset and on its opposite is
    /// the odd part of either.
    #[inline(always)]
    fn fold(&mut self, folding: &Folding, scratch: &mut ChannelScratch) -> Outcome {
        let ChannelScratch { signal, mirrored, folder: space } = scratch;
        let Folding { drive, analysis, symmetry } = *folding;
        let mut waveform = MeasuredWaveform { analysis, distribution: &mut self.distribution };
        if symmetry.is(0.0) || drive.offset.is(0.0) {
            self.mirror = None;
            return run(&mut self.folder, drive, &mut waveform, signal, space);
        }
        // A copy is the right start. Either the offset is just leaving zero, where the two folders
        // are alike, or Mid/Side is just fading in, and the mirror is not yet heard.
        let mirror = self.mirror.get_or_insert_with(|| self.folder.clone());
        let opposite = Drive { offset: &drive.offset.map(|volts| -volts), ..*drive };
        mirrored.clone_from(signal);
        let own = run(&mut self.folder, drive, &mut waveform, signal, space);
        let other = run(mirror, &opposite, &mut waveform, mirrored, space);
        vectorized!(simd => signal.update(
            simd,
            #[inline(always)]
            |now, own| (now.of(mirrored) - own).mul_add(now.on(symmetry) * 0.5, own),
        ));
        Outcome { peak_share: own.peak_share.max(other.peak_share), ..own }
    }
}

/// Not inlined, so that the folder is compiled once for its three uses.
#[inline(never)]
fn run(
    folder: &mut Folder,
    drive: &Drive,
    waveform: &mut MeasuredWaveform,
    signal: &mut Signal,
    scratch: &mut FolderScratch,
) -> Outcome {
    let input = Input {
        drive,
        exact: None,
        gain_factor: None,
        level: waveform.analysis.level,
        most_steps: MOST_STEPS,
        alias_masking: 1.0,
    };
    vectorized!(simd => folder.process(simd, &input, waveform, signal, scratch))
}
