//! The host is told when each note has ended, so that it can free the note's modulators.

use anyhow::Result;
use fastrand::Rng;
use westfold_host::{Event, Note, Recording, Score};

use crate::support::signal::{peak, span};
use crate::support::{SILENT, frames, organ, random};

fn ended_ids(recording: &Recording) -> Vec<u32> {
    let mut ids: Vec<u32> = recording.note_ends.iter().filter_map(|end| end.id).collect();
    ids.sort_unstable();
    ids
}

#[test]
fn the_end_names_the_note_and_comes_after_its_release() -> Result<()> {
    let mut plugin = organ(&[("Release", "100 ms")])?;
    let note = Note::new(60).on_channel(3).with_id(77);
    let output = plugin.play(frames(1.0), &Score::new().note(0..2000, note))?;
    let [end] = output.note_ends[..] else {
        panic!("{:?}", output.note_ends);
    };
    assert_eq!((end.key, end.channel, end.id), (Some(60), Some(3), Some(77)));
    assert!(end.frame > 2000 + frames(0.05), "{end:?}");
    assert!(peak(&output.left()[end.frame + 256 + plugin.latency()?..]) < 1e-3);
    Ok(())
}

#[test]
fn notes_on_one_key_are_told_apart_by_their_ids() -> Result<()> {
    let (held, released) = (Note::new(60).with_id(1), Note::new(60).with_id(2));
    let score = Score::new().at(0, Event::NoteOn(held)).note(500..1000, released);
    assert_eq!(ended_ids(&organ(&[])?.play(frames(0.3), &score)?), [2]);
    Ok(())
}

#[test]
fn stolen_notes_end_even_when_all_come_at_once() -> Result<()> {
    let notes = (0..100).map(|index| Note::new(20 + index).with_id(index.into()));
    let score = notes.fold(Score::new(), |score, note| score.at(0, Event::NoteOn(note)));
    assert_eq!(ended_ids(&organ(&[])?.play(frames(0.1), &score)?), Vec::from_iter(0..84));
    Ok(())
}

#[test]
fn every_note_ends_once_whatever_the_mode_and_the_pedal_do() -> Result<()> {
    const NOTES: u32 = 60;
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let mut plugin = organ(&[("Oversampling", "1x")])?;
        let mode = plugin.param("Voice Mode")?.clone();
        let mut score = Score::new().at(12_000, Event::controller(64, 0));
        for id in 0..NOTES {
            let (start, note) = (rng.usize(..8000), Note::new(rng.u8(48..72)).with_id(id));
            score = score.note(start..start + rng.usize(..4000), note);
        }
        for _ in 0..4 {
            score.push(rng.usize(..10_000), mode.change(random::value(&mut rng, &mode)));
            score.push(rng.usize(..10_000), Event::controller(64, rng.u8(..128)));
        }
        let output = plugin.play(frames(0.6), &score)?;
        assert!(peak(span(output.left(), 0.55, 0.6)) < SILENT, "seed {seed} leaves a note stuck");
        assert_eq!(ended_ids(&output), Vec::from_iter(0..NOTES), "seed {seed}");
    }
    Ok(())
}
