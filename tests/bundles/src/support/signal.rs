//! Test signals and measurements. A NaN in gives a NaN out, which fails every comparison.

use std::f64::consts::TAU;

use westfold_host::Recording;

use super::{RATE_HZ, frames};

pub fn sine(hz: f64, level: f64, length: usize) -> Vec<f32> {
    (0..length).map(|n| (level * (TAU * hz * n as f64 / RATE_HZ).sin()) as f32).collect()
}

pub fn key_hz(key: impl Into<f64>) -> f64 {
    440.0 * ((key.into() - 69.0) / 12.0).exp2()
}

pub fn key_at(hz: f64) -> f64 {
    69.0 + 12.0 * (hz / 440.0).log2()
}

/// The samples between two times in seconds.
pub fn span(samples: &[f32], from: f64, to: f64) -> &[f32] {
    &samples[frames(from)..frames(to)]
}

fn largest(values: impl Iterator<Item = f32>) -> f32 {
    values.map(f32::abs).max_by(f32::total_cmp).expect("there should be samples")
}

pub fn peak(samples: &[f32]) -> f32 {
    largest(samples.iter().copied())
}

/// The largest difference, over the length of the shorter.
pub fn error(a: &[f32], b: &[f32]) -> f32 {
    largest(a.iter().zip(b).map(|(a, b)| a - b))
}

/// The largest difference in any channel.
pub fn difference(a: &Recording, b: &Recording) -> f32 {
    largest(a.channels.iter().zip(&b.channels).map(|(a, b)| error(a, b)))
}

/// The largest second difference: tiny for low tones, and the size of the jump for a click.
pub fn roughness(samples: &[f32]) -> f32 {
    largest(samples.windows(3).map(|w| w[0] - 2.0 * w[1] + w[2]))
}

/// The amplitude of the partial at `hz`. The Blackman-Harris window keeps out anything more than
/// four cycles per window away.
pub fn amplitude(samples: &[f32], hz: f64) -> f32 {
    let (mut real, mut imaginary, mut weight) = (0.0, 0.0, 0.0);
    for (n, &sample) in samples.iter().enumerate() {
        let x = TAU * n as f64 / samples.len() as f64;
        let window =
            0.35875 - 0.48829 * x.cos() + 0.14128 * (2.0 * x).cos() - 0.01168 * (3.0 * x).cos();
        let (sin, cos) = (TAU * hz * n as f64 / RATE_HZ).sin_cos();
        real += window * f64::from(sample) * cos;
        imaginary += window * f64::from(sample) * sin;
        weight += window;
    }
    (2.0 * real.hypot(imaginary) / weight) as f32
}

/// The pitch of a pure tone as a MIDI key, from its rising zero crossings.
pub fn pitch(samples: &[f32]) -> f64 {
    if samples.iter().any(|sample| !sample.is_finite()) {
        return f64::NAN;
    }
    let crossings: Vec<f64> = (samples.windows(2).enumerate())
        .filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0)
        .map(|(n, pair)| n as f64 + f64::from(pair[0] / (pair[0] - pair[1])))
        .collect();
    let [first, .., last] = crossings[..] else {
        return f64::NAN;
    };
    key_at(RATE_HZ * (crossings.len() - 1) as f64 / (last - first))
}
