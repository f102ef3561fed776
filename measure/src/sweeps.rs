//! Spectrograms of a rising sine through each engine, by each method.

use std::f64::consts::PI;

use anyhow::Result;
use westfold_dsp::{Antialiasing, Choice, Oversampling};

use crate::docs;
use crate::plot::{self, Axis, Panel};
use crate::rig::{BUCHLA, LOCKHART, RATE, SERGE, method_name};
use crate::spectrum::spectrogram;

const TOP_HZ: f64 = 5000.0;
const SECONDS: usize = 2;

pub fn run() -> Result<()> {
    let x = Axis::linear("Pitch, kHz", [0.0, TOP_HZ / 1e3], &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]);
    let y = Axis::linear("kHz", [0.0, RATE as f64 / 2e3], &[0.0, 5.0, 10.0, 15.0, 20.0]);
    let sweep = (0..SECONDS * RATE)
        .map(|n| (PI * TOP_HZ * (n as f64 / RATE as f64).powi(2) / SECONDS as f64).sin());
    let mut panels = Vec::new();
    for case in [LOCKHART, SERGE, BUCHLA] {
        for &antialiasing in Antialiasing::ALL {
            let method = (antialiasing, Oversampling::X4);
            let levels = spectrogram(&case.fold(method, sweep.clone()), 640, 380);
            let title = format!("{}: {}", case.name(), method_name(method));
            panels.push(Panel::new(title, x, y).heat(&levels)?);
        }
    }
    let title =
        "A sine swept to 5 kHz: harmonics fan out from the corner, and the rest is aliasing";
    docs::save_plot("sweeps", &plot::figure(title, &plot::colour_bar(), &panels, 3, 250.0))
}
