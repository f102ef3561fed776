//! Decodes MP3, Ogg, ADPCM and G.711 with Symphonia, and holds a recording to the length that it states.

use std::io::ErrorKind::UnexpectedEof;
use std::io::{Cursor, Read};
use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_FLAC, CODEC_ID_MP3};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};

use super::bytes::Bytes;
use super::refusal::{CUT_SHORT, shorter_than_stated, unknown, unplayed};
use super::{Format, Piece};

/// Encoders differ by a packet or two in how they count an MP3's length.
const MP3_LEEWAY_FRAMES: u64 = 3 * 1152;
/// An Ogg's times can be a little out. A longer leap is a page or a frame that has been skipped.
const MOST_JITTER_FRAMES: i64 = 512;

/// A stretch of the file that Symphonia can open.
pub struct Coded {
    /// What must be put before it.
    pub header: Vec<u8>,
    pub body: Range<u64>,
    /// Its length, to within a few packets, if that could be counted.
    pub frames: Option<u64>,
}

pub struct Stream {
    /// That of the latest packet.
    pub format: Format,
    /// The length that it states.
    pub frames: Option<u64>,
    decoded: u64,
    /// Of an MP3 that states its length, the packets to come. The reader would drop any after those.
    packets_left: Option<u64>,
    /// When the next packet should start, in frames.
    due: Option<i64>,
    track: u32,
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
}

impl Stream {
    pub fn open(mut file: Bytes, coded: Coded) -> Result<Self> {
        // Only an Ogg may seek, to find its length. An MP3's would be guessed, and then enforced.
        let may_seek = coded.body == (0..file.length) && file.at(0, 4)? == b"OggS";
        let body = file.into_reader(coded.body)?;
        let source: Box<dyn MediaSource> = match may_seek {
            true => Box::new(body.into_inner()),
            false => Box::new(ReadOnlySource::new(Cursor::new(coded.header).chain(body))),
        };
        Self::probe(MediaSourceStream::new(source, Default::default()))?.context(CUT_SHORT)
    }

    /// `None` if there is nothing that looks like sound.
    fn probe(source: MediaSourceStream<'static>) -> Result<Option<Self>> {
        let probe = symphonia::default::get_probe();
        match probe.probe(&Hint::new(), source, Default::default(), Default::default()) {
            Ok(reader) => Self::of(reader).map(Some),
            Err(Error::IoError(error)) if error.kind() == UnexpectedEof => Ok(None),
            Err(Error::Unsupported(why)) if why.contains("probe") => Ok(None),
            Err(Error::Unsupported(_)) => Err(unknown()),
            Err(error) => Err(error).context(CUT_SHORT),
        }
    }

    fn of(reader: Box<dyn FormatReader>) -> Result<Self> {
        let other_codec = || unplayed("Opus or another codec besides Vorbis and FLAC");
        let track = reader.default_track(TrackType::Audio).ok_or_else(other_codec)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let codec = codec.ok_or_else(other_codec)?;
        let mut options = AudioDecoderOptions::default();
        options.verify = true;
        let decoder = match symphonia::default::get_codecs().make_audio_decoder(codec, &options) {
            Ok(decoder) => decoder,
            Err(Error::Unsupported(_)) => return Err(other_codec()),
            Err(error) => return Err(error).context(CUT_SHORT),
        };
        let rate_hz = codec.sample_rate.ok_or_else(unknown)?;
        let channels = codec.channels.as_ref().ok_or_else(unknown)?.count();
        // Its side channel takes 33 bits, which Symphonia does not have.
        if codec.codec == CODEC_ID_FLAC && codec.bits_per_sample == Some(32) && channels == 2 {
            bail!(unplayed("stereo Ogg FLAC of 32 bits"));
        }
        let trimmed = u64::from(track.delay.unwrap_or(0) + track.padding.unwrap_or(0));
        let packets = |frames: u64| (frames + trimmed) / if rate_hz < 32_000 { 576 } else { 1152 };
        Ok(Self {
            format: Format { rate_hz, channels },
            frames: track.num_frames,
            decoded: 0,
            packets_left: track.num_frames.filter(|_| codec.codec == CODEC_ID_MP3).map(packets),
            due: None,
            track: track.id,
            decoder,
            reader,
        })
    }

    /// The next samples of each channel, or `None` at the end.
    pub fn next_piece(&mut self) -> Result<Option<Piece>> {
        while self.packets_left != Some(0) {
            let Some(packet) = self.reader.next_packet().context(CUT_SHORT)? else { break };
            if packet.track_id == self.track {
                let (start, length) = (packet.pts.get(), packet.block_dur().get() as i64);
                let due = self.due.replace(start.saturating_add(length)).unwrap_or(start);
                ensure!(start.saturating_sub(due) <= MOST_JITTER_FRAMES, CUT_SHORT);
                self.packets_left = self.packets_left.map(|left| left - 1);
                let (buffer, mut piece) =
                    (self.decoder.decode(&packet).context(CUT_SHORT)?, Vec::new());
                buffer.copy_to_vecs_planar::<f32>(&mut piece);
                self.decoded += buffer.frames() as u64;
                self.format = Format { rate_hz: buffer.spec().rate(), channels: piece.len() };
                return Ok(Some(piece));
            }
        }
        let stated = self.frames.unwrap_or(0);
        let leeway = self.packets_left.map_or(0, |_| MP3_LEEWAY_FRAMES);
        ensure!(
            self.decoded + leeway >= stated,
            shorter_than_stated(self.decoded, stated, self.format.rate_hz)
        );
        ensure!(self.decoder.finalize().verify_ok != Some(false), CUT_SHORT);
        Ok(None)
    }

    /// After its end, any that follows in the same bytes.
    pub fn sequel(self) -> Result<Option<Self>> {
        if self.packets_left == Some(0) { Self::probe(self.reader.into_inner()) } else { Ok(None) }
    }
}
