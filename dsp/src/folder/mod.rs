//! The folder that the effect's channels and the voices share: drive, shape, level.

mod driven;

use driven::Driven;

use crate::Mode;
use crate::antialias::{self, Effort, Shaper, ShaperScratch, strictness};
use crate::control::Drive;
use crate::level::{self, LevelScratch, Leveller, Swing};
use crate::resample::Filters;
use crate::signal::{Continuous, Signal};
use crate::simd::{self, Simd};

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    antialias::prepare();
    level::prepare();
    Filters::shared();
    simd::level();
}

/// What is known about the chunk that is to be folded.
pub struct Input<'a> {
    /// The input at any moment, if it can be worked out. Otherwise the signal holds its samples.
    pub exact: Option<&'a dyn Continuous>,
    /// Multiplies Fold Gain, at audio rate. The forecast allows for it.
    pub gain_factor: Option<&'a dyn Continuous>,
    pub swing: Swing,
    /// The ceiling on refinement: the short steps that it may take for each sample.
    pub most_steps: f64,
}

/// Working space, which any number of folders can share.
pub struct FolderScratch {
    shaper: ShaperScratch,
    pub level: LevelScratch,
}

impl FolderScratch {
    pub fn new() -> Self {
        Self { shaper: ShaperScratch::ZERO, level: LevelScratch::default() }
    }
}

/// Folds one oversampled signal, in one mode for all its life.
#[derive(Clone)]
pub struct Folder {
    mode: Mode,
    shaper: Shaper,
    pub leveller: Leveller,
}

impl Folder {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self { mode: *mode, shaper: Shaper::default(), leveller: Leveller::new(mode, rate) }
    }

    /// Its leveller must have been asked first whether a forecast is due.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        drive: &Drive,
        input: &Input,
        signal: &mut Signal,
        scratch: &mut FolderScratch,
    ) {
        let gain =
            self.leveller.prepare(drive, &input.swing, input.exact, signal, &mut scratch.level);

        let Input { exact, gain_factor, .. } = *input;
        let driven = Driven { input: exact, gain: &gain, gain_factor, offset: &drive.offset };
        let exact = driven.exact_or_apply(simd, signal);

        let steps = input.most_steps / if self.leveller.dc.needs_twin() { 2.0 } else { 1.0 };
        let volts = self.leveller.output_volts;
        let effort = Effort::UpTo { steps, strictness: strictness(volts) / input.swing.slack };
        self.shaper.shape(&self.mode, &drive.load, exact, effort, signal, &mut scratch.shaper);

        if !self.mode.is_levelled() {
            return;
        }
        self.leveller.apply(simd, drive, signal, &mut scratch.level, |twin, offset| {
            let exact = exact.and(Some(&drive.offset as &dyn Continuous));
            twin.shape(
                &self.mode,
                &drive.load,
                exact,
                Effort::Like(&self.shaper),
                offset,
                &mut scratch.shaper,
            );
        });
    }
}
