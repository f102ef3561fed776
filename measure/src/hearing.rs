//! Whether aliases can be heard: the A-weighted noise-to-mask ratio (ANMR) of a steady tone.
//!
//! The model is Johnston's masking threshold for tones (1988), on half-Bark bands. It uses the Bark
//! scale of Zwicker and Terhardt (1980), the spreading function of Schroeder, Atal and Hall (1979),
//! Terhardt's threshold in quiet (1979) and the A-weighting of IEC 61672.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use crate::spectrum::db;

pub const AUDIBLE_HZ: RangeInclusive<usize> = 20..=20_000;
/// Aliases count as audible above this ratio.
pub const AUDIBLE_DB: f64 = -10.0;
/// The level at which the harmonics are heard.
const LISTENING_DB_SPL: f64 = 92.0;
/// Half a Bark each, up to 20 kHz.
const BANDS: usize = 50;

/// A tone's A-weighted power in each band.
pub struct Bands {
    harmonics: [f64; BANDS],
    noise: [f64; BANDS],
    /// Of the harmonics, before weighting.
    total: f64,
}

impl Bands {
    pub const SILENT: Self = Self { harmonics: [0.0; _], noise: [0.0; _], total: 0.0 };

    pub fn add_harmonic(&mut self, hz: f64, power: f64) {
        self.harmonics[band(hz)] += power * a_weight(hz);
        self.total += power;
    }

    pub fn add_noise(&mut self, hz: f64, power: f64) {
        self.noise[band(hz)] += power * a_weight(hz);
    }

    /// The mean, over the bands, of the noise over the mask that the harmonics cast.
    pub fn anmr_db(&self) -> f64 {
        let gain = power(LISTENING_DB_SPL) / self.total;
        let ratio = |band: usize| {
            let cast = |(masker, level): (usize, &f64)| {
                level * power(spreading_db(middle_bark(band) - middle_bark(masker)))
            };
            let spread: f64 = self.harmonics.iter().enumerate().map(cast).sum();
            let masked = gain * spread / power(14.5 + middle_bark(band));
            gain * self.noise[band] / (masked + QUIET[band])
        };
        db((0..BANDS).map(ratio).sum::<f64>() / BANDS as f64)
    }
}

/// The threshold in quiet at the middle of each band, weighted as the sound is.
static QUIET: LazyLock<[f64; BANDS]> = LazyLock::new(|| {
    let mut edges = [[f64::INFINITY, 0.0]; BANDS];
    for hz in AUDIBLE_HZ.map(|hz| hz as f64) {
        let [low, high] = &mut edges[band(hz)];
        (*low, *high) = (low.min(hz), hz);
    }
    edges.map(|[low, high]| 0.5 * (low + high)).map(|hz| power(quiet_db_spl(hz)) * a_weight(hz))
});

fn power(db: f64) -> f64 {
    10_f64.powf(db / 10.0)
}

fn bark(hz: f64) -> f64 {
    13.0 * (0.000_76 * hz).atan() + 3.5 * (hz / 7500.0).powi(2).atan()
}

fn band(hz: f64) -> usize {
    (2.0 * bark(hz)) as usize
}

fn middle_bark(band: usize) -> f64 {
    (band as f64 + 0.5) / 2.0
}

/// How much of a masker is left this many Barks above it.
fn spreading_db(barks: f64) -> f64 {
    15.81 + 7.5 * (barks + 0.474) - 17.5 * (barks + 0.474).hypot(1.0)
}

fn quiet_db_spl(hz: f64) -> f64 {
    let khz = hz / 1e3;
    3.64 * khz.powf(-0.8) - 6.5 * (-0.6 * (khz - 3.3).powi(2)).exp() + 1e-3 * khz.powi(4)
}

/// A ratio of powers, which is 1 at 1 kHz.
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

    /// The ANMR of one alias, at a level in dB SPL, beside one tone.
    fn anmr_db(tone_hz: f64, alias_hz: f64, alias_db_spl: f64) -> f64 {
        let mut bands = Bands::SILENT;
        bands.add_harmonic(tone_hz, 0.01);
        bands.add_noise(alias_hz, 0.01 * power(alias_db_spl - LISTENING_DB_SPL));
        bands.anmr_db()
    }

    #[test]
    fn the_weighting_matches_the_standards_table() {
        let table = [(31.62, -39.4), (100.0, -19.1), (1e3, 0.0), (2512.0, 1.3), (1e4, -2.5)];
        for (hz, wanted) in table.into_iter().chain([(19_953.0, -9.3)]) {
            assert!((db(a_weight(hz)) - wanted).abs() < 0.06, "at {hz} Hz");
        }
    }

    #[test]
    fn the_bark_scale_matches_zwickers_band_edges() {
        for (hz, wanted) in [(100.0, 1.0), (510.0, 5.0), (1270.0, 10.0), (6400.0, 20.0)] {
            assert!((bark(hz) - wanted).abs() < 0.25, "at {hz} Hz");
        }
        assert_eq!(band(20_000.0), BANDS - 1);
    }

    #[test]
    fn the_threshold_in_quiet_has_its_known_values() {
        for (hz, wanted) in [(100.0, 23.0), (1e3, 3.4), (3300.0, -5.0), (1e4, 10.6)] {
            assert!((quiet_db_spl(hz) - wanted).abs() < 0.1, "at {hz} Hz");
        }
    }

    #[test]
    fn a_mask_falls_25_db_a_bark_downwards_and_10_upwards() {
        assert!(spreading_db(0.0).abs() < 0.01);
        assert!((spreading_db(-9.0) - spreading_db(-10.0) - 25.0).abs() < 0.2);
        assert!((spreading_db(9.0) - spreading_db(10.0) - 10.0).abs() < 0.2);
    }

    #[test]
    fn an_alias_on_the_threshold_fills_one_band() {
        let one_band = -db(BANDS as f64);
        // Far below the tone, only the threshold in quiet hides it.
        assert!((anmr_db(10_000.0, 1040.0, quiet_db_spl(1040.0)) - one_band).abs() < 0.1);
        // In the tone's own band, at 8.75 Barks, the mask is 14.5 + 8.75 dB under the tone.
        assert!((anmr_db(1020.0, 1040.0, LISTENING_DB_SPL - 23.25) - one_band).abs() < 0.1);
    }

    #[test]
    fn an_alias_is_masked_just_above_a_tone_but_not_far_below_it() {
        assert!(anmr_db(2000.0, 2300.0, 50.0) < AUDIBLE_DB - 10.0);
        assert!(anmr_db(2000.0, 2300.0, 80.0) > AUDIBLE_DB);
        assert!(anmr_db(2000.0, 500.0, 50.0) > AUDIBLE_DB + 10.0);
        assert!(anmr_db(2000.0, 500.0, 0.0) < AUDIBLE_DB);
    }
}
