//! Playing from a keyboard: pitch, velocity, pedal, bend and stealing.

use anyhow::Result;
use westfold_host::{Event, Note, Score};

use crate::support::signal::{amplitude, difference, key_hz, peak, pitch, roughness, span};
use crate::support::{AUDIBLE, Kind, SILENT, Settings, UNFOLDED, frames, organ};

const PEDAL_DOWN: Event = Event::controller(64, 127);
const PEDAL_UP: Event = Event::controller(64, 0);
const A3: Note = Note::new(57);
const E4: Note = Note::new(64);

/// Half a second of pure tones, with the events timed in seconds.
fn play(settings: Settings, events: &[(f64, Event)]) -> Result<Vec<f32>> {
    let score =
        events.iter().fold(Score::new(), |score, &(time, event)| score.at(frames(time), event));
    let mut plugin = organ(&[UNFOLDED, settings].concat())?;
    Ok(plugin.play(frames(0.5), &score)?.left().to_vec())
}

fn ending(samples: &[f32]) -> &[f32] {
    span(samples, 0.4, 0.5)
}

fn sounds(samples: &[f32], note: Note) -> bool {
    amplitude(samples, key_hz(note.key)) > AUDIBLE
}

#[test]
fn keys_play_in_tune() -> Result<()> {
    for key in [21, 57, 69, 108] {
        let heard = pitch(span(&play(&[], &[(0.0, Event::NoteOn(Note::new(key)))])?, 0.2, 0.5));
        assert!((heard - f64::from(key)).abs() < 0.001, "key {key} plays {heard}");
    }
    Ok(())
}

#[test]
fn midi_and_clap_notes_sound_the_same() -> Result<()> {
    let midi =
        Score::new().at(10, Event::Midi([0x90, 57, 127])).at(3000, Event::Midi([0x80, 57, 0]));
    let midi = Kind::Instrument.start(&[])?.play(6000, &midi)?;
    let clap =
        Kind::Instrument.start(&[])?.play(6000, &Score::new().note(10..3000, A3.with_id(4)))?;
    assert!(clap.peak() > AUDIBLE);
    assert_eq!(difference(&midi, &clap), 0.0);
    Ok(())
}

#[test]
fn one_note_of_the_default_patch_peaks_near_minus_12_db() -> Result<()> {
    let output =
        Kind::Instrument.start(&[])?.play(frames(0.5), &Score::new().at(0, Event::NoteOn(A3)))?;
    let peak_db = 20.0 * output.peak().log10();
    assert!((peak_db + 12.0).abs() < 3.0, "{peak_db} dBFS");
    Ok(())
}

#[test]
fn velocity_sets_the_level_as_far_as_it_is_asked_to() -> Result<()> {
    let soft_over_hard = |depth| -> Result<f32> {
        let level = |velocity| {
            play(&[("Velocity", depth)], &[(0.0, Event::NoteOn(A3.with_velocity(velocity)))])
        };
        Ok(peak(ending(&level(0.25)?)) / peak(ending(&level(1.0)?)))
    };
    assert!((soft_over_hard("0")? - 1.0).abs() < 0.01);
    assert!(soft_over_hard("100")? < 0.4);
    Ok(())
}

#[test]
fn every_way_of_ending_a_note_ends_it_without_a_click() -> Result<()> {
    for end in [
        Event::NoteOff(A3),
        Event::Choke(A3),
        Event::Midi([0x90, A3.key, 0]),
        Event::controller(120, 0),
        Event::controller(123, 0),
    ] {
        let output = play(&[], &[(0.0, Event::NoteOn(A3)), (0.1012, end)])?;
        assert!(sounds(span(&output, 0.0, 0.1), A3));
        assert!(peak(ending(&output)) < SILENT, "{end:?} leaves it sounding");
        assert!(roughness(span(&output, 0.05, 0.5)) < 0.05 * peak(&output), "{end:?} clicks");
    }
    Ok(())
}

#[test]
fn the_pedal_holds_released_keys_and_spares_those_still_down() -> Result<()> {
    let output = play(
        &[],
        &[
            (0.0, Event::NoteOn(A3)),
            (0.0, Event::NoteOn(E4)),
            (0.02, PEDAL_DOWN),
            (0.04, Event::NoteOff(A3)),
            (0.3, PEDAL_UP),
        ],
    )?;
    assert!(sounds(span(&output, 0.2, 0.3), A3));
    assert!(!sounds(ending(&output), A3));
    assert!(sounds(ending(&output), E4));
    Ok(())
}

