//! What an instance costs before it makes a sound: time to activate, and memory.

use std::alloc::System;
use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use westfold_dsp::{Curves, Effect, Instrument, Oscillators, Settings};

use crate::docs;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Tables are built once in a process, so each first activation needs a new one.
pub const CHILD_FLAG: &str = "--activate";
const RUNS: usize = 12;

type Activate = fn() -> Box<dyn Send>;

const PLUGINS: [(&str, Activate); 2] = [
    ("effect", || Box::new(Effect::new(48_000.0, &Settings::EFFECT))),
    ("instrument", || Box::new(Instrument::new(48_000.0, &Settings::INSTRUMENT))),
];

pub fn child(plugin: &str) -> Result<()> {
    let found = PLUGINS.iter().find(|(name, _)| *name == plugin);
    println!("{}", milliseconds(found.context("no such plugin")?.1));
    Ok(())
}

fn milliseconds(activate: Activate) -> f64 {
    let start = Instant::now();
    let _instance = black_box(activate());
    start.elapsed().as_secs_f64() * 1e3
}

fn megabytes(activate: Activate) -> f64 {
    let region = Region::new(ALLOCATOR);
    let _instance = black_box(activate());
    let change = region.change();
    (change.bytes_allocated - change.bytes_deallocated) as f64 / 1e6
}

pub fn run() -> Result<()> {
    let row = |what: &str, value: f64, limit: f64, unit: &str| {
        let budget = docs::budget(value, limit, &format!("{limit} {unit}"));
        let decimals = if value < 1.0 { 3 } else { 1 };
        format!("{what} | {value:.decimals$} {unit} | {budget}")
    };
    let [curves, waves] =
        [Curves::shared().bytes(), Oscillators::shared().bytes()].map(|bytes| bytes as f64 / 1e6);
    let tables = format!("Shared tables: curves {curves:.1} MB, oscillators {waves:.1} MB");
    let mut rows = vec![row(&tables, curves + waves, 16.0, "MB")];
    for (name, activate) in PLUGINS {
        let (mut first, mut later) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..RUNS {
            let child = Command::new(std::env::current_exe()?).args([CHILD_FLAG, name]).output()?;
            first = first.min(str::from_utf8(&child.stdout)?.trim().parse()?);
            later = later.min(milliseconds(activate));
        }
        rows.extend([
            row(&format!("Memory of each {name}"), megabytes(activate), 2.0, "MB"),
            row(&format!("Activating the first {name}"), first, 150.0, "ms"),
            row(&format!("Activating a later {name}"), later, 10.0, "ms"),
        ]);
    }
    docs::save_section("footprint", &docs::table("What | Measured | Budget", &rows))
}
