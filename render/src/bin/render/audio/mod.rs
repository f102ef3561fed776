//! Decodes an audio file, a packet at a time. It gives all of the sound, or an error.

mod bytes;
mod chunks;
mod mp3;
mod part;
mod split;
mod stream;

use std::path::{Path, PathBuf};
use std::vec;

use anyhow::{Context, Result, ensure};
use symphonia::core::io::MediaSourceStream;

use part::Part;
use stream::Stream;

const UNKNOWN: &str = "it is damaged, or is no kind of WAV, AIFF, FLAC, MP3, Ogg Vorbis or MIDI that \
    can be read here; try converting it to a plain 24-bit WAV";
const CUT_SHORT: &str = "it is cut short or damaged; sox or ffmpeg can save what is left as a WAV";

pub struct Audio {
    pub rate_hz: u32,
    pub channels: usize,
    /// The length that its first recording states.
    pub frames: Option<u64>,
    has_sounded: bool,
    stream: Option<Stream>,
    later: Parts,
}

struct Parts(PathBuf, vec::IntoIter<Part>);

impl Parts {
    /// Passes over padding and tags.
    fn next_stream(&mut self) -> Result<Option<Stream>> {
        for part in &mut self.1 {
            let source = MediaSourceStream::new(part.open(&self.0)?, Default::default());
            if let Some(stream) = Stream::open(source)? {
                return Ok(Some(stream));
            }
        }
        Ok(None)
    }
}

impl Audio {
    pub fn open(path: &Path) -> Result<Self> {
        let mut later = Parts(path.to_owned(), split::find(path)?.into_iter());
        let stream = later.next_stream()?.context(UNKNOWN)?;
        let Stream { rate_hz, channels, frames, .. } = stream;
        ensure!(
            (1..=2).contains(&channels),
            "it has {channels} channels; mix it down to one or two first"
        );
        ensure!(
            (8000..=768_000).contains(&rate_hz),
            "{rate_hz} Hz is outside 8 to 768 kHz; resample it first"
        );
        Ok(Self { rate_hz, channels, frames, has_sounded: false, stream: Some(stream), later })
    }

    /// The next samples of each channel, or `None` at the end.
    pub fn next_piece(&mut self) -> Result<Option<Vec<Vec<f32>>>> {
        while let Some(mut stream) = self.stream.take() {
            if let Some((piece, rate_hz)) = stream.next_piece()? {
                ensure!(
                    (piece.len(), rate_hz) == (self.channels, self.rate_hz),
                    "it joins recordings of different rates or channels; render each on its own"
                );
                (self.stream, self.has_sounded) =
                    (Some(stream), self.has_sounded || !piece[0].is_empty());
                return Ok(Some(piece));
            }
            self.stream = match stream.sequel()? {
                None => self.later.next_stream()?,
                sequel => sequel,
            };
        }
        ensure!(self.has_sounded, "it holds no sound");
        Ok(None)
    }
}
