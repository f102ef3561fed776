//! Decodes an audio file, a packet at a time.

use std::fs::File;
use std::io::ErrorKind::UnexpectedEof;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;

const UNKNOWN: &str = "it is not WAV, AIFF, FLAC, MP3, Ogg Vorbis or MIDI, or it is damaged";

pub struct Audio {
    pub rate_hz: u32,
    pub channels: usize,
    /// The length that the file claims.
    pub frames: Option<u64>,
    /// An MP3's length may be only an estimate.
    is_length_exact: bool,
    decoded: u64,
    track: u32,
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
}

impl Audio {
    pub fn open(path: &Path) -> Result<Self> {
        let stream = MediaSourceStream::new(Box::new(File::open(path)?), Default::default());
        let reader = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .context(UNKNOWN)?;
        let track = reader.default_track(TrackType::Audio).context(UNKNOWN)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio()).context(UNKNOWN)?;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(codec, &Default::default())
            .context(UNKNOWN)?;
        let rate_hz = codec.sample_rate.context(UNKNOWN)?;
        let channels = codec.channels.as_ref().context(UNKNOWN)?.count();
        ensure!((1..=2).contains(&channels), "it has {channels} channels, and not one or two");
        ensure!((8000..=768_000).contains(&rate_hz), "{rate_hz} Hz is outside 8 to 768 kHz");
        Ok(Self {
            rate_hz,
            channels,
            frames: track.num_frames,
            is_length_exact: codec.codec != CODEC_ID_MP3,
            decoded: 0,
            track: track.id,
            reader,
            decoder,
        })
    }

    /// The next samples of each channel, or `None` at the end.
    pub fn next_piece(&mut self) -> Result<Option<Vec<Vec<f32>>>> {
        while let Some(packet) = self.next_packet()? {
            if packet.track_id != self.track {
                continue;
            }
            let buffer = self.decoder.decode(&packet).context("it is damaged")?;
            let mut piece = Vec::new();
            buffer.copy_to_vecs_planar::<f32>(&mut piece);
            ensure!(
                piece.len() == self.channels && buffer.spec().rate() == self.rate_hz,
                "its channels or its rate change on the way"
            );
            self.decoded += buffer.frames() as u64;
            return Ok(Some(piece));
        }
        ensure!(self.decoded > 0, "it holds no sound");
        let is_short = self.frames.is_some_and(|frames| self.decoded < frames);
        ensure!(!(is_short && self.is_length_exact), "it is cut short or damaged");
        Ok(None)
    }

    /// A file that was written through a pipe states no length, and just stops.
    fn next_packet(&mut self) -> Result<Option<Packet>> {
        match self.reader.next_packet() {
            Err(Error::IoError(error))
                if error.kind() == UnexpectedEof && self.frames.is_none() =>
            {
                Ok(None)
            }
            packet => packet.context("it is cut short or damaged"),
        }
    }
}
