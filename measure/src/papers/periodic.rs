//! Tones that repeat exactly every tenth of a second. They need no window, and reading only the
//! low bins of an oversampled one is an ideal downsampler.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use realfft::RealFftPlanner;

use crate::hearing::{AUDIBLE_HZ, Heard};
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

    /// Without a filter, and after a one-pole low-pass at `cutoff_hz`.
    pub fn snrs_db(&self, samples: &[f64], hz: usize, cutoff_hz: f64) -> [f64; 2] {
        let powers = self.analyser.power(samples.iter().copied());
        [f64::INFINITY, cutoff_hz].map(|cutoff_hz| {
            let (mut harmonics, mut rest) = (0.0, 0.0);
            for (at, power) in
                (0..).step_by(BIN_HZ).zip(&powers).filter(|(at, _)| AUDIBLE_HZ.contains(at))
            {
                let passed = power / (1.0 + (at as f64 / cutoff_hz).powi(2));
                *(if at % hz == 0 { &mut harmonics } else { &mut rest }) += passed;
            }
            db(harmonics / rest)
        })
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

    fn tone(period: &Period, other_hz: usize) -> Vec<f64> {
        period.sine(2090).iter().zip(period.sine(other_hz)).map(|(a, b)| a + 1e-3 * b).collect()
    }

    #[test]
    fn only_audible_aliases_count() {
        let period = Period::new(2);
        let [plain, filtered] = period.snrs_db(&tone(&period, 730), 2090, 730.0);
        assert!((plain - 60.0).abs() < 1e-6);
        // The alias loses 3.01 dB, and the tone 9.64.
        assert!((filtered - 53.37).abs() < 0.01, "{filtered}");
        assert!(period.snrs_db(&tone(&period, 30_010), 2090, 730.0)[0] > 200.0);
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
