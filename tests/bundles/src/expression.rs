//! Polyphonic modulation and note expressions move their own voice, and no other.

use anyhow::Result;
use westfold_host::{Event, Expression, Note, Plugin, Recording, Score};

use crate::support::signal::{amplitude, difference, error, key_hz, peak, pitch, span};
use crate::support::{AUDIBLE, Settings, UNFOLDED, frames, organ};

/// A tritone apart, so that their first harmonics can be measured apart.
const TOUCHED: Note = Note::new(57).with_id(1);
const OTHER: Note = Note::new(63).with_id(2);
const FOLDED: Settings = &[("Fold Gain", "2")];
/// Amplitudes this close, 54 dB below a note's, count as the same.
const SAME: f32 = 5e-4;

/// Holds both notes, and sends `events` once they are sounding.
fn duet(mut plugin: Plugin, events: &[Event]) -> Result<Recording> {
    let score = Score::new().at(0, Event::NoteOn(OTHER)).at(0, Event::NoteOn(TOUCHED));
    let score = events.iter().fold(score, |score, &event| score.at(1001, event));
    plugin.play(frames(0.6), &score)
}

fn settled(channel: &[f32]) -> &[f32] {
    span(channel, 0.35, 0.6)
}

/// The first four harmonics of the left channel, then of the right.
fn harmonics(recording: &Recording, note: Note) -> Vec<f32> {
    let levels =
        |channel| [1.0, 2.0, 3.0, 4.0].map(|n| amplitude(settled(channel), n * key_hz(note.key)));
    [levels(recording.left()), levels(recording.right())].concat()
}

/// Returns the duet without the event and with it.
fn assert_moves_only_its_voice(settings: Settings, event: Event) -> Result<[Recording; 2]> {
    let (plain, moved) = (duet(organ(settings)?, &[])?, duet(organ(settings)?, &[event])?);
    let change = |note| error(&harmonics(&plain, note), &harmonics(&moved, note));
    assert!(change(TOUCHED) > AUDIBLE, "{event:?} did nothing");
    assert!(change(OTHER) < SAME, "{event:?} moved another voice by {}", change(OTHER));
    Ok([plain, moved])
}

#[test]
fn modulating_a_note_is_like_setting_the_parameter_for_it_alone() -> Result<()> {
    for (name, text) in [("Fold Gain", "5"), ("DC Offset", "0.8"), ("Load", "30")] {
        let mut plugin = organ(FOLDED)?;
        let amount = plugin.text_to_value(name, text)? - plugin.value(name)?;
        let event = Event::Modulation { id: plugin.param(name)?.id, note: Some(TOUCHED), amount };
        let [_, modulated] = assert_moves_only_its_voice(FOLDED, event)?;
        let set = duet(organ(&[FOLDED, &[(name, text)]].concat())?, &[])?;
        let error = error(&harmonics(&modulated, TOUCHED), &harmonics(&set, TOUCHED));
        assert!(error < SAME, "{name} is off by {error}");
    }
    Ok(())
}

#[test]
fn a_modulated_note_still_follows_automation() -> Result<()> {
    let mut plugin = organ(FOLDED)?;
    let amount = plugin.text_to_value("Fold Gain", "3")? - plugin.value("Fold Gain")?;
    let modulation =
        Event::Modulation { id: plugin.param("Fold Gain")?.id, note: Some(TOUCHED), amount };
    let automation = plugin.change("Fold Gain", "4")?;
    let automated = duet(plugin, &[modulation, automation])?;
    let set = duet(organ(&[("Fold Gain", "4")])?, &[modulation])?;
    for note in [TOUCHED, OTHER] {
        assert!(error(&harmonics(&automated, note), &harmonics(&set, note)) < SAME);
    }
    Ok(())
}

#[test]
fn a_notes_own_modulation_replaces_the_global_amount() -> Result<()> {
    for (name, own, global) in
        [("Fold Gain", "3", "6"), ("DC Offset", "0.8", "-1.5"), ("Load", "30", "3")]
    {
        let mut plugin = organ(FOLDED)?;
        let mut modulation = |note, text| -> Result<Event> {
            let amount = plugin.text_to_value(name, text)? - plugin.value(name)?;
            Ok(Event::Modulation { id: plugin.param(name)?.id, note, amount })
        };
        let events = [modulation(None, global)?, modulation(Some(TOUCHED), own)?];
        for events in [events, [events[1], events[0]]] {
            let modulated = duet(organ(FOLDED)?, &events)?;
            for (note, text) in [(TOUCHED, own), (OTHER, global)] {
                let set = duet(organ(&[FOLDED, &[(name, text)]].concat())?, &[])?;
                let error = error(&harmonics(&modulated, note), &harmonics(&set, note));
                assert!(error < SAME, "{name} {text} is off by {error}");
            }
        }
    }
    Ok(())
}

#[test]
fn a_note_from_silence_starts_with_the_global_amount_even_after_a_reset() -> Result<()> {
    let mut modulated = organ(&[("Fold Gain", "3")])?;
    let event = Event::Modulation { id: modulated.param("Fold Gain")?.id, note: None, amount: 0.2 };
    let note = Score::new().at(0, Event::NoteOn(OTHER));
    let set = organ(&[("Fold Gain", "6")])?.play(4000, &note)?;
    assert!(difference(&set, &modulated.play(4000, &note.clone().at(0, event))?) < SAME);
    modulated.reset()?;
    assert!(difference(&set, &modulated.play(4000, &note)?) < SAME);
    Ok(())
}

