//! Spectra, scaled so that a sine's power is its amplitude squared.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

pub fn db(power_ratio: f64) -> f64 {
    assert!(!power_ratio.is_nan(), "a measurement has failed");
    10.0 * power_ratio.max(1e-30).log10()
}

pub struct Analyser {
    fft: Arc<dyn RealToComplex<f64>>,
    window: Vec<f64>,
}

impl Analyser {
    /// With a Kaiser window, which at `beta` 0 is no window.
    pub fn new(length: usize, beta: f64) -> Self {
        Self { fft: RealFftPlanner::new().plan_fft_forward(length), window: kaiser(length, beta) }
    }

    /// A sine's power is the sum over the bins that it spreads into.
    pub fn power(&self, samples: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut input: Vec<_> = samples.zip(&self.window).map(|(x, w)| x * w).collect();
        let mut bins = self.fft.make_output_vec();
        self.fft.process(&mut input, &mut bins).expect("a whole window of samples");
        let energy: f64 = self.window.iter().map(|weight| weight * weight).sum();
        let scale = 4.0 / (input.len() as f64 * energy);
        bins.iter().map(|bin| bin.norm_sqr() * scale).collect()
    }
}

pub fn kaiser(length: usize, beta: f64) -> Vec<f64> {
    let weight = |n: usize| {
        let from_middle = 2.0 * n as f64 / length as f64 - 1.0;
        bessel_i0(beta * (1.0 - from_middle * from_middle).sqrt())
    };
    (0..length).map(weight).collect()
}

fn bessel_i0(x: f64) -> f64 {
    let (mut term, mut sum, mut k) = (1.0, 1.0, 1.0);
    while term > 1e-17 * sum {
        term *= (x / (2.0 * k)).powi(2);
        (sum, k) = (sum + term, k + 1.0);
    }
    sum
}

/// The amplitudes of the harmonics of `curve(sin θ)`, from the first.
pub fn fourier_series(curve: impl Fn(f64) -> f64) -> Vec<f64> {
    // Enough to resolve the Lockhart's edges at 50 kΩ.
    const POINTS: usize = 1 << 19;
    let cycle = (0..POINTS).map(|n| curve((TAU * n as f64 / POINTS as f64).sin()));
    let power = Analyser::new(POINTS, 0.0).power(cycle);
    power[1..].iter().map(|power| power.sqrt()).collect()
}

/// Columns of dB, each of `window / 2` bins.
pub fn spectrogram(samples: &[f32], window: usize, columns: usize) -> Vec<Vec<f64>> {
    let analyser = Analyser::new(window, 13.0);
    let column = |index: usize| {
        let start = index * (samples.len() - window) / (columns - 1);
        let power = analyser.power(samples[start..].iter().copied().map(f64::from));
        power[..window / 2].iter().copied().map(db).collect()
    };
    (0..columns).map(column).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cubed_sine_has_its_known_harmonics() {
        let series = super::fourier_series(|x| x.powi(3));
        for (got, wanted) in series.iter().zip([0.75, 0.0, 0.25, 0.0]) {
            assert!((got - wanted).abs() < 1e-12);
        }
    }
}
