//! Figs. 18 and 21 of the Lockhart and Serge paper: sweeps of Fold Gain and DC Offset.

use std::f64::consts::TAU;

use anyhow::Result;
use westfold_dsp::Antialiasing::Precise;
use westfold_dsp::Oversampling::X4;
use westfold_dsp::{Choice, Effect, Settings};

use super::{Claim, Page, claim};
use crate::docs;
use crate::meter::Meter;
use crate::plot::{self, Axis, Panel};
use crate::rig::{Case, LOCKHART, RATE, SERGE};
use crate::spectrum::spectrogram;

const FRAMES: usize = 8 * RATE;
const BLOCK: usize = 32;
const WINDOW: usize = 2940;
const TOP_HZ: usize = 5000;
/// The share of the power from which even harmonics count as present.
const PRESENT_PERCENT: f64 = 0.01;

/// From no gain and no offset, up to the case's volts and `offset_volts`.
struct Sweep {
    figure: &'static str,
    case: Case,
    hz: f64,
    offset_volts: f64,
    ticks: &'static [f64],
}

const SWEEPS: [Sweep; 4] = [
    sweep("18a", SERGE, 150.0, 0.0, &[0.0, 2.0, 4.0, 6.0]),
    sweep("18b", SERGE, 200.0, 3.0, &[0.0, 1.0, 2.0, 3.0]),
    sweep("21a", LOCKHART, 150.0, 0.0, &[0.0, 5.0, 10.0, 15.0]),
    sweep("21b", LOCKHART, 200.0, 5.0, &[0.0, 2.0, 4.0, 6.0, 8.0, 10.0]),
];

/// Fold Gain ends at the last tick.
const fn sweep(
    figure: &'static str,
    case: Case,
    hz: f64,
    offset_volts: f64,
    ticks: &'static [f64],
) -> Sweep {
    Sweep { figure, case: Case { volts: ticks[ticks.len() - 1], ..case }, hz, offset_volts, ticks }
}

impl Sweep {
    /// `progress` gives the share of the sweep that is done at each frame.
    fn play(&self, frames: usize, progress: impl Fn(usize) -> f64) -> Vec<f32> {
        let settings = |frame| Settings {
            fold_gain: progress(frame) * self.case.volts,
            offset_volts: progress(frame) * self.offset_volts,
            ..self.case.bare((Precise, X4))
        };
        let sine = |n: usize| (TAU * self.hz * n as f64 / RATE as f64).sin() as f32;
        let mut samples: Vec<_> = (0..frames).map(sine).collect();
        let mut effect = Effect::new(RATE as f64, &settings(0));
        for (index, block) in samples.chunks_mut(BLOCK).enumerate() {
            effect.set(&settings(index * BLOCK));
            effect.process(&mut [block]);
        }
        samples
    }

    fn name(&self) -> String {
        let offset = match self.offset_volts > 0.0 {
            true => format!(", DC Offset rising to {} V", self.offset_volts),
            false => String::new(),
        };
        format!("{}, {} Hz{offset} (Fig. {})", self.case.engine.name(), self.hz, self.figure)
    }

    fn panel(&self) -> Result<Panel> {
        let samples = self.play(FRAMES, |frame| frame as f64 / FRAMES as f64);
        let mut levels = spectrogram(&samples, WINDOW, 260);
        levels.iter_mut().for_each(|column| column.truncate(TOP_HZ * WINDOW / RATE));
        let x = Axis::linear("Fold Gain", [0.0, self.case.volts], self.ticks);
        let y = Axis::linear("kHz", [0.0, TOP_HZ as f64 / 1e3], &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
        Panel::new(self.name(), x, y).heat(&levels)
    }

    /// Judged on a steady tone, halfway along.
    fn claim(&self) -> Claim {
        let reading = Meter::new(1).read(&self.play(2 * RATE, |_| 0.5), self.hz);
        let powers = reading.harmonics();
        let even: f64 = powers.iter().skip(1).step_by(2).sum();
        let percent = 100.0 * even / powers.iter().sum::<f64>();
        let (has_even, paper) = match self.offset_volts > 0.0 {
            true => (true, "Even and odd harmonics"),
            false => (false, "Odd harmonics only"),
        };
        let ours = format!("{percent:.2} % of the power is even");
        let verdict = claim::verdict((percent >= PRESENT_PERCENT) == has_even, &ours);
        Claim { cells: format!("{} | {paper} | {ours}", self.name()), verdict }
    }
}

pub fn run(page: &mut Page) -> Result<()> {
    let panels = SWEEPS.iter().map(Sweep::panel).collect::<Result<Vec<_>>>()?;
    let title = "A sine as Fold Gain rises, without and with DC Offset";
    docs::save_plot("papers-folds", &plot::figure(title, &plot::colour_bar(), &panels, 2, 290.0))?;
    page.claims("fold-claims", SWEEPS.iter().map(Sweep::claim));
    Ok(())
}
