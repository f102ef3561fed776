//! One channel of the effect: crossover, analyse, fold, correct, tone filter, mix and Keep Lows. No channel's
//! sound depends on another's, except through the Follower source.

use super::keep_lows::KeepLows;
use super::oversampled::{ChannelScratch, Folding, OversampledFolder};
use super::patch::{ChannelControls, ChunkControls};
use super::pipeline::{Pipeline, STAGE};
use crate::Mode;
use crate::control::{Switch, tone_hz};
use crate::filter::{Crossover, LowPass};
use crate::level::{ChannelLevel, Corrected, Folded, LevelKnobs, Outcome};
use crate::signal::{Block, CHUNK, Control, array};
use crate::simd::Simd;

/// The controls of the chunks that a channel has in hand.
pub struct Stages<'a> {
    /// The chunk that enters the upsampler.
    pub entering: &'a ChunkControls,
    /// The one between the resamplers.
    pub folding: &'a ChunkControls,
    /// The one that leaves the downsampler, and the one behind it.
    pub leaving: &'a ChunkControls,
    pub next_to_leave: &'a ChunkControls,
    pub switch: &'a Switch,
}

/// A chunk of input, and the parts of it above and below Low Bypass.
#[derive(Clone, Copy, Default)]
struct Bands {
    whole: Block,
    high: Block,
    low: Block,
}

pub struct Channel {
    /// 0 for the left or the side, and 1 for the right or the mid.
    index: usize,
    rate: f64,
    crossover: Crossover,
    /// Delays the dry sound by as much as the resamplers delay the wet.
    dry: Pipeline<Bands>,
    pub level: ChannelLevel,
    lanes: [OversampledFolder; 2],
    tone: LowPass<1>,
    keep_lows: KeepLows,
}

impl Channel {
    pub fn new(index: usize, mode: &Mode, rate: f64) -> Self {
        Self {
            index,
            rate,
            crossover: Crossover::default(),
            dry: Pipeline::default(),
            level: ChannelLevel::new(rate),
            lanes: std::array::from_fn(|_| OversampledFolder::new(mode, rate)),
            tone: LowPass::default(),
            keep_lows: KeepLows::default(),
        }
    }

    /// Takes the entering chunk, and gives the leaving one. For `symmetry`, see [`Folding`].
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        stages: &Stages,
        symmetry: &Control,
        input: &Block,
        scratch: &mut ChannelScratch,
    ) -> Block {
        let Stages { entering, folding, leaving, next_to_leave, switch } = *stages;
        let [low, high] = self.crossover.split(&entering.crossover_hz, self.rate, input);
        let bands = self.dry.push();
        bands.whole = *input;
        bands.high = high;
        bands.low = low;
        let drive = folding.of_channel(self.index).drive();
        let own = leaving.of_channel(self.index);
        let knobs = LevelKnobs {
            tracking: folding.tracking,
            folding_input_gain: folding.input_gain.last(),
            leaving_input_gain: leaving.input_gain.last(),
            mix: own.mix.last(),
            mix_before: own.mix.first(),
            mix_after: next_to_leave.of_channel(self.index).mix.last(),
            auto_gain: &switch.share(|mode| mode.auto_gain),
            dc_filter: &switch.share(|mode| mode.dc_filter),
            odd_only: if drive.offset.is(0.0) { 0.0 } else { symmetry.last() },
        };

        let analysis = self.level.analyse(simd, &high, &knobs);

        let amplified = entering.input_gain.scale(&analysis.input);
        let folding = Folding { drive: &drive, analysis: &analysis, symmetry };
        let folded = self.fold(simd, switch, &amplified, &folding, scratch);

        let dry = &self.dry.ago(2 * STAGE).high;
        let mut corrected = self.level.correct(simd, &analysis, &folded, dry, &knobs);

        self.filter_tone(simd, stages, &mut corrected.wet);
        let dry = self.dry.ago(2 * STAGE);
        let mut output = mix(leaving, own, &corrected, dry);
        if leaving.keep_lows.is(0.0) {
            self.keep_lows = KeepLows::default();
        } else {
            // The level that Input and Mix give to a sound that is not folded.
            let level = own.mix.zip(&leaving.input_gain, |mix, gain| mix * gain + 1.0 - mix);
            // The sum of the bands has the phase that Low Bypass gives to the output.
            let clean = level.scale(&array(|frame| dry.low[frame] + dry.high[frame]));
            let ChunkControls { keep_lows_hz, keep_lows, .. } = leaving;
            self.keep_lows.process(keep_lows_hz, keep_lows, self.rate, &clean, &mut output);
        }

        let level = own.output_gain.zip(&leaving.bypass, |gain, bypass| gain * (1.0 - bypass));
        let mut output = level.scale(&output);
        leaving.bypass.mix(&dry.whole, &mut output);
        output
    }

    /// Runs the folder of each mode that is heard, and crossfades between them.
    #[inline(always)]
    fn fold<S: Simd>(
        &mut self,
        simd: S,
        switch: &Switch,
        entering: &Block,
        folding: &Folding,
        scratch: &mut ChannelScratch,
    ) -> Folded {
        let outcome = Outcome { restored_share: 0.0, peak_share: 0.0, correlation: 0.0 };
        let mut sum = Folded { wet: [0.0; CHUNK], outcome };
        for lane in switch.lanes() {
            let folder = &mut self.lanes[lane.index];
            if lane.is_new {
                folder.reset(&lane.mode, self.rate);
            }
            let folded = folder.process(simd, entering, folding, scratch);
            lane.weight.mix(&folded.wet, &mut sum.wet);
            sum.outcome.restored_share += lane.weight.last() * folded.outcome.restored_share;
            sum.outcome.correlation += lane.weight.last() * folded.outcome.correlation;
            sum.outcome.peak_share += lane.weight.last() * folded.outcome.peak_share;
        }
        sum
    }

    #[inline(always)]
    fn filter_tone<S: Simd>(&mut self, simd: S, stages: &Stages, wet: &mut Block) {
        let share = stages.switch.share(|mode| mode.tone_filter);
        if share.is(0.0) {
            self.tone = LowPass::default();
            return;
        }
        let mut filtered = *wet;
        let tone = &stages.leaving.of_channel(self.index).tone;
        self.tone.process(&tone_hz(simd, tone), self.rate, &mut filtered);
        share.mix(&array(|frame| filtered[frame] - wet[frame]), wet);
    }
}

/// Applies Mix, and puts back the band below Low Bypass.
#[inline(always)]
fn mix(
    controls: &ChunkControls,
    own: &ChannelControls,
    corrected: &Corrected,
    dry: &Bands,
) -> Block {
    let wet_level = &own.mix;
    let dry_level = own.mix.map(|mix| 1.0 - mix);
    let mut output = wet_level.scale(&corrected.wet);
    if !dry_level.is(0.0) {
        dry_level.times(&corrected.dry_gain).mix(&dry.high, &mut output);
    }
    if !controls.crossover_hz.is(0.0) {
        let low_level = wet_level.times(&controls.input_gain).plus(&dry_level);
        low_level.mix(&dry.low, &mut output);
    }
    output
}
