//! The host is told when each note has ended, so that it can free the note's modulators.

use anyhow::Result;
use fastrand::Rng;
use westfold_host::{Event, Note, ProcessStatus, Recording, Score};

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
fn every_note_ends_once_whatever_the_mode_unison_and_the_pedals_do() -> Result<()> {
    const NOTES: u32 = 60;
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let mut plugin = organ(&[("Oversampling", "1x")])?;
        let switches = [plugin.param("Voice Mode")?.clone(), plugin.param("Unison")?.clone()];
        let mut score = Score::new();
        for id in 0..NOTES {
            let (start, note) = (rng.usize(..8000), Note::new(rng.u8(48..72)).with_id(id));
            let note = note.with_velocity(random::pick(&mut rng, &[0.0, 0.5, 1.0]));
            score = score.note(start..start + rng.usize(..4000), note);
        }
        for (switch, pedal) in switches.iter().zip([64, 66]) {
            for _ in 0..4 {
                score.push(rng.usize(..10_000), switch.change(random::value(&mut rng, switch)));
                score.push(rng.usize(..10_000), Event::controller(pedal, rng.u8(..128)));
            }
            score.push(12_000, Event::controller(pedal, 0));
        }
        let output = plugin.play(frames(0.6), &score)?;
        assert!(peak(span(output.left(), 0.55, 0.6)) < SILENT, "seed {seed} leaves a note stuck");
        assert_eq!(ended_ids(&output), Vec::from_iter(0..NOTES), "seed {seed}");
    }
    Ok(())
}

#[test]
fn a_key_that_ends_and_is_struck_again_is_not_reported_as_ended() -> Result<()> {
    // The first note has ended by frame 2000, so the second comes in that block or the next.
    for note in [Note::new(60), Note::new(60).with_id(0)] {
        for again in [3000, 4096, 6000] {
            let mut plugin = organ(&[])?;
            plugin.blocks = vec![4096];
            let score = Score::new().note(0..100, note).note(again..20_000, note);
            let ends = plugin.play(frames(1.0), &score)?.note_ends;
            assert!(matches!(ends[..], [end] if end.frame > 20_000), "{again}: {ends:?}");
        }
    }
    Ok(())
}

/// The host refuses events that are out of order. nice-plug follows ours with the editor's, on the
/// first frame of the block or of a piece cut by automation, so ours must be on that frame too.
#[test]
fn ends_stay_in_order_with_each_other_and_with_the_editors_events() -> Result<()> {
    for cuts in [vec![], Vec::from_iter((0..8000).step_by(101))] {
        let mut plugin = organ(&[])?;
        let fold = plugin.change("Fold Gain", "3")?;
        let mut score = cuts.iter().fold(Score::new(), |score, &frame| score.at(frame, fold));
        for id in 0..30 {
            let start = 173 * usize::from(id);
            score = score.note(start..start + 50, Note::new(40 + id).with_id(id.into()));
        }
        let output = plugin.play(8000, &score)?;
        assert_eq!(ended_ids(&output), Vec::from_iter(0..30));
        for end in output.note_ends {
            assert!(end.frame % 256 == 0 || cuts.contains(&end.frame), "{end:?}");
            assert!(end.frame > 173 * end.id.unwrap() as usize + 50, "{end:?}");
        }
    }
    Ok(())
}

#[test]
fn the_plugin_stays_awake_until_it_has_sent_the_end() -> Result<()> {
    let mut plugin = organ(&[])?;
    plugin.blocks = vec![30_000];
    let first = plugin.play(30_000, &Score::new().note(0..100, Note::new(60).with_id(1)))?;
    assert_eq!(first.status, ProcessStatus::Continue);
    let second = plugin.play(64, &Score::new())?;
    assert_eq!((ended_ids(&second), second.status), (vec![1], ProcessStatus::ContinueIfNotQuiet));
    Ok(())
}
