//! Finds the tracks of a Standard MIDI File, and checks that what lies between them hides none.

use anyhow::{Context, Result, ensure};

pub const CUT_SHORT: &str = "it is cut short or damaged";
pub const ZEROED: &str = "part of it is only zeros, as after a download or a copy that failed";
pub const END_OF_TRACK: [u8; 3] = [0xFF, 0x2F, 0];
const HEADER: &[u8] = b"MThd";
const TRACK: &[u8] = b"MTrk";
/// A chunk's name and its length.
const CHUNK_HEAD_BYTES: usize = 8;

pub struct Chunks<'a> {
    pub format: u8,
    /// Ticks to a beat or, if the first byte is negative, frames to a second and ticks to a frame.
    pub division: [u8; 2],
    /// The events of each.
    pub tracks: Vec<&'a [u8]>,
}

pub fn split(bytes: &[u8]) -> Result<Chunks<'_>> {
    let mut rest = &bytes[find(bytes, HEADER).context(CUT_SHORT)?..];
    let [.., format, high, low, per_a, per_b] = *take::<14>(&mut rest)?;
    let stated = usize::from(u16::from_be_bytes([high, low]));

    // The header's count of tracks is often wrong, so every chunk is looked at.
    let (mut tracks, mut foreign, mut stray) = (Vec::<&[u8]>::new(), Vec::new(), Vec::new());
    while !rest.is_empty() {
        ensure!(!rest.starts_with(HEADER), "it holds two songs, joined end to end");
        if let Some(body) = rest.strip_prefix(TRACK) {
            rest = body;
            tracks.push(take_track(&mut rest)?);
        } else if let Some(chunk) = take_foreign(&mut rest) {
            foreign.push(chunk);
        } else {
            let bytes = take_stray(&mut rest);
            if let Some(track) = tracks.last() {
                check_after(track, bytes)
                    .with_context(|| format!("its track {} is damaged", tracks.len()))?;
            }
            stray.push(bytes);
        }
    }

    // A count that is too high is forgiven, unless there are traces of the missing tracks.
    if tracks.len() < stated {
        let has_end = |bytes: &&[u8]| find(bytes, &END_OF_TRACK).is_some();
        let has_zeros = |bytes: &&[u8]| find(bytes, &[0; CHUNK_HEAD_BYTES]).is_some();
        ensure!(!stray.iter().any(has_zeros), ZEROED);
        ensure!(!foreign.iter().chain(&stray).any(has_end), "the start of a track is damaged");
        ensure!(!stray.iter().any(|bytes| TRACK.starts_with(bytes)), CUT_SHORT);
        eprintln!("note: the file's header counts {stated} tracks, and it holds {}", tracks.len());
    }
    Ok(Chunks { format, division: [per_a, per_b], tracks })
}

/// Takes a track's length and its events. If the length is wrong, the track's closing event counts.
fn take_track<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8]> {
    let stated = u32::from_be_bytes(*take(rest)?) as usize;
    let is_closed =
        |length: usize| rest.get(..length).is_some_and(|it| it.ends_with(&END_OF_TRACK));
    let before_next = find(rest, TRACK).unwrap_or(rest.len());
    let is_right = is_closed(stated) && !(before_next < stated && is_closed(before_next));
    let length = if !is_right && is_closed(before_next) { before_next } else { stated };
    rest.split_off(..length).context(CUT_SHORT)
}

/// Takes a whole chunk of another kind, such as Yamaha's `XFIH`, if one comes next.
fn take_foreign<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let mut after = *rest;
    let name = take::<4>(&mut after).ok()?;
    let length = u32::from_be_bytes(*take(&mut after).ok()?);
    if !name.iter().all(|byte| matches!(byte, b' '..=b'~')) {
        return None;
    }
    let body = after.split_off(..length as usize)?;
    *rest = after;
    Some(body)
}

/// Takes the bytes before the next track or song, which are in no chunk.
fn take_stray<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let next = rest.windows(TRACK.len()).position(|name| name == TRACK || name == HEADER);
    let (stray, later) = rest.split_at(next.unwrap_or(rest.len()));
    *rest = later;
    stray
}

/// Without an end-of-track mark only the length says where a track ends, so the `stray` bytes that
/// follow may be the rest of it. Filler, such as the 0x1A of old file transfers, cannot be.
fn check_after(track: &[u8], stray: &[u8]) -> Result<()> {
    if find(track, &END_OF_TRACK).is_none() {
        ensure!(!stray.ends_with(&[0; END_OF_TRACK.len()]), ZEROED);
        let is_filler = stray.iter().all(|&byte| byte == stray[0]);
        ensure!(is_filler, "it has no end-of-track mark, and goes on past its stated length");
    }
    Ok(())
}

fn find(bytes: &[u8], mark: &[u8]) -> Option<usize> {
    bytes.windows(mark.len()).position(|window| window == mark)
}

pub fn take<'a, const N: usize>(rest: &mut &'a [u8]) -> Result<&'a [u8; N]> {
    let (first, later) = rest.split_first_chunk().context(CUT_SHORT)?;
    *rest = later;
    Ok(first)
}
