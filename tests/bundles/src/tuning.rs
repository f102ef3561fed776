//! A session's scale and map set the pitch of each key.

use anyhow::Result;
use westfold_host::{Note, Plugin, Score};

use crate::frozen::frozen;
use crate::support::signal::{key_at, pitch, span};
use crate::support::{Kind, RATE_HZ, SILENT, UNFOLDED, frames, organ};

const JUST: &str = "! just.scl\nA just pentatonic\n5\n9/8\n5/4\n701.955\n5/3\n2\n";
const TRITAVE: &str = "\n3\n7/5\n9/5\n3/1\n";
/// The black keys, from F sharp, with A sharp at 450 Hz.
const BLACK_KEYS: &str = "12\n30\n100\n66\n70\n450.0\n5\n0\nx\n1\nx\n2\nx\nx\n3\nx\n4\n";
const MIDDLE_C_HZ: f64 = 261.626;

/// A key is at `hz` within 0.1 cent, and has no slide at its start.
fn check(plugin: &mut Plugin, key: u8, hz: f64) -> Result<()> {
    let recording = plugin.play(frames(0.7), &Score::new().note(0..frames(0.6), Note::new(key)))?;
    let cents = |from, to| 100.0 * (pitch(span(recording.left(), from, to)) - key_at(hz));
    let (held, early) = (cents(0.1, 0.6), cents(0.004, 0.05));
    println!("key {key}: {held:.4} cents off, and {early:.2} at its start");
    assert!(held.abs() < 0.1 && early.abs() < 5.0, "key {key}: {held} and {early} cents off");
    Ok(())
}

#[test]
fn a_saved_session_is_in_tune_from_its_first_note_and_unmapped_keys_are_silent() -> Result<()> {
    let (mut saved, mut plugin) = (organ(UNFOLDED)?, organ(&[])?);
    saved.load_fields(&[
        ("scale_name", "just.scl"),
        ("scale", JUST),
        ("map_name", "b.kbm"),
        ("map", BLACK_KEYS),
    ])?;
    let saved = saved.save_state()?;
    let released = |format| frozen(format, Kind::Instrument, "tuned.session", &saved);
    for state in [released(2)?, released(3)?, released(4)?, saved] {
        plugin = organ(&[])?;
        plugin.deactivate();
        plugin.load_state(&state)?;
        plugin.activate(RATE_HZ)?;
        check(&mut plugin, 70, 450.0)?;
        plugin.activate(RATE_HZ)?;
        for (key, hz) in [(66, 360.0), (70, 450.0), (73, 540.0), (51, 150.0), (92, 1620.0)] {
            check(&mut plugin, key, hz)?;
        }
        plugin.reset()?;
        check(&mut plugin, 68, 405.0)?;
    }
    plugin.reset()?;
    for key in [67, 77, 27, 102] {
        let score = Score::new().note(0..2000, Note::new(key));
        assert!(plugin.play(frames(0.1), &score)?.peak() < SILENT, "key {key}");
    }
    Ok(())
}

#[test]
fn each_session_loaded_while_playing_brings_its_own_tuning() -> Result<()> {
    let mut plugin = organ(UNFOLDED)?;
    check(&mut plugin, 69, 440.0)?;
    let too_long = format!("{JUST}{}", "!".repeat(1_000_000));
    for (fields, key, hz) in [
        (&[("scale", JUST)][..], 60, MIDDLE_C_HZ),
        (&[("scale", JUST)], 67, 2.5 * MIDDLE_C_HZ),
        (&[], 69, 440.0),
        (&[("scale", TRITAVE)], 58, 7.0 / 15.0 * MIDDLE_C_HZ),
        (&[("scale", &JUST[..40]), ("map", "\u{0}")], 69, 440.0),
        (&[("scale", TRITAVE)], 64, 4.2 * MIDDLE_C_HZ),
        (&[("scale", too_long.as_str())], 69, 440.0),
    ] {
        plugin.load_fields(fields)?;
        check(&mut plugin, key, hz)?;
    }
    Ok(())
}

#[test]
fn a_scale_that_leaves_the_range_of_hearing_does_no_harm() -> Result<()> {
    let mut plugin = organ(UNFOLDED)?;
    for step in ["0.0", "3000.0", "-50000.0", &format!("{}.", "9".repeat(308))] {
        plugin.load_fields(&[("scale", &format!("\n1\n{step}"))])?;
        let score = [0, 55, 59, 61, 65, 127]
            .into_iter()
            .fold(Score::new(), |score, key| score.note(0..4000, Note::new(key)));
        assert!(plugin.play(frames(0.2), &score)?.peak() < 4.0, "{step}");
        check(&mut plugin, 60, MIDDLE_C_HZ)?;
    }
    Ok(())
}
