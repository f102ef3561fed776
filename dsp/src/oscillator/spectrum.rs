//! The harmonics of an oscillator at one pitch, from which its wavetable is made.

use realfft::RealFftPlanner;
pub use realfft::num_complex::Complex64;

use super::formula::Formula;
use crate::simd::{self, SimdBase, Vector, vectorized};

/// `c[k − 1]` for the waveform `Σ Re(c·exp(ikθ))`, at any scale.
pub type Harmonics = Vec<Complex64>;
/// Works out an oscillator's harmonics for a note.
pub type Recipe = fn(&mut Note) -> Harmonics;

/// A request for the first `count` harmonics at a pitch.
pub struct Note<'a> {
    pub hz: f64,
    pub count: usize,
    pub planner: &'a mut RealFftPlanner<f64>,
}

impl Note<'_> {
    /// From a formula for harmonic `k`.
    pub fn each(&self, harmonic: impl Fn(f64) -> Complex64) -> Harmonics {
        (1..=self.count).map(|k| harmonic(k as f64)).collect()
    }

    /// The phases, from 0 to 1, at which to sample a cycle for [`Note::analyse`].
    pub fn phases(&self) -> impl Iterator<Item = f64> + use<> {
        let length = (5 * self.count).next_power_of_two().max(256);
        (0..length).map(move |n| n as f64 / length as f64)
    }

    /// From one sampled cycle.
    pub fn analyse(&mut self, mut cycle: Vec<f64>) -> Harmonics {
        let fft = self.planner.plan_fft_forward(cycle.len());
        let mut bins = fft.make_output_vec();
        fft.process(&mut cycle, &mut bins).expect("the buffers have the plan's lengths");
        bins[1..=self.count].to_vec()
    }

    /// From a formula for the waveform at a phase from 0 to 1.
    pub fn sample(&mut self, waveform: impl Fn(f64) -> f64) -> Harmonics {
        self.analyse(self.phases().map(waveform).collect())
    }

    pub fn sample_formula(&mut self, formula: Formula, k: f64) -> Harmonics {
        let mut cycle: Vec<_> = self.phases().collect();
        vectorized!(simd => simd::update(simd, &mut cycle, #[inline(always)] |_, phase| {
            formula.at(phase, Vector::splat(simd, k))
        }));
        self.analyse(cycle)
    }
}

/// The harmonics of the waveform's integral.
pub fn integrated(harmonics: Harmonics) -> Harmonics {
    harmonics.into_iter().zip(1..).map(|(c, k)| c / Complex64::new(0.0, f64::from(k))).collect()
}
