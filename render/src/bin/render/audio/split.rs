//! Splits a file into the recordings that were joined to make it. Most files hold one.
//!
//! Every byte must belong to a recording, a tag or padding. Each of those is stepped over by its own
//! lengths, so nothing inside one is ever taken for the start of another.

use std::collections::VecDeque;

use anyhow::{Result, bail, ensure};

use super::bytes::{Bytes, HEAD};
use super::refusal::{CUT_SHORT, foreign_format, unknown, unplayed};
use super::stream::Coded;
use super::{chunks, flac, mp3, ogg, pcm, tags};

/// A file may be filled out to the end of a disk's block.
const MOST_FILLER_BYTES: u64 = 4096;

/// One recording.
pub enum Part {
    Pcm(pcm::Layout),
    Flac(flac::Header),
    Coded(Coded),
}

impl Part {
    pub fn frames(&self) -> Option<u64> {
        match self {
            Self::Pcm(layout) => Some(layout.frames()),
            Self::Flac(header) => header.frames(),
            Self::Coded(coded) => coded.frames,
        }
    }
}

/// How the previous recording ended, which decides what unknown bytes after it can be.
#[derive(Clone, Copy, PartialEq)]
pub enum Previous {
    Nothing,
    /// A checksum, a count or a later chunk vouches for its end, so they are not its sound.
    Closed,
    /// Only the size of its last chunk says that the sound ends here, and that size can be stale.
    SoundChunk,
    /// Its frames just stopped.
    Frames,
}

/// The recordings from `start` on. The list stops at a FLAC, whose end is found only by decoding it.
pub fn find(file: &mut Bytes, mut start: u64, mut previous: Previous) -> Result<VecDeque<Part>> {
    let mut parts = VecDeque::new();
    let mut mp3_end = None;
    let mut zeros_start = None;
    while start < file.length {
        let head = file.at(start, HEAD)?;
        let zeros_before = zeros_start.take();
        if let Some(end) = tags::end(file, start)? {
            start = end;
        } else if flac::is_start(&head) {
            parts.push_back(Part::Flac(flac::Header::read(file, start)?));
            break;
        } else if chunks::is_container(&head) {
            let container = chunks::read(file, start)?;
            parts.push_back(container.part);
            (start, previous) = (container.end, container.ending);
        } else if ogg::is_page(&head) {
            let coded = ogg::read(file, start)?;
            (start, previous) = (coded.body.end, Previous::Closed);
            parts.push_back(Part::Coded(coded));
        } else if let Some(first) = mp3::Frame::at(file, start)? {
            // Zeros are padding before a recording, but a hole within one.
            let is_hole =
                zeros_before.is_some() && (zeros_before == mp3_end || first.needs_earlier);
            ensure!(first.is_xing || !is_hole, CUT_SHORT);
            let coded = mp3::read(file, start, &first)?;
            start = coded.body.end;
            mp3_end = Some(start);
            previous = if first.is_xing { Previous::Closed } else { Previous::Frames };
            parts.push_back(Part::Coded(coded));
        } else if previous == Previous::Nothing
            && zeros_before.is_none()
            && let Some(name) = foreign_format(&head)
        {
            bail!(unplayed(name));
        } else if head[0] == 0 {
            zeros_start = Some(start);
            start = file.end_of_run(start, 0)?;
        } else if previous == Previous::Nothing {
            let Some(late) = mp3::find_late_start(file, start)? else { bail!(unknown()) };
            let is_xing = mp3::Frame::at(file, late.start)?.is_some_and(|frame| frame.is_xing);
            ensure!(late.is_whole && (is_xing || zeros_before.is_none()), CUT_SHORT);
            start = late.start;
        } else {
            check_filler(file, start, previous)?;
            break;
        }
    }
    Ok(parts)
}

/// Whether a recording or a tag starts here, by a mark that samples are unlikely to imitate.
pub fn is_start(file: &mut Bytes, start: u64) -> Result<bool> {
    let head = file.at(start, HEAD)?;
    let is_recording = chunks::is_container(&head) || flac::is_start(&head) || ogg::is_page(&head);
    Ok(is_recording || tags::end(file, start)?.is_some())
}

/// Refuses the unknown bytes from `start` to the end of the file, unless they cannot be sound.
fn check_filler(file: &mut Bytes, start: u64, previous: Previous) -> Result<()> {
    let left = file.length - start;
    let head = file.at(start, HEAD)?;
    let is_uniform = file.end_of_run(start, head[0])? == file.length;
    let is_filler = left <= MOST_FILLER_BYTES && (is_uniform || previous == Previous::Closed);
    if is_filler && mp3::find_late_start(file, start)?.is_none() {
        return Ok(());
    }
    ensure!(
        previous != Previous::SoundChunk,
        "its header leaves out its last {left} bytes, as when a recording was cut off; \
         `sox --ignore-length` can mend it"
    );
    bail!("what follows byte {start} is neither sound nor a tag, so {CUT_SHORT}")
}
