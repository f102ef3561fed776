//! The instrument follows an MTS-ESP master, played here through a stand-in for `libMTS`.

mod master;

use anyhow::{Context, Result};
use westfold_host::session::{pack, unpack};
use westfold_host::{Event, Note, Plugin, Recording, Score};

use crate::support::signal::{key_at, pitch, span};
use crate::support::{Kind, RATE_HZ, SILENT, UNFOLDED, frames, organ};
use master::{Installed, Master, master_hz, with_library};

const KEY: u8 = 69;
const STANDARD_HZ: f64 = 440.0;

fn with_master(test: impl FnOnce(&Master) -> Result<()>) -> Result<()> {
    with_library(Installed::Whole, || test(&Master::join()?))
}

/// Gives the session a map that puts [`KEY`] at `hz`.
fn load_map(plugin: &mut Plugin, hz: f64) -> Result<()> {
    plugin.load_fields(&[("map", &format!("0\n0\n127\n60\n{KEY}\n{hz:.1}\n0\n"))])
}

/// Presses a key from silence, and leaves it down.
fn press(plugin: &mut Plugin, key: u8) -> Result<Recording> {
    plugin.reset()?;
    plugin.play(frames(0.5), &Score::new().at(0, Event::NoteOn(Note::new(key))))
}

fn hold(plugin: &mut Plugin) -> Result<Recording> {
    plugin.play(frames(0.5), &Score::new())
}

#[track_caller]
fn assert_pitch(recording: Recording, hz: f64) {
    let cents = 100.0 * (pitch(span(recording.left(), 0.2, 0.5)) - key_at(hz));
    assert!(cents.abs() < 0.1, "{cents} cents from {hz} Hz");
}

#[test]
fn a_master_replaces_the_scale_from_the_first_note() -> Result<()> {
    with_master(|_| {
        let mut plugin = organ(UNFOLDED)?;
        load_map(&mut plugin, 400.0)?;
        for key in [30, KEY, 127] {
            let recording = press(&mut plugin, key)?;
            let early = pitch(span(recording.left(), 0.004, 0.05)) - key_at(master_hz(key));
            assert!(early.abs() < 0.05, "key {key} starts {early} semitones off");
            assert_pitch(recording, master_hz(key));
            plugin.activate(RATE_HZ)?;
        }
        Ok(())
    })
}

#[test]
fn a_held_note_follows_a_change_of_tuning() -> Result<()> {
    with_master(|master| {
        let mut plugin = organ(UNFOLDED)?;
        press(&mut plugin, KEY)?;
        for hz in [500.0, 500.5, 123.0] {
            master.tune(KEY, hz);
            assert_pitch(hold(&mut plugin)?, hz);
        }
        Ok(())
    })
}

#[test]
fn a_filtered_key_keeps_its_held_note_and_starts_no_other() -> Result<()> {
    with_master(|master| {
        let mut plugin = organ(UNFOLDED)?;
        press(&mut plugin, KEY)?;
        master.filter(KEY);
        master.tune(KEY, 500.0);
        assert_pitch(hold(&mut plugin)?, 500.0);
        plugin.play(frames(0.5), &Score::new().at(0, Event::NoteOff(Note::new(KEY))))?;
        assert!(hold(&mut plugin)?.peak() < SILENT, "the held note did not end");

        let filtered = press(&mut plugin, KEY)?;
        assert!(filtered.peak() < SILENT);
        assert_eq!(filtered.note_ends.len(), 1, "the host should hear that the note is over");
        assert_pitch(press(&mut plugin, KEY + 1)?, master_hz(KEY + 1));

        plugin.set("MTS-ESP", "Off")?;
        assert_pitch(press(&mut plugin, KEY)?, STANDARD_HZ);
        plugin.set("MTS-ESP", "On")?;
        master.set_present(false);
        assert_pitch(press(&mut plugin, KEY)?, STANDARD_HZ);
        Ok(())
    })
}

