//! `cargo xtask demo`: plays the release bundles in a CLAP host and writes WAV files.

mod groove;
mod lead;
mod phrase;
mod preset;
mod takes;
mod wav;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use westfold_host::{Bounce, Bundle, Score, Transport};

use crate::workspace::{self, EFFECT, Format, INSTRUMENT};
use crate::{bundle, files};
use takes::{Source, Take};

const RATE_HZ: f64 = 48_000.0;
const TEMPO_BPM: f64 = 112.0;
/// The music lasts four bars, and then gets time to ring out.
const BEATS: f64 = 16.0;
const RING_OUT_BEATS: f64 = 2.0;
const _: () = assert!(lead::SECONDS <= (BEATS + RING_OUT_BEATS) * 60.0 / TEMPO_BPM);
/// Frames between automation points, about what a DAW sends.
const AUTOMATION_STEP: usize = 128;

pub fn run() -> Result<()> {
    let bundled = bundle::release(false)?;
    let folder = workspace::target_dir()?.join("demo");
    files::remove(&folder)?;
    fs::create_dir_all(&folder)?;

    println!("\nWriting WAV files to {}", folder.display());
    let groove = groove::render();
    save(&folder, "loop-dry", &groove)?;
    for take in takes::all()? {
        let audio = record(&take, &bundled, &groove)
            .with_context(|| format!("could not play {}", take.name))?;
        save(&folder, &take.name, &audio)?;
    }

    println!("\nThe plugins are in {}", bundled.display());
    for (_, name) in workspace::bundles() {
        println!("  {name}");
    }
    println!("\nTo use them in your DAW, run: cargo xtask install");
    Ok(())
}

fn record(take: &Take, bundled: &Path, groove: &[Vec<f32>]) -> Result<Vec<Vec<f32>>> {
    let (name, mut score) = match take.source {
        Source::Phrase => (INSTRUMENT, phrase::score()),
        Source::BassLine => (INSTRUMENT, phrase::bass_line()),
        Source::Chords => (INSTRUMENT, phrase::chords()),
        Source::Lead => (INSTRUMENT, phrase::lead()),
        Source::Groove => (EFFECT, Score::new()),
    };
    let mut plugin = Bundle::load(bundled.join(Format::Clap.file_name(name)))?.instantiate()?;
    for (name, text) in &take.settings {
        plugin.type_in(name, text)?;
    }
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
