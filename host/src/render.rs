//! Cuts a render into blocks and calls the plugin.

use std::ops::Range;

use anyhow::{Result, ensure};
use clack_host::events::event_types::NoteEndEvent;
use clack_host::prelude::*;

use crate::buffers::Buffers;
use crate::rules::as_audio_thread;
use crate::{MAX_BLOCK, NoteEnd, Plugin, Recording, Score};

/// The plugin runs under an allocation check, so the list that it writes to must not grow.
pub(crate) const REPLY_CAPACITY: usize = 4096;

impl Plugin {
    /// Renders `frames` with no input, or a silent one.
    pub fn play(&mut self, frames: usize, score: &Score) -> Result<Recording> {
        self.process(&[vec![0.0; frames]], score)
    }

    /// Renders `input`, carrying on from the last render. One channel feeds every channel of the
    /// main input, and any other input is silent. Events after the end are not sent.
    pub fn process(&mut self, input: &[impl AsRef<[f32]>], score: &Score) -> Result<Recording> {
        let buffers = Buffers::new(input, &self.ports()?, self.in_place)?;
        self.render(buffers, score)
    }

    /// Likewise, with `sidechain` on the second input. That port gets just the channels given,
    /// which may be fewer than the plugin declares, or none.
    pub fn process_with_sidechain(
        &mut self,
        input: &[impl AsRef<[f32]>],
        sidechain: &[&[f32]],
        score: &Score,
    ) -> Result<Recording> {
        let mut buffers = Buffers::new(input, &self.ports()?, self.in_place)?;
        buffers.connect_sidechain(sidechain)?;
        self.render(buffers, score)
    }

    fn render(&mut self, mut buffers: Buffers, score: &Score) -> Result<Recording> {
        let frames = buffers.frames();
        let longest = self.blocks.iter().max().copied().unwrap_or(0);
        ensure!((1..=MAX_BLOCK).contains(&longest), "unusable block sizes {:?}", self.blocks);

        let rate_hz = self.active()?.rate_hz;
        let mut events = EventBuffer::new();
        let mut replies = EventBuffer::with_capacity(REPLY_CAPACITY);
        let mut note_ends = Vec::new();
        let mut status = ProcessStatus::Continue;
        let first_song = self.transport.map(|song| (0, song));
        let song_at = |frame: usize| {
            let latest = score.songs.iter().rfind(|&&(start, _)| start <= frame).copied();
            latest.or(first_song).map(|(start, song)| song.after((frame - start) as f64 / rate_hz))
        };

        for block in cut(frames, self.blocks.clone()) {
            replies.clear();
            list_events(score, block.clone(), &mut events);
            let transport =
                song_at(block.start).map(|song| song.to_event(0, score.loop_beats.clone()));
            let processor = &mut self.active()?.processor;
            status = buffers.lend(block.clone(), |inputs, outputs| {
                let (events, mut replies) = (events.as_input(), replies.as_output());
                as_audio_thread(|| {
                    processor.process(
                        inputs,
                        outputs,
                        &events,
                        &mut replies,
                        None,
                        transport.as_ref(),
                    )
                })
            })?;
            let times = || replies.iter().map(|reply| reply.header().time() as usize);
            ensure!(times().is_sorted(), "the plugin's events are out of order");
            ensure!(times().all(|time| time < block.len()), "an event lies after its block");
            note_ends.extend(replies.iter().filter_map(|reply| note_end(reply, block.start)));
            self.note_edits(&replies);
            self.run_callbacks();
        }
        self.transport = song_at(frames);
        Ok(Recording { channels: buffers.into_main_output(), note_ends, status })
    }
}

fn cut(frames: usize, sizes: Vec<usize>) -> impl Iterator<Item = Range<usize>> {
    sizes.into_iter().cycle().scan(0, move |end, size| {
        let start = *end;
        *end = frames.min(start + size);
        (start < frames).then_some(start..*end)
    })
}

fn list_events(score: &Score, block: Range<usize>, events: &mut EventBuffer) {
    let time = |frame: usize| (frame - block.start) as u32;
    let list = |frames, events: &mut EventBuffer| {
        score.during(frames).iter().for_each(|&(frame, event)| event.push_to(events, time(frame)));
    };
    events.clear();
    let mut listed = block.start;
    for &(frame, song) in &score.songs {
        if block.start < frame && frame < block.end {
            list(listed..frame, events);
            events.push(&song.to_event(time(frame), score.loop_beats.clone()));
            listed = frame;
        }
    }
    list(listed..block.end, events);
}

fn note_end(reply: &UnknownEvent, block_start: usize) -> Option<NoteEnd> {
    let event: &NoteEndEvent = reply.as_event()?;
    Some(NoteEnd {
        frame: block_start + event.header().time() as usize,
        key: event.key().into_specific(),
        channel: event.channel().into_specific(),
        id: event.note_id().into_specific(),
    })
}
