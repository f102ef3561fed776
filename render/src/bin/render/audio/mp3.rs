//! Walks an MP3's frames. The decoder would step over a hole in them without a word.

use std::ops::Range;

use anyhow::{Result, ensure};

use super::CUT_SHORT;
use super::bytes::Bytes;

/// By the header's index, for MPEG-1 and for the lower rates.
const KILOBITS: [[u64; 14]; 2] = [
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
];
/// Other data can look like a frame, but not like this many in a row.
const FEWEST_FRAMES: usize = 3;

/// The recordings in `range`: each starts with a Xing header, after a tag, or with another rate.
pub fn recordings(file: &mut Bytes, range: Range<u64>) -> Result<Vec<Range<u64>>> {
    let (mut found, mut from) = (Vec::<Range<u64>>::new(), range.start);
    loop {
        let start = file.find(from..range.end, |head| frame(head).is_some())?;
        if start == range.end {
            return Ok(found);
        }
        let first = file.at(start, 48)?;
        let (mut end, mut frames, form) = (start, 0, frame(&first).map(|frame| frame.1));
        while let head = file.at(end, 48)?
            && let Some((bytes, _)) = frame(&head).filter(|frame| Some(frame.1) == form)
            && end < range.end
            && (frames == 0 || !is_xing(&head))
        {
            (end, frames) = (end + bytes, frames + 1);
        }
        if frames < FEWEST_FRAMES {
            from = start + 1;
            continue;
        }
        if let Some(last) = found.last().filter(|last| last.end < start && !is_xing(&first)) {
            let gap = file.at(last.end, 8)?;
            let is_tag =
                ["TAG", "APETAGEX", "LYRICS"].iter().any(|it| gap.starts_with(it.as_bytes()));
            ensure!(is_tag, CUT_SHORT);
        }
        from = end.min(range.end);
        found.push(start..from);
    }
}

/// The length of the Layer III frame that starts here, with its rate and whether it is mono.
fn frame(head: &[u8]) -> Option<(u64, (u64, bool))> {
    let [0xFF, kind, rates, mode, ..] = *head else { return None };
    let halvings = [(0xFA, 0), (0xF2, 1), (0xE2, 2)].into_iter().find(|it| it.0 == kind & 0xFE)?.1;
    let hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? >> halvings;
    let kilobits = KILOBITS[halvings.min(1)].get(usize::from(rates >> 4).checked_sub(1)?)?;
    let bytes = (144_000 >> halvings.min(1)) * kilobits / hz + u64::from(rates >> 1 & 1);
    Some((bytes, (hz, mode >> 6 == 3)))
}

/// Where its name can be depends on the rate and the channels.
fn is_xing(head: &[u8]) -> bool {
    let name = |at: usize| head.get(at..at + 4);
    [13, 21, 36].into_iter().any(|at| matches!(name(at), Some(b"Xing" | b"Info" | b"VBRI")))
}
