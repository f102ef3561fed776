//! Signal-to-alias ratio, fidelity and audible aliasing of the instrument, over the piano's keys.

mod audibility;
mod truth;

use anyhow::{Context, Result};
use westfold_dsp::Antialiasing::{Classic, Off, Precise};
use westfold_dsp::Oscillator::{MoogBlep, MoogPd, Sine};
use westfold_dsp::circuit::Circuit;
use westfold_dsp::{Antialiasing, Choice, Engine, Oscillator, Settings};

use crate::docs;
use crate::hearing::LOUD_DB_SPL;
use crate::key::{self, Key};
use crate::plot::{self, AMBER, Axis, BLUE, Panel, ROSE};
use crate::rig::{BUCHLA, Case, LOCKHART, SERGE, STEEP, method_name};
use truth::Truth;

/// Each with its budget for the signal-to-alias ratio in dB, up to C7 and above it.
const PATCHES: [(Patch, [f64; 2]); 6] = [
    (Patch(MoogPd, LOCKHART), [95.0, 90.0]),
    (Patch(MoogPd, SERGE), [95.0, 90.0]),
    (Patch(MoogPd, Case { volts: 10.0, ..BUCHLA }), [95.0, 90.0]),
    (Patch(MoogPd, STEEP), [85.0, 72.0]),
    (Patch(MoogBlep, SERGE), [90.0, 90.0]),
    (Patch(Sine, LOCKHART), [95.0, 90.0]),
];
const METHODS: [(Antialiasing, &str); 3] = [(Off, ROSE), (Classic, BLUE), (Precise, AMBER)];

const A0: u8 = 21;
const C7: u8 = 96;
const C8: u8 = 108;
const QUOTED_KEYS: [u8; 5] = [45, 69, 81, C7, C8];
const README_KEYS: [u8; 3] = [69, C7, C8];

/// The search for the worst case plays every oscillator on every engine at these keys.
const SEARCHED_KEYS: [u8; 8] = [45, 60, 69, 81, 88, C7, 102, C8];
const SEARCHED_FOLD_GAIN: f64 = 8.0;
const SEARCHED_BUDGET_DB: f64 = 85.0;

#[derive(Clone, Copy)]
struct Patch(Oscillator, Case);

impl Patch {
    fn name(self) -> String {
        format!("{}, {}", self.0.name(), self.1.name())
    }

    fn settings(self, antialiasing: Antialiasing) -> Settings {
        let mut settings = self.1.driving(Settings::INSTRUMENT);
        (settings.mode.oscillator, settings.mode.antialiasing) = (self.0, antialiasing);
        settings
    }

    fn scores(self, keys: &[Key]) -> Scores {
        let Self(oscillator, case) = self;
        let circuit = Circuit::new(case.engine, case.load_kohms);
        let saturation = Settings::INSTRUMENT.mode.saturation;
        let truth = Truth::new(|x| circuit.output(case.volts * x, saturation));
        let mut scores = METHODS.map(|_| Vec::new());
        for key in keys {
            let harmonics = truth::rise(oscillator, key.hz).map(|rise| truth.harmonics(rise));
            for (scores, (antialiasing, _)) in scores.iter_mut().zip(METHODS) {
                let samples = key.play(self.settings(antialiasing));
                let reading = key.read(&samples);
                let fidelity_db = harmonics.as_ref().map(|truth| reading.fitted_fidelity_db(truth));
                let (signal_to_alias_db, anmr_db) =
                    (reading.signal_to_alias_db(), key.hear(&samples).anmr_at_db(LOUD_DB_SPL));
                scores.push(Score { key: key.number, signal_to_alias_db, anmr_db, fidelity_db });
            }
        }
        scores
    }
}

/// For each method, then each key.
type Scores = [Vec<Score>; METHODS.len()];

struct Score {
    key: u8,
    signal_to_alias_db: f64,
    anmr_db: f64,
    /// Only where the waveform is known exactly.
    fidelity_db: Option<f64>,
}

pub fn run() -> Result<()> {
    let keys: Vec<_> = (A0..=C8).step_by(3).map(Key::new).filter(Key::is_measurable).collect();
    let (mut panels, mut rows, mut results) = (Vec::new(), Vec::new(), Vec::new());
    for (patch, budget_db) in PATCHES {
        println!("  {}", patch.name());
        let scores = patch.scores(&keys);
        panels.push(panel(patch, &scores));
        let [.., precise] = &scores;
        rows.push(row(patch, precise, budget_db));
        results.push((patch, scores));
    }
    let title = "Over the keyboard: signal-to-alias ratio (solid) and fidelity (dashed)";
    docs::save_plot("keyboard", &plot::figure(title, &legend(&METHODS[1..]), &panels, 3, 250.0))?;
    let names = QUOTED_KEYS.map(key::name).join(" | ");
    docs::save_section("keyboard", &docs::table(&format!("Patch | {names} | Budget"), &rows))?;
    let (patch, [off, classic, precise]) = &results[0];
    let rows = [(Off, off), (Classic, classic)]
        .map(|(method, scores)| format!("{} | {}", method.name(), quoted(scores)));
    docs::save_section("methods", &docs::table(&format!("{} | {names}", patch.name()), &rows))?;
    docs::save_headline("aliasing", &headline(classic, precise))?;
    audibility::save(&results)?;
    worst_case()
}

