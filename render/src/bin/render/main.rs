//! `cargo xtask render`: plays a file through a built plugin, and writes what comes out.

mod audio;
mod midi;
mod options;
mod output;
mod patch;
mod progress;

use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use westfold_common::Product;
use westfold_host::Score;

use audio::Audio;
use midi::{Band, Song};
use options::{Job, Request};
use output::Output;
use patch::Patch;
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
    let song = Song::open(&job.input, MIDI_RATE_HZ).with_context(|| unreadable(job))?;
    output::check_length(&job.output, song.frames as u64, 2)?;
    let mut band =
        Band::new(&song, job.channels, &Patch::read(job, Product::Instrument)?, MIDI_RATE_HZ)?;
    let mut output = Output::create(&job.output, 2, MIDI_RATE_HZ)?;
    let mut progress = Progress::new(Some(song.frames as u64), MIDI_RATE_HZ);
    for start in (0..song.frames).step_by(PIECE) {
        let frames = PIECE.min(song.frames - start);
        output.write(&band.play(frames)?)?;
        progress.advance(frames);
    }
    drop(progress);
    band.ring_out(PIECE, |sound| output.write(sound))?;
    output.write(&band.play(tail_frames(MIDI_RATE_HZ))?)?;
    output.finish(job.peak_db)
}

fn fold_audio(job: &Job) -> Result<()> {
    let mut audio = Audio::open(&job.input).with_context(|| unreadable(job))?;
    ensure!(
        job.tuning.is_empty() && job.channels.is_none(),
        "--scale, --keymap and --channels are for a MIDI file, and {} is not one",
        job.input.display()
    );
    let frames = audio.frames.unwrap_or(0).saturating_add(tail_frames(audio.rate_hz) as u64);
    output::check_length(&job.output, frames, audio.channels)?;
    let mut bounce = Patch::read(job, Product::Effect)?.start(audio.channels, audio.rate_hz)?;
    let mut output = Output::create(&job.output, audio.channels, audio.rate_hz)?;
    let mut progress = Progress::new(audio.frames, audio.rate_hz);
    while let Some(piece) = audio.next_piece().with_context(|| unreadable(job))? {
        output.write(&bounce.process(&piece, &Score::new())?)?;
        progress.advance(piece[0].len());
    }
    drop(progress);
    output.write(&bounce.process(&[vec![0.0; tail_frames(audio.rate_hz)]], &Score::new())?)?;
    output.finish(job.peak_db)
}

/// Half a second covers the latency and the ringing of the filters.
fn tail_frames(rate_hz: u32) -> usize {
    rate_hz as usize / 2
}

fn unreadable(job: &Job) -> String {
    format!("could not read {}", job.input.display())
}
