//! Measures the tags that programs put before, between and after recordings of any format.

use anyhow::{Result, ensure};

use super::bytes::{Bytes, little_endian};
use super::refusal::CUT_SHORT;

const ID3V1_BYTES: u64 = 128;
/// The extended block, `TAG+`, which comes before an ID3v1 tag.
const ID3V1_EXTENSION_BYTES: u64 = 227;
/// That of an APE tag's header, and of its footer.
const APE_HEADER_BYTES: u64 = 32;
const APE_MARK: &[u8] = b"APETAGEX";
const MOST_LYRICS_BYTES: usize = 1_000_000;

/// Where the tag that starts at `start` ends, if one does.
pub fn end(file: &mut Bytes, start: u64) -> Result<Option<u64>> {
    let head = file.at(start, APE_HEADER_BYTES as usize)?;
    let bytes = if let Some(bytes) = id3v2_bytes(&head) {
        bytes
    } else if head.starts_with(b"TAG+") && file.at(start + ID3V1_EXTENSION_BYTES, 3)? == b"TAG" {
        ID3V1_EXTENSION_BYTES
    } else if head.starts_with(b"TAG") {
        ID3V1_BYTES
    } else if let Some(ape) = ApeHeader::parse(&head) {
        APE_HEADER_BYTES + if ape.is_footer { 0 } else { ape.items_and_footer_bytes }
    } else if head.starts_with(b"LYRICSBEGIN") {
        let text = file.at(start, MOST_LYRICS_BYTES)?;
        let mark = text.windows(9).position(|word| matches!(word, b"LYRICS200" | b"LYRICSEND"));
        return Ok(mark.map(|at| start + at as u64 + 9));
    } else {
        return end_of_ape_items(file, start);
    };
    // A tag at the end that is cut short costs no sound. One at the start has lost all of it.
    ensure!(start > 0 || bytes <= file.length, CUT_SHORT);
    Ok(Some(file.length.min(start + bytes)))
}

/// Where the ID3v1 and APE tags at the end of the file start. That is its length if it has none.
pub fn start_of_last(file: &mut Bytes) -> Result<u64> {
    let mut start = file.length;
    if start >= ID3V1_BYTES && file.at(start - ID3V1_BYTES, 3)? == b"TAG" {
        start -= ID3V1_BYTES;
    }
    let footer = file.at(start.saturating_sub(APE_HEADER_BYTES), APE_HEADER_BYTES as usize)?;
    if let Some(ape) = ApeHeader::parse(&footer) {
        let header_bytes = if ape.has_header { APE_HEADER_BYTES } else { 0 };
        start = start.saturating_sub(header_bytes + ape.items_and_footer_bytes);
    }
    Ok(start)
}

pub fn id3v2_bytes(head: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, 0, flags, a, b, c, d, ..] = *head else { return None };
    let size = [a, b, c, d].into_iter().fold(0, |size, byte| size << 7 | u64::from(byte));
    let has_footer = flags & 0x10 != 0;
    (flags & 0x0F == 0 && (a | b | c | d) < 128).then_some(10 + size + 10 * u64::from(has_footer))
}

/// An APE tag's header or footer, which differ in one flag.
struct ApeHeader {
    items_and_footer_bytes: u64,
    has_header: bool,
    is_footer: bool,
}

impl ApeHeader {
    fn parse(head: &[u8]) -> Option<Self> {
        let flags = little_endian(head.get(20..24)?);
        head.starts_with(APE_MARK).then(|| Self {
            items_and_footer_bytes: little_endian(&head[12..16]),
            has_header: flags & 1 << 31 != 0,
            is_footer: flags & 1 << 29 == 0,
        })
    }
}

/// An APE tag need not have a header. It is then known by items that lead exactly to a footer.
fn end_of_ape_items(file: &mut Bytes, start: u64) -> Result<Option<u64>> {
    // An item is a value's size, flags, a key of up to 255 characters, a zero and the value.
    const KEY_START: usize = 8;
    let mut next = start;
    loop {
        let item = file.at(next, KEY_START + 256)?;
        if item.starts_with(APE_MARK) {
            return Ok(Some(file.length.min(next + APE_HEADER_BYTES)));
        }
        let key = item.iter().skip(KEY_START).take_while(|byte| (b' '..=b'~').contains(byte));
        let key_end = KEY_START + key.count();
        if key_end == KEY_START || item.get(key_end) != Some(&0) {
            return Ok(None);
        }
        next += key_end as u64 + 1 + little_endian(&item[..4]);
    }
}
