//! Decodes a FLAC, and holds it to its frames' CRCs and numbers, its sample count and its MD5.
//!
//! The layout is that of RFC 9639.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};

use anyhow::{Context, Result, bail, ensure};
use flac_codec::Error;
use flac_codec::decode::FlacSampleReader;
use flac_codec::metadata::{Streaminfo, read_info};
use flac_codec::stream::FrameHeader;

use super::bytes::{Bytes, big_endian};
use super::refusal::{CUT_SHORT, shorter_than_stated};
use super::split::Previous;
use super::{Format, Piece, deinterleave};

const MARK: &[u8] = b"fLaC";
/// The mark, the header of a last block of 34 bytes, and the widest range of block sizes.
const PLAIN_START: &[u8] = b"fLaC\x80\0\0\x22\0\x10\xFF\xFF";
/// Within STREAMINFO: the frame sizes, the format, the sample count and the MD5.
const AFTER_BLOCK_SIZES: Range<usize> = 4..34;
const MOST_FRAME_HEADER_BYTES: u64 = 16;

pub fn is_start(head: &[u8]) -> bool {
    head.starts_with(MARK)
}

pub struct Header {
    info: Streaminfo,
    /// A header for the decoder, without what does not bear on the sound and is often wrong: the other
    /// metadata blocks, the block sizes and the count.
    plain: Vec<u8>,
    first_frame: u64,
}

impl Header {
    pub fn read(file: &mut Bytes, start: u64) -> Result<Self> {
        let mut streaminfo = None;
        let mut next = start + MARK.len() as u64;
        loop {
            let head = file.at(next, 4)?;
            ensure!(head.len() == 4, CUT_SHORT);
            let (is_last, kind) = (head[0] & 0x80 != 0, head[0] & 0x7F);
            if kind == 0 && streaminfo.is_none() {
                streaminfo = Some(file.at(next + 4, AFTER_BLOCK_SIZES.end)?);
            }
            next += 4 + big_endian(&head[1..]);
            if is_last {
                break;
            }
        }
        ensure!(next <= file.length, CUT_SHORT);
        let fields = streaminfo.as_ref().and_then(|block| block.get(AFTER_BLOCK_SIZES));
        let mut plain = [PLAIN_START, fields.context(CUT_SHORT)?].concat();
        let info = read_info(plain.as_slice()).context(CUT_SHORT)?;
        // The count takes 36 bits.
        plain[21] &= 0xF0;
        plain[22..26].fill(0);
        Ok(Self { info, plain, first_frame: next })
    }

    pub fn frames(&self) -> Option<u64> {
        self.info.total_samples.map(u64::from)
    }
}

pub struct Flac {
    header: Header,
    reader: BufReader<File>,
    latest: Option<FrameHeader>,
    decoded: u64,
    md5: md5::Context,
}

impl Flac {
    pub fn open(file: Bytes, header: Header) -> Result<Self> {
        let frames = header.first_frame..file.length;
        let reader = BufReader::new(file.into_reader(frames)?.into_inner());
        Ok(Self { header, reader, latest: None, decoded: 0, md5: md5::Context::new() })
    }

    pub fn format(&self) -> Format {
        let info = &self.header.info;
        Format { rate_hz: info.sample_rate, channels: info.channels.get().into() }
    }

    /// After the last piece, this is where the recording ends.
    pub fn position(&mut self) -> Result<u64> {
        Ok(self.reader.stream_position()?)
    }

    pub fn ending(&self) -> Previous {
        let is_vouched_for =
            self.header.info.md5.is_some() || self.header.frames() == Some(self.decoded);
        if is_vouched_for { Previous::Closed } else { Previous::Frames }
    }

    pub fn next_piece(&mut self) -> Result<Option<Piece>> {
        let Some(frame) = self.peek_frame_header()? else {
            self.verify()?;
            return Ok(None);
        };
        ensure!(self.latest.as_ref().is_none_or(|latest| follows(latest, &frame)), CUT_SHORT);
        self.decoded += u64::from(u16::from(frame.block_size));
        self.latest = Some(frame);

        let samples = decode_frame(&self.header.plain, &mut self.reader).context(CUT_SHORT)?;
        let bits = u32::from(self.header.info.bits_per_sample);
        let width = bits.div_ceil(8) as usize;
        let bytes = samples.iter().flat_map(|sample| sample.to_le_bytes().into_iter().take(width));
        self.md5.consume(bytes.collect::<Vec<u8>>());
        let full_scale = (1_u64 << (bits - 1)) as f32;
        let scaled = samples.iter().map(|&sample| sample as f32 / full_scale);
        Ok(Some(deinterleave(scaled, self.format().channels)))
    }

    /// `None` if what comes next is not a frame.
    fn peek_frame_header(&mut self) -> Result<Option<FrameHeader>> {
        let mut head = Vec::new();
        (&mut self.reader).take(MOST_FRAME_HEADER_BYTES).read_to_end(&mut head)?;
        self.reader.seek_relative(-(head.len() as i64))?;
        if !matches!(head[..], [0xFF, 0xF8 | 0xF9, ..]) {
            return Ok(None);
        }
        // A change of format is reported before the CRC is looked at, so damage can pass for one.
        let has_wrong_crc =
            matches!(FrameHeader::read_subset(&mut &head[..]), Err(Error::Crc8Mismatch));
        let info = &self.header.info;
        match FrameHeader::read(&mut &head[..], info) {
            Ok(frame) => Ok(Some(frame)),
            Err(
                Error::SampleRateMismatch | Error::ChannelsMismatch | Error::BitsPerSampleMismatch,
            ) if !has_wrong_crc => {
                bail!(
                    "its rate, channels or bit depth change from those in its header, {:.2} s in; \
                     convert it to one format first, as with `ffmpeg -i INPUT OUTPUT.wav`",
                    self.decoded as f64 / f64::from(info.sample_rate)
                )
            }
            Err(_) => bail!(CUT_SHORT),
        }
    }

    /// An MD5 that matches proves the sound whole, even against a wrong count.
    fn verify(&self) -> Result<()> {
        let md5_matches = self.header.info.md5.map(|md5| md5 == self.md5.clone().finalize().0);
        if md5_matches == Some(true) {
            return Ok(());
        }
        let stated = self.header.frames().unwrap_or(0);
        ensure!(
            self.decoded >= stated,
            shorter_than_stated(self.decoded, stated, self.format().rate_hz)
        );
        ensure!(md5_matches.is_none(), "its sound does not match its MD5 checksum, so {CUT_SHORT}");
        Ok(())
    }
}

/// A frame's number counts either frames or samples. Old encoders do not say which.
fn follows(earlier: &FrameHeader, later: &FrameHeader) -> bool {
    let step = later.frame_number.0.wrapping_sub(earlier.frame_number.0);
    step == 1 || step == u64::from(u16::from(earlier.block_size))
}

/// The interleaved samples of the next frame, or `None` if it is damaged.
///
/// The decoder never gives its reader back, so each frame gets a new one. It can panic on a damaged frame,
/// which it decodes before it checks the CRC.
fn decode_frame(plain_header: &[u8], reader: &mut impl BufRead) -> Option<Vec<i32>> {
    let decode = || {
        let mut decoder = FlacSampleReader::new(plain_header.chain(reader)).ok()?;
        decoder.fill_buf().ok().map(<[i32]>::to_vec)
    };
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let samples = panic::catch_unwind(AssertUnwindSafe(decode));
    panic::set_hook(usual_hook);
    samples.ok().flatten()
}
