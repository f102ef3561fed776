//! The total noise-to-mask ratio of ITU-R BS.1387's basic model, for steady sounds. Its masking over
//! time and its trimming of silence are left out.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::rig::RATE;
use crate::spectrum::db;

const FRAME: usize = 2048;
const BANDS: usize = 109;
const BAND_BARKS: f64 = 0.25;
const RANGE_HZ: [f64; 2] = [80.0, 18_000.0];
/// Excitations add as this power of their powers.
const COMPRESSION: f64 = 0.4;

type Bands = [f64; BANDS];

/// For each frame, the power of the reference and of the noise in each band, behind the middle ear.
/// A full-scale sine has a power of 1.
pub struct Frames(Vec<[Bands; 2]>);

impl Frames {
    /// The two signals must be lined up.
    pub fn new(test: &[f64], reference: &[f64]) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(FRAME);
        let sizes = |frame: &[f64]| -> Vec<f64> {
            let mut input: Vec<_> = frame.iter().zip(&EAR.window).map(|(x, w)| x * w).collect();
            let mut bins = fft.make_output_vec();
            fft.process(&mut input, &mut bins).expect("a whole frame");
            bins.iter().map(|bin| bin.norm()).collect()
        };
        let frames = test.windows(FRAME).zip(reference.windows(FRAME)).step_by(FRAME / 2);
        let bands = frames.map(|(test, reference)| {
            let (test, reference) = (sizes(test), sizes(reference));
            let (mut wanted, mut noise) = ([0.0; BANDS], [0.0; BANDS]);
            for &(bin, band, weight) in &EAR.weights {
                wanted[band] += weight * reference[bin].powi(2);
                noise[band] += weight * (test[bin] - reference[bin]).powi(2);
            }
            [wanted, noise]
        });
        Self(bands.collect())
    }

    /// The mean of the noise over the mask, when a full-scale sine plays at `full_scale_db_spl`.
    pub fn ratio_db(&self, full_scale_db_spl: f64) -> f64 {
        let (gain, mut sum) = (power(full_scale_db_spl), 0.0);
        for [wanted, noise] in &self.0 {
            let inner_noise = |band| power(1.456 * (centre_hz(band) / 1e3).powf(-0.8));
            let excitation =
                spread(&std::array::from_fn(|band| gain * wanted[band] + inner_noise(band)));
            for band in 0..BANDS {
                let below_db = (0.25 * BAND_BARKS * band as f64).max(3.0);
                let mask = excitation[band] / EAR.flat_spread[band] / power(below_db);
                sum += (gain * noise[band]).max(1e-12) / mask;
            }
        }
        db(sum / (self.0.len() * BANDS) as f64)
    }
}

struct Ear {
    /// Hann's, scaled as the standard calibrates it.
    window: Vec<f64>,
    /// A bin, a band that it overlaps, and the share of its power that arrives there.
    weights: Vec<(usize, usize, f64)>,
    flat_spread: Bands,
}

static EAR: LazyLock<Ear> = LazyLock::new(|| {
    let hann = |n: usize| (PI * n as f64 / (FRAME - 1) as f64).sin().powi(2);
    // The level is that of the highest bin of a 1019.5 Hz sine at 48 kHz.
    let size_at = |bin: usize| {
        let sample = |n: usize| hann(n) * (TAU * 1019.5 / 48e3 * n as f64).sin();
        let turned = |n: usize| sample(n) * Complex64::cis(TAU * (bin * n) as f64 / FRAME as f64);
        (0..FRAME).map(turned).sum::<Complex64>().norm()
    };
    let (peak, bin_hz) = (size_at(43).max(size_at(44)), RATE as f64 / FRAME as f64);
    let mut weights = Vec::new();
    for (bin, band) in (1..FRAME / 2).flat_map(|bin| (0..BANDS).map(move |band| (bin, band))) {
        let [low, high] = [band, band + 1].map(|edge| hz(edge_barks(edge)) / bin_hz - bin as f64);
        let (overlap, khz) = (high.min(0.5) - low.max(-0.5), bin as f64 * bin_hz / 1e3);
        if overlap > 0.0 {
            let canal_db = 6.5 * (-0.6 * (khz - 3.3).powi(2)).exp();
            let ear_db = canal_db - 2.184 * khz.powf(-0.8) - 1e-3 * khz.powf(3.6);
            weights.push((bin, band, overlap * power(ear_db)));
        }
    }
    let window = (0..FRAME).map(|n| hann(n) / peak).collect();
    Ear { window, weights, flat_spread: spread(&[1.0; BANDS]) }
});

/// Each band's power falls off by 27 dB a Bark downwards, and upwards less steeply the louder it is.
fn spread(powers: &Bands) -> Bands {
    let mut sums = [0.0; BANDS];
    for (masker, &level) in powers.iter().enumerate() {
        let upward_db = 24.0 + 230.0 / centre_hz(masker) - 0.2 * db(level);
        let skirt = |exponent: f64| -> Bands {
            let [down, up] = [27.0, upward_db].map(|slope| power(-exponent * slope * BAND_BARKS));
            let side = |band| if band < masker { down } else { up };
            std::array::from_fn(|band| side(band).powi(band.abs_diff(masker) as i32))
        };
        let top = (level / skirt(1.0).iter().sum::<f64>()).powf(COMPRESSION);
        sums.iter_mut().zip(skirt(COMPRESSION)).for_each(|(sum, share)| *sum += top * share);
    }
    sums.map(|sum| sum.powf(1.0 / COMPRESSION))
}

fn power(db: f64) -> f64 {
    10_f64.powf(db / 10.0)
}

fn hz(barks: f64) -> f64 {
    650.0 * (barks / 7.0).sinh()
}

/// The last band is cut short.
fn edge_barks(edge: usize) -> f64 {
    let [low, high] = RANGE_HZ.map(|hz| 7.0 * (hz / 650.0).asinh());
    (low + BAND_BARKS * edge as f64).min(high)
}

fn centre_hz(band: usize) -> f64 {
    hz(0.5 * (edge_barks(band) + edge_barks(band + 1)))
}