#[test]
fn automation_counts_while_global_modulation_holds_the_knob_at_its_end() -> Result<()> {
    let mut plugin = organ(FOLDED)?;
    let id = plugin.param("Fold Gain")?.id;
    let events = [
        Event::Modulation { id, note: None, amount: -0.5 },
        Event::Modulation { id, note: Some(TOUCHED), amount: 0.0 },
        plugin.change("Fold Gain", "4")?,
    ];
    let pinned = duet(organ(FOLDED)?, &events)?;
    let release = Event::Modulation { id, note: None, amount: 0.0 };
    let freed = duet(plugin, &[&events[..], &[release]].concat())?;
    for (take, note, text) in [(&pinned, TOUCHED, "4"), (&pinned, OTHER, "0"), (&freed, OTHER, "4")]
    {
        let set = duet(organ(&[("Fold Gain", text)])?, &[])?;
        let error = error(&harmonics(take, note), &harmonics(&set, note));
        assert!(error < SAME, "{note:?} at {text} is off by {error}");
    }
    Ok(())
}

#[test]
fn a_knob_that_modulation_holds_at_its_end_moves_in_silence() -> Result<()> {
    for (name, text) in [("Fold Gain", "9"), ("DC Offset", "2"), ("Load", "15")] {
        let mut plugin = organ(FOLDED)?;
        let pin = Event::Modulation { id: plugin.param(name)?.id, note: None, amount: -0.9 };
        let score = Score::new().at(0, pin).at(0, Event::NoteOn(OTHER));
        let still = organ(FOLDED)?.play(frames(0.3), &score)?;
        let score = score.at(5000, plugin.change(name, text)?);
        let error = difference(&still, &plugin.play(frames(0.3), &score)?);
        assert!(error < SAME, "{name} is heard by {error}");
    }
    Ok(())
}

#[test]
fn modulation_needs_only_the_notes_id() -> Result<()> {
    let note = Some(Note { key: Note::ANY, channel: Note::ANY, ..TOUCHED });
    let id = organ(FOLDED)?.param("Fold Gain")?.id;
    assert_moves_only_its_voice(FOLDED, Event::Modulation { id, note, amount: 0.2 })?;
    Ok(())
}

#[test]
fn tuning_is_in_semitones() -> Result<()> {
    assert_moves_only_its_voice(UNFOLDED, Event::Expression(TOUCHED, Expression::Tuning, 12.0))?;
    let events = [Event::Expression(TOUCHED, Expression::Tuning, -3.25), Event::NoteOff(OTHER)];
    let heard = pitch(settled(duet(organ(UNFOLDED)?, &events)?.left()));
    assert!((heard - 53.75).abs() < 0.001, "{heard}");
    Ok(())
}

#[test]
fn volume_is_a_gain() -> Result<()> {
    let event = Event::Expression(TOUCHED, Expression::Volume, 0.5);
    let [plain, halved] =
        assert_moves_only_its_voice(FOLDED, event)?.map(|take| peak(&harmonics(&take, TOUCHED)));
    assert!((halved / plain - 0.5).abs() < 0.005, "{halved} of {plain}");
    Ok(())
}

#[test]
fn pan_reaches_either_side() -> Result<()> {
    for (pan, empty_side) in [(0.0, 1), (1.0, 0)] {
        let [_, panned] = assert_moves_only_its_voice(
            UNFOLDED,
            Event::Expression(TOUCHED, Expression::Pan, pan),
        )?;
        let level = |side: usize| amplitude(settled(&panned.channels[side]), key_hz(TOUCHED.key));
        assert!(level(empty_side) < SAME && level(1 - empty_side) > AUDIBLE, "pan {pan}");
    }
    Ok(())
}

#[test]
fn pressure_and_brightness_drive_their_sources() -> Result<()> {
    for (source, event) in [
        ("Pressure", Event::Expression(TOUCHED, Expression::Pressure, 1.0)),
        ("Pressure", Event::Midi([0xA0, TOUCHED.key, 127])),
        ("Slide", Event::Expression(TOUCHED, Expression::Brightness, 1.0)),
        // nice-plug's VST3 wrapper swaps Brightness and Expression, so both must work.
        ("Slide", Event::Expression(TOUCHED, Expression::Expression, 1.0)),
    ] {
        let route =
            [("Mod 1 Source", source), ("Mod 1 Target", "Fold Gain"), ("Mod 1 Amount", "25")];
        assert_moves_only_its_voice(&[FOLDED, &route].concat(), event)?;
    }
    Ok(())
}

#[test]
fn the_next_note_inherits_nothing() -> Result<()> {
    let mut plugin = organ(FOLDED)?;
    let id = plugin.param("Fold Gain")?.id;
    let score = Score::new()
        .note(0..2000, OTHER)
        .note(0..2000, TOUCHED)
        .at(500, Event::Modulation { id, note: Some(TOUCHED), amount: 0.3 })
        .at(500, Event::Expression(TOUCHED, Expression::Tuning, 12.0))
        .at(500, Event::Expression(OTHER, Expression::Volume, 0.2))
        .at(500, Event::Expression(OTHER, Expression::Pan, 0.0));
    plugin.play(frames(0.2), &score)?;
    let (used, fresh) = (duet(plugin, &[])?, duet(organ(FOLDED)?, &[])?);
    for note in [TOUCHED, OTHER] {
        assert!(error(&harmonics(&used, note), &harmonics(&fresh, note)) < SAME);
    }
    Ok(())
}
