//! Decodes an audio file, a packet at a time. It gives all of the sound, or an error.
//!
//! [`split`] accounts for each byte as a recording, a tag or padding. Each recording then goes to one of
//! three decoders: [`pcm`], [`flac`], or Symphonia in [`stream`].

mod aiff;
mod bytes;
mod chunks;
mod flac;
mod mp3;
mod ogg;
mod pcm;
mod refusal;
mod split;
mod stream;
mod tags;
mod wav;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use bytes::Bytes;
use flac::Flac;
use pcm::Pcm;
use refusal::NO_SOUND;
use split::{Part, Previous};
use stream::Stream;

/// The samples of each channel.
type Piece = Vec<Vec<f32>>;

#[derive(Clone, Copy, PartialEq)]
struct Format {
    rate_hz: u32,
    channels: usize,
}

pub struct Audio {
    pub rate_hz: u32,
    pub channels: usize,
    /// As much of its length as is known before decoding.
    pub frames: Option<u64>,
    path: PathBuf,
    has_sounded: bool,
    decoder: Option<Decoder>,
    later: VecDeque<Part>,
}

impl Audio {
    pub fn open(path: &Path) -> Result<Self> {
        let mut later = split::find(&mut Bytes::open(path)?, 0, Previous::Nothing)?;
        let first = later.pop_front().context(NO_SOUND)?;
        let counted_frames = first.frames();
        let decoder = Decoder::open(first, path)?;
        let first_frames = match &decoder {
            Decoder::Stream(stream) => stream.frames.or(counted_frames),
            _ => counted_frames,
        };
        let lengths = first_frames.into_iter().chain(later.iter().filter_map(Part::frames));
        let Format { rate_hz, channels } = decoder.format();
        ensure!(
            (1..=2).contains(&channels),
            "it has {channels} channels; mix it down to one or two first"
        );
        ensure!(
            (8000..=768_000).contains(&rate_hz),
            "{rate_hz} Hz is outside 8 to 768 kHz; resample it first"
        );
        Ok(Self {
            rate_hz,
            channels,
            frames: lengths.reduce(u64::saturating_add),
            path: path.to_owned(),
            has_sounded: false,
            decoder: Some(decoder),
            later,
        })
    }

    /// The next samples of each channel, or `None` at the end.
    pub fn next_piece(&mut self) -> Result<Option<Piece>> {
        while let Some(mut decoder) = self.decoder.take() {
            let Some(piece) = decoder.next_piece()? else {
                self.decoder = self.decoder_after(decoder)?;
                continue;
            };
            ensure!(
                decoder.format() == Format { rate_hz: self.rate_hz, channels: self.channels },
                "it joins recordings of different rates or channels; render each on its own"
            );
            self.has_sounded |= !piece[0].is_empty();
            self.decoder = Some(decoder);
            return Ok(Some(piece));
        }
        ensure!(self.has_sounded, NO_SOUND);
        Ok(None)
    }

    fn decoder_after(&mut self, finished: Decoder) -> Result<Option<Decoder>> {
        match finished {
            Decoder::Pcm(_) => {}
            Decoder::Flac(mut flac) => {
                let mut file = Bytes::open(&self.path)?;
                self.later = split::find(&mut file, flac.position()?, flac.ending())?;
            }
            Decoder::Stream(stream) => {
                if let Some(sequel) = stream.sequel()? {
                    return Ok(Some(Decoder::Stream(sequel)));
                }
            }
        }
        self.later.pop_front().map(|part| Decoder::open(part, &self.path)).transpose()
    }
}

enum Decoder {
    Pcm(Pcm),
    Flac(Box<Flac>),
    Stream(Stream),
}

impl Decoder {
    fn open(part: Part, path: &Path) -> Result<Self> {
        let file = Bytes::open(path)?;
        Ok(match part {
            Part::Pcm(layout) => Self::Pcm(Pcm::open(file, layout)?),
            Part::Flac(header) => Self::Flac(Box::new(Flac::open(file, header)?)),
            Part::Coded(coded) => Self::Stream(Stream::open(file, coded)?),
        })
    }

    fn format(&self) -> Format {
        match self {
            Self::Pcm(pcm) => pcm.format(),
            Self::Flac(flac) => flac.format(),
            Self::Stream(stream) => stream.format,
        }
    }

    fn next_piece(&mut self) -> Result<Option<Piece>> {
        match self {
            Self::Pcm(pcm) => pcm.next_piece(),
            Self::Flac(flac) => flac.next_piece(),
            Self::Stream(stream) => stream.next_piece(),
        }
    }
}

fn deinterleave(samples: impl Iterator<Item = f32>, channels: usize) -> Piece {
    let mut piece = vec![Vec::new(); channels];
    for (index, sample) in samples.enumerate() {
        piece[index % channels].push(sample);
    }
    piece
}