#[test]
fn the_latest_scale_is_back_while_the_master_is_away() -> Result<()> {
    with_master(|master| {
        let mut plugin = organ(UNFOLDED)?;
        press(&mut plugin, KEY)?;
        load_map(&mut plugin, 400.0)?;
        assert_pitch(hold(&mut plugin)?, master_hz(KEY));
        master.set_present(false);
        assert_pitch(hold(&mut plugin)?, 400.0);
        master.set_present(true);
        assert_pitch(hold(&mut plugin)?, master_hz(KEY));
        Ok(())
    })
}

#[test]
fn the_scale_is_back_while_the_switch_is_off() -> Result<()> {
    with_master(|_| {
        let mut plugin = organ(UNFOLDED)?;
        load_map(&mut plugin, 400.0)?;
        press(&mut plugin, KEY)?;
        for (switch, hz) in [("Off", 400.0), ("On", master_hz(KEY))] {
            let score = Score::new().at(100, plugin.change("MTS-ESP", switch)?);
            assert_pitch(plugin.play(frames(0.5), &score)?, hz);
        }
        Ok(())
    })
}

#[test]
fn a_session_saved_without_the_switch_ignores_the_master() -> Result<()> {
    with_master(|_| {
        let mut plugin = organ(UNFOLDED)?;
        let current = plugin.save_state()?;
        let mut older = unpack(&current)?;
        older["params"].as_object_mut().context("no parameters")?.remove("mts_esp");
        plugin.load_state(&pack(older.to_string()))?;
        assert_eq!(plugin.text("MTS-ESP")?, "Off");
        assert_pitch(press(&mut plugin, KEY)?, STANDARD_HZ);
        plugin.load_state(&current)?;
        assert_pitch(press(&mut plugin, KEY)?, master_hz(KEY));
        Ok(())
    })
}

#[test]
fn bad_frequencies_do_no_harm() -> Result<()> {
    with_master(|master| {
        let mut plugin = organ(UNFOLDED)?;
        for hz in [f64::NAN, f64::INFINITY, -440.0, 0.0, 1e-320, 1e-300, 1e6, f64::MAX] {
            press(&mut plugin, KEY)?;
            master.tune(KEY, hz);
            assert!(hold(&mut plugin)?.peak() < 4.0, "a held note at {hz} Hz");
            assert_pitch(press(&mut plugin, KEY + 1)?, master_hz(KEY + 1));
            assert!(press(&mut plugin, KEY)?.peak() < 4.0, "a new note at {hz} Hz");

            master.tune(KEY, 500.0);
            plugin.play(frames(0.5), &Score::new().note(0..100, Note::new(KEY)))?;
            let again = Score::new().at(0, Event::NoteOn(Note::new(KEY)));
            assert_pitch(plugin.play(frames(0.5), &again)?, 500.0);
        }
        Ok(())
    })
}

#[test]
fn an_instance_is_one_client_from_its_first_activation_to_its_end() -> Result<()> {
    with_master(|master| {
        let mut first = Kind::Instrument.instantiate()?;
        assert_eq!(master.clients(), 0);
        first.activate(RATE_HZ)?;
        first.activate(RATE_HZ)?;
        let mut second = organ(UNFOLDED)?;
        assert_eq!(master.clients(), 2);
        drop(first);
        assert_pitch(press(&mut second, KEY)?, master_hz(KEY));
        drop(second);
        assert_eq!(master.clients(), 0);
        Ok(())
    })
}

#[test]
fn a_missing_library_changes_nothing() -> Result<()> {
    with_library(Installed::Nothing, || {
        assert_pitch(press(&mut organ(UNFOLDED)?, KEY)?, STANDARD_HZ);
        Ok(())
    })
}

fn check_that_the_master_is_ignored() -> Result<()> {
    let master = Master::join()?;
    let mut plugin = organ(UNFOLDED)?;
    assert_pitch(press(&mut plugin, KEY)?, STANDARD_HZ);
    assert_eq!(master.clients(), 0);
    Ok(())
}

#[test]
fn a_library_that_lacks_a_function_changes_nothing() -> Result<()> {
    with_library(Installed::MissingAFunction, check_that_the_master_is_ignored)
}

#[test]
fn a_library_without_a_table_changes_nothing() -> Result<()> {
    with_library(Installed::WithoutATable, check_that_the_master_is_ignored)
}
