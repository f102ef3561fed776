//! NaN, infinite and huge numbers never reach the output or stick in the state.

use anyhow::Result;
use westfold_host::{Event, Expression, Note, Score};

use crate::support::signal::{error, peak, sine, span};
use crate::support::{AUDIBLE, BARE, ENGINES, Kind, SILENT, Settings, frames, organ};

pub const BAD: [f32; 6] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, f32::MIN, 1e-42];

fn assert_recovers(settings: Settings, ceiling: f32) -> Result<()> {
    let good = sine(220.0, 0.5, frames(1.5));
    let mut bad = good.clone();
    bad[1000..1006].copy_from_slice(&BAD);
    bad[2000..2600].fill(f32::NAN);
    let expected = Kind::Effect.start(settings)?.process(&[&good], &Score::new())?;
    let output = Kind::Effect.start(settings)?.process(&[&bad, &good], &Score::new())?;
    assert!(output.peak() < ceiling, "{settings:?} peaks at {}", output.peak());
    for channel in &output.channels {
        let error = error(span(channel, 1.4, 1.5), span(expected.left(), 1.4, 1.5));
        assert!(error < 1e-3, "{settings:?} is still off by {error}");
    }
    Ok(())
}

#[test]
fn every_engine_recovers_in_every_mode() -> Result<()> {
    for engine in ENGINES {
        for mode in ["Off", "Classic", "Precise"] {
            assert_recovers(
                &[("Engine", engine), ("Antialiasing", mode), ("Oversampling", "2x")],
                4.0,
            )?;
        }
    }
    Ok(())
}

#[test]
fn the_dry_path_the_bypass_and_the_follower_recover() -> Result<()> {
    assert_recovers(&[("Mix", "50"), ("Tone Filter", "On")], 4.0)?;
    assert_recovers(&[("Bypass", "On")], 4.0)?;
    assert_recovers(
        &[("Mod 1 Source", "Follower"), ("Mod 1 Target", "Fold Gain"), ("Mod 1 Amount", "30")],
        4.0,
    )
}

#[test]
fn the_bare_circuit_stays_near_its_rails() -> Result<()> {
    assert_recovers(BARE, 20.0)
}

#[test]
fn bad_numbers_in_events_do_not_spoil_the_instrument() -> Result<()> {
    let routed = [
        ("Mod 1 Source", "Pressure"),
        ("Mod 1 Amount", "30"),
        ("Mod 2 Source", "Slide"),
        ("Mod 2 Amount", "30"),
    ];
    let kinds = [
        Expression::Tuning,
        Expression::Volume,
        Expression::Pan,
        Expression::Pressure,
        Expression::Brightness,
    ];
    let note = Note::new(57).with_id(1);
    for bad in BAD.map(f64::from) {
        let mut events = Vec::from(kinds.map(|kind| Event::Expression(note, kind, bad)));
        events.push(Event::NoteOn(note.with_velocity(bad)));
        for name in ["Fold Gain", "DC Offset", "Load"] {
            let id = Kind::Instrument.instantiate()?.param(name)?.id;
            events.push(Event::Modulation { id, note: Some(note), amount: bad });
        }
        for event in events {
            let mut plugin = organ(&routed)?;
            let spoiled =
                plugin.play(frames(0.3), &Score::new().note(0..2000, note).at(500, event))?;
            assert!(spoiled.peak() < 8.0, "{event:?} peaks at {}", spoiled.peak());
            assert!(peak(span(spoiled.left(), 0.28, 0.3)) < SILENT, "{event:?} rings on");
            let next = plugin.play(2000, &Score::new().note(0..2000, note))?.peak();
            assert!((AUDIBLE..2.0).contains(&next), "after {event:?} a note peaks at {next}");
        }
    }
    Ok(())
}
