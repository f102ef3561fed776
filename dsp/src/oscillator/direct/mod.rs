//! Oscillator Method: Direct. Each paper's own algorithm runs sample by sample at the folder's rate.

mod algorithm;
mod calibration;
mod feedback;
mod integrators;
mod reset;

use std::f64::consts::TAU;

use algorithm::{Algorithm, Request, Runner, Tone};
use calibration::{Calibration, Levelling};

pub(super) use calibration::Recorded;

use super::wave::Form;
use super::{MODEL_RATE, Motion, Wave};
use crate::Oscillator;
use crate::signal::{Control, Grid, Signal};
use crate::simd::{self, Simd, SimdBase, Vector};

/// The DC blocker's corner over the note's pitch. It leads the fundamental by about 1°.
const BLOCKER_SHARE: f64 = 1.0 / 50.0;

/// The output is clipped here. FM far past Nyquist can alias to a slow wave, which an integrator
/// would let grow.
const MOST_PEAK: f64 = 1.35;

/// An algorithm that is ready to play, shared by all voices.
pub struct Direct {
    algorithm: Algorithm,
    calibration: Calibration,
    /// In cycles. It keeps the waveform in step with its table, so that the two can be crossfaded.
    start: f64,
}

/// One voice's use of a [`Direct`].
#[derive(Clone, Copy, Default)]
pub struct DirectVoice {
    runner: Runner,
    /// As the last chunk ended.
    levelling: Option<Levelling>,
    /// What the DC blocker has found.
    dc: f64,
}

/// Working space, which any number of voices can share.
pub struct DirectScratch {
    phases: Signal,
    spare: Signal,
}

impl DirectScratch {
    pub fn new() -> Self {
        Self { phases: Signal::silent(1), spare: Signal::silent(1) }
    }
}

impl Direct {
    pub fn new(oscillator: Oscillator, start: f64) -> Option<Self> {
        let algorithm = Algorithm::of(oscillator)?;
        Some(Self { algorithm, calibration: Calibration::new(algorithm), start })
    }

    pub fn bytes(&self) -> usize {
        self.calibration.bytes()
    }
}

impl DirectVoice {
    /// Fills `out`, which runs at `rate`. Returns a recording of the wave, which has no memory and so
    /// can be read at any phase.
    pub fn render<'a>(
        &mut self,
        direct: &'a Direct,
        motion: &'a Motion,
        rate: f64,
        out: &mut Signal,
        scratch: &mut DirectScratch,
    ) -> Wave<'a> {
        let levelling =
            simd::vectorized!(simd => self.run(simd, direct, motion, rate, out, scratch));
        Wave { motion, form: Form::Recorded(direct.calibration.recorded(&levelling, direct.start)) }
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        direct: &Direct,
        motion: &Motion,
        rate: f64,
        out: &mut Signal,
        scratch: &mut DirectScratch,
    ) -> Levelling {
        let DirectScratch { phases, spare } = scratch;
        let grid = Grid::chunk(out.factor());
        phases.set_factor(out.factor());
        spare.set_factor(out.factor());
        motion.phases(simd, grid, phases);
        simd::update(
            simd,
            phases,
            #[inline(always)]
            |_, phase| phase + direct.start,
        );

        // Under FM or at a low rate, a higher note's waveform keeps the aliasing as it would be.
        let hz = motion.hz.last() * (motion.fm_reach.last() * MODEL_RATE / rate).max(1.0);
        let tone = Tone { hz: hz.clamp(8.0, 0.48 * MODEL_RATE), shape: motion.shape.last() };
        self.runner.run(simd, direct.algorithm, &Request { rate, phases, tone }, out, spare);

        let known = self.levelling.filter(|levelling| levelling.tone == tone);
        let levelling = known.unwrap_or_else(|| direct.calibration.levelling(tone));
        let before = self.levelling.replace(levelling).unwrap_or(levelling);
        let gain = Control::line(before.gain, levelling.gain);
        let shift = Control::line(-before.dc, -levelling.dc);
        grid.scale_and_shift(simd, out, &gain, &shift);
        self.block_dc(simd, TAU * BLOCKER_SHARE * motion.hz.last() / rate, out);
        levelling
    }

    /// A one-pole high-pass that moves by `share` of the difference at each sample.
    #[inline(always)]
    fn block_dc<S: Simd>(&mut self, simd: S, share: f64, out: &mut Signal) {
        let mut dc = Vector::splat(simd, self.dc);
        simd::update(
            simd,
            out,
            #[inline(always)]
            |_, x| {
                let x = x.max(-MOST_PEAK).min(MOST_PEAK);
                dc = crate::filter::feed_back(x * share, 1.0 - share, dc);
                x - dc
            },
        );
        self.dc = dc[simd::LANES - 1];
    }
}
