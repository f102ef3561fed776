//! Looks about in a file, without holding it in memory.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use anyhow::Result;

/// Enough to tell what begins at a place.
pub const HEAD: usize = 12;

pub struct Bytes {
    pub file: File,
    pub length: u64,
}

impl Bytes {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        Ok(Self { length: file.metadata()?.len(), file })
    }

    /// Fewer than `count` at the end of the file.
    pub fn at(&mut self, start: u64, count: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count);
        self.file.seek(SeekFrom::Start(start))?;
        (&self.file).take(count as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The first place in `range` whose [`HEAD`] passes `test`, or else the end of the range.
    pub fn find(&mut self, range: Range<u64>, test: impl Fn(&[u8]) -> bool) -> Result<u64> {
        const STEP: usize = 1 << 14;
        for start in range.clone().step_by(STEP) {
            if let Some(place) = self.at(start, STEP + HEAD - 1)?.windows(HEAD).position(&test) {
                return Ok(range.end.min(start + place as u64));
            }
        }
        Ok(range.end)
    }
}
