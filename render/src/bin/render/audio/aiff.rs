//! Reads the `COMM` chunk of an AIFF or AIFC, and the start of its `SSND` chunk.

use anyhow::{Context, Result, bail, ensure};

use super::bytes::{Bytes, big_endian};
use super::chunks::Sound;
use super::pcm::{Encoding, Layout, Number};
use super::refusal::{CUT_SHORT, shorter_than_stated, unplayed};
use super::split::Part;
use super::{Format, wav};

/// `SSND` starts with the offset of its samples and a block size.
pub const PREFIX_BYTES: u64 = 8;

pub fn part(file: &mut Bytes, comm: &[u8], is_aifc: bool, sound: Sound) -> Result<Part> {
    ensure!(comm.len() >= 18, CUT_SHORT);
    let format =
        Format { channels: big_endian(&comm[..2]) as usize, rate_hz: rate_hz(&comm[8..18]) };
    ensure!(format.channels > 0, CUT_SHORT);
    let stated_frames = big_endian(&comm[2..6]);
    let bits = big_endian(&comm[6..8]) as usize;
    let compression = if is_aifc { comm.get(18..22).context(CUT_SHORT)? } else { b"NONE" };
    let codec = codec(compression, bits)?;

    let prefix = file.at(sound.body.start, PREFIX_BYTES as usize)?;
    let offset = big_endian(prefix.get(..4).context(CUT_SHORT)?);
    let block_bytes = big_endian(&prefix[4..]);
    let mut body = sound.body.start + PREFIX_BYTES + offset..sound.body.end;
    ensure!(body.start <= body.end, CUT_SHORT);

    if sound.is_size_stated {
        let sample_bytes = match codec {
            Codec::Pcm(encoding) => encoding.bytes,
            Codec::G711 { .. } => 1,
        };
        let frame_bytes = (format.channels * sample_bytes) as u64;
        let stated_end = body.start + stated_frames * frame_bytes;
        // A count that takes the prefix for samples has lost nothing.
        ensure!(
            stated_end <= body.end + PREFIX_BYTES,
            shorter_than_stated(
                (body.end - body.start) / frame_bytes,
                stated_frames,
                format.rate_hz
            )
        );
        // The last block, or an odd size, may be filled out. Any more is sound that a stale count omits.
        if stated_end < body.end && body.end - stated_end < block_bytes.max(2) {
            body.end = stated_end;
        }
    }
    match codec {
        Codec::Pcm(encoding) => Ok(Part::Pcm(Layout { format, encoding, body })),
        Codec::G711 { wav_tag } => wav::g711(wav_tag, format, body),
    }
}

#[derive(Clone, Copy)]
enum Codec {
    Pcm(Encoding),
    G711 { wav_tag: u16 },
}

fn codec(compression: &[u8], bits: usize) -> Result<Codec> {
    let big = |number, bytes| Encoding { number, bytes, is_big_endian: true };
    let little = |number, bytes| Encoding { number, bytes, is_big_endian: false };
    let encoding = match compression.to_ascii_lowercase().as_slice() {
        b"none" | b"twos" => big(Number::Signed, bits.div_ceil(8)),
        b"sowt" => little(Number::Signed, bits.div_ceil(8)),
        b"raw " => big(Number::Unsigned, bits.div_ceil(8)),
        b"in24" => big(Number::Signed, 3),
        b"42ni" | b"42n1" => little(Number::Signed, 3),
        b"in32" => big(Number::Signed, 4),
        b"23ni" => little(Number::Signed, 4),
        b"fl32" => big(Number::Float, 4),
        b"fl64" => big(Number::Float, 8),
        b"alaw" => return Ok(Codec::G711 { wav_tag: wav::A_LAW }),
        b"ulaw" => return Ok(Codec::G711 { wav_tag: wav::MU_LAW }),
        _ => bail!(unplayed(&format!("an AIFC of type `{}`", compression.escape_ascii()))),
    };
    ensure!(encoding.is_played(), unplayed(&format!("an AIFF of {bits} bits")));
    Ok(Codec::Pcm(encoding))
}

/// Rounds an 80-bit float: a sign, 15 bits of exponent, and a mantissa with its point after the first bit.
fn rate_hz(extended: &[u8]) -> u32 {
    const EXPONENT_BIAS: i32 = 16_383;
    let exponent = big_endian(&extended[..2]) as i32 - EXPONENT_BIAS;
    let mantissa = big_endian(&extended[2..]) as f64;
    (mantissa * 2_f64.powi(exponent - 63)).round() as u32
}
