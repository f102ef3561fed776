//! One recording within a file, in a form that the decoder can open.

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use symphonia::core::io::{MediaSource, ReadOnlySource};

use super::bytes::Bytes;

/// A stretch of the file, and what must be put before it.
pub struct Part {
    pub header: Vec<u8>,
    pub body: Range<u64>,
}

impl Part {
    /// Only an Ogg may seek, to find its length. An MP3's would be guessed, and then enforced.
    pub fn open(self, path: &Path) -> Result<Box<dyn MediaSource>> {
        let mut bytes = Bytes::open(path)?;
        let is_ogg = self.body == (0..bytes.length) && bytes.at(0, 4)? == b"OggS";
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
