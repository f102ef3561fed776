//! Whether aliases can be heard: the A-weighted noise-to-mask ratio (ANMR) of a steady tone, after
//! Lehtonen, Pekonen and Välimäki (2012).

mod nmr;

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::rig::RATE;
use crate::spectrum::{db, kaiser};

pub const AUDIBLE_HZ: RangeInclusive<usize> = 20..=20_000;
/// Aliases count as audible above this ratio.
pub const AUDIBLE_DB: f64 = -10.0;
/// The standard's level, and that of every claim about the product.
pub const LOUD_DB_SPL: f64 = 92.0;

/// A tone beside its own harmonics, both A-weighted.
pub struct Heard {
    frames: nmr::Frames,
    /// Of the harmonics before weighting, where a full-scale sine has 1.
    power: f64,
}

impl Heard {
    /// `tone` must be steady, and last a second or more.
    pub fn new(tone: &[f64], hz: f64) -> Self {
        let (harmonics, power) = harmonics(tone, hz);
        Self { frames: nmr::Frames::new(&a_weighted(tone), &a_weighted(&harmonics)), power }
    }

    /// When a sine of amplitude 1 plays at `full_scale_db_spl`.
    pub fn anmr_db(&self, full_scale_db_spl: f64) -> f64 {
        self.frames.ratio_db(full_scale_db_spl)
    }

    /// When the tone itself plays at `db_spl`, however quiet its samples are.
    pub fn anmr_at_db(&self, db_spl: f64) -> f64 {
        self.anmr_db(db_spl - db(self.power))
    }
}

/// The tone without its aliases, by Fourier analysis and additive synthesis, and its power.
fn harmonics(tone: &[f64], hz: f64) -> (Vec<f64>, f64) {
    let window = kaiser(tone.len(), 20.0);
    let area: f64 = window.iter().sum();
    let weighted: Vec<_> = tone.iter().zip(&window).map(|(x, w)| x * w / area).collect();
    let turn = |n: usize| Complex64::cis(TAU * hz * n as f64 / RATE as f64);
    let first: Vec<_> = (0..tone.len()).map(turn).collect();
    let (mut wave, mut power) = (first.clone(), 0.0);
    let mut sum = vec![weighted.iter().sum::<f64>(); tone.len()];
    // One within 8 Hz of half the rate cannot be told from its own image.
    for _ in 0..((RATE / 2 - 8) as f64 / hz) as usize {
        let part =
            2.0 * wave.iter().zip(&weighted).map(|(turn, x)| turn.conj() * x).sum::<Complex64>();
        for ((sum, turn), first) in sum.iter_mut().zip(&mut wave).zip(&first) {
            *sum += (part * *turn).re;
            *turn *= first;
        }
        power += part.norm_sqr();
    }
    (sum, power)
}

/// The filter wraps round, so a tenth of a second is dropped from each end.
fn a_weighted(samples: &[f64]) -> Vec<f64> {
    let (mut planner, length, mut samples) =
        (RealFftPlanner::new(), samples.len(), samples.to_vec());
    let forward = planner.plan_fft_forward(length);
    let mut bins = forward.make_output_vec();
    forward.process(&mut samples, &mut bins).expect("the lengths agree");
    for (index, bin) in bins.iter_mut().enumerate() {
        *bin *= a_weight((index * RATE) as f64 / length as f64).sqrt() / length as f64;
    }
    planner.plan_fft_inverse(length).process(&mut bins, &mut samples).expect("the ends are real");
    samples[RATE / 10..length - RATE / 10].to_vec()
}

/// By IEC 61672: a ratio of powers, which is 1 at 1 kHz.
fn a_weight(hz: f64) -> f64 {
    let unscaled = |hz: f64| {
        let pole = |corner: f64| hz * hz + corner * corner;
        hz.powi(8) / ((pole(20.6) * pole(12_194.0)).powi(2) * pole(107.7) * pole(737.9))
    };
    unscaled(hz) / unscaled(1000.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weighting_matches_the_standards_table() {
        let table = [(31.62, -39.4), (100.0, -19.1), (1e3, 0.0), (2512.0, 1.3), (1e4, -2.5)];
        for (hz, wanted) in table.into_iter().chain([(19_953.0, -9.3)]) {
            assert!((db(a_weight(hz)) - wanted).abs() < 0.06, "at {hz} Hz");
        }
    }

    /// A second of a waveform, sampled with no care for its aliases.
    fn tone(hz: f64, wave: impl Fn(f64) -> f64) -> Heard {
        let sample = |n: usize| wave((hz * n as f64 / RATE as f64 + 0.123_456).fract());
        Heard::new(&Vec::from_iter((0..RATE).map(sample)), hz)
    }

    /// The stored values, at 60 and 92 dB SPL, are from a separate implementation of the standard in
    /// NumPy, which has been compared with GstPEAQ.
    #[test]
    fn the_ratio_is_within_a_tenth_of_a_decibel_of_the_reference() {
        type Wave = fn(f64) -> f64;
        let saw: Wave = |t| 2.0 * t - 1.0;
        let triangle: Wave = |t| 0.1 * ((4.0 * t - 2.0).abs() - 1.0);
        let clipped: Wave = |t| (8.0 * (TAU * t).sin()).tanh();
        let folded: Wave = |t| (6.0 * (TAU * t).sin() + 0.7).sin();
        for (wave, hz, wanted) in [
            (saw, 123.47, [-11.00, -13.51]),
            (saw, 439.0, [-6.74, -2.66]),
            (saw, 3520.0, [24.40, 55.74]),
            (triangle, 261.63, [-47.93, -25.26]),
            (triangle, 1310.0, [-27.99, -10.02]),
            (triangle, 5274.04, [-6.31, 23.80]),
            (clipped, 659.26, [-51.30, -47.96]),
            (clipped, 1567.98, [-19.95, -22.66]),
            (clipped, 4186.01, [22.43, 54.23]),
            (folded, 1975.53, [-82.02, -91.96]),
            (folded, 2990.0, [-26.72, -26.26]),
            (folded, 7040.0, [37.73, 68.62]),
        ] {
            let heard = tone(hz, wave);
            for (level, wanted) in [60.0, LOUD_DB_SPL].into_iter().zip(wanted) {
                let got = heard.anmr_db(level);
                assert!((got - wanted).abs() < 0.1, "{hz} Hz at {level} dB: {got} for {wanted}");
            }
        }
    }

    #[test]
    fn a_tone_that_is_played_loud_is_heard_alike_whatever_its_samples_level() {
        let rough = |t: f64| (TAU * t).sin() + 1e-3 * t;
        let (full, quiet) = (tone(2090.0, rough), tone(2090.0, |t| 0.01 * rough(t)));
        assert!((quiet.anmr_at_db(LOUD_DB_SPL) - full.anmr_db(LOUD_DB_SPL)).abs() < 0.01);
    }
}
