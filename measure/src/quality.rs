//! Signal-to-alias ratio and fidelity of a folded sine, against its pitch.

use std::f64::consts::TAU;

use anyhow::Result;
use westfold_dsp::Antialiasing::{Classic, Off, Precise};
use westfold_dsp::Oversampling::{X1, X4, X16};
use westfold_dsp::circuit::Circuit;

use crate::docs;
use crate::meter::Meter;
use crate::plot::{self, AMBER, Axis, BLUE, GREY, Panel, ROSE, WHITE};
use crate::rig::{BUCHLA, Case, LOCKHART, Method, RATE, SERGE, STEEP, method_name};
use crate::spectrum::fourier_series;

const CASES: [Case; 4] = [LOCKHART, STEEP, SERGE, BUCHLA];
const METHODS: [(Method, &str); 5] = [
    ((Off, X1), GREY),
    ((Off, X4), ROSE),
    ((Classic, X4), BLUE),
    ((Precise, X4), AMBER),
    ((Precise, X16), WHITE),
];
/// Each shares only a factor of 10 with the rate, so that aliases miss the harmonics.
const PITCHES_HZ: [usize; 12] = [110, 170, 230, 310, 430, 610, 890, 1130, 1510, 2090, 2930, 4190];
const QUOTED_HZ: [usize; 3] = [890, 2090, 4190];
const BETWEEN_LOADS_BUDGET_DB: f64 = 50.0;

#[derive(Clone, Copy)]
struct Score {
    signal_to_alias_db: f64,
    fidelity_db: f64,
}

fn score(meter: &Meter, case: &Case, method: Method, hz: usize, truth: &[f64]) -> Score {
    let settling = RATE / 10;
    let sine = (0..settling + meter.frames()).map(|n| (TAU * (n * hz) as f64 / RATE as f64).sin());
    let reading = meter.read(&case.fold(method, sine), hz as f64);
    Score {
        signal_to_alias_db: reading.signal_to_alias_db(),
        fidelity_db: reading.fidelity_db(truth),
    }
}

fn truth(case: &Case) -> Vec<f64> {
    let circuit = Circuit::new(case.engine, case.load_kohms);
    fourier_series(|x| circuit.output(case.volts * x, false))
}

/// By case, then method, then pitch.
type Scores = [[[Score; PITCHES_HZ.len()]; METHODS.len()]; CASES.len()];

pub fn run() -> Result<()> {
    let meter = Meter::new(1);
    let scores: Scores = CASES.map(|case| {
        println!("  {}", case.name());
        let truth = truth(&case);
        METHODS.map(|(method, _)| PITCHES_HZ.map(|hz| score(&meter, &case, method, hz, &truth)))
    });
    report("signal-to-alias", "Signal-to-alias ratio", &scores, |score| score.signal_to_alias_db)?;
    report("fidelity", "Fidelity", &scores, |score| score.fidelity_db)?;
    between_loads(&meter)
}

fn report(name: &str, title: &str, scores: &Scores, pick: fn(&Score) -> f64) -> Result<()> {
    let x = Axis {
        logarithmic: true,
        ..Axis::linear("Pitch, kHz", [0.1, 4.6], &[0.1, 0.2, 0.5, 1.0, 2.0, 4.0])
    };
    let y = Axis::linear("dB", [-25.0, 160.0], &[0.0, 40.0, 80.0, 120.0, 160.0]);
    let (mut panels, mut rows) = (Vec::new(), Vec::new());
    for (case, scores) in CASES.iter().zip(scores) {
        let (mut panel, mut cells) = (Panel::new(case.name(), x, y), vec![case.name()]);
        for ((_, colour), scores) in METHODS.iter().zip(scores) {
            let points = || PITCHES_HZ.into_iter().zip(scores.iter().map(pick));
            panel = panel.line(colour, points().map(|(hz, db)| [hz as f64 / 1e3, db]));
            let quoted = points().filter(|(hz, _)| QUOTED_HZ.contains(hz));
            let quoted: Vec<_> = quoted.map(|(_, db)| (db.round() as i32).to_string()).collect();
            cells.push(quoted.join(" / ").replace('-', "−"));
        }
        panels.push(panel);
        rows.push(cells.join(" | "));
    }
    let names = METHODS.map(|(method, _)| method_name(method));
    let key = plot::legend(METHODS.map(|(method, colour)| (method_name(method), colour)));
    docs::save_plot(name, &plot::figure(title, &key, &panels, 4, 270.0))?;
    docs::save_section(name, &docs::table(&format!("Engine, peak | {}", names.join(" | ")), &rows))
}

fn between_loads(meter: &Meter) -> Result<()> {
    const LOADS: i32 = 16;
    println!("  Between loads");
    let mut worst = (f64::INFINITY, 0.0, 0);
    for step in 0..LOADS {
        let load_kohms = 50f64.powf((f64::from(step) + 0.5) / f64::from(LOADS));
        let case = Case { load_kohms, ..LOCKHART };
        let truth = truth(&case);
        for hz in QUOTED_HZ {
            let fidelity_db = score(meter, &case, (Precise, X4), hz, &truth).fidelity_db;
            if fidelity_db < worst.0 {
                worst = (fidelity_db, load_kohms, hz);
            }
        }
    }
    let (db, load, hz) = worst;
    let budget =
        docs::budget(BETWEEN_LOADS_BUDGET_DB, db, &format!("{BETWEEN_LOADS_BUDGET_DB} dB"));
    let text = format!(
        "Over {LOADS} such loads and the same three pitches, the worst fidelity of Precise 4x is {db:.0} dB,\n\
         at {load:.1} kΩ and {hz} Hz. Budget: at least {budget}.\n"
    );
    docs::save_section("between-loads", &text)
}
