//! Writes a 32-bit float WAV file, which appears only once it is whole.

use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Seek};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use tempfile::NamedTempFile;

/// A WAV file's size must fit in 32 bits, with its header.
const MOST_SAMPLES: u64 = (u32::MAX as u64 - 100) / 4;
/// What a shell reports for a program that Ctrl+C has ended.
const INTERRUPTED: i32 = 130;

/// The hidden file that is about to become the output, which an interruption must remove.
static HIDDEN: Mutex<Option<PathBuf>> = Mutex::new(None);

pub struct Output {
    path: PathBuf,
    /// It has no name, so not even Ctrl+C leaves it behind.
    draft: File,
    writer: WavWriter<BufWriter<File>>,
    peak: f32,
}

/// Refuses a path that would be wrong to write.
pub fn check<'a>(path: &Path, inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
    let name = path.display();
    if let Ok(existing) = path.canonicalize() {
        let mut inputs = inputs.filter_map(|input| input.canonicalize().ok());
        ensure!(inputs.all(|input| input != existing), "{name} is an input; choose another output");
        ensure!(existing.is_file(), "{name} is not a file");
    }
    let is_wav = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("wav"));
    ensure!(is_wav, "{name} should end in .wav");
    Ok(())
}

/// Refuses a length that a WAV file cannot hold.
pub fn check_length(path: &Path, frames: u64, channels: usize) -> Result<()> {
    let fits = frames <= MOST_SAMPLES / channels as u64;
    ensure!(fits, "{}: a WAV file holds at most 4 GB; split the input first", unwritable(path));
    Ok(())
}

/// Creates a file that Ctrl+C, SIGTERM and SIGHUP remove. A process can do this only once.
fn create_hidden(folder: &Path) -> Result<NamedTempFile> {
    // Each side holds the lock to its end, so the file never exists without the handler's knowing.
    let lock = || HIDDEN.lock().unwrap_or_else(PoisonError::into_inner);
    ctrlc::set_handler(move || {
        let hidden = lock();
        if let Some(path) = &*hidden {
            // This fails if it has just become the output.
            let _ = fs::remove_file(path);
        }
        process::exit(INTERRUPTED);
    })?;
    let mut hidden = lock();
    // Made this way, the file has the usual permissions.
    let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    *hidden = Some(file.path().to_owned());
    Ok(file)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."))
}

fn unwritable(path: &Path) -> String {
    format!("could not write {}", path.display())
}

impl Output {
    pub fn create(path: &Path, channels: usize, sample_rate: u32) -> Result<Self> {
        let (channels, sample_format) = (channels as u16, SampleFormat::Float);
        let spec = WavSpec { channels, sample_rate, bits_per_sample: 32, sample_format };
        let draft = tempfile::tempfile_in(folder(path)).with_context(|| unwritable(path))?;
        let writer = WavWriter::new(BufWriter::new(draft.try_clone()?), spec)?;
        Ok(Self { path: path.to_owned(), draft, writer, peak: 0.0 })
    }

    pub fn write(&mut self, channels: &[Vec<f32>]) -> Result<()> {
        let frames = u64::from(self.writer.duration()) + channels[0].len() as u64;
        check_length(&self.path, frames, channels.len())?;
        for frame in 0..channels[0].len() {
            for channel in channels {
                self.peak = self.peak.max(channel[frame].abs());
                self.writer.write_sample(channel[frame]).with_context(|| unwritable(&self.path))?;
            }
        }
        Ok(())
    }

    /// Scales the sound to peak at `peak_db`, if that is given and there is a sound.
    pub fn finish(self, peak_db: Option<f32>) -> Result<()> {
        let Self { path, mut draft, writer, peak } = self;
        let (spec, frames) = (writer.spec(), writer.duration());
        let wanted = peak_db.filter(|_| peak > 0.0).map(|db| 10_f64.powf(f64::from(db) / 20.0));
        let gain = wanted.map_or(1.0, |wanted| wanted / f64::from(peak));
        let save = || -> Result<()> {
            writer.finalize()?;
            draft.rewind()?;
            let whole = create_hidden(folder(&path))?;
            let mut writer = WavWriter::new(BufWriter::new(whole.as_file()), spec)?;
            for sample in WavReader::new(BufReader::new(draft))?.into_samples::<f32>() {
                writer.write_sample((gain * f64::from(sample?)) as f32)?;
            }
            writer.finalize()?;
            whole.persist(&path)?;
            Ok(())
        };
        save().with_context(|| unwritable(&path))?;
        let seconds = f64::from(frames) / f64::from(spec.sample_rate);
        let db = 20.0 * (gain * f64::from(peak)).log10();
        println!("Wrote {}: {seconds:.1} s, peak {db:.1} dBFS", path.display());
        if wanted.is_none() && peak > 1.0 {
            eprintln!("hint: it is over full scale, and would clip in a player; add --peak -1");
        }
        Ok(())
    }
}
