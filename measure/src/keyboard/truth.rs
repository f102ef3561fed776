//! The true harmonics of a folded sine or Moog PD sawtooth, from the circuit's equations alone.
//!
//! Both waveforms are half a cosine up and half a cosine down, at two speeds. The sawtooth's fall
//! crosses every fold too quickly to be sampled evenly in time. So the curve is integrated once
//! along the half cosine, and each cycle is built from averages of it.

use std::f64::consts::PI;

use westfold_dsp::Oscillator;

use crate::papers::moog_pd_rise;
use crate::spectrum::Analyser;

/// Steps along the half cosine. Enough to resolve the Lockhart's edges at 50 kΩ.
const STEPS: usize = 1 << 19;
/// Averages in a cycle.
const CELLS: usize = 1 << 18;

/// The share of a cycle in which the waveform rises, if it is known exactly.
pub fn rise(oscillator: Oscillator, hz: f64) -> Option<f64> {
    match oscillator {
        Oscillator::Sine => Some(0.5),
        Oscillator::MoogPd => Some(moog_pd_rise(hz)),
        _ => None,
    }
}

pub struct Truth {
    /// The running integral of the curve, as its input rises from −1 to 1.
    areas: Vec<f64>,
    analyser: Analyser,
}

impl Truth {
    pub fn new(curve: impl Fn(f64) -> f64) -> Self {
        let mut areas = vec![0.0];
        for step in 0..STEPS {
            let input = -(PI * (step as f64 + 0.5) / STEPS as f64).cos();
            areas.push(areas[step] + curve(input) / STEPS as f64);
        }
        Self { areas, analyser: Analyser::new(CELLS, 0.0) }
    }

    /// The amplitudes of the harmonics, from the first.
    pub fn harmonics(&self, rise: f64) -> Vec<f64> {
        let area_until = |cell: usize| match cell as f64 / CELLS as f64 {
            phase if phase < rise => rise * self.area(phase / rise),
            phase => self.area(1.0) - (1.0 - rise) * self.area((1.0 - phase) / (1.0 - rise)),
        };
        let cycle = (0..CELLS).map(|cell| (area_until(cell + 1) - area_until(cell)) * CELLS as f64);
        self.analyser.power(cycle)[1..].iter().map(|power| power.sqrt()).collect()
    }

    /// The integral over the first `share` of the half cosine.
    fn area(&self, share: f64) -> f64 {
        let place = share * STEPS as f64;
        let step = (place as usize).min(STEPS - 1);
        self.areas[step] + (place - step as f64) * (self.areas[step + 1] - self.areas[step])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_smooth_curve_agrees_with_plain_sampling() {
        const POINTS: usize = 1 << 14;
        let curve = |x: f64| (3.0 * x + 0.5).sin();
        for rise in [0.5, 0.9] {
            let sample = |n: usize| {
                let phase = n as f64 / POINTS as f64;
                curve(-(PI * (phase / rise).min((1.0 - phase) / (1.0 - rise))).cos())
            };
            let sampled = Analyser::new(POINTS, 0.0).power((0..POINTS).map(sample));
            for (got, wanted) in Truth::new(curve).harmonics(rise).iter().zip(&sampled[1..100]) {
                assert!((got - wanted.sqrt()).abs() < 1e-8);
            }
        }
    }
}
