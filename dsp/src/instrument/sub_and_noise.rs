//! Sub and Noise, which go round the folder and through the gate.
//!
//! A note has one of each, however many unison voices it has, so that its sub does not beat.

use std::f64::consts::SQRT_2;

use super::gate_filter::GateFilter;
use super::voice::NoteControls;
use crate::antialias::small_signal;
use crate::filter::{Fir, StateVariable, SvfTuning, Taps, prewarped};
use crate::oscillator::Motion;
use crate::signal::{Control, Signal};
use crate::simd::{Simd, SimdFloat, sin_cycles, vectorized};
use crate::{Antialiasing, Mode, folder};

/// At 100 %, the noise below this frequency has the power of a sine that peaks at 1.
const AUDIBLE_HZ: f64 = 20_000.0;
/// Above this rate the downsampler would pass noise that nobody hears, which would only raise the peaks.
/// A Butterworth low-pass at the second frequency then takes it out.
const HIGHEST_UNFILTERED_RATE: f64 = 50_000.0;
const NOISE_CUTOFF_HZ: f64 = 28_000.0;

/// One note's, in one mode.
#[derive(Clone, Copy, Default)]
pub struct SubAndNoise {
    /// How late the folder's output is, which the sub must match.
    delay_frames: f64,
    random_state: u64,
    noise_filter: StateVariable,
    /// Under Precise the downsampler lifts the treble, by as much as these taps of the folder dull it.
    droop: Option<Taps>,
    droop_filter: Fir,
    pub gate: GateFilter,
}

impl SubAndNoise {
    /// Each `seed` has its own noise, which is the same in every render.
    pub fn new(mode: &Mode, seed: u64) -> Self {
        Self {
            delay_frames: folder::delay_frames(mode),
            random_state: crate::noise(seed).to_bits(),
            droop: (mode.antialiasing == Antialiasing::Precise).then(|| small_signal(mode)),
            ..Self::default()
        }
    }

    /// Fills `signal`. The carrier of `motion` is at the note's pitch, and its modulator an octave
    /// below. `rate` is the host's.
    pub fn render(&mut self, note: &NoteControls, motion: &Motion, rate: f64, signal: &mut Signal) {
        if note.noise.is(0.0) {
            signal.fill(0.0);
        } else {
            self.fill_with_noise(rate, signal);
            vectorized!(simd => signal.amplify(simd, note.noise));
        }
        if !note.sub.is(0.0) {
            vectorized!(simd => self.add_sub(simd, note, motion, rate, signal));
        }
    }

    fn fill_with_noise(&mut self, rate: f64, signal: &mut Signal) {
        let sample_rate = rate * signal.factor() as f64;
        // Values that are even from −1 to 1 have a power of a third, spread up to half the rate.
        let gain = (0.5 * 3.0 * 0.5 * sample_rate / AUDIBLE_HZ).sqrt();
        for sample in signal.iter_mut() {
            self.random_state = self.random_state.wrapping_add(1);
            *sample = gain * crate::noise(self.random_state);
        }
        if let Some(taps) = self.droop {
            self.droop_filter.process(taps.0, &signal.clone(), signal);
        }
        if rate > HIGHEST_UNFILTERED_RATE {
            let tuning = SvfTuning::new(prewarped(NOISE_CUTOFF_HZ / sample_rate), SQRT_2);
            for sample in signal.iter_mut() {
                *sample = self.noise_filter.step(tuning, *sample).low;
            }
        }
    }

    #[inline(always)]
    fn add_sub<S: Simd>(
        &self,
        simd: S,
        note: &NoteControls,
        motion: &Motion,
        rate: f64,
        signal: &mut Signal,
    ) {
        let delay_cycles = motion.hz.map(|hz| hz * (self.delay_frames / rate));
        let same = note.sub.times(note.sub_is_same);
        let below = note.sub.zip(note.sub_is_same, |sub, same| sub * (1.0 - same));
        // At the same pitch it is a quarter of a cycle ahead: in quadrature with a folded sine.
        let parts: [(&Control, _, Control); 2] = [
            (&same, &motion.phase, delay_cycles.map(|delay| 0.25 - delay)),
            (&below, &motion.fm_phase, delay_cycles.map(|delay| -0.5 * delay)),
        ];
        for (level, phase, shift) in parts.iter().filter(|(level, ..)| !level.is(0.0)) {
            signal.update(
                simd,
                #[inline(always)]
                |now, sum| sin_cycles(now.on(*phase) + now.on(shift)).mul_add(now.on(*level), sum),
            );
        }
    }
}
