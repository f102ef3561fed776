//! Tones that repeat exactly every tenth of a second. They need no window, and reading only the
//! low bins of an oversampled one is an ideal downsampler.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use realfft::RealFftPlanner;

use crate::hearing::Heard;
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

    /// Over a band, without a filter and after one whose gain in power is `passed`.
    pub fn snrs_db(
        &self,
        samples: &[f64],
        hz: usize,
        band: &RangeInclusive<usize>,
        passed: impl Fn(f64) -> f64,
    ) -> [f64; 2] {
        let (mut harmonics, mut rest) = ([0.0; 2], [0.0; 2]);
        let bins = (0..).step_by(BIN_HZ).zip(self.analyser.power(samples.iter().copied()));
        for (at, power) in bins.filter(|(at, _)| band.contains(at)) {
            let [plain, filtered] = if at % hz == 0 { &mut harmonics } else { &mut rest };
            (*plain, *filtered) = (*plain + power, *filtered + power * passed(at as f64));
        }
        [0, 1].map(|filter| db(harmonics[filter] / rest[filter]))
    }

    /// Brings the period to the audio rate, and plays it for a second.
    pub fn hear(&self, samples: &[f64], hz: usize) -> Heard {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) =
            (planner.plan_fft_forward(self.frames), planner.plan_fft_inverse(RATE / BIN_HZ));
        let (mut bins, mut period) = (forward.make_output_vec(), inverse.make_output_vec());
        let mut scaled: Vec<_> = samples.iter().map(|x| x / self.frames as f64).collect();
        forward.process(&mut scaled, &mut bins).expect("a whole period");
        bins.truncate(period.len() / 2);
        bins.push(0.0.into());
        inverse.process(&mut bins, &mut period).expect("the ends are real");
        Heard::new(&period.repeat(BIN_HZ), hz as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hearing::AUDIBLE_HZ;

    fn tone(period: &Period, other_hz: usize) -> Vec<f64> {
        period.sine(2090).iter().zip(period.sine(other_hz)).map(|(a, b)| a + 1e-3 * b).collect()
    }

    #[test]
    fn only_audible_aliases_count() {
        let period = Period::new(2);
        let snrs = |other_hz| {
            period.snrs_db(&tone(&period, other_hz), 2090, &AUDIBLE_HZ, |hz| {
                if hz < 1e3 { 1.0 } else { 0.1 }
            })
        };
        let [plain, filtered] = snrs(730);
        assert!((plain - 60.0).abs() < 1e-6 && (filtered - 50.0).abs() < 1e-6);
        assert!(snrs(30_010)[0] > 200.0);
    }

    #[test]
    fn an_oversampled_period_is_heard_as_a_second_at_the_audio_rate_is() {
        let fine = Period::new(4);
        let second = Heard::new(&tone(&Period::new(1), 730).repeat(BIN_HZ), 2090.0);
        assert!(
            (fine.hear(&tone(&fine, 730), 2090).anmr_db(60.0) - second.anmr_db(60.0)).abs() < 0.01
        );
    }
}
