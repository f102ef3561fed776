//! The speed table. Jobs take turns and each keeps its best time, so that a busy spell on the
//! machine spoils none of them.

mod baseline;
mod workload;
mod worst;

use anyhow::Result;
use westfold_dsp::{Choice, Engine, Settings};

use crate::docs;
use baseline::Baseline;
use workload::{RATE, Workload};

const PASSES: usize = 6;
const ROUNDS_PER_PASS: usize = 10;
/// Halfway between the tables for 7.5 kΩ and the next load.
const BETWEEN_LOADS_KOHMS: f64 = 7.61;

#[derive(Clone, Copy)]
enum Budget {
    None,
    Baselines(f64),
    /// A multiple of the cost of another row.
    Times(f64, usize),
}

#[derive(Default)]
struct Table(Vec<(String, Workload, Budget)>);

impl Table {
    fn add(&mut self, name: impl Into<String>, workload: Workload, budget: Budget) -> usize {
        self.0.push((name.into(), workload, budget));
        self.0.len() - 1
    }

    fn kernels(&mut self) {
        self.add(
            "Precise kernel, per sample",
            Workload::kernel(7.5),
            Budget::Baselines(1.0 / 50.0),
        );
        self.add(
            "… between two loads",
            Workload::kernel(BETWEEN_LOADS_KOHMS),
            Budget::Baselines(1.0 / 25.0),
        );
    }

    /// Each engine, and under the default one the same job automated and silent.
    fn plugin(
        &mut self,
        name: &str,
        defaults: Settings,
        baselines: f64,
        job: fn(Settings, bool, bool) -> Workload,
    ) {
        for &engine in Engine::ALL {
            let mut settings = defaults;
            settings.mode.engine = engine;
            let name = format!("{name}, {}", engine.name());
            let row = self.add(name, job(settings, true, false), Budget::Baselines(baselines));
            if engine == defaults.mode.engine {
                self.add(
                    "… Fold Gain and DC Offset automated",
                    job(settings, true, true),
                    Budget::Times(1.25, row),
                );
                self.add("… silent", job(settings, false, false), Budget::Times(0.2, row));
            }
        }
    }

    fn voices(&mut self) {
        for (name, count) in [("1 voice", 1), ("4 voices", 4), ("8 voices", 8)] {
            self.add(name, Workload::voices(Settings::INSTRUMENT, count, false), Budget::None);
        }
        self.plugin("16 voices", Settings::INSTRUMENT, 3.0, |settings, sounding, automated| {
            Workload::voices(settings, if sounding { 16 } else { 0 }, automated)
        });
        let [slow, fast] = [5.0, 100.0].map(worst::one_route);
        let lfo_on = |settings: &Settings| {
            format!("a {} Hz LFO on {}", settings.lfo.rate_hz, settings.routes[2].target.name())
        };
        for (name, base) in [
            ("default routes", Settings::INSTRUMENT),
            (&lfo_on(&slow), slow),
            (&lfo_on(&fast), fast),
            ("heavy routing at 5 Hz", worst::heavy_routing(5.0)),
            ("heavy routing at 100 Hz", worst::heavy_routing(100.0)),
        ] {
            println!("  Searching for the worst case with {name}");
            let settings = worst::dearest(base);
            let name = format!("16 voices, worst with {name} ({})", worst::describe(&settings));
            self.add(name, Workload::voices(settings, 16, false), Budget::Baselines(6.0));
        }
    }

    fn rows(&self, baseline_ns: f64) -> Vec<String> {
        let row = |(name, workload, budget): &(String, Workload, Budget)| {
            let (ns, cost) = (workload.best_ns, workload.best_ns / baseline_ns);
            let (note, budget) = match *budget {
                Budget::None => Default::default(),
                Budget::Baselines(limit) => {
                    (String::new(), docs::budget(cost, limit, &in_baselines(limit)))
                }
                Budget::Times(limit, other) => {
                    let ratio = ns / self.0[other].1.best_ns;
                    (format!(" ({ratio:.2}×)"), docs::budget(ratio, limit, &format!("{limit}×")))
                }
            };
            let decimals = usize::from(ns < 100.0);
            format!("{name} | {ns:.decimals$} | {}{note} | {budget}", in_baselines(cost))
        };
        self.0.iter().map(row).collect()
    }
}

fn in_baselines(cost: f64) -> String {
    match cost {
        ..0.1 => format!("B/{:.0}", 1.0 / cost),
        _ => format!("{cost:.2} B"),
    }
}

pub fn run() -> Result<()> {
    let baseline = Baseline::compile()?;
    let mut table = Table::default();
    table.kernels();
    table.plugin("Stereo effect", Settings::EFFECT, 0.6, |settings, sounding, automated| {
        Workload::effect(settings, if sounding { 0.8 } else { 0.0 }, automated)
    });
    let offset = Settings { offset_volts: 1.0, ..Settings::EFFECT };
    table.add(
        "Stereo effect, −26 dBFS on an offset",
        Workload::effect(offset, 0.05, false),
        Budget::Baselines(0.6),
    );
    let plucked = |automated| Workload::plucked_effect(Settings::EFFECT, 0.8, 1.0, automated);
    let row = table.add("Stereo effect, plucked tones", plucked(false), Budget::Baselines(0.6));
    table.add("… Fold Gain and DC Offset automated", plucked(true), Budget::Times(1.25, row));
    table.voices();

    let mut baseline_ns = f64::INFINITY;
    for pass in 1..=PASSES {
        println!("  Pass {pass} of {PASSES}");
        baseline_ns = baseline_ns.min(baseline.nanoseconds()?);
        for _ in 0..ROUNDS_PER_PASS {
            for (_, workload, _) in &mut table.0 {
                // The second slice finds the caches as a running plugin does.
                workload.time();
                workload.time();
            }
        }
    }
    let text = format!(
        "{}. **B = {baseline_ns:.0} ns.**\nAt {} kHz, 1 B per frame is {:.1} % of one core.\n\n{}",
        baseline::hardware(),
        RATE / 1000,
        baseline_ns * RATE as f64 / 1e7,
        docs::table("Job | ns | Cost | Budget", &table.rows(baseline_ns)),
    );
    docs::save_section("speed", &text)
}
