//! Gives a WAV, RF64 or AIFF file a plain header with true sizes, which is all that the decoder takes.

use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::CUT_SHORT;
use super::bytes::Bytes;
use super::part::Part;

/// The sizes that sox, lame, arecord and ffmpeg write to a pipe, where they cannot know the true one.
const STAND_INS: [Range<u64>; 3] =
    [0x7EFF_0000..0x7F01_0000, 0x7FFF_0000..0x8001_0000, 0xFFFF_0000..1 << 32];
/// As much as a disk's block of padding may follow the last chunk.
const MOST_PADDING: u64 = 4096;

pub fn is_container(head: &[u8]) -> bool {
    matches!(
        (head.get(..4), head.get(8..12)),
        (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE"))
            | (Some(b"FORM"), Some(b"AIFF" | b"AIFC"))
    )
}

/// Reads the container that starts at `start`. Returns where it ends too.
pub fn read(file: &mut Bytes, start: u64) -> Result<(Part, u64)> {
    let head = file.at(start, 12)?;
    let is_aiff = head.starts_with(b"FORM");
    let (mut format, mut sound, mut long_size, mut next) = (None, None, None, start + 12);
    // The outer size is ignored, as it is often a little out.
    while let Some((id, mut size)) = chunk_at(file, next, is_aiff)? {
        let body = next + 8;
        match &id {
            b"ds64" => long_size = file.at(body + 8, 8)?.try_into().ok().map(u64::from_le_bytes),
            b"fmt " | b"COMM" => format = Some(file.at(body, size.min(1024) as usize)?),
            b"data" | b"SSND" if sound.is_none() => {
                size = long_size.filter(|_| size == u64::from(u32::MAX)).unwrap_or(size);
                size = true_size(file, body, size, is_aiff)?;
                sound = Some(body..body + size);
            }
            _ => {}
        }
        // Some writers leave out the byte that should follow an odd size.
        next = body + size;
        next += u64::from(size % 2 == 1 && chunk_at(file, next, is_aiff)?.is_none());
    }
    let (mut format, sound) = format.zip(sound).context(CUT_SHORT)?;
    let after = file.at(next, MOST_PADDING as usize + 1)?;
    let is_unaccounted = after.len() as u64 > MOST_PADDING && after.iter().any(|&byte| byte != 0);
    ensure!(
        !is_unaccounted
            || next > sound.end + 1
            || is_container(&after)
            || after.starts_with(b"ID3"),
        "its header leaves out its last {} bytes, as when a recording was cut off; `sox --ignore-length` can \
         mend it",
        file.length - next
    );
    let size = u32::try_from(sound.end - sound.start).ok().filter(|&size| size < u32::MAX - 2048);
    let size =
        size.context("it holds over 4 GB of sound, more than the output can; split it first")?;
    ensure!(format.len() >= 16, CUT_SHORT);
    widen_samples(&mut format, is_aiff);

    let number = |number: u32| if is_aiff { number.to_be_bytes() } else { number.to_le_bytes() };
    let [outer, first, second] =
        if is_aiff { [b"FORM", b"COMM", b"SSND"] } else { [b"RIFF", b"fmt ", b"data"] };
    let sizes = [u32::MAX - 1, format.len() as u32, size].map(number);
    format.resize(format.len().next_multiple_of(2), 0);
    let header =
        [outer, &sizes[0], &head[8..], first, &sizes[1], &format, second, &sizes[2]].concat();
    Ok((Part { header, body: sound }, next))
}

/// The id and the size of the chunk at `at`, unless something else is there.
fn chunk_at(file: &mut Bytes, at: u64, is_aiff: bool) -> Result<Option<([u8; 4], u64)>> {
    let head = file.at(at, 12)?;
    let [id, size, ..] = *head.as_chunks::<4>().0 else { return Ok(None) };
    let size = u64::from(if is_aiff { u32::from_be_bytes(size) } else { u32::from_le_bytes(size) });
    let is_named = id.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _-()".contains(byte));
    let fits = at + 8 + size <= file.length || matches!(&id, b"data" | b"SSND");
    Ok((is_named && fits && !is_container(&head)).then_some((id, size)))
}

fn true_size(file: &mut Bytes, body: u64, stated: u64, is_aiff: bool) -> Result<u64> {
    let left = file.length - body;
    // An AIFF's sound starts with eight bytes of its own.
    let is_unset =
        stated <= 8 * u64::from(is_aiff) && chunk_at(file, body + stated, is_aiff)?.is_none();
    let is_stand_in = STAND_INS.iter().any(|sizes| sizes.contains(&stated));
    if is_unset || is_stand_in {
        return Ok(left);
    }
    ensure!(stated <= left, CUT_SHORT);
    Ok(stated)
}

/// Narrow samples, such as 20 bits in 24, lie at the top of their bytes. So they can be read as whole.
fn widen_samples(format: &mut Vec<u8>, is_aiff: bool) {
    match (is_aiff, &format[..2]) {
        (true, _) => format[7] = format[7].saturating_add(7) & !7,
        (false, [1, 0]) => {
            format.truncate(16);
            let bytes = format[12].checked_div(format[2]).filter(|bytes| (1..=4).contains(bytes));
            format[14] = bytes.map_or(format[14], |bytes| format[14].max(8 * bytes));
        }
        (false, [0xFE, 0xFF]) if format.len() >= 20 => format.copy_within(14..16, 18),
        _ => {}
    }
}
