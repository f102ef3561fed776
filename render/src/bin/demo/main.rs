//! `cargo xtask demo`: plays the built plugins, and writes WAV files to the folder that it is given.

mod groove;
mod phrase;
mod takes;
mod wav;

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use westfold_host::{Bounce, Score, Transport};
use westfold_render::lead;

use takes::{Source, Take};

const RATE_HZ: f64 = 48_000.0;
const TEMPO_BPM: f64 = 112.0;
/// The music lasts four bars, and then gets time to ring out.
const BEATS: f64 = 16.0;
const RING_OUT_BEATS: f64 = 2.0;
const _: () = assert!(lead::SECONDS <= (BEATS + RING_OUT_BEATS) * 60.0 / TEMPO_BPM);
/// Frames between automation points, about what a DAW sends.
const AUTOMATION_STEP: usize = 128;

fn main() -> Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).context("run this as `cargo xtask demo`")?);
    println!("\nWriting WAV files to {}", folder.display());
    let groove = groove::render();
    save(&folder, "loop-dry", &groove)?;
    for take in takes::all()? {
        let audio =
            record(&take, &groove).with_context(|| format!("could not play {}", take.name))?;
        save(&folder, &take.name, &audio)?;
    }
    Ok(())
}

fn record(take: &Take, groove: &[Vec<f32>]) -> Result<Vec<Vec<f32>>> {
    let mut score = match take.source {
        Source::Phrase => phrase::score(),
        Source::BassLine => phrase::bass_line(),
        Source::Chords => phrase::chords(),
        Source::Lead => phrase::lead(),
        Source::Groove => Score::new(),
    };
    let mut plugin = westfold_render::instantiate(take.source.product(), &take.settings)?;
    for sweep in &take.sweeps {
        plugin.set(sweep.param, &sweep.value_at(0.0).to_string())?;
        for at in (0..frame(BEATS)).step_by(AUTOMATION_STEP) {
            let value = sweep.value_at(at as f64 / frame(1.0) as f64);
            score.push(at, plugin.change(sweep.param, &format!("{value:.4}"))?);
        }
    }
    plugin.transport = Some(Transport::playing(TEMPO_BPM, 0.0));
    // The instrument has no input, and takes only the length from it.
    Bounce::start(plugin, RATE_HZ)?.process(groove, &score)
}

fn save(folder: &Path, name: &str, audio: &[Vec<f32>]) -> Result<()> {
    let name = format!("{name}.wav");
    let peak = wav::write(&folder.join(&name), audio)
        .with_context(|| format!("could not write {name}"))?;
    let seconds = audio[0].len() as f64 / RATE_HZ;
    println!("  {name:<34} {seconds:.1} s, peak {:.1} dBFS", 20.0 * peak.log10());
    Ok(())
}

fn frame(beat: f64) -> usize {
    (beat * 60.0 / TEMPO_BPM * RATE_HZ).round() as usize
}
