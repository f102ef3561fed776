//! The effect's folded path: upsampler, folder, downsampler, then the filters at the host's rate.

use super::peak::{Level, power};
use super::trim::{Powers, Trim};
use super::{CHANNELS, Moment};
use crate::control::{Lane, Switch, tone_hz};
use crate::filter::{LowPass, Rumble};
use crate::folder::{Folder, Input, Profile, Swing, Workshop};
use crate::resample::{Downsampler, Upsampler};
use crate::signal::{Block, CHUNK, Signal, Track, array};
use crate::simd::Simd;

/// The ceiling on refinement: short steps for each oversampled sample.
const MOST_STEPS: f64 = 12.0;

/// The part that is doubled while a switch crossfades.
#[derive(Clone)]
struct Path {
    up: [Upsampler; CHANNELS],
    folder: Folder<CHANNELS>,
    down: [Downsampler; CHANNELS],
}

impl Path {
    fn new(rate: f64) -> Self {
        Self { up: Default::default(), folder: Folder::new(rate), down: Default::default() }
    }

    #[cold]
    fn reset(&mut self, rate: f64) {
        *self = Self::new(rate);
    }
}

pub struct Wet {
    rate: f64,
    paths: [Path; 2],
    signals: [Signal; CHANNELS],
    profiles: [Profile; CHANNELS],
    workshop: Workshop,
    rumble: [Rumble; CHANNELS],
    dry_rumble: [Rumble; CHANNELS],
    trim: Trim,
    /// The folder's peak over the input's, in the chunk being folded.
    crest: f64,
    restored: f64,
    tone: [LowPass<1>; CHANNELS],
}

impl Wet {
    pub fn new(rate: f64) -> Self {
        Self {
            rate,
            paths: [Path::new(rate), Path::new(rate)],
            signals: [Signal::silent(1), Signal::silent(1)],
            profiles: std::array::from_fn(|_| Profile::sine().clone()),
            workshop: Workshop::new(),
            rumble: Default::default(),
            dry_rumble: Default::default(),
            trim: Trim::new(rate),
            crest: 0.0,
            restored: 1.0,
            tone: Default::default(),
        }
    }

    #[cold]
    pub fn reset(&mut self) {
        *self = Self::new(self.rate);
    }

    /// Adds a lane's share to `output`, which has one block for each channel in use. `entering` is
    /// the chunk that goes into the upsampler and `folding` the one that comes out.
    #[inline(always)]
    pub fn fold(&mut self, lane: &Lane, entering: &Moment, folding: &Moment, output: &mut [Block]) {
        let path = &mut self.paths[lane.index];
        if lane.is_new {
            path.reset(self.rate);
        }
        for channel in 0..output.len() {
            path.up[channel].process(
                &lane.mode,
                &entering.driven(channel),
                &mut self.signals[channel],
            );
        }
        for (profile, level) in self.profiles.iter_mut().zip(entering.levels) {
            profile.set_power(level.fullness);
        }
        let swings = [0, 1].map(|channel| {
            let profile = &self.profiles[channel];
            let amplitude = (entering.levels[channel].power() / profile.power).sqrt();
            Swing {
                amplitude: amplitude * folding.input_gain.last(),
                profile,
                audible_half_waves: f64::INFINITY,
            }
        });
        let (swings, signals) = (&swings[..output.len()], &mut self.signals[..output.len()]);
        let peak = path.folder.process(
            &lane.mode,
            &folding.drive,
            swings,
            Input { exact: None, most_steps: MOST_STEPS },
            signals,
            &mut self.workshop,
        );
        if lane.weight.last() > 0.0 {
            self.restored = path.folder.restored();
            // The floor keeps near-silence from turning down the onset that follows it.
            self.crest =
                self.crest.max(peak / (entering.peak() * folding.input_gain.last() + 1e-4));
        }
        for ((output, down), signal) in output.iter_mut().zip(&mut path.down).zip(signals) {
            let (block, weight) = (down.process(&lane.mode, signal), lane.weight.frames());
            *output = array(|frame| output[frame] + block[frame] * weight[frame]);
        }
    }

    /// Runs the filters on the sum of the lanes. `leaving` is the chunk that they have put out, and
    /// `levels` the input's levels then.
    #[inline(always)]
    pub fn finish<S: Simd>(
        &mut self,
        simd: S,
        switch: &Switch,
        leaving: &Moment,
        levels: &[Level],
        wet: &mut [Block],
    ) {
        let without = |block: &Block, rumble: &Block| -> Block {
            array(|frame| block[frame] - rumble[frame])
        };
        let mut powers = Powers::default();
        let mut rumbles = [[0.0; CHUNK]; CHANNELS];
        for (channel, wet) in wet.iter_mut().enumerate() {
            let dry = leaving.driven(channel);
            rumbles[channel] = self.rumble[channel].process(simd, self.rate, wet);
            *wet = without(wet, &rumbles[channel]);
            powers.input +=
                power(&without(&dry, &self.dry_rumble[channel].process(simd, self.rate, &dry)));
            powers.output += power(wet);
            powers.assumed += levels[channel].power() * leaving.input_gain.last().powi(2);
        }

        // The trim must not wind up against the folder's limits.
        powers.input *= self.restored;
        // While Auto Gain is off the trim waits at 1, ready to take over.
        let auto_gain = switch.share(|mode| mode.auto_gain);
        if auto_gain.first() < 1.0 {
            powers.output = powers.input;
        }
        let trim = self
            .trim
            .advance(powers, std::mem::take(&mut self.crest))
            .zip(&auto_gain, |trim, on| 1.0 + on * (trim - 1.0));
        let (trim, passed) = (trim.frames(), switch.share(|mode| !mode.dc_filter).frames());
        for (wet, rumble) in wet.iter_mut().zip(rumbles) {
            *wet = array(|frame| wet[frame] * trim[frame] + rumble[frame] * passed[frame]);
        }
        self.filter_tone(&switch.share(|mode| mode.tone_filter), &leaving.tone, wet);
    }

    fn filter_tone(&mut self, share: &Track, tone: &Track, wet: &mut [Block]) {
        if share.is(0.0) {
            self.tone = Default::default();
            return;
        }
        let (share, cutoff_hz) = (share.frames(), tone_hz(tone));
        for (wet, filter) in wet.iter_mut().zip(&mut self.tone) {
            let mut dark = *wet;
            filter.process(&cutoff_hz, self.rate, &mut dark);
            *wet = array(|frame| wet[frame] + share[frame] * (dark[frame] - wet[frame]));
        }
    }
}
