//! Reads a MIDI file into timed events.

mod band;
mod channels;
mod chunks;
mod file;
mod port;

pub use band::Band;
pub use channels::Channels;

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use westfold_host::Transport;

use crate::TEMPO_BPM;
use file::{Event, Message};

/// The sustain and sostenuto pedals, and All Notes Off.
const LETTING_GO: [u8; 3] = [64, 66, 123];
/// About as much as a WAV file holds.
const LONGEST_SECONDS: f64 = 3.0 * 3600.0;

#[derive(Clone, Copy)]
enum Cue {
    Play { port: usize, bytes: [u8; 3] },
    Tempo(Transport),
}

pub struct Song {
    /// Up to the last key that goes down or up. Later cues matter only while a note still sounds.
    pub frames: usize,
    ports: usize,
    cues: Vec<(usize, Cue)>,
}

/// Goes by the contents, whatever the file is called.
pub fn is_midi(path: &Path) -> Result<bool> {
    ensure!(fs::metadata(path)?.is_file(), "it is a folder or a pipe, and not a file");
    let mut head = Vec::new();
    File::open(path)?.take(12).read_to_end(&mut head)?;
    Ok(head.starts_with(b"MThd") || head.starts_with(b"RIFF") && head.ends_with(b"RMID"))
}

impl Song {
    pub fn open(path: &Path, rate_hz: u32) -> Result<Self> {
        let bytes = fs::read(path)?;
        let file = file::parse(&bytes)?;
        let mut transport = Transport::playing(TEMPO_BPM, 0.0);
        let (mut cues, mut seconds, mut last_tick) = (Vec::new(), 0.0, 0);
        let frame = |seconds: f64| (seconds * f64::from(rate_hz)).round() as usize;
        let mut last_key_seconds = 0.0;
        for Event { tick, port, message } in file.events {
            let passed =
                (tick - last_tick) as f64 * tick_seconds(file.division, transport.tempo_bpm);
            ensure!(passed.is_finite(), "its ticks have no length");
            transport.position_beats += passed * transport.tempo_bpm / 60.0;
            (seconds, last_tick) = (seconds + passed, tick);
            match message {
                Message::Tempo { beat_us } => {
                    ensure!(beat_us > 0, "it has a beat of no length");
                    transport.tempo_bpm = 60e6 / f64::from(beat_us);
                    cues.push((frame(seconds), Cue::Tempo(transport)));
                }
                Message::Channel(bytes) => cues.push((frame(seconds), Cue::Play { port, bytes })),
                Message::PortNumber(_) | Message::PortName(_) | Message::Other => {}
            }
            if message.starts_or_ends_note() {
                last_key_seconds = seconds;
            }
        }
        ensure!(
            last_key_seconds <= LONGEST_SECONDS,
            "it lasts over three hours, more than a WAV file holds"
        );
        // Whatever is still held when the last track ends is let go, so that it rings out.
        let end = frame(seconds.min(LONGEST_SECONDS));
        cues.retain(|&(frame, _)| frame <= end);
        for port in 0..file.ports {
            for status in 0xB0..=0xBF {
                let let_go = |number| Cue::Play { port, bytes: [status, number, 0] };
                cues.extend(LETTING_GO.map(|number| (end, let_go(number))));
            }
        }
        let song = Self { frames: frame(last_key_seconds) + 1, ports: file.ports, cues };
        ensure!(song.channels_on_any_port() != Channels::default(), "it holds no notes");
        Ok(song)
    }

    fn messages(&self, on_port: usize) -> impl Iterator<Item = [u8; 3]> {
        self.cues.iter().filter_map(move |&(_, cue)| match cue {
            Cue::Play { port, bytes } if port == on_port => Some(bytes),
            _ => None,
        })
    }

    /// Those that have notes.
    fn channels_on_any_port(&self) -> Channels {
        (0..self.ports).flat_map(|port| self.channels_with_notes(port).iter()).collect()
    }

    fn channels_with_notes(&self, port: usize) -> Channels {
        let notes = self.messages(port).filter(|&bytes| Message::Channel(bytes).starts_note());
        notes.map(|[status, ..]| status & 15).collect()
    }

    /// Whether channel 1 or 16 is given member channels, by RPN 6.
    fn sets_up_mpe(&self, port: usize) -> bool {
        let mut selected = [[127; 2]; 16];
        self.messages(port).any(|[status, number, value]| {
            let selected = &mut selected[usize::from(status & 15)];
            match (status, number) {
                (0xB0 | 0xBF, 101) => selected[0] = value,
                (0xB0 | 0xBF, 100) => selected[1] = value,
                (0xB0 | 0xBF, 98 | 99) => *selected = [127; 2],
                (0xB0 | 0xBF, 6) => return *selected == [0, 6] && value > 0,
                _ => {}
            }
            false
        })
    }
}

fn tick_seconds(division: [u8; 2], tempo_bpm: f64) -> f64 {
    match (division[0] as i8, f64::from(division[1])) {
        (0.., _) => 60.0 / tempo_bpm / f64::from(u16::from_be_bytes(division)),
        (-29, per_frame) => 1.001 / 30.0 / per_frame,
        (frames, per_frame) => -1.0 / f64::from(frames) / per_frame,
    }
}
