//! Fig. 11 of the Buchla 259 paper: the signal-to-noise ratio against pitch.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use anyhow::Result;
use westfold_dsp::Antialiasing::Classic;
use westfold_dsp::Oversampling::{self, X1, X8};
use westfold_dsp::circuit::buchla::{self, CELLS};

use super::periodic::{self, Period};
use super::{Claim, Page, claim};
use crate::docs::{self, signed};
use crate::hearing::AUDIBLE_HZ;
use crate::plot::{self, AMBER, Axis, BLUE, GREY, Panel};
use crate::rig::{BUCHLA, RATE};

/// polyBLAMP's oversampling, the plain factor that it is held against, and the paper's gain in dB.
const COMPARISONS: [(Oversampling, usize, f64); 2] = [(X1, 1, 12.0), (X8, 64, 20.0)];

/// The paper's output filter.
const CUTOFF_HZ: f64 = 1326.0;
const WHOLE_BAND_HZ: RangeInclusive<usize> = 1..=RATE / 2;
const FILTER: [&str; 2] = ["off", "on"];

fn plain(period: &Period, hz: usize) -> Vec<f64> {
    period.sine(hz).iter().map(|x| buchla::at(BUCHLA.volts * x).volts).collect()
}

/// The paper's own method, which knows where a sine crosses each threshold.
fn analytic(period: &Period, factor: usize, hz: usize) -> Vec<f64> {
    let mut samples = plain(period, hz);
    let step = TAU * hz as f64 / (factor * RATE) as f64;
    let half_cycles = 2 * hz * period.frames / (factor * RATE);
    for cell in CELLS.iter().filter(|cell| cell.threshold_volts < BUCHLA.volts) {
        let angle = (cell.threshold_volts / BUCHLA.volts).asin();
        let bend = cell.slope * BUCHLA.volts * angle.cos() * step;
        for half in 0..half_cycles {
            let bend = if half % 2 == 0 { bend } else { -bend };
            for corner in [angle, PI - angle].map(|angle| (angle + PI * half as f64) / step) {
                let (after, d) = (corner.ceil() as usize, corner.ceil() - corner);
                samples[after - 1] += bend * d.powi(3) / 6.0;
                samples[after % period.frames] += bend * (1.0 - d).powi(3) / 6.0;
            }
        }
    }
    samples
}

/// The effect settles for two periods, and the third is kept.
fn classic(period: &Period, oversampling: Oversampling, hz: usize) -> Vec<f64> {
    let samples = BUCHLA.fold((Classic, oversampling), period.sine(hz).repeat(3).into_iter());
    samples[2 * period.frames..].iter().copied().map(f64::from).collect()
}

/// Each pitch in kHz, and its SNR with the filter off and on.
type Curve = Vec<(f64, [f64; 2])>;

/// `render` gives a period at `factor`. The filter is the paper's bilinear one, at `filter_factor`.
fn curve(
    [factor, filter_factor]: [usize; 2],
    band: RangeInclusive<usize>,
    render: impl Fn(&Period, usize) -> Vec<f64>,
) -> Curve {
    let (period, per_hz) = (Period::new(factor), PI / (filter_factor * RATE) as f64);
    let passed = |hz: f64| 1.0 / (1.0 + ((per_hz * hz).tan() / (per_hz * CUTOFF_HZ)).powi(2));
    let point = |hz| (hz as f64 / 1e3, period.snrs_db(&render(&period, hz), hz, &band, passed));
    periodic::pitches(100..=5000).map(point).collect()
}

/// With the filter off and on, along an `axis` of pitch.
fn mean_gains_db(curve: &Curve, plain: &Curve, axis: fn(f64) -> f64) -> [f64; 2] {
    let width = |from: usize, to: usize| axis(curve[to].0) - axis(curve[from].0);
    [0, 1].map(|filter| {
        let gain = |n: usize| curve[n].1[filter] - plain[n].1[filter];
        let areas = (1..curve.len()).map(|n| 0.5 * (gain(n - 1) + gain(n)) * width(n - 1, n));
        areas.sum::<f64>() / width(0, curve.len() - 1)
    })
}

