//! Walks the chunks of a WAV, RF64 or AIFF file, to find its format and the true extent of its sound.

use std::ops::Range;

use anyhow::{Context, Result, ensure};

use super::bytes::{Bytes, HEAD, big_endian, little_endian};
use super::refusal::{CUT_SHORT, NO_SOUND, unplayed};
use super::split::{self, Part, Previous};
use super::{aiff, tags, wav};

/// The sizes that sox, lame, arecord and ffmpeg write to a pipe, where they cannot know the true one.
const STAND_INS: [Range<u64>; 3] =
    [0x7EFF_0000..0x7F01_0000, 0x7FFF_0000..0x8001_0000, 0xFFFF_0000..1 << 32];
/// An id and a size.
const HEADER_BYTES: u64 = 8;
/// How far from the end of a sound with no stated size its tags are looked for.
const MOST_TRAILER_BYTES: u64 = 1 << 20;

pub struct Container {
    pub part: Part,
    pub end: u64,
    pub ending: Previous,
}

/// The body of a `data` or `SSND` chunk.
pub struct Sound {
    pub body: Range<u64>,
    pub is_size_stated: bool,
}

struct Chunk {
    id: [u8; 4],
    body: Range<u64>,
}

impl Chunk {
    fn parse(head: &[u8], start: u64, is_aiff: bool) -> Option<Self> {
        let [id, size, ..] = *head.as_chunks::<4>().0 else { return None };
        let is_named = id[0] != b' ' && id.iter().all(|byte| (b' '..=b'~').contains(byte));
        let size = if is_aiff { big_endian(&size) } else { little_endian(&size) };
        let body = start + HEADER_BYTES;
        is_named.then_some(Self { id, body: body..body + size })
    }

    fn size(&self) -> u64 {
        self.body.end - self.body.start
    }

    fn is_sound(&self) -> bool {
        matches!(&self.id, b"data" | b"SSND")
    }

    fn is_metadata(&self) -> bool {
        matches!(&self.id, b"LIST" | b"id3 " | b"ID3 " | b"cue " | b"smpl" | b"iXML" | b"MARK")
    }
}

pub fn is_container(head: &[u8]) -> bool {
    matches!(
        (head.get(..4), head.get(8..12)),
        (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE"))
            | (Some(b"FORM"), Some(b"AIFF" | b"AIFC"))
    )
}

/// Reads the container that starts at `start`. Its outer size is ignored, as that is often a little out.
pub fn read(file: &mut Bytes, start: u64) -> Result<Container> {
    let head = file.at(start, HEAD)?;
    let is_aiff = head.starts_with(b"FORM");
    let mut walk = Walk { file, is_aiff };
    let mut format = None;
    let mut sound: Option<Sound> = None;
    let mut rf64_size = None;
    let mut ending = Previous::Closed;
    let mut next = start + HEAD as u64;
    while let Some(mut chunk) = walk.chunk_at(next)? {
        match &chunk.id {
            b"ds64" => rf64_size = Some(little_endian(&walk.file.at(chunk.body.start + 8, 8)?)),
            b"fmt " | b"COMM" => {
                format = Some(walk.file.at(chunk.body.start, chunk.size().min(1024) as usize)?);
            }
            _ if chunk.is_sound() => {
                let is_first = sound.is_none_or(|earlier| earlier.body.is_empty());
                ensure!(is_first, unplayed("split over several sound chunks"));
                let found = walk.sound(&chunk, rf64_size)?;
                chunk.body = found.body.clone();
                sound = Some(found);
            }
            _ => {}
        }
        ending = if chunk.is_sound() { Previous::SoundChunk } else { Previous::Closed };
        next = chunk.body.end;
        // Some writers leave out the byte that should follow an odd size.
        if chunk.size() % 2 == 1 && !walk.is_boundary(next)? {
            next += 1;
        }
    }
    let format = format.context(CUT_SHORT)?;
    let states_no_frames = is_aiff && format.get(2..6) == Some(&[0; 4]);
    let sound = sound.context(if states_no_frames { NO_SOUND } else { CUT_SHORT })?;
    let part = match is_aiff {
        true => aiff::part(file, &format, head.ends_with(b"AIFC"), sound)?,
        false => wav::part(&format, sound.body)?,
    };
    Ok(Container { part, end: next.min(file.length), ending })
}

struct Walk<'a> {
    file: &'a mut Bytes,
    is_aiff: bool,
}

impl Walk<'_> {
    /// The chunk at `start`, unless something else is there.
    fn chunk_at(&mut self, start: u64) -> Result<Option<Chunk>> {
        let head = self.file.at(start, HEAD)?;
        let Some(chunk) = Chunk::parse(&head, start, self.is_aiff) else { return Ok(None) };
        // Samples can look like an id, so a chunk that overruns the file must have a familiar one.
        let is_credible =
            chunk.body.end <= self.file.length || chunk.is_sound() || chunk.is_metadata();
        Ok((is_credible && !split::is_start(self.file, start)?).then_some(chunk))
    }

    /// Whether the file ends at `place`, or something that is not samples starts there.
    fn is_boundary(&mut self, place: u64) -> Result<bool> {
        Ok(place == self.file.length
            || self.chunk_at(place)?.is_some()
            || split::is_start(self.file, place)?)
    }

    fn sound(&mut self, chunk: &Chunk, rf64_size: Option<u64>) -> Result<Sound> {
        let start = chunk.body.start;
        let (size, is_stand_in) = match rf64_size.filter(|_| chunk.size() == u64::from(u32::MAX)) {
            Some(size) => (size, size >= i64::MAX as u64),
            None => (chunk.size(), STAND_INS.iter().any(|sizes| sizes.contains(&chunk.size()))),
        };
        let is_empty = size <= if self.is_aiff { aiff::PREFIX_BYTES } else { 0 };
        let end = start.saturating_add(size);
        let fits = end <= self.file.length;
        if (is_stand_in || is_empty) && !(fits && self.is_boundary(end)?) {
            return Ok(Sound { body: start..self.start_of_trailer(start)?, is_size_stated: false });
        }
        ensure!(fits, CUT_SHORT);
        Ok(Sound { body: start..end, is_size_stated: true })
    }

    /// Where a sound of no stated size ends: at the tags and chunks that lead exactly to the file's end.
    fn start_of_trailer(&mut self, sound_start: u64) -> Result<u64> {
        let mut end = tags::start_of_last(self.file)?.max(sound_start);
        let from = end.saturating_sub(MOST_TRAILER_BYTES).max(sound_start);
        let tail = self.file.at(from, (end - from) as usize)?;
        for start in (from..end).rev() {
            let head = &tail[(start - from) as usize..];
            let chunk = Chunk::parse(head, start, self.is_aiff).filter(Chunk::is_metadata);
            let is_chunk = chunk.is_some_and(|chunk| {
                // An ID3v2 tag that was found first may be this chunk's body.
                let padded_end = chunk.body.end + chunk.size() % 2;
                [chunk.body.start, chunk.body.end, padded_end].contains(&end)
            });
            if is_chunk || tags::id3v2_bytes(head) == Some(end - start) {
                end = start;
            }
        }
        Ok(end)
    }
}
