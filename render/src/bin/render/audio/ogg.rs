//! Walks an Ogg's pages and checks their CRCs. The decoder would step over a bad one without a word.

use anyhow::{Result, ensure};
use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use super::bytes::{Bytes, little_endian};
use super::refusal::CUT_SHORT;
use super::stream::Coded;

/// The last of them counts the segments, whose sizes follow.
const HEADER_BYTES: usize = 27;

pub fn is_page(head: &[u8]) -> bool {
    head.starts_with(b"OggS\0")
}

/// The pages from `start`, up to the next link of a chain.
pub fn read(file: &mut Bytes, start: u64) -> Result<Coded> {
    let mut end = start;
    let mut is_past_first_pages = false;
    loop {
        let head = file.at(end, HEADER_BYTES + 255)?;
        if !is_page(&head) {
            break;
        }
        ensure!(head.len() >= HEADER_BYTES, CUT_SHORT);
        // Each of a link's streams has a first page, and those come before all others.
        let is_first_page = head[5] & 2 != 0;
        if is_first_page && is_past_first_pages {
            break;
        }
        is_past_first_pages = !is_first_page;

        let segments = usize::from(head[HEADER_BYTES - 1]);
        let sizes = head[HEADER_BYTES..].iter().take(segments).map(|&size| usize::from(size));
        let bytes = HEADER_BYTES + segments + sizes.sum::<usize>();
        let page = file.at(end, bytes)?;
        ensure!(page.len() == bytes && has_right_crc(page), CUT_SHORT);
        end += bytes as u64;
    }
    Ok(Coded { header: Vec::new(), body: start..end, frames: None })
}

fn has_right_crc(mut page: Vec<u8>) -> bool {
    let field = &mut page[22..26];
    let stated = little_endian(field);
    field.fill(0);
    let mut crc = Crc32::new(0);
    crc.process_buf_bytes(&page);
    u64::from(crc.crc()) == stated
}
