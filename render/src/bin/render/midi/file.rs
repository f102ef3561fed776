//! Splits a Standard MIDI File into messages. It forgives what players forgive, but never skips a
//! part that it cannot read. midly refuses such files, or drops the rest of a track without a word.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};

use super::chunks::{self, END_OF_TRACK, ZEROED, take};
use super::port::Port;

/// As many as the port event can number.
const MOST_PORTS: usize = 256;
/// Under running status zeros read as events, but no sequencer writes so many in a row.
const HOLE: [u8; 16] = [0; 16];

#[derive(Clone, Copy)]
pub enum Message<'a> {
    Channel([u8; 3]),
    Tempo {
        beat_us: u32,
    },
    /// Meta event 0x21.
    PortNumber(u8),
    /// Meta event 0x09.
    PortName(&'a [u8]),
    /// Only its time counts.
    Other,
}

impl Message<'_> {
    pub fn starts_note(self) -> bool {
        matches!(self, Self::Channel([0x90..0xA0, _, 1..=127]))
    }

    pub fn starts_or_ends_note(self) -> bool {
        matches!(self, Self::Channel([0x80..0xA0, ..]))
    }
}

pub struct Event<'a> {
    pub tick: u64,
    /// Counts the file's ports from 0, whatever their own numbers.
    pub port: usize,
    pub message: Message<'a>,
}

pub struct File<'a> {
    /// Ticks to a beat or, if the first byte is negative, frames to a second and ticks to a frame.
    pub division: [u8; 2],
    pub ports: usize,
    /// Of every track, in order of time.
    pub events: Vec<Event<'a>>,
}

pub fn parse(bytes: &[u8]) -> Result<File<'_>> {
    let chunks = chunks::split(bytes)?;
    let (mut events, mut ports, mut tick) = (Vec::new(), HashMap::new(), 0);
    for (track, number) in chunks.tracks.into_iter().zip(1..) {
        // Only in format 2 do the tracks follow each other.
        if chunks.format != 2 {
            tick = 0;
        }
        let track = read_track(track, &mut tick)
            .with_context(|| format!("its track {number} is damaged"))?;
        let mut port = Port::at_start(&track);
        for (tick, message) in track {
            port = port.after(message);
            let next_index = ports.len();
            events.push(Event { tick, port: *ports.entry(port).or_insert(next_index), message });
        }
    }
    ensure!(ports.len() <= MOST_PORTS, "it names over {MOST_PORTS} ports");
    events.sort_by_key(|event| event.tick);
    Ok(File { division: chunks.division, ports: ports.len(), events })
}

/// Each message with its tick. A track that ends on a whole event loses nothing by having no
/// end-of-track mark, but one with zeros in the mark's place has been overwritten.
fn read_track<'a>(track: &'a [u8], tick: &mut u64) -> Result<Vec<(u64, Message<'a>)>> {
    let (mut rest, mut messages, mut running) = (track, Vec::new(), None);
    let has_end = track.windows(END_OF_TRACK.len()).any(|bytes| bytes == END_OF_TRACK);
    ensure!(has_end || !track.ends_with(&[0; END_OF_TRACK.len()]), ZEROED);
    while !rest.is_empty() {
        ensure!(!rest.starts_with(&HOLE), ZEROED);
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
                ([0x21], &[number, ..]) => Message::PortNumber(number),
                ([0x09], name) => Message::PortName(name),
                // What follows the end is padding, unless it has an end of its own or a note.
                ([0x2F], _) if !rest.ends_with(&END_OF_TRACK) => {
                    let has_note =
                        rest.windows(3).any(|bytes| matches!(bytes, [0x90..0xA0, ..128, 1..128]));
                    ensure!(
                        !has_note,
                        "it has notes after its end-of-track mark, and no end to them"
                    );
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
    Ok(messages)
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
