//! Signal-to-alias ratio and fidelity of a steady tone.

use crate::hearing::AUDIBLE_HZ;
use crate::rig::RATE;
use crate::spectrum::{Analyser, db};

const FIDELITY_TOP_HZ: f64 = 16_000.0;
const KAISER_BETA: f64 = 20.0;
/// The window spreads a sine over this many bins to each side.
const LOBE_BINS: f64 = 8.0;

pub struct Meter {
    analyser: Analyser,
    seconds: usize,
}

/// A tone's audible power, split into its harmonics and the rest.
pub struct SplitTone {
    hz: f64,
    /// From the first.
    harmonics: Vec<f64>,
    rest: f64,
}

impl Meter {
    /// For tones that last `seconds`, which is also the number of bins to a hertz.
    pub fn new(seconds: usize) -> Self {
        Self { analyser: Analyser::new(seconds * RATE, KAISER_BETA), seconds }
    }

    pub fn frames(&self) -> usize {
        self.seconds * RATE
    }

    /// Reads the end of `samples`, so that the tone can settle first.
    pub fn read(&self, samples: &[f32], hz: f64) -> SplitTone {
        let end = &samples[samples.len() - self.frames()..];
        let power = self.analyser.power(end.iter().copied().map(f64::from));
        let [low, high] = [AUDIBLE_HZ.start(), AUDIBLE_HZ.end()].map(|hz| hz * self.seconds);
        let spacing = hz * self.seconds as f64;
        let (mut harmonics, mut rest) = (vec![0.0; (high as f64 / spacing) as usize + 1], 0.0);
        for (bin, &power) in power.iter().enumerate().take(high + 1).skip(low) {
            let number = (bin as f64 / spacing).round();
            if (bin as f64 - number * spacing).abs() <= LOBE_BINS {
                harmonics[number as usize - 1] += power;
            } else {
                rest += power;
            }
        }
        SplitTone { hz, harmonics, rest }
    }

    /// Whether sampling at `rate` puts the aliases of `hz` so near its harmonics that they would
    /// be counted among them.
    pub fn hides_aliases(&self, hz: f64, rate: f64) -> bool {
        let apart_hz = (rate - hz * (rate / hz).round()).abs();
        apart_hz * self.seconds as f64 <= 1.5 * LOBE_BINS
    }
}

impl SplitTone {
    /// Their powers, from the first.
    pub fn harmonics(&self) -> &[f64] {
        &self.harmonics
    }

    /// The power of the harmonics over that of everything else.
    pub fn signal_to_alias_db(&self) -> f64 {
        db(self.harmonics.iter().sum::<f64>() / self.rest)
    }

    /// The power of the true harmonics over that of the error in their amplitudes.
    pub fn fidelity_db(&self, truth: &[f64]) -> f64 {
        self.fidelity_at_gain_db(truth, 1.0)
    }

    /// The same for a tone of any level, which is first fitted to the truth.
    pub fn fitted_fidelity_db(&self, truth: &[f64]) -> f64 {
        let power: f64 = self.pairs(truth).map(|(_, wanted)| wanted * wanted).sum();
        let shared: f64 = self.pairs(truth).map(|(got, wanted)| got * wanted).sum();
        self.fidelity_at_gain_db(truth, power / shared)
    }

    fn fidelity_at_gain_db(&self, truth: &[f64], gain: f64) -> f64 {
        let power: f64 = self.pairs(truth).map(|(_, wanted)| wanted * wanted).sum();
        let error: f64 = self.pairs(truth).map(|(got, wanted)| (gain * got - wanted).powi(2)).sum();
        db(power / error)
    }

    /// The measured and the true amplitude of each harmonic that counts towards fidelity.
    fn pairs(&self, truth: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        let truth = &truth[..(FIDELITY_TOP_HZ / self.hz) as usize];
        self.harmonics.iter().map(|power| power.sqrt()).zip(truth.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// Reads sines, each a frequency and an amplitude, as a tone at the first one's pitch.
    fn read(seconds: usize, sines: &[(f64, f64)]) -> SplitTone {
        let sample = |n: usize| {
            let time = n as f64 / RATE as f64;
            sines.iter().map(|(hz, level)| level * (TAU * hz * time).sin()).sum::<f64>() as f32
        };
        let meter = Meter::new(seconds);
        meter.read(&(0..meter.frames()).map(sample).collect::<Vec<_>>(), sines[0].0)
    }

    #[test]
    fn a_known_alias_and_a_known_error_are_read_back() {
        for (seconds, hz) in [(1, 890.0), (1, 4186.01), (4, 27.5)] {
            let reading = read(seconds, &[(hz, 0.99), (1.5 * hz, 0.99e-4)]);
            let mut truth = [0.0; 600];
            truth[0] = 1.0;
            assert!(
                (reading.signal_to_alias_db() - 80.0).abs() < 0.01,
                "{}",
                reading.signal_to_alias_db()
            );
            assert!((reading.fidelity_db(&truth) - 40.0).abs() < 0.01, "at {hz} Hz");
        }
    }

    #[test]
    fn a_fit_forgives_the_level_but_not_the_timbre() {
        let reading = read(1, &[(5000.0, 0.1), (10_000.0, 1e-4)]);
        assert!((reading.fitted_fidelity_db(&[1.0, 0.0, 0.0]) - 60.0).abs() < 0.01);
    }
}
