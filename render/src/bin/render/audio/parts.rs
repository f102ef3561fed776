//! Splits a file into the recordings that were joined to make it. Most files hold one.

use std::fs::File;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use symphonia::core::io::{MediaSource, ReadOnlySource};

use super::chunks;

const MARK_BYTES: usize = 12;

/// A stretch of the file, and what must be put before it.
pub struct Part {
    pub header: Vec<u8>,
    pub body: Range<u64>,
}

impl Part {
    /// Only an Ogg may seek, to find its length. An MP3's would be guessed, and then enforced.
    pub fn open(self, path: &Path) -> Result<Box<dyn MediaSource>> {
        let mut bytes = Bytes::open(path)?;
        let is_ogg = self.body.start == 0 && bytes.at(0, 4)? == b"OggS";
        let (mut file, Range { start, end }) = (bytes.file, self.body);
        file.seek(SeekFrom::Start(start))?;
        Ok(match is_ogg {
            true => Box::new(file),
            false => Box::new(ReadOnlySource::new(
                Cursor::new(self.header).chain(file.take(end - start)),
            )),
        })
    }
}

pub struct Bytes {
    file: File,
    pub length: u64,
}

impl Bytes {
    fn open(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        Ok(Self { length: file.metadata()?.len(), file })
    }

    /// Fewer than `count` at the end of the file.
    pub fn at(&mut self, start: u64, count: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(start))?;
        (&self.file).take(count as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Where the next tag, FLAC or container begins, or else the end of the file.
    fn next_mark(&mut self, from: u64) -> Result<u64> {
        const STEP: usize = 1 << 20;
        let is_mark = |head: &[u8]| {
            let is_flac = matches!(head, [b'f', b'L', b'a', b'C', 0 | 0x80, 0, 0, 34, ..]);
            is_flac || tag_bytes(head).is_some() || chunks::is_container(head)
        };
        for start in (from..self.length).step_by(STEP) {
            if let Some(place) =
                self.at(start, STEP + MARK_BYTES - 1)?.windows(MARK_BYTES).position(is_mark)
            {
                return Ok(start + place as u64);
            }
        }
        Ok(self.length)
    }
}

pub fn find(path: &Path) -> Result<Vec<Part>> {
    let (mut file, mut parts, mut start) = (Bytes::open(path)?, Vec::new(), 0);
    while start < file.length {
        let head = file.at(start, MARK_BYTES)?;
        // A tag's picture could be taken for MP3 frames.
        if let Some(bytes) = tag_bytes(&head) {
            start += bytes;
        } else if chunks::is_container(&head) {
            let (part, end) = chunks::read(&mut file, start)?;
            parts.push(part);
            start = file.next_mark(end)?;
        } else {
            let end =
                if head.starts_with(b"OggS") { file.length } else { file.next_mark(start + 1)? };
            parts.push(Part { header: Vec::new(), body: start..end });
            start = end;
        }
    }
    anyhow::ensure!(start == file.length, super::CUT_SHORT);
    Ok(parts)
}

/// The length of the ID3v2 tag that starts here, if one does.
fn tag_bytes(head: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, 0, flags, a, b, c, d, ..] = *head else { return None };
    let size = [a, b, c, d].into_iter().fold(0, |size, byte| size << 7 | u64::from(byte));
    let has_footer = flags & 0x10 != 0;
    (flags & 0x0F == 0 && (a | b | c | d) < 128).then_some(10 + size + 10 * u64::from(has_footer))
}
