//! `cargo xtask measure`: regenerates the tables of `docs/measurements.md`, the README's figures,
//! and all of `docs/papers.md` and `docs/plots`.

mod docs;
mod footprint;
mod hearing;
mod key;
mod keyboard;
mod lead;
mod meter;
mod oscillators;
mod papers;
mod plot;
mod quality;
mod rig;
mod spectrum;
mod speed;
mod spice;
mod stage;
mod sweeps;

use std::time::Instant;

use anyhow::{Context, Result, bail};

type Part = (&'static str, fn() -> Result<()>);

const PARTS: [Part; 9] = [
    ("spice", spice::run),
    ("keyboard", keyboard::run),
    ("lead", lead::run),
    ("quality", quality::run),
    ("sweeps", sweeps::run),
    ("oscillators", oscillators::run),
    ("papers", papers::run),
    ("speed", speed::run),
    ("footprint", footprint::run),
];

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, plugin] = &args[..]
        && flag == footprint::CHILD_FLAG
    {
        return footprint::child(plugin);
    }
    if cfg!(debug_assertions) {
        bail!("a debug build gives the wrong times; run `cargo xtask measure`");
    }
    let find = |name: &String| {
        let part = PARTS.into_iter().find(|part| part.0 == name);
        let known = PARTS.map(|part| part.0).join(", ");
        part.with_context(|| format!("`{name}` is not one of {known}"))
    };
    let parts = match args.is_empty() {
        true => PARTS.to_vec(),
        false => args.iter().map(find).collect::<Result<_>>()?,
    };
    let start = Instant::now();
    for (index, (name, run)) in parts.iter().enumerate() {
        println!("[{}/{}] {name}", index + 1, parts.len());
        run().with_context(|| format!("could not measure {name}"))?;
    }
    println!("Updated the README and docs/ in {:.0} s", start.elapsed().as_secs_f64());
    Ok(())
}
