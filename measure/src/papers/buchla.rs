//! Fig. 11 of the Buchla 259 paper: the signal-to-noise ratio against pitch.

use anyhow::Result;
use westfold_dsp::Antialiasing::Classic;
use westfold_dsp::Oversampling::{self, X1, X8};
use westfold_dsp::circuit::buchla;

use super::periodic::{self, Period};
use super::{Sections, claim};
use crate::docs::{self, signed};
use crate::plot::{self, AMBER, Axis, BLUE, GREEN, GREY, Panel};
use crate::rig::BUCHLA;

fn pitches() -> impl Iterator<Item = usize> {
    periodic::pitches(100..=5000).step_by(2)
}

fn plain(factor: usize) -> Vec<f64> {
    let period = Period::new(factor);
    let snr = |hz| {
        let mut samples = period.sine(hz);
        samples.iter_mut().for_each(|x| *x = buchla::at(BUCHLA.volts * *x).volts);
        period.snr_db(&samples, hz)
    };
    pitches().map(snr).collect()
}

/// The effect settles for two periods, and the third is read.
fn poly_blamp(oversampling: Oversampling) -> Vec<f64> {
    let period = Period::new(1);
    let snr = |hz| {
        let samples = BUCHLA.fold((Classic, oversampling), period.sine(hz).repeat(3).into_iter());
        let last: Vec<_> = samples[2 * period.frames..].iter().copied().map(f64::from).collect();
        period.snr_db(&last, hz)
    };
    pitches().map(snr).collect()
}

pub fn run() -> Result<Sections> {
    let curves = [
        ("Plain 1x", GREY, plain(1)),
        ("polyBLAMP 1x", BLUE, poly_blamp(X1)),
        ("Plain 64x", GREEN, plain(64)),
        ("polyBLAMP 8x", AMBER, poly_blamp(X8)),
    ];
    let points = |dbs: Vec<f64>| pitches().zip(dbs).map(|(hz, db)| [hz as f64 / 1e3, db]);
    let x = Axis::linear("Pitch, kHz", [0.0, 5.0], &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    let y = Axis::linear("dB", [-30.0, 150.0], &[-30.0, 0.0, 30.0, 60.0, 90.0, 120.0, 150.0]);
    let mut ratios = Panel::new("Signal-to-noise ratio (Fig. 11)", x, y);
    for (_, colour, dbs) in &curves {
        ratios = ratios.line(colour, points(dbs.clone()));
    }

    let y = Axis::linear("dB", [-20.0, 40.0], &[-20.0, -10.0, 0.0, 10.0, 20.0, 30.0, 40.0]);
    let mut gains = Panel::new("Gain over plain 1x and plain 64x; the paper's is dashed", x, y);
    let mut claims = Vec::new();
    for ([plain, (name, colour, dbs)], paper_db) in curves.as_chunks().0.iter().zip([12.0, 20.0]) {
        let gain: Vec<f64> = dbs.iter().zip(&plain.2).map(|(with, plain)| with - plain).collect();
        let mean = gain.iter().sum::<f64>() / gain.len() as f64;
        claims.push(format!(
            "{name} over {}: mean gain in SNR | About {paper_db} dB | {} dB | {}",
            plain.0,
            signed(mean, 1),
            claim::within_db(mean, paper_db, claim::ABOUT_DB),
        ));
        gains = gains.level(colour, paper_db).line(colour, points(gain));
    }
    let key = plot::legend(&curves.each_ref().map(|(name, colour, _)| (*name, *colour)));
    let svg = plot::figure("The Buchla 259 on a 5 V sine", &key, &[ratios, gains], 2, 300.0);
    docs::save_plot("papers-buchla", &svg)?;
    Ok(vec![("buchla-claims", claim::table(&claims))])
}
