//! The folder that the effect's channels and the voices share, at the oversampled rate.
//!
//! ```text
//! input ─┬─ × Fold Gain + DC Offset ── shaper ── − DC ── × make-up ── + ── guard ── output
//!        │                 DC Offset ── shaper ─────┘                 │
//!        └─ delay, for Fold Gain 0 ───────────────────────────────────┘
//! ```

mod driven;
mod offset_path;

use driven::Driven;
use offset_path::{Leader, OffsetPath};

use crate::Mode;
use crate::antialias::{self, Effort, Shaper, ShaperScratch, small_signal, strictness};
use crate::control::Drive;
use crate::filter::Fir;
use crate::level::{
    self, FoldedOffset, InputLevel, LevelScratch, Leveller, Outcome, Plan, SidePaths,
    WaveformSource,
};
use crate::resample::Filters;
use crate::signal::{Continuous, Control, Signal};
use crate::simd::{self, Simd};

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    antialias::prepare();
    level::prepare();
    Filters::shared();
    simd::level();
}

/// How late the folder's output is, in the host's frames.
pub fn delay_frames(mode: &Mode) -> f64 {
    small_signal(mode).delay() / mode.oversampling.factor() as f64
}

/// What is known about the chunk that is to be folded.
pub struct Input<'a> {
    pub drive: &'a Drive<'a>,
    /// The input at any moment, if it can be worked out. Otherwise the signal holds its samples.
    pub exact: Option<&'a dyn Continuous>,
    /// Multiplies Fold Gain, at audio rate.
    pub gain_factor: Option<&'a dyn Continuous>,
    pub level: InputLevel,
    /// The ceiling on refinement: the short steps that it may take for each sample.
    pub most_steps: f64,
    /// How many times the usual aliasing can go unheard.
    pub alias_masking: f64,
}

/// Working space, which any number of folders can share.
pub struct FolderScratch {
    shaper: ShaperScratch,
    level: LevelScratch,
    offset: Signal,
    clean: Signal,
}

impl FolderScratch {
    pub fn new() -> Self {
        Self {
            shaper: ShaperScratch::ZERO,
            level: LevelScratch::default(),
            offset: Signal::default(),
            clean: Signal::default(),
        }
    }
}

/// Folds one oversampled signal, in one mode for all its life.
#[derive(Clone)]
pub struct Folder {
    mode: Mode,
    shaper: Shaper,
    leveller: Leveller,
    offset_path: OffsetPath,
    /// Stands in for the shaper on the clean path, to give it the same delay.
    clean_path: Fir,
}

/// The fixed part of a call to the shaper.
struct Shaping<'a> {
    fold_gain: &'a Control,
    effort: Effort<'static>,
}

impl Folder {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self {
            mode: *mode,
            shaper: Shaper::default(),
            leveller: Leveller::new(mode, rate, delay_frames(mode)),
            offset_path: OffsetPath::default(),
            clean_path: Fir::default(),
        }
    }

    /// Folds one chunk into `signal`. `waveform` describes the input to Auto Gain and the DC Filter.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        input: &Input,
        waveform: &mut impl WaveformSource,
        signal: &mut Signal,
        scratch: &mut FolderScratch,
    ) -> Outcome {
        let FolderScratch { shaper, level, offset, clean } = scratch;
        if !self.mode.is_levelled() {
            let strictness = 1.0 / input.alias_masking;
            let effort = Effort::UpTo { steps: input.most_steps, strictness };
            self.shape(
                simd,
                input,
                Shaping { fold_gain: input.drive.gain, effort },
                signal,
                shaper,
            );
            return Outcome::WITHOUT_AUTO_GAIN;
        }

        let plan = self.leveller.analyse(input.drive, &input.level, waveform, level);

        self.delay_input(input, &plan, signal, clean);
        let known_offset = self.known_offset(input.drive, &plan);
        // The two shapers share the ceiling on refinement.
        let steps = if known_offset.is_some() { input.most_steps } else { 0.5 * input.most_steps };
        let strictness = strictness(plan.output_volts) / input.alias_masking;
        let effort = Effort::UpTo { steps, strictness };
        self.shape(simd, input, Shaping { fold_gain: &plan.fold_gain, effort }, signal, shaper);
        let offset = match known_offset {
            Some(volts) => FoldedOffset::Steady(volts),
            None => {
                let is_continuous = input.exact.is_some();
                let leader = Leader { mode: &self.mode, shaper: &self.shaper, is_continuous };
                self.offset_path.fold(simd, input.drive, &leader, offset, shaper)
            }
        };

        self.leveller.correct(simd, &plan, &SidePaths { offset, clean }, signal, level)
    }

    /// Turns the input into volts, and puts those through the curve.
    #[inline(always)]
    fn shape<S: Simd>(
        &mut self,
        simd: S,
        input: &Input,
        Shaping { fold_gain, effort }: Shaping,
        signal: &mut Signal,
        scratch: &mut ShaperScratch,
    ) {
        let driven = Driven {
            input: input.exact,
            gain: fold_gain,
            gain_factor: input.gain_factor,
            offset: input.drive.offset,
        };
        let volts: Option<&dyn Continuous> = if input.exact.is_some() {
            Some(&driven)
        } else {
            driven.apply(simd, signal);
            None
        };
        self.shaper.shape(&self.mode, input.drive.load, volts, effort, signal, scratch);
    }

    /// Runs the clean path into `clean`, if the plan needs it.
    #[inline(always)]
    fn delay_input(&mut self, input: &Input, plan: &Plan, signal: &mut Signal, clean: &mut Signal) {
        if plan.needs_clean {
            if let Some(exact) = input.exact {
                exact.draw(signal);
            }
            clean.set_factor(signal.factor());
            self.clean_path.process(small_signal(&self.mode).0, signal, clean);
        } else if input.exact.is_none() {
            self.clean_path.skip(signal);
        }
    }

    /// What the plan needs from the offset-only path, unless that has to run.
    #[inline(always)]
    fn known_offset(&mut self, drive: &Drive, plan: &Plan) -> Option<f64> {
        if plan.needs_offset {
            return self.offset_path.settled_volts(&self.mode, drive);
        }
        self.offset_path.rest();
        Some(0.0)
    }
}