pub fn run(page: &mut Page) -> Result<()> {
    let ticks = &[0.1, 0.2, 0.5, 1.0, 2.0, 5.0];
    let x = Axis { logarithmic: true, ..Axis::linear("Pitch, kHz", [0.1, 5.0], ticks) };
    let y = Axis::linear("SNR, dB", [-30.0, 180.0], &[0.0, 60.0, 120.0, 180.0]);
    let pair = |gains: [f64; 2]| gains.map(|db| signed(db, 1)).join(" / ") + " dB";
    let (mut panels, mut claims, mut in_hertz) = (Vec::new(), Vec::new(), Vec::new());
    for (oversampling, plain_factor, paper_db) in COMPARISONS {
        let factor = oversampling.factor();
        let subject = format!("polyBLAMP {factor}x against plain {plain_factor}x");
        let [plain, audible_plain] =
            [WHOLE_BAND_HZ, AUDIBLE_HZ].map(|band| curve([plain_factor; 2], band, plain));
        let analytic = curve([factor; 2], WHOLE_BAND_HZ, |period, hz| analytic(period, factor, hz));
        let classic =
            curve([1, factor], AUDIBLE_HZ, |period, hz| classic(period, oversampling, hz));
        for (filter, name) in FILTER.into_iter().enumerate() {
            let points = |curve: &Curve, raised_db: f64| {
                Vec::from_iter(curve.iter().map(|&(khz, db)| [khz, db[filter] + raised_db]))
                    .into_iter()
            };
            panels.push(
                Panel::new(format!("{subject}, filter {name}"), x, y)
                    .dashes(GREY, points(&plain, paper_db))
                    .line(GREY, points(&plain, 0.0))
                    .line(BLUE, points(&analytic, 0.0))
                    .line(AMBER, points(&classic, 0.0)),
            );
        }
        let gains = mean_gains_db(&analytic, &plain, f64::ln);
        let by_classic = mean_gains_db(&classic, &audible_plain, f64::ln);
        let verdict = claim::under_either([0, 1].map(|filter| {
            let verdict = claim::within_db(gains[filter], paper_db, claim::ABOUT_DB);
            (format!("with the filter {}", FILTER[filter]), verdict)
        }));
        let ours = format!("{}. Classic: {}", pair(gains), pair(by_classic));
        claims.push(Claim {
            cells: format!("Mean gain of {subject} | About {paper_db} dB | {ours}"),
            verdict,
        });
        in_hertz.push(pair(mean_gains_db(&analytic, &plain, |khz| khz)));
    }
    page.claims("buchla-claims", claims);
    page.fill("buchla-in-hertz", &in_hertz.join(" and "));
    let key = plot::legend([("Plain", GREY), ("Analytic corners", BLUE), ("Classic", AMBER)]);
    let title = "The Buchla 259 on a 5 V sine (Fig. 11); the claimed gain is dashed";
    docs::save_plot("papers-buchla", &plot::figure(title, &key, &panels, 2, 260.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A two-point polyBLAMP is the waveform under a triangle two samples wide, which the same sum
    /// over a much finer rendering gives too. They differ only by the sine's curvature.
    #[test]
    fn analytic_corners_match_a_smoothed_fine_rendering() {
        let (period, fine) = (Period::new(1), plain(&Period::new(64), 110));
        let smoothed = |n: usize| {
            let weight = |tap: usize| (64 - tap.abs_diff(64)) as f64 / 4096.0;
            (0..128).map(|tap| weight(tap) * fine[64 * n + tap - 64]).sum::<f64>()
        };
        let error = |samples: Vec<f64>| {
            (1..period.frames).map(|n| (samples[n] - smoothed(n)).abs()).fold(0.0, f64::max)
        };
        assert!(error(analytic(&period, 1, 110)) < 0.02 * error(plain(&period, 110)));
    }
}
