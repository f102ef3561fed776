//! The speed table. Jobs take turns with each other and with the baseline, so that a busy spell on
//! the machine spoils none of them.

mod baseline;
mod jobs;
mod music;
mod workload;

use anyhow::Result;

use crate::stage::{self, Sampling};
use crate::{docs, papers};
use baseline::Baseline;
use jobs::{Budget, Job, Presets};
use music::RATE;
use workload::Workload;

const ROUNDS: usize = 10;
/// How many times faster ADAA at 2x is than plain 8x, in the Lockhart and Serge paper.
const PAPERS_RATIO: f64 = 92.9 / 25.4;

pub fn run() -> Result<()> {
    let baseline = Baseline::compile()?;
    let (mut presets, mut jobs) = (jobs::presets(), jobs::all());
    // The two cases that Table 5 of that paper compares.
    let mut stages = [Sampling::Adaa(2), Sampling::Plain(8)]
        .map(|sampling| Workload::stage(stage::lockhart(), sampling, 100.0));
    let mut baseline_ns = f64::INFINITY;
    for round in 1..=ROUNDS {
        println!("  Round {round} of {ROUNDS}");
        baseline_ns = baseline_ns.min(baseline.nanoseconds()?);
        let presets = presets.iter_mut().flat_map(|presets| &mut presets.workloads);
        let others = jobs.iter_mut().map(|job| &mut job.workload).chain(&mut stages);
        presets.map(|preset| &mut preset.1).chain(others).for_each(Workload::play_round);
    }
    let headlines = presets.each_ref().map(|presets| presets.headline);
    let ranked = presets.map(median_and_most_expensive);
    docs::save_headline("cost", &headline(headlines, &ranked))?;
    docs::save_section("ceiling", &ceiling())?;
    let jobs: Vec<_> = ranked.into_iter().flatten().chain(jobs).collect();
    let mut before = 0.0;
    let rows: Vec<_> = jobs.iter().map(|job| row(job, baseline_ns, &mut before)).collect();
    let ratio = stages[1].mean_ns() / stages[0].mean_ns();
    let text = format!(
        "{}. **B = {baseline_ns:.0} ns.**\nAt {} kHz, 1 B per frame is {:.1} % of one core.\n\n{}\n\
         One stage with ADAA at 2x is {ratio:.1} times as fast as plain 8x, against \
         {PAPERS_RATIO:.2} in\n[the paper](papers.md#cost). {}.\n",
        baseline::hardware(),
        RATE / 1000,
        baseline_ns * RATE as f64 / 1e7,
        docs::table("Job | Mean | Budget | Worst block", &rows),
        papers::within_share(ratio, PAPERS_RATIO),
    );
    docs::save_section("speed", &text)
}

/// How many cores it takes to play `workload` in real time.
fn cores(workload: &Workload) -> f64 {
    workload.mean_ns() * RATE as f64 / 1e9
}

/// The README's table: for each plugin, its median and its most expensive preset.
fn headline(works: [&str; 2], ranked: &[[Job; 2]; 2]) -> String {
    let row = |(work, jobs): (&str, &[Job; 2])| {
        let [median, most] = jobs.each_ref().map(|job| 100.0 * cores(&job.workload));
        format!("{work} | {median:.1} % | {most:.1} %")
    };
    let rows: Vec<_> = works.into_iter().zip(ranked).map(row).collect();
    format!(
        "This is the share of one core that the factory presets take at {} kHz ({}):\n\n{}",
        RATE / 1000,
        baseline::hardware(),
        docs::table("Work | The median preset | The most expensive", &rows)
    )
}

/// This job is slower than real time, so it is played once.
fn ceiling() -> String {
    let mut workload = jobs::ceiling();
    workload.play_round();
    format!(
        "Classic at 16x, with Unison 7 and 16 keys held on the Serge, takes **{:.1} cores**.\n",
        cores(&workload)
    )
}

fn median_and_most_expensive(Presets { work, mut workloads, budgets, .. }: Presets) -> [Job; 2] {
    workloads.sort_by(|a, b| a.1.mean_ns().total_cmp(&b.1.mean_ns()));
    let count = workloads.len();
    [("median", count / 2, budgets[0]), ("most expensive", count - 2, budgets[1])].map(
        |(rank, place, limit)| {
            let (preset, workload) = workloads.remove(place);
            let name = format!("{work}: the {rank} of {count} presets, {preset}");
            Job { name, workload, budget: Budget::B(limit) }
        },
    )
}

/// `before` is the mean of the row before, and becomes this one's.
fn row(Job { name, workload, budget }: &Job, baseline_ns: f64, before: &mut f64) -> String {
    let (mean, worst) = (workload.mean_ns() / baseline_ns, workload.worst_ns() / baseline_ns);
    let more = 100.0 * (mean / std::mem::replace(before, mean) - 1.0);
    let (more, budget) = match *budget {
        Budget::B(limit) => (String::new(), docs::budget(mean, limit, &format!("{limit} B"))),
        Budget::PercentMore(limit) => {
            (format!(", {more:+.0} %"), docs::budget(more, limit, &format!("+{limit} %")))
        }
    };
    format!("{name} | {mean:.2} B{more} | {budget} | {worst:.2} B")
}
