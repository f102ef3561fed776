//! Fig. 11 of the Buchla 259 paper: the signal-to-noise ratio against pitch.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use westfold_dsp::Antialiasing::Classic;
use westfold_dsp::Oversampling::{self, X1, X8};
use westfold_dsp::circuit::buchla::{self, CELLS};

use super::periodic::{self, Period};
use super::{Sections, claim};
use crate::docs::{self, signed};
use crate::plot::{self, AMBER, Axis, BLUE, GREY, Panel};
use crate::rig::{BUCHLA, RATE};

/// polyBLAMP's oversampling, the plain factor that it is held against, and the paper's gain in dB.
const COMPARISONS: [(Oversampling, usize, f64); 2] = [(X1, 1, 12.0), (X8, 64, 20.0)];

fn pitches() -> impl Iterator<Item = usize> {
    periodic::pitches(100..=5000).step_by(2)
}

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

/// Each pitch in kHz, and its SNR.
fn curve(factor: usize, render: impl Fn(&Period, usize) -> Vec<f64>) -> Vec<[f64; 2]> {
    let period = Period::new(factor);
    pitches().map(|hz| [hz as f64 / 1e3, period.snr_db(&render(&period, hz), hz)]).collect()
}

pub fn run() -> Result<Sections> {
    let x = Axis::linear("Pitch, kHz", [0.0, 5.0], &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    let y = Axis::linear("SNR, dB", [-30.0, 150.0], &[-30.0, 0.0, 30.0, 60.0, 90.0, 120.0, 150.0]);
    let (mut panels, mut claims) = (Vec::new(), Vec::new());
    for (oversampling, plain_factor, paper_db) in COMPARISONS {
        let factor = oversampling.factor();
        let subject = format!("polyBLAMP {factor}x against plain {plain_factor}x");
        let plain = curve(plain_factor, plain);
        let claimed = plain.iter().map(|&[khz, db]| [khz, db + paper_db]);
        let mut panel = Panel::new(format!("{subject}; the claimed gain is dashed"), x, y)
            .dashes(GREY, claimed)
            .line(GREY, plain.iter().copied());
        for (name, colour, points) in [
            ("analytic corners", BLUE, curve(factor, |period, hz| analytic(period, factor, hz))),
            ("Classic", AMBER, curve(1, |period, hz| classic(period, oversampling, hz))),
        ] {
            let gains = points.iter().zip(&plain).map(|(with, plain)| with[1] - plain[1]);
            let mean = gains.sum::<f64>() / points.len() as f64;
            claims.push(format!(
                "Mean gain of {subject}: {name} | About {paper_db} dB | {} dB | {}",
                signed(mean, 1),
                claim::within_db(mean, paper_db, claim::ABOUT_DB),
            ));
            panel = panel.line(colour, points.into_iter());
        }
        panels.push(panel);
    }
    let key = plot::legend([("Plain", GREY), ("Analytic corners", BLUE), ("Classic", AMBER)]);
    let svg = plot::figure("The Buchla 259 on a 5 V sine (Fig. 11)", &key, &panels, 2, 320.0);
    docs::save_plot("papers-buchla", &svg)?;
    Ok(vec![("buchla-claims", claim::table(&claims))])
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
