//! `cargo xtask render`: plays a file through a built plugin, and writes what comes out.

mod audio;
mod midi;
mod options;
mod output;
mod patch;
mod progress;

use std::env;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use westfold_common::Product;
use westfold_host::{Bounce, Bundle, Plugin, Score, Transport};

use audio::Audio;
use midi::Song;
use options::{Job, Request};
use output::Output;
use progress::Progress;

/// An audio file has no tempo, so a synced LFO gets this one. It is also MIDI's default.
const TEMPO_BPM: f64 = 120.0;
const MIDI_RATE_HZ: u32 = 48_000;
/// The frames of a song that are in memory at once.
const PIECE: usize = 8192;

fn main() -> ExitCode {
    let result = options::parse().and_then(|request| match request {
        Request::Render(job) => render(&job),
        Request::List => Ok(patch::list()?),
    });
    if let Err(error) = &result {
        eprintln!("error: {error:#}");
    }
    ExitCode::from(u8::from(result.is_err()))
}

fn render(job: &Job) -> Result<()> {
    output::check(&job.output, job.files_read())?;
    match midi::is_midi(&job.input).with_context(|| unreadable(job))? {
        true => play_song(job),
        false => fold_audio(job),
    }
}

fn play_song(job: &Job) -> Result<()> {
    let mut song = Song::open(&job.input, MIDI_RATE_HZ).with_context(|| unreadable(job))?;
    let mut bounce = Bounce::start(plugin(job, Product::Instrument, 2)?, MIDI_RATE_HZ.into())?;
    let mut output = Output::create(&job.output, 2, MIDI_RATE_HZ)?;
    let mut progress = Progress::new(Some(song.frames as u64), MIDI_RATE_HZ);
    while let Some((frames, score)) = song.next_piece(PIECE) {
        output.write(&bounce.process(&[vec![0.0; frames]], &score)?)?;
        progress.advance(frames);
    }
    drop(progress);
    // Every key has been let go, so each note ends.
    while bounce.is_endless()? {
        output.write(&bounce.process(&[[0.0; PIECE]], &Score::new())?)?;
    }
    ring_out(bounce, output, MIDI_RATE_HZ)
}

fn fold_audio(job: &Job) -> Result<()> {
    let mut audio = Audio::open(&job.input).with_context(|| unreadable(job))?;
    let plugin = plugin(job, Product::Effect, audio.channels)?;
    let mut bounce = Bounce::start(plugin, audio.rate_hz.into())?;
    let mut output = Output::create(&job.output, audio.channels, audio.rate_hz)?;
    let mut progress = Progress::new(audio.frames, audio.rate_hz);
    while let Some(piece) = audio.next_piece().with_context(|| unreadable(job))? {
        output.write(&bounce.process(&piece, &Score::new())?)?;
        progress.advance(piece[0].len());
    }
    drop(progress);
    ring_out(bounce, output, audio.rate_hz)
}

/// Half a second covers the latency and the ringing of the filters.
fn ring_out(mut bounce: Bounce, mut output: Output, rate_hz: u32) -> Result<()> {
    output.write(&bounce.process(&[vec![0.0; rate_hz as usize / 2]], &Score::new())?)?;
    output.finish()
}

fn unreadable(job: &Job) -> String {
    format!("could not read {}", job.input.display())
}

fn plugin(job: &Job, product: Product, channels: usize) -> Result<Plugin> {
    ensure!(
        product == Product::Instrument || job.tuning.is_empty(),
        "--scale and --keymap tune the instrument, and {} is not a MIDI file",
        job.input.display()
    );
    let bundles = env::var_os("WESTFOLD_BUNDLES").context("run this as `cargo xtask render`")?;
    let bundle = PathBuf::from(bundles).join(format!("{}.clap", product.name()));
    let mut plugin = Bundle::load(bundle)?.instantiate()?;
    plugin.select_channels(channels)?;
    plugin.transport = Some(Transport::playing(TEMPO_BPM, 0.0));
    patch::apply(job, product, &mut plugin)?;
    Ok(plugin)
}
