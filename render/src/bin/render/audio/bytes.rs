//! Looks about in a file, without holding it in memory.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Take};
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

    /// Where the run of `byte` that starts at `start` ends.
    pub fn end_of_run(&mut self, start: u64, byte: u8) -> Result<u64> {
        const STEP: usize = 1 << 14;
        for from in (start..self.length).step_by(STEP) {
            if let Some(place) = self.at(from, STEP)?.iter().position(|&other| other != byte) {
                return Ok(from + place as u64);
            }
        }
        Ok(self.length)
    }

    pub fn into_reader(mut self, range: Range<u64>) -> Result<Take<File>> {
        self.file.seek(SeekFrom::Start(range.start))?;
        Ok(self.file.take(range.end - range.start))
    }
}

pub fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}
