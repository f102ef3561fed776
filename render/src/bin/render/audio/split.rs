//! Splits a file into the recordings that were joined to make it. Most files hold one.

use std::path::Path;

use anyhow::{Result, ensure};

use super::bytes::{Bytes, HEAD};
use super::part::Part;
use super::{CUT_SHORT, chunks, mp3};

pub fn find(path: &Path) -> Result<Vec<Part>> {
    let (mut file, mut parts, mut start) = (Bytes::open(path)?, Vec::new(), 0);
    let (length, bare) = (file.length, |body| Part { header: Vec::new(), body });
    let is_flac = |head: &[u8]| matches!(head, [b'f', b'L', b'a', b'C', 0 | 0x80, 0, 0, 34, ..]);
    let is_first_page = |head: &[u8]| head.starts_with(b"OggS\0\x02");
    let is_start = |head: &[u8]| {
        is_flac(head)
            || is_first_page(head)
            || tag_bytes(head).is_some()
            || chunks::is_container(head)
    };
    while start < length {
        let head = file.at(start, HEAD)?;
        // A tag's picture could be taken for MP3 frames.
        start = if let Some(bytes) = tag_bytes(&head) {
            start + bytes
        } else if chunks::is_container(&head) {
            let (part, end) = chunks::read(&mut file, start)?;
            parts.push(part);
            file.find(end..length, is_start)?
        } else {
            // Each of an Ogg's streams has a first page.
            let is_later_page = |head: &[u8]| head.starts_with(b"OggS") && !is_first_page(head);
            let body = if is_first_page(&head) {
                file.find(start..length, is_later_page)?
            } else {
                start + 1
            };
            let end = file.find(body..length, is_start)?;
            match if is_start(&head) { Vec::new() } else { mp3::recordings(&mut file, start..end)? }
            {
                none if none.is_empty() => parts.push(bare(start..end)),
                recordings => parts.extend(recordings.into_iter().map(bare)),
            }
            end
        };
    }
    ensure!(start == length, CUT_SHORT);
    Ok(parts)
}

/// The length of the ID3v2 tag that starts here, if one does.
fn tag_bytes(head: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, 0, flags, a, b, c, d, ..] = *head else { return None };
    let size = [a, b, c, d].into_iter().fold(0, |size, byte| size << 7 | u64::from(byte));
    let has_footer = flags & 0x10 != 0;
    (flags & 0x0F == 0 && (a | b | c | d) < 128).then_some(10 + size + 10 * u64::from(has_footer))
}
