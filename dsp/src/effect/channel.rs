//! One channel of the effect: crossover, folder, tone filter, mix and trim. No channel's sound
//! depends on another's, except through the follower.

use super::controls::ChunkControls;
use super::oversampled::OversampledFolder;
use super::{Pipeline, STAGE};
use crate::Mode;
use crate::control::{Switch, tone_hz};
use crate::filter::{Crossover, LowPass};
use crate::folder::Scratch;
use crate::level::{Limiter, Meter, Reading, Rumble, Tracker, Trim, Waveform, is_levelled};
use crate::oscillator::Profile;
use crate::signal::{Block, CHUNK, Control, Signal, array, flushed, power, smoothstep};
use crate::simd::Simd;

/// Below this Mix the trim fades out.
const FULL_TRIM_MIX: f64 = 0.05;

/// A chunk of input, and the parts of it above and below Low Bypass.
#[derive(Clone, Copy, Default)]
struct Bands {
    whole: Block,
    high: Block,
    low: Block,
    /// Of the high band.
    reading: Reading,
}

/// What the lanes of the folder put out together.
struct Folded {
    sound: Block,
    /// Of the chunk that has just entered the downsampler.
    peak: f64,
    /// The share of the input's amplitude that Auto Gain means to restore.
    restored: f64,
}

pub struct Channel {
    rate: f64,
    crossover: Crossover,
    meter: Meter,
    pipeline: Pipeline<Bands>,
    profile: Profile,
    tracker: Tracker,
    lanes: [OversampledFolder; 2],
    /// Of the folded sound and of the unfolded.
    rumbles: [Rumble; 2],
    tone: LowPass<1>,
    trim: Trim,
    limiter: Limiter,
}