#[test]
fn all_notes_off_leaves_the_pedal_down() -> Result<()> {
    let all_off = Event::controller(123, 0);
    let events = [(0.0, Event::NoteOn(A3)), (0.02, PEDAL_DOWN), (0.04, all_off), (0.3, PEDAL_UP)];
    let output = play(&[], &events)?;
    assert!(sounds(span(&output, 0.2, 0.3), A3));
    assert!(peak(ending(&output)) < SILENT);
    Ok(())
}

#[test]
fn a_key_repeated_under_the_pedal_ends_with_it() -> Result<()> {
    let mut events = vec![(0.0, PEDAL_DOWN), (0.2, PEDAL_UP)];
    for time in [0.0, 0.03, 0.06] {
        events.extend([(time, Event::NoteOn(A3)), (time + 0.02, Event::NoteOff(A3))]);
    }
    let output = play(&[], &events)?;
    assert!(sounds(span(&output, 0.1, 0.2), A3));
    assert!(peak(ending(&output)) < SILENT);
    Ok(())
}

#[test]
fn bend_spans_the_bend_range() -> Result<()> {
    for (range, bend, semitones) in
        [("2", 1.0, 2.0), ("2", 0.0, 0.0), ("12", -1.0, -12.0), ("48", 0.25, 12.0)]
    {
        let output = play(
            &[("Bend Range", range)],
            &[(0.0, Event::NoteOn(A3)), (0.05, Event::bend(0, bend))],
        )?;
        let heard = pitch(ending(&output)) - 57.0;
        assert!((heard - semitones).abs() < 0.01, "{bend} of {range} gives {heard}");
        if bend == 0.0 {
            assert!(heard.abs() < 0.001, "a centred wheel detunes by {heard}");
        }
    }
    Ok(())
}

#[test]
fn with_mpe_a_channel_bends_only_its_own_note() -> Result<()> {
    let output = play(
        &[("MPE", "On")],
        &[
            (0.0, Event::NoteOn(A3.on_channel(1))),
            (0.0, Event::NoteOn(E4.on_channel(2))),
            (0.05, Event::bend(1, -1.0)),
        ],
    )?;
    assert!(!sounds(ending(&output), A3));
    assert!(sounds(ending(&output), E4));
    Ok(())
}

#[test]
fn the_seventeenth_note_steals_the_oldest_without_a_click() -> Result<()> {
    let notes: Vec<Note> = (0..17).map(|index| Note::new(43 + 2 * index)).collect();
    let mut events: Vec<_> = (notes.iter().enumerate())
        .map(|(index, &note)| (0.001 * index as f64, Event::NoteOn(note)))
        .collect();
    events[16].0 = 0.1;
    let output = play(&[("Attack", "10 ms")], &events)?;
    let after = span(&output, 0.15, 0.5);
    assert!(!sounds(after, notes[0]));
    assert!(notes[1..].iter().all(|&note| sounds(after, note)));
    assert!(roughness(span(&output, 0.09, 0.15)) < 1.5 * roughness(after));
    Ok(())
}

#[test]
fn one_voice_modes_return_to_the_key_still_held() -> Result<()> {
    for mode in ["Mono", "Legato"] {
        let events =
            [(0.0, Event::NoteOn(A3)), (0.05, Event::NoteOn(E4)), (0.3, Event::NoteOff(E4))];
        let output = play(&[("Voice Mode", mode)], &events)?;
        assert!((pitch(span(&output, 0.2, 0.3)) - 64.0).abs() < 0.01, "{mode}");
        assert!((pitch(ending(&output)) - 57.0).abs() < 0.01, "{mode}");
    }
    Ok(())
}

#[test]
fn a_reset_forgets_notes_and_the_pedal() -> Result<()> {
    let mut plugin = organ(&[])?;
    plugin.play(2000, &Score::new().at(0, PEDAL_DOWN).at(0, Event::NoteOn(A3)))?;
    plugin.reset()?;
    assert_eq!(plugin.play(2000, &Score::new())?.peak(), 0.0);
    let output = plugin.play(frames(0.5), &Score::new().note(0..2000, E4))?;
    assert!(peak(ending(output.left())) < SILENT);
    Ok(())
}
