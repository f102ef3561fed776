//! CLAP's own rules: how events address notes, and what the host is told about voices.

use anyhow::Result;
use westfold_host::{Event, Expression, Note, Recording, Score};

use crate::support::signal::{amplitude, difference, key_hz, peak, pitch, span};
use crate::support::{AUDIBLE, Kind, RATE_HZ, SILENT, Settings, UNFOLDED, frames, organ};

const A3: Note = Note::new(57);
const E4: Note = Note::new(64);
const B4: Note = Note::new(71);
const EVERY_NOTE: Note = Note::new(Note::ANY).on_channel(Note::ANY);

/// Half a second of pure tones.
fn play(settings: Settings, score: &Score) -> Result<Recording> {
    organ(&[UNFOLDED, settings].concat())?.play(frames(0.5), score)
}

fn ending(recording: &Recording) -> &[f32] {
    span(recording.left(), 0.4, 0.5)
}

fn sounds(recording: &Recording, note: Note) -> bool {
    amplitude(ending(recording), key_hz(note.key)) > AUDIBLE
}

fn chord(notes: &[Note]) -> Score {
    notes.iter().fold(Score::new(), |score, &note| score.at(0, Event::NoteOn(note)))
}

#[test]
fn notes_that_all_have_the_id_0_are_told_apart_by_their_keys() -> Result<()> {
    let [low, middle, high] = [A3, E4, B4].map(|note| note.with_id(0));
    for end in [Event::NoteOff(middle), Event::Choke(middle)] {
        let tuning = Event::Expression(high, Expression::Tuning, 3.0);
        let output = play(&[], &chord(&[low, middle, high]).at(3000, end).at(3000, tuning))?;
        let heard = [low, middle, high, Note::new(high.key + 3)].map(|note| sounds(&output, note));
        assert_eq!(heard, [true, false, false, true], "{end:?}");
        let ends = Vec::from_iter(output.note_ends.iter().map(|end| (end.id, end.key)));
        assert_eq!(ends, [(Some(0), Some(64))]);
    }
    Ok(())
}

#[test]
fn an_event_meets_the_notes_that_match_every_field_it_gives() -> Result<()> {
    let notes = [A3.with_id(1), E4.with_id(2), B4.with_id(3).on_channel(5)];
    for (address, left) in [
        (EVERY_NOTE, [false, false, false]),
        (EVERY_NOTE.with_id(2), [true, false, true]),
        (EVERY_NOTE.on_channel(0), [false, false, true]),
        (B4.on_channel(Note::ANY), [true, true, false]),
        (A3, [false, true, true]),
        (A3.with_id(2), [true, true, true]),
        (B4.with_id(3), [true, true, true]),
    ] {
        for event in [
            Event::NoteOff(address),
            Event::Choke(address),
            Event::Expression(address, Expression::Volume, 0.0),
        ] {
            let output = play(&[], &chord(&notes).at(3000, event))?;
            assert_eq!(notes.map(|note| sounds(&output, note)), left, "{event:?}");
        }
    }
    Ok(())
}

#[test]
fn a_clap_note_of_velocity_0_sounds_and_gets_its_end() -> Result<()> {
    let score = Score::new().note(0..frames(0.3), A3.with_id(9).with_velocity(0.0));
    let output = play(&[("Velocity", "0")], &score)?;
    assert!(peak(span(output.left(), 0.2, 0.3)) > AUDIBLE);
    assert!(peak(ending(&output)) < SILENT);
    for output in [output, play(&[("Velocity", "100")], &score)?] {
        assert_eq!(Vec::from_iter(output.note_ends.iter().map(|end| end.id)), [Some(9)]);
    }
    Ok(())
}

