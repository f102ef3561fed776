//! One recording's packets, held to the length that it states.

use std::io::ErrorKind::UnexpectedEof;

use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use super::{CUT_SHORT, UNKNOWN};

/// Encoders differ by a packet or two in how they count an MP3's length.
const MP3_LEEWAY_FRAMES: u64 = 3 * 1152;
/// An Ogg's times can be a little out. A longer leap is a page or a frame that has been skipped.
const MOST_JITTER_FRAMES: i64 = 512;

pub struct Stream {
    pub rate_hz: u32,
    pub channels: usize,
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
    /// `None` if there is nothing that looks like sound.
    pub fn open(source: MediaSourceStream<'static>) -> Result<Option<Self>> {
        let probe = symphonia::default::get_probe();
        match probe.probe(&Hint::new(), source, Default::default(), Default::default()) {
            Ok(reader) => Self::of(reader).map(Some),
            Err(Error::IoError(error)) if error.kind() == UnexpectedEof => Ok(None),
            Err(Error::Unsupported(why)) if why.contains("probe") => Ok(None),
            Err(error) => Err(error).context(UNKNOWN),
        }
    }

    fn of(reader: Box<dyn FormatReader>) -> Result<Self> {
        let track = reader.default_track(TrackType::Audio).context(UNKNOWN)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio()).context(UNKNOWN)?;
        let decoder =
            symphonia::default::get_codecs().make_audio_decoder(codec, &Default::default());
        let decoder = decoder
            .ok()
            .context("its codec is not PCM, ADPCM, FLAC, MP3 or Vorbis; convert it to WAV first")?;
        let rate_hz = codec.sample_rate.context(UNKNOWN)?;
        let trimmed = u64::from(track.delay.unwrap_or(0) + track.padding.unwrap_or(0));
        let packets = |frames: u64| (frames + trimmed) / if rate_hz < 32_000 { 576 } else { 1152 };
        Ok(Self {
            rate_hz,
            channels: codec.channels.as_ref().context(UNKNOWN)?.count(),
            frames: track.num_frames,
            decoded: 0,
            packets_left: track.num_frames.filter(|_| codec.codec == CODEC_ID_MP3).map(packets),
            due: None,
            track: track.id,
            decoder,
            reader,
        })
    }

    /// The next samples of each channel and their rate, or `None` at the end.
    pub fn next_piece(&mut self) -> Result<Option<(Vec<Vec<f32>>, u32)>> {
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
                return Ok(Some((piece, buffer.spec().rate())));
            }
        }
        let (stated, leeway) =
            (self.frames.unwrap_or(0), self.packets_left.map_or(0, |_| MP3_LEEWAY_FRAMES));
        let [got, wanted] =
            [self.decoded, stated].map(|frames| frames as f64 / f64::from(self.rate_hz));
        ensure!(
            self.decoded + leeway >= stated,
            "it holds {got:.2} s of the {wanted:.2} s that it states, so {CUT_SHORT}"
        );
        Ok(None)
    }

    /// After its end, any that follows in the same bytes.
    pub fn sequel(self) -> Result<Option<Self>> {
        if self.packets_left == Some(0) { Self::open(self.reader.into_inner()) } else { Ok(None) }
    }
}
