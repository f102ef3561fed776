//! Tones that repeat exactly every tenth of a second. They need no window, and reading only the
//! audible bins of an oversampled one is an ideal downsampler.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use crate::hearing::{AUDIBLE_HZ, Bands};
use crate::rig::RATE;
use crate::spectrum::{Analyser, db};

const BIN_HZ: usize = 10;

/// Those that share no other factor with the rate, so that their aliases miss their harmonics.
pub fn pitches(hz: RangeInclusive<usize>) -> impl Iterator<Item = usize> {
    hz.filter(|hz| {
        hz.is_multiple_of(BIN_HZ)
            && [2, 3, 5, 7].iter().all(|&prime| !(hz / BIN_HZ).is_multiple_of(prime))
    })
}

pub struct Period {
    pub frames: usize,
    analyser: Analyser,
}

impl Period {
    /// At `factor` times the audio rate.
    pub fn new(factor: usize) -> Self {
        let frames = factor * RATE / BIN_HZ;
        Self { frames, analyser: Analyser::new(frames, 0.0) }
    }

    pub fn sine(&self, hz: usize) -> Vec<f64> {
        let phase = |n: usize| (n * (hz / BIN_HZ) % self.frames) as f64 / self.frames as f64;
        (0..self.frames).map(|n| (TAU * phase(n)).sin()).collect()
    }

    pub fn snr_db(&self, samples: &[f64], hz: usize) -> f64 {
        let (mut harmonics, mut rest) = (0.0, 0.0);
        for (at, power) in self.audible(samples) {
            *(if at % hz == 0 { &mut harmonics } else { &mut rest }) += power;
        }
        db(harmonics / rest)
    }

    pub fn anmr_db(&self, samples: &[f64], hz: usize) -> f64 {
        let mut bands = Bands::SILENT;
        for (at, power) in self.audible(samples) {
            match at % hz {
                0 => bands.add_harmonic(at as f64, power),
                _ => bands.add_noise(at as f64, power),
            }
        }
        bands.anmr_db()
    }

    /// Each bin's frequency and power.
    fn audible(&self, samples: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        let bins = (0..).step_by(BIN_HZ).zip(self.analyser.power(samples.iter().copied()));
        bins.filter(|(hz, _)| AUDIBLE_HZ.contains(hz))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meter::Meter;

    fn tone(period: &Period, other_hz: usize) -> Vec<f64> {
        period.sine(2090).iter().zip(period.sine(other_hz)).map(|(a, b)| a + 1e-3 * b).collect()
    }

    #[test]
    fn only_audible_aliases_count() {
        let period = Period::new(2);
        assert!((period.snr_db(&tone(&period, 730), 2090) - 60.0).abs() < 1e-6);
        assert!(period.snr_db(&tone(&period, 30_010), 2090) > 200.0);
    }

    #[test]
    fn the_windowed_meter_hears_the_same() {
        let period = Period::new(1);
        let samples = tone(&period, 730);
        let second: Vec<_> = samples.repeat(BIN_HZ).iter().map(|&x| x as f32).collect();
        let windowed = Meter::new(1).read(&second, 2090.0).anmr_db();
        assert!((period.anmr_db(&samples, 2090) - windowed).abs() < 0.01);
    }
}
