//! Decodes the uncompressed samples of a WAV or an AIFF.

use std::fs::File;
use std::io::{Read, Take};
use std::ops::Range;

use anyhow::Result;

use super::bytes::{Bytes, big_endian, little_endian};
use super::{Format, Piece, deinterleave};

const PIECE_FRAMES: u64 = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Number {
    Signed,
    Unsigned,
    Float,
}

/// A narrow sample, such as 20 bits in 24, lies at the top of its bytes, and so is read as a whole one.
#[derive(Clone, Copy)]
pub struct Encoding {
    pub number: Number,
    pub bytes: usize,
    pub is_big_endian: bool,
}

impl Encoding {
    pub fn is_played(self) -> bool {
        match self.number {
            Number::Float => matches!(self.bytes, 4 | 8),
            Number::Signed | Number::Unsigned => (1..=8).contains(&self.bytes),
        }
    }

    fn decode(self, sample: &[u8]) -> f32 {
        const FULL_SCALE: f32 = (1_u64 << 63) as f32;
        let bits = if self.is_big_endian { big_endian(sample) } else { little_endian(sample) };
        let at_top = (bits << (64 - 8 * self.bytes)).cast_signed();
        match self.number {
            Number::Signed => at_top as f32 / FULL_SCALE,
            Number::Unsigned => (at_top ^ i64::MIN) as f32 / FULL_SCALE,
            Number::Float if self.bytes == 4 => f32::from_bits(bits as u32),
            Number::Float => f64::from_bits(bits) as f32,
        }
    }
}

/// Where the samples are, and how to read them. It has at least one channel.
pub struct Layout {
    pub format: Format,
    pub encoding: Encoding,
    pub body: Range<u64>,
}

impl Layout {
    pub fn frames(&self) -> u64 {
        (self.body.end - self.body.start) / self.frame_bytes()
    }

    fn frame_bytes(&self) -> u64 {
        (self.format.channels * self.encoding.bytes) as u64
    }
}

pub struct Pcm {
    layout: Layout,
    reader: Take<File>,
    frames_left: u64,
}

impl Pcm {
    pub fn open(file: Bytes, layout: Layout) -> Result<Self> {
        let reader = file.into_reader(layout.body.clone())?;
        Ok(Self { frames_left: layout.frames(), layout, reader })
    }

    pub fn format(&self) -> Format {
        self.layout.format
    }

    pub fn next_piece(&mut self) -> Result<Option<Piece>> {
        let frames = self.frames_left.min(PIECE_FRAMES);
        if frames == 0 {
            return Ok(None);
        }
        self.frames_left -= frames;
        let mut bytes = vec![0; (frames * self.layout.frame_bytes()) as usize];
        self.reader.read_exact(&mut bytes)?;
        let encoding = self.layout.encoding;
        let samples = bytes.chunks_exact(encoding.bytes).map(|sample| encoding.decode(sample));
        Ok(Some(deinterleave(samples, self.layout.format.channels)))
    }
}
