//! Reads a MIDI file into timed events.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use midly::{Format, MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};
use westfold_host::{Event, Score, Transport};

use crate::TEMPO_BPM;

/// The sustain and sostenuto pedals, and All Notes Off.
const LETTING_GO: [u8; 3] = [64, 66, 123];

enum Cue {
    Play(Event),
    Tempo(Transport),
}

pub struct Song {
    pub frames: usize,
    played: usize,
    cues: VecDeque<(usize, Cue)>,
}

/// Goes by the contents, whatever the file is called.
pub fn is_midi(path: &Path) -> Result<bool> {
    let mut head = Vec::new();
    File::open(path)?.take(12).read_to_end(&mut head)?;
    Ok(head.starts_with(b"MThd") || head.starts_with(b"RIFF") && head.ends_with(b"RMID"))
}

impl Song {
    pub fn open(path: &Path, rate_hz: u32) -> Result<Self> {
        let bytes = fs::read(path)?;
        let file = Smf::parse(&bytes).context("it is a damaged MIDI file")?;
        let mut song = Transport::playing(TEMPO_BPM, 0.0);
        let (mut cues, mut seconds, mut last_tick, mut has_notes) =
            (VecDeque::new(), 0.0, 0, false);
        let frame = |seconds: f64| (seconds * f64::from(rate_hz)).round() as usize;
        for (tick, kind) in in_order(&file) {
            let passed =
                (tick - last_tick) as f64 * tick_seconds(file.header.timing, song.tempo_bpm);
            ensure!(passed.is_finite(), "its ticks have no length");
            song.position_beats += passed * song.tempo_bpm / 60.0;
            (seconds, last_tick) = (seconds + passed, tick);
            match kind {
                TrackEventKind::Meta(MetaMessage::Tempo(beat_us)) => {
                    ensure!(beat_us > 0, "it has a beat of no length");
                    song.tempo_bpm = 60e6 / f64::from(beat_us.as_int());
                    cues.push_back((frame(seconds), Cue::Tempo(song)));
                }
                TrackEventKind::Midi { message, .. } => {
                    has_notes |= matches!(message, MidiMessage::NoteOn { .. });
                    let mut bytes = [0; 3];
                    kind.as_live_event().context("a lost event")?.write_std(&mut bytes[..])?;
                    cues.push_back((frame(seconds), Cue::Play(Event::Midi(bytes))));
                }
                _ => {}
            }
        }
        ensure!(has_notes, "it holds no notes");
        ensure!(seconds <= 3.0 * 3600.0, "it lasts over three hours, more than a WAV file holds");
        // Whatever is still held at the end is let go, so that it rings out.
        let end = frame(seconds);
        for status in 0xB0..=0xBF {
            cues.extend(
                LETTING_GO.map(|number| (end, Cue::Play(Event::Midi([status, number, 0])))),
            );
        }
        Ok(Self { frames: end + 1, played: 0, cues })
    }

    /// The length and the events of the next piece, or `None` at the end.
    pub fn next_piece(&mut self, most_frames: usize) -> Option<(usize, Score)> {
        let (start, mut score) = (self.played, Score::new());
        self.played = self.frames.min(start + most_frames);
        while let Some((frame, cue)) = self.cues.pop_front_if(|(frame, _)| *frame < self.played) {
            score = match cue {
                Cue::Play(event) => score.at(frame - start, event),
                Cue::Tempo(song) => score.song(frame - start, song),
            };
        }
        (start < self.frames).then_some((self.played - start, score))
    }
}

/// Every track's events, with their ticks from the start.
fn in_order<'a>(file: &Smf<'a>) -> Vec<(u64, TrackEventKind<'a>)> {
    let (mut events, mut tick) = (Vec::new(), 0);
    for track in &file.tracks {
        if file.header.format != Format::Sequential {
            tick = 0;
        }
        for event in track {
            tick += u64::from(event.delta.as_int());
            events.push((tick, event.kind));
        }
    }
    events.sort_by_key(|&(tick, _)| tick);
    events
}

fn tick_seconds(timing: Timing, tempo_bpm: f64) -> f64 {
    match timing {
        Timing::Metrical(per_beat) => 60.0 / tempo_bpm / f64::from(per_beat.as_int()),
        Timing::Timecode(fps, per_frame) => 1.0 / f64::from(fps.as_f32()) / f64::from(per_frame),
    }
}
