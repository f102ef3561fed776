//! Turns a unison voice's pitch into the phases of its carrier and its modulator.

use std::f64::consts::{LN_2, TAU};

use crate::oscillator::Motion;
use crate::signal::{CHUNK, Control, Phase, Polyline, smoothstep};
use crate::simd::{self, Simd, SimdBase};

/// The peak frequency deviation at 100 % FM, as a multiple of the note's frequency.
const FM_DEVIATION: f64 = 4.0;
/// The highest pitch is the lower of these. A note fades out over the last tenth below it.
const HIGHEST_HZ: f64 = 21_000.0;
const HIGHEST_SHARE_OF_RATE: f64 = 0.48;

pub struct PitchInputs<'a> {
    /// In semitones, where 69 is 440 Hz.
    pub key: &'a Control,
    /// From 0 to 1.
    pub fm_amount: &'a Control,
    pub fm_ratio: &'a Control,
}

#[derive(Clone, Copy, Default)]
pub struct Phases {
    /// Both in cycles.
    carrier: f64,
    modulator: f64,
    /// The frame of the coming chunk at which the note starts.
    start_frame: usize,
    /// The pitch as the last chunk ended. A held note need not work it out again.
    ln_hz: f64,
    hz: f64,
}

impl Phases {
    pub fn starting_at(start_frame: usize) -> Self {
        Self { start_frame, ln_hz: 0.0, hz: 1.0, ..Self::default() }
    }

    /// The same waveform, `cycles` of the carrier further on.
    pub fn ahead_by(self, cycles: f64, fm_ratio: f64) -> Self {
        Self {
            carrier: self.carrier + cycles,
            modulator: self.modulator + cycles * fm_ratio,
            ..self
        }
    }

    /// The same carrier, with the modulator where one at half its speed would be.
    pub fn with_octave_below(self) -> Self {
        Self { modulator: 0.5 * self.carrier, ..self }
    }

    /// Sets the pitch and the FM in `motion`. Returns a gain that fades out notes too high to play.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        inputs: &PitchInputs,
        rate: f64,
        motion: &mut Motion,
    ) -> Control {
        let highest_hz = (HIGHEST_SHARE_OF_RATE * rate).min(HIGHEST_HZ);
        motion.ln_hz.set(&inputs.key.map(|key| (key - 69.0) * (LN_2 / 12.0) + 440f64.ln()));
        motion.hz.set(&match motion.ln_hz.is(self.ln_hz) {
            true => Control::Steady(self.hz),
            false => motion.ln_hz.map_vectors(
                simd,
                #[inline(always)]
                |ln_hz| simd::exp(ln_hz).min(highest_hz),
            ),
        });
        self.ln_hz = motion.ln_hz.last();
        self.hz = motion.hz.last();

        let steps = motion.hz.map(|hz| hz * (1.0 / rate));
        let start = std::mem::take(&mut self.start_frame);
        accumulate(&mut self.carrier, &steps, start, &mut motion.phase);
        accumulate(&mut self.modulator, &steps.times(inputs.fm_ratio), start, &mut motion.fm_phase);

        // Linear FM, written as the phase shift that it adds up to, so that the pitch cannot drift.
        let deviation = inputs.fm_amount.map(|amount| FM_DEVIATION * amount);
        motion.fm_cycles.set(&match deviation.is(0.0) {
            true => Control::Steady(0.0),
            false => deviation.zip(inputs.fm_ratio, |deviation, ratio| deviation / (TAU * ratio)),
        });
        motion.fm_reach.set(&deviation.map(|deviation| 1.0 + deviation));
        motion.fm_ratio = inputs.fm_ratio.last();

        motion.hz.map(|hz| smoothstep((highest_hz - hz) * (10.0 / highest_hz)))
    }
}

/// Runs `phase` through a chunk from frame `start`, at `steps` cycles to the frame.
#[inline(always)]
fn accumulate(phase: &mut f64, steps: &Control, start: usize, over_chunk: &mut Phase) {
    let mut sum = *phase;
    if let Control::Steady(step) = *steps
        && start == 0
    {
        sum += step * CHUNK as f64;
        *over_chunk = Phase::Even { start: *phase, per_frame: step };
    } else {
        let steps = steps.polyline();
        *over_chunk = Phase::Uneven(Polyline::from_fn(|point| {
            sum += if point > start { steps.0[point] } else { 0.0 };
            sum
        }));
    }
    *phase = sum.fract();
}