#[test]
fn one_voice_modes_return_to_a_note_with_its_expressions() -> Result<()> {
    let (held, passing) = (A3.with_id(1), E4.with_id(2));
    for mode in ["Mono", "Legato"] {
        let plain = peak(ending(&play(&[("Voice Mode", mode)], &chord(&[held]))?));
        let score = chord(&[held])
            .at(1000, Event::Expression(held, Expression::Tuning, 2.0))
            .note(3000..9000, passing)
            .at(4000, Event::Expression(passing, Expression::Tuning, -1.0))
            // The held note is not heard just now, but must still take this in.
            .at(5000, Event::Expression(held, Expression::Volume, 0.5));
        let output = play(&[("Voice Mode", mode)], &score)?;
        assert!((pitch(ending(&output)) - 59.0).abs() < 0.01, "{mode}");
        assert!((peak(ending(&output)) / plain - 0.5).abs() < 0.01, "{mode}");
    }
    Ok(())
}

/// Blocks of 1000 start on the events' sample, and those of 256 are cut there by the automation.
#[test]
fn events_on_a_notes_first_sample_count_in_any_order_and_any_block() -> Result<()> {
    let note = A3.with_id(1);
    for mode in ["Poly", "Mono", "Legato"] {
        let mut plugin = organ(&[])?;
        let events = [
            plugin.change("Voice Mode", mode)?,
            plugin.change("Attack", "40 ms")?,
            plugin.change("Unison", "2")?,
            Event::NoteOn(note),
            Event::Expression(note, Expression::Tuning, 7.0),
            Event::Modulation { id: plugin.param("Fold Gain")?.id, note: Some(note), amount: 0.2 },
        ];
        let render = |order: &[usize], block| {
            let mut plugin = organ(&[])?;
            plugin.blocks = vec![block];
            let score = order.iter().fold(Score::new(), |score, &n| score.at(1000, events[n]));
            plugin.play(6000, &score)
        };
        let expected = render(&[0, 1, 2, 3, 4, 5], 1000)?;
        assert!(difference(&expected, &render(&[0, 1, 2, 3], 1000)?) > AUDIBLE);
        for order in [[4, 5, 3, 0, 1, 2], [5, 4, 2, 1, 0, 3], [3, 0, 4, 1, 5, 2]] {
            for block in [256, 1000] {
                let error = difference(&expected, &render(&order, block)?);
                assert!(error < SILENT, "{mode}: {order:?} in blocks of {block} is off by {error}");
            }
        }
    }
    Ok(())
}

#[test]
fn voice_info_follows_voice_mode_and_unison() -> Result<()> {
    let mut plugin = Kind::Instrument.start(&[("Voice Mode", "Mono")])?;
    assert_eq!(plugin.voice_info()?.voice_count, 1);
    plugin.voice_info_changed();
    let mut before = 1;
    for (name, text, count) in [
        ("Voice Mode", "Poly", 16),
        ("Unison", "2", 16),
        ("Unison", "3", 10),
        ("Unison", "7", 4),
        ("Voice Mode", "Legato", 1),
    ] {
        let score = Score::new().at(100, plugin.change(name, text)?);
        plugin.play(256, &score)?;
        let info = plugin.voice_info()?;
        assert_eq!((info.voice_count, info.voice_capacity), (count, 16), "{name} {text}");
        assert_eq!(plugin.voice_info_changed(), count != before, "{name} {text}");
        before = count;
    }
    plugin.deactivate();
    plugin.set("Voice Mode", "Poly")?;
    plugin.activate(RATE_HZ)?;
    assert_eq!(plugin.voice_info()?.voice_count, 4);
    Ok(())
}

#[test]
fn no_event_of_a_crowded_sample_is_lost() -> Result<()> {
    let mut score = chord(&[A3]).at(100, Event::NoteOff(A3));
    for _ in 0..6000 {
        score.push(100, Event::bend(0, 0.0));
    }
    let output = play(&[], &score.at(100, Event::NoteOn(E4)))?;
    assert_eq!([A3, E4].map(|note| sounds(&output, note)), [false, true]);
    Ok(())
}
