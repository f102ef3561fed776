//! The speed table. Jobs take turns with each other and with the baseline, so that a busy spell on
//! the machine spoils none of them.

mod baseline;
mod jobs;
mod workload;

use anyhow::Result;

use crate::docs;
use baseline::Baseline;
use jobs::Job;
use workload::RATE;

const ROUNDS: usize = 10;

pub fn run() -> Result<()> {
    let baseline = Baseline::compile()?;
    let mut jobs = jobs::all();
    let mut baseline_ns = f64::INFINITY;
    for round in 1..=ROUNDS {
        println!("  Round {round} of {ROUNDS}");
        baseline_ns = baseline_ns.min(baseline.nanoseconds()?);
        jobs.iter_mut().for_each(|job| job.workload.play_round());
    }
    let rows: Vec<_> = jobs.iter().map(|job| row(job, baseline_ns)).collect();
    let text = format!(
        "{}. **B = {baseline_ns:.0} ns.**\nAt {} kHz, 1 B per frame is {:.1} % of one core.\n\n{}",
        baseline::hardware(),
        RATE / 1000,
        baseline_ns * RATE as f64 / 1e7,
        docs::table("Job | Mean, ns | Mean | Budget | Worst block", &rows),
    );
    docs::save_section("speed", &text)
}

fn row(Job { name, workload, budget }: &Job, baseline_ns: f64) -> String {
    let ns = workload.mean_ns();
    let (mean, worst) = (ns / baseline_ns, workload.worst_ns() / baseline_ns);
    let budget = budget.map(|limit| docs::budget(mean, limit, &format!("{limit} B")));
    let decimals = usize::from(ns < 100.0);
    format!(
        "{name} | {ns:.decimals$} | {mean:.2} B | {} | {worst:.2} B",
        budget.unwrap_or_default()
    )
}