/// The README's table, for the first patch.
fn headline(classic: &[Score], precise: &[Score]) -> String {
    let is_shown = |score: &&Score| README_KEYS.contains(&score.key);
    let row = |method: &str, scores: &[Score]| {
        let cell = |score: &Score| format!("{:.0} dB", score.signal_to_alias_db);
        let cells: Vec<_> = scores.iter().filter(is_shown).map(cell).collect();
        format!("{method} | {}", cells.join(" | "))
    };
    let rows = [row("Classic, the papers' method", classic), row("Precise, the default", precise)];
    let heading = format!("Antialiasing | {}", README_KEYS.map(key::name).join(" | "));
    let fidelities = precise.iter().filter(is_shown).filter_map(|score| score.fidelity_db);
    let least_fidelity_db = fidelities.fold(f64::INFINITY, f64::min);
    format!(
        "{}\nOn these keys the error in Precise's harmonics, against the circuit's own, is \
         {least_fidelity_db:.0} dB down or more.\n",
        docs::table(&heading, &rows)
    )
}

fn legend(methods: &[(Antialiasing, &str)]) -> String {
    let oversampling = Settings::INSTRUMENT.mode.oversampling;
    plot::legend(methods.iter().map(|&(method, ink)| (method_name((method, oversampling)), ink)))
}

fn key_axis() -> Axis {
    let every_c = &[24.0, 36.0, 48.0, 60.0, 72.0, 84.0, 96.0, 108.0];
    Axis {
        tick_text: |number| key::name(number as u8),
        ..Axis::linear("Key", [A0.into(), C8.into()], every_c)
    }
}

/// Off is left out.
fn panel(patch: Patch, scores: &Scores) -> Panel {
    let y = Axis::linear("dB", [0.0, 160.0], &[0.0, 40.0, 80.0, 120.0, 160.0]);
    let mut panel = Panel::new(patch.name(), key_axis(), y);
    for (scores, (_, colour)) in scores.iter().zip(METHODS).skip(1) {
        let ratio = scores.iter().map(|score| [score.key.into(), score.signal_to_alias_db]);
        let fidelity =
            scores.iter().filter_map(|score| Some([score.key.into(), score.fidelity_db?]));
        panel = panel.dashes(colour, fidelity).line(colour, ratio);
    }
    panel
}

/// The table's cells for the quoted keys.
fn quoted(scores: &[Score]) -> String {
    let cell = |Score { signal_to_alias_db, fidelity_db, .. }: &Score| match fidelity_db {
        Some(fidelity_db) => format!("{signal_to_alias_db:.0} ({fidelity_db:.0})"),
        None => format!("{signal_to_alias_db:.0}"),
    };
    let cells: Vec<_> =
        scores.iter().filter(|score| QUOTED_KEYS.contains(&score.key)).map(cell).collect();
    cells.join(" | ")
}

/// The budget is held against every key that was played, and not only those quoted.
fn row(patch: Patch, scores: &[Score], [budget_db, top_budget_db]: [f64; 2]) -> String {
    let shortfall_db =
        |score: &Score| if score.key <= C7 { budget_db } else { top_budget_db } - score.signal_to_alias_db;
    let worst_db = scores.iter().map(shortfall_db).fold(f64::NEG_INFINITY, f64::max);
    let budget = docs::budget(worst_db, 0.0, &format!("{budget_db} / {top_budget_db}"));
    format!("{} | {} | {budget}", patch.name(), quoted(scores))
}

fn worst_case() -> Result<()> {
    println!("  Every oscillator on every engine");
    let keys = SEARCHED_KEYS.map(Key::new);
    let mut results = Vec::new();
    for &oscillator in Oscillator::ALL {
        for &engine in Engine::ALL {
            let patch = Patch(oscillator, Case { engine, volts: SEARCHED_FOLD_GAIN, ..LOCKHART });
            let settings = patch.settings(Precise);
            results.extend(
                keys.iter().map(|key| (key.hold(settings).signal_to_alias_db(), patch, key)),
            );
        }
    }
    let worst = results.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    let (db, patch, key) = worst.context("nothing was played")?;
    let row = format!(
        "{} oscillators × {} engines, on {} | {}, on {} | {db:.0} | {}",
        Oscillator::ALL.len(),
        Engine::ALL.len(),
        SEARCHED_KEYS.map(key::name).join(", "),
        patch.name(),
        key::name(key.number),
        docs::budget(SEARCHED_BUDGET_DB, db, &SEARCHED_BUDGET_DB.to_string()),
    );
    docs::save_section("worst-case", &docs::table("Searched | Worst | dB | Budget", &[row]))
}