impl Channel {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self {
            rate,
            crossover: Crossover::default(),
            meter: Meter::new(rate),
            pipeline: Pipeline::default(),
            profile: Profile::sine().clone(),
            tracker: Tracker::default(),
            lanes: std::array::from_fn(|_| OversampledFolder::new(mode, rate)),
            rumbles: Default::default(),
            tone: LowPass::default(),
            trim: Trim::new(rate),
            limiter: Limiter::new(rate),
        }
    }

    /// The peak that Fold Gain acts on.
    pub fn swing(&self, controls: &ChunkControls) -> f64 {
        self.pipeline.ago(0).reading.peak * controls.input_gain.last() * self.tracker.latest()
    }

    /// Before Input.
    pub fn recent_peak(&self) -> f64 {
        self.meter.loudest
    }

    /// The controls are those of `input`, of the chunk that is folded, and of the one that leaves.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        switch: &Switch,
        [entering, folding, leaving]: [&ChunkControls; 3],
        input: &Block,
        space: (&mut Signal, &mut Scratch),
    ) -> [f32; CHUNK] {
        self.split(simd, entering, input);
        let folded = self.fold(simd, switch, entering, folding, space);
        let (wet, trim) = self.finish(simd, switch, folding, leaving, &folded);

        let Bands { whole, high, low, .. } = self.pipeline.ago(2 * STAGE);
        let level = leaving.output_gain.zip(&leaving.bypass, |gain, bypass| gain * (1.0 - bypass));
        let (wet_level, dry_level) =
            (level.times(&leaving.mix), level.zip(&leaving.mix, |level, mix| level * (1.0 - mix)));
        let mut output = wet_level.scale(&wet);
        if !dry_level.is(0.0) {
            dry_level.times(&trim).mix(high, &mut output);
        }
        if !leaving.low_bypass.is(0.0) {
            wet_level.times(&leaving.input_gain).plus(&dry_level).mix(low, &mut output);
        }
        leaving.bypass.mix(whole, &mut output);
        array(|frame| flushed(output[frame]) as f32)
    }

    #[inline(always)]
    fn split<S: Simd>(&mut self, simd: S, controls: &ChunkControls, input: &Block) {
        let bands = self.pipeline.push();
        bands.whole = *input;
        bands.high = *input;
        if controls.low_bypass.is(0.0) {
            self.crossover = Crossover::default();
        } else {
            let [low, high] = self.crossover.process(&controls.ln_crossover_hz, self.rate, input);
            let share = controls.low_bypass.frames();
            bands.low = array(|n| share[n] * low[n]);
            bands.high = array(|n| input[n] + share[n] * (high[n] - input[n]));
        }
        bands.reading = self.meter.advance(simd, &bands.high);
    }

    #[inline(always)]
    fn fold<S: Simd>(
        &mut self,
        simd: S,
        switch: &Switch,
        entering: &ChunkControls,
        folding: &ChunkControls,
        (signal, scratch): (&mut Signal, &mut Scratch),
    ) -> Folded {
        let Bands { high, reading, .. } = self.pipeline.ago(0);
        let driven = entering.input_gain.scale(high);
        let peak = reading.peak * folding.input_gain.last();
        let boost = self.tracker.advance(simd, peak, folding.tracking);
        let waveform = match switch.lanes().any(|lane| is_levelled(&lane.mode)) {
            true => reading.waveform(peak * boost.last(), &mut self.profile),
            false => Waveform::plain(0.0, &self.profile),
        };

        let mut folded = Folded { sound: [0.0; CHUNK], peak: 0.0, restored: 0.0 };
        for lane in switch.lanes() {
            let folder = &mut self.lanes[lane.index];
            if lane.is_new {
                folder.reset(&lane.mode, self.rate);
            }
            let (sound, peak) =
                folder.process(simd, &driven, (folding, &boost, waveform), (signal, scratch));
            lane.weight.mix(&sound, &mut folded.sound);
            folded.peak += peak * lane.weight.last();
            folded.restored += folder.folder.leveller.makeup.restored * lane.weight.last();
        }
        folded
    }

    /// Returns the finished wet sound, and the trim that the dry must share with it.
    #[inline(always)]
    fn finish<S: Simd>(
        &mut self,
        simd: S,
        switch: &Switch,
        folding: &ChunkControls,
        leaving: &ChunkControls,
        folded: &Folded,
    ) -> (Block, Control) {
        let (mut wet, mut trim) = (folded.sound, Control::Steady(1.0));
        if switch.lanes().any(|lane| is_levelled(&lane.mode)) {
            let rumble = self.rumbles[0].process(simd, self.rate, &wet);
            wet = array(|n| wet[n] - rumble[n]);
            let auto_gain = switch.share(|mode| mode.auto_gain);
            if !auto_gain.is(0.0) {
                // At Mix 0 the dry signal is exact at once.
                let depth =
                    leaving.mix.zip(&auto_gain, |mix, on| on * smoothstep(mix / FULL_TRIM_MIX));
                let faded = |gain: f64, depth: f64| 1.0 + depth * (gain - 1.0);
                let reading = self.pipeline.ago(0).reading;
                let powers = self.powers(simd, leaving, &wet, folded.restored);
                let gain =
                    1.0 + leaving.mix.last() * (leaving.input_gain.last() * folded.restored - 1.0);
                trim = self
                    .trim
                    .advance(powers, &Reading { peak: reading.peak * gain, ..reading })
                    .zip(&depth, faded);
                let peaks = [folded.peak, reading.peak * folding.input_gain.last()];
                let limit = self.limiter.advance(
                    peaks,
                    trim.last() * leaving.mix.last(),
                    reading.period_seconds,
                );
                wet = limit.zip(&depth, faded).times(&trim).scale(&wet);
            }
            switch.share(|mode| !mode.dc_filter).mix(&rumble, &mut wet);
        }
        self.filter_tone(&switch.share(|mode| mode.tone_filter), &leaving.tone, &mut wet);
        (wet, trim)
    }

    /// The power that the mix should have, and the power that it has. The Tone Filter comes after
    /// this, so its loss is not made up.
    #[inline(always)]
    fn powers<S: Simd>(
        &mut self,
        simd: S,
        controls: &ChunkControls,
        wet: &Block,
        restored: f64,
    ) -> [f64; 2] {
        let high = &self.pipeline.ago(2 * STAGE).high;
        let rumble = self.rumbles[1].process(simd, self.rate, high);
        let (mix, dry) = (&controls.mix, array(|n| high[n] - rumble[n]));
        let mut mixed = mix.scale(wet);
        mix.map(|mix| 1.0 - mix).mix(&dry, &mut mixed);
        // The trim must not wind up against the leveller's limits.
        let unfolded =
            mix.zip(&controls.input_gain, |mix, gain| mix * gain * restored + (1.0 - mix));
        [power(&unfolded.scale(&dry)), power(&mixed)]
    }

    #[inline(always)]
    fn filter_tone(&mut self, share: &Control, tone: &Control, wet: &mut Block) {
        if share.is(0.0) {
            self.tone = LowPass::default();
            return;
        }
        let (share, mut dark) = (share.frames(), *wet);
        self.tone.process(&tone_hz(tone), self.rate, &mut dark);
        *wet = array(|frame| wet[frame] + share[frame] * (dark[frame] - wet[frame]));
    }
}
