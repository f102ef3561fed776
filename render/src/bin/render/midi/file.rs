//! Splits a Standard MIDI File into messages. It forgives what players forgive, but never skips a
//! part that it cannot read. midly refuses such files, or drops the rest of a track without a word.

use anyhow::{Context, Result, bail, ensure};

const HEADER: &[u8] = b"MThd";
const TRACK: &[u8] = b"MTrk";
const END_OF_TRACK: [u8; 3] = [0xFF, 0x2F, 0];
const CUT_SHORT: &str = "it is cut short or damaged";

#[derive(Clone, Copy)]
pub enum Message {
    Channel([u8; 3]),
    Tempo {
        beat_us: u32,
    },
    /// Only its time counts.
    Other,
}

pub struct File {
    /// Ticks to a beat or, if the first byte is negative, frames to a second and ticks to a frame.
    pub division: [u8; 2],
    /// Of every track, each with its tick, in order.
    pub messages: Vec<(u64, Message)>,
}

pub fn parse(bytes: &[u8]) -> Result<File> {
    let mut rest = &bytes[find(bytes, HEADER).context(CUT_SHORT)?..];
    let [.., format, high, low, per_a, per_b] = *take::<14>(&mut rest)?;
    let (mut messages, mut tick, mut tracks, mut skipped) = (Vec::new(), 0, 0, Vec::new());
    // The header's count of tracks is often wrong, and other chunks can lie between them.
    while let Some(start) = find(rest, TRACK) {
        ensure!(find(&rest[..start], HEADER).is_none(), "it holds two songs, joined end to end");
        skipped.extend_from_slice(&rest[..start]);
        rest = &rest[start + TRACK.len()..];
        // In format 2 the tracks follow each other.
        tick *= u64::from(format == 2);
        tracks += 1;
        read_track(track(&mut rest)?, &mut tick, &mut messages)
            .with_context(|| format!("its track {tracks} is damaged"))?;
    }
    let stated = u16::from_be_bytes([high, low]);
    if tracks < u32::from(stated) {
        skipped.extend_from_slice(rest);
        ensure!(find(&skipped, &END_OF_TRACK).is_none(), "the start of a track is damaged");
        ensure!(rest.is_empty() || !TRACK.starts_with(rest), CUT_SHORT);
        eprintln!("note: the file's header counts {stated} tracks, and it holds {tracks}");
    }
    messages.sort_by_key(|&(tick, _)| tick);
    Ok(File { division: [per_a, per_b], messages })
}

/// Takes a track's length and its events. If the length is wrong, the track's closing event counts.
fn track<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8]> {
    let stated = u32::from_be_bytes(*take(rest)?) as usize;
    let is_closed =
        |length: usize| rest.get(..length).is_some_and(|it| it.ends_with(&END_OF_TRACK));
    let before_next = find(rest, TRACK).unwrap_or(rest.len());
    let is_right = is_closed(stated) && !(before_next < stated && is_closed(before_next));
    let length = if !is_right && is_closed(before_next) { before_next } else { stated };
    rest.split_off(..length).context(CUT_SHORT)
}

fn read_track(mut rest: &[u8], tick: &mut u64, messages: &mut Vec<(u64, Message)>) -> Result<()> {
    let mut running = None;
    while !rest.is_empty() {
        *tick += number(&mut rest)? as u64;
        let status = match rest.first() {
            Some(0x80..) => take::<1>(&mut rest)?[0],
            _ => running.context("an event has no status")?,
        };
        let message = match status {
            ..0xF0 => {
                running = Some(status);
                let length = if matches!(status, 0xC0..0xE0) { 1 } else { 2 };
                let data = rest.split_off(..length).context("it ends within an event")?;
                Message::Channel([
                    status,
                    data[0].min(127),
                    data.get(1).map_or(0, |&it| it.min(127)),
                ])
            }
            0xFF => match (take::<1>(&mut rest)?, block(&mut rest)?) {
                ([0x51], &[a, b, c, ..]) => {
                    Message::Tempo { beat_us: u32::from_be_bytes([0, a, b, c]) }
                }
                // What follows the end is padding, unless it has an end of its own.
                ([0x2F], _) if !rest.ends_with(&END_OF_TRACK) => {
                    rest = &[];
                    Message::Other
                }
                _ => Message::Other,
            },
            0xF0 | 0xF7 => block(&mut rest).map(|_| Message::Other)?,
            // These belong on a cable, but some recorders keep them.
            0xF1 | 0xF3 => take::<1>(&mut rest).map(|_| Message::Other)?,
            0xF2 => take::<2>(&mut rest).map(|_| Message::Other)?,
            _ => Message::Other,
        };
        messages.push((*tick, message));
    }
    Ok(())
}

fn find(bytes: &[u8], mark: &[u8]) -> Option<usize> {
    bytes.windows(mark.len()).position(|window| window == mark)
}

fn take<'a, const N: usize>(rest: &mut &'a [u8]) -> Result<&'a [u8; N]> {
    let (first, later) = rest.split_first_chunk().context(CUT_SHORT)?;
    *rest = later;
    Ok(first)
}

/// Seven bits to a byte, while the top bit is set.
fn number(rest: &mut &[u8]) -> Result<usize> {
    let mut number = 0;
    for _ in 0..4 {
        let [byte] = *take(rest)?;
        number = number << 7 | usize::from(byte & 127);
        if byte < 128 {
            return Ok(number);
        }
    }
    bail!("a number is too long")
}

/// A length, and that many bytes.
fn block<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8]> {
    let length = number(rest)?;
    rest.split_off(..length).context("it ends within an event")
}
