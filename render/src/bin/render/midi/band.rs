//! Plays a song with an instrument for each channel of each port, so that none hears another's
//! wheels and pedals.

use anyhow::{Result, ensure};
use westfold_host::{Bounce, Event, Score};

use super::{Channels, Cue, Song};
use crate::patch::Patch;

/// General MIDI's channel 10.
const DRUMS: u8 = 9;
/// −140 dBFS, about the last bit of a 24-bit file.
const SILENCE: f32 = 1e-7;

/// What one instrument hears.
struct Part {
    port: usize,
    channels: Channels,
}

pub struct Band<'a> {
    players: Vec<(Part, Bounce)>,
    /// Those still to come.
    cues: &'a [(usize, Cue)],
    frame: usize,
}

impl<'a> Band<'a> {
    pub fn new(
        song: &'a Song,
        chosen: Option<Channels>,
        patch: &Patch,
        rate_hz: u32,
    ) -> Result<Self> {
        let heard = chosen.unwrap_or(Channels::ALL);
        let (mut parts, mut has_drums) = (Vec::new(), false);
        for port in 0..song.ports {
            let used = song.channels_with_notes(port).iter();
            let playing = Vec::from_iter(used.filter(|&channel| heard.contains(channel)));
            if playing.is_empty() {
                continue;
            }
            // Under MPE the channels of a port are the fingers of one player.
            if patch.settings.mpe || song.sets_up_mpe(port) {
                parts.push(Part { port, channels: heard });
            } else {
                has_drums |= playing.contains(&DRUMS);
                let alone = |channel| Part { port, channels: Channels::from_iter([channel]) };
                parts.extend(playing.into_iter().map(alone));
            }
        }

        let used = song.channels_on_any_port();
        let names = Vec::from_iter(used.iter().map(|channel| (channel + 1).to_string())).join(",");
        ensure!(!parts.is_empty(), "--channels leaves no notes; the song has them on {names}");
        if has_drums && chosen.is_none() && used.iter().count() > 1 {
            eprintln!(
                "hint: channel 10 usually holds drums, which play as pitched notes; to leave it out, add \
                 --channels 1-9,11-16"
            );
        }
        let players = parts.into_iter().map(|part| Ok((part, patch.start(2, rate_hz)?)));
        Ok(Self { players: players.collect::<Result<_>>()?, cues: &song.cues, frame: 0 })
    }

    /// The next `frames`, less any latency that is still to be dropped.
    pub fn play(&mut self, frames: usize) -> Result<Vec<Vec<f32>>> {
        let (start, end) = (self.frame, self.frame + frames);
        let (due, later) = self.cues.split_at(self.cues.partition_point(|&(frame, _)| frame < end));
        (self.cues, self.frame) = (later, end);
        let mut mix = Vec::new();
        for (part, bounce) in &mut self.players {
            let score = due.iter().fold(Score::new(), |score, &(frame, cue)| match cue {
                Cue::Tempo(song) => score.song(frame - start, song),
                Cue::Play { port, bytes }
                    if port == part.port && part.channels.contains(bytes[0] & 15) =>
                {
                    score.at(frame - start, Event::Midi(bytes))
                }
                Cue::Play { .. } => score,
            });
            let sound = bounce.process(&[vec![0.0; frames]], &score)?;
            mix.resize(sound.len(), vec![0.0; sound[0].len()]);
            mix.iter_mut()
                .flatten()
                .zip(sound.iter().flatten())
                .for_each(|(sum, sample)| *sum += sample);
        }
        Ok(mix)
    }

    /// Plays in pieces of `frames` until every note has ended, as it must: whatever is held is let go
    /// when the last track ends. A held note can die away long before that, so silence is written
    /// only if sound follows it.
    pub fn ring_out(
        &mut self,
        frames: usize,
        mut write: impl FnMut(&[Vec<f32>]) -> Result<()>,
    ) -> Result<()> {
        let mut silent_frames = 0;
        while self.is_sounding()? {
            let sound = self.play(frames)?;
            if sound.iter().flatten().all(|sample| sample.abs() < SILENCE) {
                silent_frames += sound[0].len();
                continue;
            }
            while silent_frames > 0 {
                let piece = silent_frames.min(frames);
                write(&vec![vec![0.0; piece]; sound.len()])?;
                silent_frames -= piece;
            }
            write(&sound)?;
        }
        Ok(())
    }

    fn is_sounding(&mut self) -> Result<bool> {
        self.players.iter_mut().try_fold(false, |any, (_, bounce)| Ok(any | bounce.is_endless()?))
    }
}
