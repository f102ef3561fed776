//! The Moog sawtooth paper: each model's harmonics, and how far the models lie from each other.

use anyhow::Result;
use westfold_dsp::Choice;
use westfold_dsp::Oscillator::{self, *};

use super::{Claim, Page, claim, fits, voice};
use crate::docs;
use crate::plot::{self, AMBER, Axis, BLUE, GREEN, GREY, Panel, ROSE, VIOLET, WHITE};

/// The paper's two examples.
const EXAMPLES_HZ: [f64; 2] = [220.62, 2096.0];
const FITTED_HZ: [f64; 2] = [86.0, 8300.0];
const TOLERANCE_DB: f64 = 1.0;
const MODELS: [(Oscillator, &str); 7] = [
    (MoogPd, ROSE),
    (MoogQuarterSine, GREY),
    (MoogAdditive, VIOLET),
    (MoogDpw2, GREEN),
    (MoogDpw4, WHITE),
    (MoogBlit, BLUE),
    (MoogBlep, AMBER),
];

fn short_name(model: Oscillator) -> &'static str {
    model.name().trim_start_matches("Moog ")
}

/// Evenly spaced in octaves.
fn pitches(top_hz: f64) -> impl Iterator<Item = f64> {
    (0..=32).map(move |step| FITTED_HZ[0] * (top_hz / FITTED_HZ[0]).powf(f64::from(step) / 32.0))
}

pub fn run(page: &mut Page) -> Result<()> {
    let (mut panels, mut claims) = ([Vec::new(), Vec::new()], Vec::new());
    for (model, _) in MODELS {
        let mut errors = [0.0; 2];
        for (index, hz) in EXAMPLES_HZ.into_iter().enumerate() {
            let (paper, ours) = (fits::levels(model, hz), voice::play(model, hz).levels);
            errors[index] = paper.iter().zip(&ours).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            panels[index].push([paper, ours]);
        }
        let [low, high] = errors;
        claims.push(Claim {
            cells: format!(
                "{}: harmonic levels | Its formula | Within {low:.2} and {high:.2} dB",
                model.name()
            ),
            verdict: claim::verdict(
                low.max(high) <= TOLERANCE_DB,
                &format!("{:.1} dB out", low.max(high)),
            ),
        });
    }
    let high = voice::play(MoogPd, EXAMPLES_HZ[1]);
    claims.push(high.masking_claim("Moog PD's aliases are masked at 2096 Hz"));
    page.claims("moog-claims", claims);

    let panels: Vec<_> = (0..MODELS.len())
        .map(|model| harmonics_panel(MODELS[model].0, [&panels[0][model], &panels[1][model]]))
        .collect();
    let key = plot::legend([("220.62 Hz", AMBER), ("2096 Hz", BLUE)]);
    let title = "Harmonics against a textbook sawtooth's: Westfold (dots) and the formulas (lines)";
    docs::save_plot("papers-moog", &plot::figure(title, &key, &panels, 4, 200.0))?;
    page.fill("moog-fits", &compare_fits()?);
    Ok(())
}

/// For each example, the paper's levels and ours.
fn harmonics_panel(model: Oscillator, examples: [&[Vec<f64>; 2]; 2]) -> Panel {
    let x = Axis::linear("kHz", [0.0, 15.0], &[0.0, 5.0, 10.0, 15.0]);
    let y = Axis::linear("dB", [-10.0, 1.0], &[-10.0, -8.0, -6.0, -4.0, -2.0, 0.0]);
    let mut panel = Panel::new(model.name(), x, y);
    for (([paper, ours], hz), colour) in examples.into_iter().zip(EXAMPLES_HZ).zip([AMBER, BLUE]) {
        let point =
            |(k, db): (u32, &f64)| [f64::from(k) * hz / 1e3, db + 20.0 * f64::from(k).log10()];
        let dots = (1..).zip(&ours[..paper.len()]).step_by(paper.len().div_ceil(14));
        panel = panel.line(colour, (1..).zip(paper).map(point)).dots(WHITE, dots.map(point));
    }
    panel
}

/// The largest difference between two sets of levels, at the gain that makes it least.
fn distance_db(a: &[f64], b: &[f64]) -> f64 {
    let gaps = || a.iter().zip(b).map(|(a, b)| a - b);
    0.5 * (gaps().fold(f64::MIN, f64::max) - gaps().fold(f64::MAX, f64::min))
}

fn compare_fits() -> Result<String> {
    let ticks = &[100.0, 300.0, 1000.0, 3000.0, 8000.0];
    let x = Axis { logarithmic: true, ..Axis::linear("Pitch, Hz", FITTED_HZ, ticks) };
    let y = Axis { logarithmic: true, ..Axis::linear("dB", [0.02, 40.0], &[0.1, 1.0, 10.0]) };
    let mut distances =
        Panel::new("Largest difference from BLEP's harmonics; BLIT hides DPW4", x, y);
    let y = Axis::linear("Pole", [-0.6, 1.6], &[-0.5, 0.0, 0.5, 1.0, 1.5]);
    let mut poles = Panel::new("The equaliser's pole; dashed is BLEP's as printed", x, y);
    let pole_at = |pole| pitches(FITTED_HZ[1]).map(move |hz| [hz, fits::at(pole, hz)]);
    let stability = |pole| {
        let sizes = || pole_at(pole).map(|[_, pole]| pole.abs());
        let (least, most) = (sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max));
        match (least < 1.0, most < 1.0) {
            (_, true) => format!("Stable: at most {most:.3}"),
            (true, _) => format!("**Unstable** in part: up to {most:.3}"),
            _ => format!("**Unstable** throughout: at least {least:.3}"),
        }
    };
    let mut rows = Vec::new();
    for (model, colour) in MODELS {
        let mut cells = [model.name().to_owned(), String::new(), String::new(), String::new()];
        if model != MoogBlep {
            // Above this there is only one harmonic to compare.
            let distance =
                |hz| [hz, distance_db(&fits::levels(model, hz), &fits::levels(MoogBlep, hz))];
            let points: Vec<_> = pitches(0.499 * fits::TOP_HZ).map(distance).collect();
            let [hz, db] = points.iter().fold([0.0; 2], |a, &b| if b[1] > a[1] { b } else { a });
            (cells[1], cells[2]) =
                (format!("{db:.1} dB, at {hz:.0} Hz"), format!("{:.1} dB", db / 2.0));
            distances = distances.line(colour, points.into_iter());
        }
        if let Some((_, _, pole)) = fits::equaliser(model) {
            cells[3] = stability(pole);
            poles = poles.line(colour, pole_at(pole));
        }
        rows.push(cells.join(" | "));
    }
    rows.push(format!("Moog BLEP, as printed |  |  | {}", stability(fits::PRINTED_BLEP_POLE)));
    let printed = pole_at(fits::PRINTED_BLEP_POLE).filter(|[_, pole]| *pole <= y.range[1]);
    let panels = [distances, poles.dashes(AMBER, printed)];
    let key = plot::legend(MODELS.map(|(model, colour)| (short_name(model), colour)));
    docs::save_plot("papers-fits", &plot::figure("The polynomial fits", &key, &panels, 2, 280.0))?;
    let heading =
        "Model | Furthest from BLEP | So one of the two errs by at least | Size of the pole";
    Ok(docs::table(heading, &rows))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_distance_forgives_the_gain() {
        assert_eq!(super::distance_db(&[5.0, 3.0], &[0.0, -2.0]), 0.0);
        assert_eq!(super::distance_db(&[5.0, 6.0], &[0.0, -2.0]), 1.5);
    }
}
