//! A host may suspend an idle plugin, and loses no sound by doing so.

use anyhow::Result;
use westfold_host::{Event, Note, Plugin, ProcessStatus, Recording, Score};

use crate::support::signal::peak;
use crate::support::{AUDIBLE, KINDS, Kind, RATE_HZ, SILENT, Settings, frames};

/// Shorter than either latency, so that a whole sound can be in flight behind a quiet block.
const BLOCK: usize = 32;

fn may_sleep(block: &Recording) -> bool {
    match block.status {
        ProcessStatus::Sleep => true,
        ProcessStatus::ContinueIfNotQuiet => block.peak() < SILENT,
        ProcessStatus::Continue | ProcessStatus::Tail => false,
    }
}

/// Starts a short sound that rings on, and returns the block that started it.
fn strike(kind: Kind) -> Result<(Plugin, Recording)> {
    let mut plugin = kind.start(&[("DC Offset", "1")])?;
    let block = match kind {
        Kind::Instrument => {
            plugin.set_all(&[("Attack", "0.5 ms"), ("Release", "400 ms")])?;
            plugin.play(BLOCK, &Score::new().note(0..BLOCK - 1, Note::new(57)))?
        }
        Kind::Effect => plugin.process(&[[0.5; BLOCK]], &Score::new())?,
    };
    Ok((plugin, block))
}

#[test]
fn an_idle_plugin_may_sleep() -> Result<()> {
    for kind in KINDS {
        assert!(may_sleep(&kind.start(&[])?.play(frames(1.0), &Score::new())?), "{kind:?}");
    }
    Ok(())
}

#[test]
fn a_plugin_may_sleep_once_its_sound_is_over_and_no_sooner() -> Result<()> {
    for kind in KINDS {
        let (mut plugin, mut block) = strike(kind)?;
        let (mut elapsed, mut loudest) = (0, 0.0f32);
        while !may_sleep(&block) {
            block = plugin.play(BLOCK, &Score::new())?;
            loudest = loudest.max(block.peak());
            elapsed += BLOCK;
            assert!(elapsed < frames(5.0), "{kind:?} never sleeps");
        }
        assert!(loudest > AUDIBLE, "{kind:?} slept before it had sounded");
        let lost = plugin.play(frames(0.5), &Score::new())?.peak();
        assert!(lost < 10.0 * SILENT, "{kind:?} slept with {lost} to come");
    }
    Ok(())
}

/// While a voice is sounding the tail may be endless, which tells the host to keep going.
#[test]
fn the_reported_tail_becomes_finite_and_covers_the_rest_of_the_sound() -> Result<()> {
    for kind in KINDS {
        let (mut plugin, _) = strike(kind)?;
        let mut elapsed = 0;
        let tail = loop {
            if let Some(tail) = plugin.tail()? {
                break tail;
            }
            plugin.play(BLOCK, &Score::new())?;
            elapsed += BLOCK;
            assert!(elapsed < frames(5.0), "{kind:?} keeps an endless tail");
        };
        assert!((plugin.latency()?..frames(5.0)).contains(&tail), "{kind:?} reports {tail}");
        let output = plugin.play(tail + frames(0.5), &Score::new())?;
        let lost = peak(&output.left()[tail..]);
        assert!(lost < 10.0 * SILENT, "{kind:?} has {lost} left after a tail of {tail}");
    }
    Ok(())
}

/// An instance that has rendered one silent block of a bounce.
fn idle_in_a_bounce(kind: Kind, settings: Settings) -> Result<Plugin> {
    let mut plugin = kind.instantiate()?;
    plugin.set_all(settings)?;
    plugin.render_offline()?;
    plugin.activate(RATE_HZ)?;
    plugin.play(BLOCK, &Score::new())?;
    Ok(plugin)
}

#[test]
fn in_a_bounce_an_idle_plugin_reports_a_tail_that_covers_its_last_release() -> Result<()> {
    let cases: [(Kind, Settings); 4] = [
        (Kind::Effect, &[("DC Offset", "1")]),
        (Kind::Instrument, &[("Release", "5 ms"), ("DC Offset", "1")]),
        (Kind::Instrument, &[("Release", "2000 ms")]),
        (Kind::Instrument, &[("Release", "5 ms"), ("Gate", "Low-pass Gate")]),
    ];
    for (kind, settings) in cases {
        let mut plugin = idle_in_a_bounce(kind, settings)?;
        let tail = plugin.tail()?.expect("the tail should be finite");
        assert!((1..frames(3.0)).contains(&tail), "{kind:?} {settings:?} reports {tail}");
        kind.perform(&mut plugin, &Score::new())?;
        let lift = Score::new().at(0, Event::controller(123, 0));
        let output = plugin.play(tail + frames(0.5), &lift)?;
        assert!(output.peak() > AUDIBLE);
        let lost = peak(&output.left()[tail..]);
        assert!(lost < SILENT, "{kind:?} {settings:?} has {lost} left after {tail}");
    }
    Ok(())
}

#[test]
fn a_wheel_left_up_keeps_the_instrument_awake_but_its_tail_finite() -> Result<()> {
    let mut plugin = Kind::Instrument.start(&[])?;
    let block = plugin.play(frames(0.5), &Score::new().at(0, Event::controller(1, 90)))?;
    assert!(!may_sleep(&block));
    assert!(plugin.tail()?.is_some_and(|tail| tail > 0));
    Ok(())
}
