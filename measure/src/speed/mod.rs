//! The speed table. Jobs take turns with each other and with the baseline, so that a busy spell on
//! the machine spoils none of them.

mod baseline;
mod jobs;
mod workload;

use anyhow::{Context, Result};

use crate::{docs, papers};
use baseline::Baseline;
use jobs::Job;
use workload::RATE;

const ROUNDS: usize = 10;
/// How many times faster ADAA at 2x is than plain 8x, in the Lockhart and Serge paper.
const PAPERS_RATIO: f64 = 3.5;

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
    let [adaa, plain] = jobs.last_chunk().context("the single stages were not timed")?;
    let ratio = plain.workload.mean_ns() / adaa.workload.mean_ns();
    let text = format!(
        "{}. **B = {baseline_ns:.0} ns.**\nAt {} kHz, 1 B per frame is {:.1} % of one core.\n\n{}\n\
         One stage with ADAA at 2x is {ratio:.1} times as fast as plain 8x, against about \
         {PAPERS_RATIO} in\n[the paper](papers.md#cost). {}.\n",
        baseline::hardware(),
        RATE / 1000,
        baseline_ns * RATE as f64 / 1e7,
        docs::table("Job | Mean, ns | Mean | Budget | Worst block", &rows),
        papers::within_share(ratio, PAPERS_RATIO),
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
