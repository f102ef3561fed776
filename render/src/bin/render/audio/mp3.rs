//! Walks an MP3's frames. The decoder would step over a hole in them without a word.

use anyhow::Result;

use super::Format;
use super::bytes::Bytes;
use super::stream::Coded;

/// By the header's index, for MPEG-1 and for the lower rates.
const KILOBITS: [[u64; 14]; 2] = [
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
/// Other data can look like a frame, but not like this many in a row.
const FEWEST_FRAMES: usize = 3;

/// At 320 kbit/s and 32 kHz, with padding.
const MOST_FRAME_BYTES: u64 = 1441;
/// How far into a file the first frame is looked for.
const MOST_LEAD_BYTES: usize = 1 << 16;
/// A header, the longest side information, and the name of a Xing header.
const HEAD_BYTES: usize = 48;

/// A Layer III frame.
pub struct Frame {
    bytes: u64,
    format: Format,
    /// It is a Xing, Info or VBRI header, which starts a recording and states its length.
    pub is_xing: bool,
    /// Some of its data is in the frames before it: the bit reservoir.
    pub needs_earlier: bool,
}

impl Frame {
    pub fn at(file: &mut Bytes, start: u64) -> Result<Option<Self>> {
        Ok(Self::parse(&file.at(start, HEAD_BYTES)?))
    }

    fn parse(head: &[u8]) -> Option<Self> {
        let [0xFF, kind, rates, mode, ..] = *head else { return None };
        let halvings = match kind & 0xFE {
            0xFA => 0, // MPEG-1
            0xF2 => 1, // MPEG-2
            0xE2 => 2, // MPEG-2.5
            _ => return None,
        };
        let rate_hz: u32 = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? >> halvings;
        let kilobits = KILOBITS[halvings.min(1)].get(usize::from(rates >> 4).checked_sub(1)?)?;
        let padding = u64::from(rates >> 1 & 1);
        let has_crc = kind & 1 == 0;
        let side_information = head.get(if has_crc { 6 } else { 4 }..)?;
        // Where the name is depends on the rate and the channels.
        let names = [13, 21, 36].map(|at| head.get(at..at + 4));
        Some(Self {
            bytes: samples_per_frame(rate_hz) * kilobits * 1000 / 8 / u64::from(rate_hz) + padding,
            format: Format { rate_hz, channels: if mode >> 6 == 3 { 1 } else { 2 } },
            is_xing: names.iter().any(|name| matches!(name, Some(b"Xing" | b"Info" | b"VBRI"))),
            needs_earlier: *side_information.first()? != 0,
        })
    }
}

fn samples_per_frame(rate_hz: u32) -> u64 {
    if rate_hz < 32_000 { 576 } else { 1152 }
}

/// The unbroken run of frames from `first`, which is at `start`, up to a Xing header or another format.
pub fn read(file: &mut Bytes, start: u64, first: &Frame) -> Result<Coded> {
    let mut end = start + first.bytes;
    let mut count = 1;
    while let Some(frame) = Frame::at(file, end)?
        && frame.format == first.format
        && !frame.is_xing
    {
        end += frame.bytes;
        count += 1;
    }
    let frames = count * samples_per_frame(first.format.rate_hz);
    Ok(Coded { header: Vec::new(), body: start..end.min(file.length), frames: Some(frames) })
}

/// Frames that were found after bytes of no known kind.
pub struct LateStart {
    pub start: u64,
    /// No whole frame has been lost: either a Xing header starts them, or less than a frame comes before,
    /// as in a capture of a broadcast.
    pub is_whole: bool,
}

pub fn find_late_start(file: &mut Bytes, from: u64) -> Result<Option<LateStart>> {
    let lead = file.at(from, MOST_LEAD_BYTES)?;
    let frame_at = |at: usize| Frame::parse(lead.get(at..)?);
    Ok((0..lead.len()).find_map(|start| {
        let first = frame_at(start)?;
        let mut sizes = Vec::new();
        let mut end = start;
        while let Some(frame) = frame_at(end).filter(|frame| frame.format == first.format) {
            end += frame.bytes as usize;
            sizes.push(frame.bytes);
        }
        if sizes.len() < FEWEST_FRAMES {
            return None;
        }
        // At a constant bit rate, frames differ only by a byte of padding.
        let is_constant = sizes.iter().all(|size| size.abs_diff(first.bytes) <= 1);
        let most_frame_bytes = if is_constant { first.bytes + 1 } else { MOST_FRAME_BYTES };
        let is_whole = first.is_xing || (start as u64) < most_frame_bytes;
        Some(LateStart { start: from + start as u64, is_whole })
    }))
}
