//! One channel of the effect: crossover, folder, tone filter and mix. No channel's sound depends on
//! another's, except through the Follower source.

use super::controls::ChunkControls;
use super::oversampled::OversampledFolder;
use super::{Pipeline, STAGE};
use crate::Mode;
use crate::control::{Switch, tone_hz};
use crate::filter::{Crossover, LowPass};
use crate::folder::FolderScratch;
use crate::level::{Knobs, LevelControl};
use crate::signal::{Block, CHUNK, Signal, array};
use crate::simd::Simd;

/// A chunk of input, and the parts of it above and below Low Bypass.
#[derive(Clone, Copy, Default)]
struct Bands {
    whole: Block,
    high: Block,
    low: Block,
}

pub struct Channel {
    rate: f64,
    crossover: Crossover,
    pipeline: Pipeline<Bands>,
    pub level: LevelControl,
    lanes: [OversampledFolder; 2],
    tone: LowPass<1>,
}

impl Channel {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        let (crossover, pipeline, tone) = Default::default();
        let lanes = std::array::from_fn(|_| OversampledFolder::new(mode, rate));
        Self { rate, crossover, pipeline, level: LevelControl::new(rate), lanes, tone }
    }

    /// The controls are those of `input`, of the chunk that is folded, and of the one that leaves.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        switch: &Switch,
        [entering, folding, leaving]: [&ChunkControls; 3],
        input: &Block,
        space: &mut (Signal, FolderScratch),
    ) -> Block {
        let [low, high] = self.crossover.split(&entering.crossover_hz, self.rate, input);
        let bands = self.pipeline.push();
        (bands.whole, bands.high, bands.low) = (*input, high, low);
        let (driven, dry) = (entering.input_gain.scale(&high), self.pipeline.ago(2 * STAGE));

        let input_gains = [folding.input_gain.last(), leaving.input_gain.last()];
        let knobs =
            Knobs { switch, tracking: folding.tracking, input_gains, mix: leaving.mix.last() };
        let (mut wet, dry_gain) = self.level.process(
            simd,
            [&high, &dry.high],
            &knobs,
            #[inline(always)]
            |boost, swing, fill| {
                let (mut wet, mut room, drive) = ([0.0; CHUNK], 0.0, (folding, boost, swing, fill));
                for lane in switch.lanes() {
                    let folder = &mut self.lanes[lane.index];
                    if lane.is_new {
                        folder.reset(&lane.mode, self.rate);
                    }
                    lane.weight.mix(&folder.process(simd, &driven, drive, space), &mut wet);
                    room += folder.folder.leveller.makeup.room * lane.weight.last();
                }
                (wet, room)
            },
        );
        let share = switch.share(|mode| mode.tone_filter);
        if share.is(0.0) {
            self.tone = LowPass::default();
        } else {
            let mut dark = wet;
            self.tone.process(&tone_hz(simd, &leaving.tone), self.rate, &mut dark);
            share.mix(&array(|n| dark[n] - wet[n]), &mut wet);
        }

        let level = leaving.output_gain.times(&leaving.bypass.map(|bypass| 1.0 - bypass));
        let wet_level = level.times(&leaving.mix);
        let dry_level = level.zip(&leaving.mix, |level, mix| level * (1.0 - mix));
        let mut output = wet_level.scale(&wet);
        if !dry_level.is(0.0) {
            dry_level.times(&dry_gain).mix(&dry.high, &mut output);
        }
        if !leaving.crossover_hz.is(0.0) {
            wet_level.times(&leaving.input_gain).plus(&dry_level).mix(&dry.low, &mut output);
        }
        leaving.bypass.mix(&dry.whole, &mut output);
        output
    }
}
