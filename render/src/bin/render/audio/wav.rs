//! Reads a WAV's `fmt ` chunk.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};

use super::Format;
use super::bytes::little_endian;
use super::pcm::{Encoding, Layout, Number};
use super::refusal::{CUT_SHORT, unplayed};
use super::split::Part;
use super::stream::Coded;

// The format tags.
const PCM: u16 = 1;
const MS_ADPCM: u16 = 2;
const FLOAT: u16 = 3;
pub const A_LAW: u16 = 6;
pub const MU_LAW: u16 = 7;
const IMA_ADPCM: u16 = 0x11;
const GSM: u16 = 0x31;
const MP3: u16 = 0x55;
/// The true tag is at the start of a GUID further on.
const EXTENSIBLE: u16 = 0xFFFE;

pub fn part(fmt: &[u8], body: Range<u64>) -> Result<Part> {
    let field = |bytes: Range<usize>| fmt.get(bytes).map(little_endian).context(CUT_SHORT);
    let tag = match field(0..2)? as u16 {
        EXTENSIBLE => field(24..26)? as u16,
        tag => tag,
    };
    let format = Format { channels: field(2..4)? as usize, rate_hz: field(4..8)? as u32 };
    ensure!(format.channels > 0, CUT_SHORT);
    let block_bytes = field(12..14)? as usize;
    let bits = field(14..16)? as usize;
    let bytes = (block_bytes / format.channels).max(bits.div_ceil(8));
    let number = match tag {
        PCM if bytes == 1 => Number::Unsigned,
        PCM => Number::Signed,
        FLOAT => Number::Float,
        A_LAW | MU_LAW => return g711(tag, format, body),
        MS_ADPCM | IMA_ADPCM if bits == 4 => return coded(fmt, body),
        GSM => bail!(unplayed("GSM in a WAV")),
        MP3 => bail!(unplayed("MP3 in a WAV")),
        _ => bail!(unplayed(&format!("a WAV of format {tag:#06x}"))),
    };
    let encoding = Encoding { number, bytes, is_big_endian: false };
    ensure!(encoding.is_played(), unplayed(&format!("a WAV of {bits} bits")));
    Ok(Part::Pcm(Layout { format, encoding, body }))
}

/// Samples in A-law or µ-law, from either a WAV or an AIFF.
pub fn g711(tag: u16, format: Format, body: Range<u64>) -> Result<Part> {
    let channels = format.channels as u16;
    let bytes_per_second = format.rate_hz.saturating_mul(channels.into());
    let (block_bytes, bits, extension_bytes) = (channels, 8_u16, 0_u16);
    let fmt: [&[u8]; _] = [
        &tag.to_le_bytes(),
        &channels.to_le_bytes(),
        &format.rate_hz.to_le_bytes(),
        &bytes_per_second.to_le_bytes(),
        &block_bytes.to_le_bytes(),
        &bits.to_le_bytes(),
        &extension_bytes.to_le_bytes(),
    ];
    coded(&fmt.concat(), body)
}

/// Gives the sound a plain header with true sizes, which is all that Symphonia takes.
fn coded(fmt: &[u8], body: Range<u64>) -> Result<Part> {
    let size = u32::try_from(body.end - body.start).ok().filter(|&size| size < u32::MAX - 2048);
    let size =
        size.context("it holds over 4 GB of sound, more than the output can; split it first")?;
    let header: [&[u8]; _] = [
        b"RIFF",
        &(u32::MAX - 1).to_le_bytes(),
        b"WAVEfmt ",
        &(fmt.len() as u32).to_le_bytes(),
        fmt,
        &[0][..fmt.len() % 2],
        b"data",
        &size.to_le_bytes(),
    ];
    Ok(Part::Coded(Coded { header: header.concat(), body, frames: None }))
}
