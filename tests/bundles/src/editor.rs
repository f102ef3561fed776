//! Both editors in a CLAP host, on a virtual display.

use anyhow::Result;
use westfold_host::{Plugin, Score};

use crate::support::display::{KeyCode, on_a_display, one_gesture, wait_for};
use crate::support::{KINDS, Kind};

/// The values of the one gesture that the host gets, which must be on Fold Gain.
fn fold_gain_gesture(plugin: &mut Plugin) -> Result<Vec<f64>> {
    let (id, values) = one_gesture(|| {
        plugin.serve_editor();
        Ok(plugin.edits().to_vec())
    })?;
    assert_eq!(id, plugin.param("Fold Gain")?.id);
    Ok(values)
}

fn serve(plugin: &mut Plugin) -> Result<()> {
    plugin.serve_editor();
    Ok(())
}

#[test]
fn a_still_editor_wakes_for_automation_a_session_and_sound() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            let mut plugin = kind.start(&[])?;
            let session = plugin.save_state()?;
            frame.open(&mut plugin, None)?;
            frame.shows("automation", || plugin.set("Engine", "Serge"))?;
            frame.shows("the session", || plugin.load_state(&session))?;
            frame.shows("sound", || kind.perform(&mut plugin, &Score::new()).map(drop))?;
            plugin.close_editor()?;
            assert!(frame.children()?.is_empty(), "closing returned before the window had gone");
        }
        Ok(())
    })
}

#[test]
fn the_hosts_scale_and_the_zoom_last_to_the_next_opening() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            let mut plugin = kind.start(&[])?;
            let doubled = plugin.editor_size()?.map(|side| 2 * side);
            for scale in [Some(2.0), Some(2.0), None] {
                frame.open(&mut plugin, scale)?;
                assert_eq!([frame.size()?, plugin.editor_size()?], [doubled; 2]);
                plugin.close_editor()?;
            }

            // The product's name opens the menu, whose first item is 80 %.
            let small = doubled.map(|side| side * 4 / 5);
            frame.open(&mut plugin, Some(2.0))?;
            frame.shows("the menu", || frame.click(200, 50))?;
            frame.click(200, 120)?;
            wait_for("the request", || Ok(plugin.serve_editor() == Some(small)))?;
            assert_eq!(frame.size()?, small);
            plugin.close_editor()?;
            frame.open(&mut plugin, Some(2.0))?;
            assert_eq!([frame.size()?, plugin.editor_size()?], [small; 2]);
            plugin.close_editor()?;
        }
        Ok(())
    })
}

#[test]
fn a_first_window_fits_the_screen_and_a_chosen_size_goes_to_new_instances() -> Result<()> {
    on_a_display(|frame| {
        // The screen is now 1040 by 720 points.
        frame.set_dpi(240)?;
        let kind = Kind::Instrument;
        let mut plugin = kind.start(&[])?;
        frame.open(&mut plugin, None)?;
        assert_eq!([frame.size()?, plugin.editor_size()?], [[2400, 1560]; 2]);
        plugin.close_editor()?;
        let small_session = plugin.save_state()?;

        frame.set_dpi(96)?;
        let mut plugin = kind.start(&[])?;
        assert_eq!(plugin.editor_size()?, [1200, 780], "a size that was not chosen was kept");
        frame.open(&mut plugin, None)?;
        frame.shows("the menu", || frame.click(100, 25))?;
        frame.click(100, 60 + 4 * 24)?;
        wait_for("the size", || {
            plugin.serve_editor();
            Ok(kind.start(&[])?.editor_size()? == [1500, 975])
        })?;
        plugin.close_editor()?;

        assert_eq!(Kind::Effect.start(&[])?.editor_size()?, [1050, 720]);
        let mut reopened = kind.instantiate()?;
        reopened.load_state(&small_session)?;
        assert_eq!(reopened.editor_size()?, [960, 624]);
        Ok(())
    })
}

#[test]
fn the_size_menu_needs_no_callback() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            let mut plugin = kind.start(&[])?;
            plugin.answers_callbacks = false;
            frame.resize(plugin.editor_size()?)?;
            let small = plugin.editor_size()?.map(|side| side * 4 / 5);
            frame.open(&mut plugin, None)?;
            frame.shows("the menu", || frame.click(100, 25))?;
            frame.click(100, 60)?;
            wait_for("the size", || {
                Ok([frame.size()?, frame.size_of(frame.id)?, plugin.editor_size()?] == [small; 3])
            })?;
            plugin.close_editor()?;
        }
        Ok(())
    })
}

#[test]
fn a_key_and_a_knob_break_no_rule_on_a_deactivated_plugin() -> Result<()> {
    on_a_display(|frame| {
        let kind = Kind::Instrument;
        let mut plugin = kind.start(&[])?;
        plugin.deactivate();
        frame.open(&mut plugin, None)?;
        frame.shows("the key", || frame.press([600, 755]))?;
        frame.shows("the key's release", || frame.release())?;
        frame.turn_up(kind, || serve(&mut plugin))?;
        frame.release()?;
        let values = fold_gain_gesture(&mut plugin)?;
        assert!((plugin.value("Fold Gain")? - values[values.len() - 1]).abs() < 1e-6);
        plugin.close_editor()
    })
}

#[test]
fn an_edit_is_saved_by_a_host_that_neither_processes_nor_flushes() -> Result<()> {
    on_a_display(|frame| {
        for (kind, mut plugin) in [
            (Kind::Instrument, Kind::Instrument.instantiate()?),
            (Kind::Effect, Kind::Effect.instantiate()?),
            (Kind::Effect, Kind::Effect.start(&[])?),
        ] {
            (plugin.answers_callbacks, plugin.answers_flushes) = (false, false);
            let saved = |plugin: &mut Plugin| {
                let mut reopened = kind.instantiate()?;
                reopened.load_state(&plugin.save_state()?)?;
                reopened.value("Fold Gain")
            };
            let before = saved(&mut plugin)?;
            frame.open(&mut plugin, None)?;
            frame.turn_up(kind, || serve(&mut plugin))?;
            frame.release()?;
            assert!(saved(&mut plugin)? > before + 0.01, "{kind:?} saved the old value");
            plugin.close_editor()?;
            let after = saved(&mut plugin)?;

            plugin.answers_flushes = true;
            let values = fold_gain_gesture(&mut plugin)?;
            assert!((after - values[values.len() - 1]).abs() < 1e-6, "{after} after {values:?}");
        }
        Ok(())
    })
}

#[test]
fn closing_in_the_middle_of_a_drag_ends_the_gesture() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            let mut plugin = kind.start(&[])?;
            frame.open(&mut plugin, None)?;
            frame.turn_up(kind, || plugin.play(256, &Score::new()).map(drop))?;
            plugin.close_editor()?;
            fold_gain_gesture(&mut plugin)?;
        }
        Ok(())
    })
}

#[test]
fn a_knob_goes_back_to_the_automation_after_a_drag() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            let mut plugin = kind.start(&[("Fold Gain", "2")])?;
            let automation = plugin.change("Fold Gain", "2")?;
            let score = (0..4).fold(Score::new(), |score, block| score.at(256 * block, automation));
            frame.open(&mut plugin, None)?;
            let automated = frame.readout(kind)?;
            let mut play = || plugin.play(4 * 256, &score).map(drop);
            frame.turn_up(kind, &mut play)?;
            frame.release()?;
            wait_for("the automated value", || {
                play()?;
                Ok(frame.readout(kind)? == automated)
            })?;
            fold_gain_gesture(&mut plugin)?;
            plugin.close_editor()?;
        }
        Ok(())
    })
}

#[test]
fn typing_works_after_a_missed_release_of_ctrl_and_shift() -> Result<()> {
    on_a_display(|frame| {
        let kind = Kind::Effect;
        // The second number has a letter in it, without which it would be 11.
        for (keys, number) in
            [(&[KeyCode::Nine][..], "9"), (&[KeyCode::One, KeyCode::E, KeyCode::One], "10")]
        {
            let wanted = kind.start(&[("Fold Gain", number)])?.value("Fold Gain")?;
            let mut plugin = kind.start(&[])?;
            frame.open(&mut plugin, None)?;
            frame.press_without_release(KeyCode::Ctrl)?;
            frame.press_without_release(KeyCode::Shift)?;
            frame.shows("the knob's focus", || frame.click_knob(kind))?;
            for &key in keys {
                frame.shows("the typed key", || frame.type_key(key))?;
            }
            frame.type_key(KeyCode::Enter)?;
            wait_for("the typed value", || {
                plugin.serve_editor();
                plugin.play(256, &Score::new())?;
                Ok((plugin.value("Fold Gain")? - wanted).abs() < 1e-6)
            })?;
            plugin.close_editor()?;
        }
        Ok(())
    })
}

#[test]
fn an_open_window_keeps_its_size_when_a_state_is_loaded() -> Result<()> {
    on_a_display(|frame| {
        for kind in KINDS {
            let mut plugin = kind.start(&[])?;
            let full = plugin.editor_size()?;
            let small = full.map(|side| side * 4 / 5);
            let sizeless_state = plugin.save_state()?;
            frame.open(&mut plugin, None)?;
            let full_state = plugin.save_state()?;
            frame.shows("the menu", || frame.click(100, 25))?;
            frame.click(100, 60)?;
            wait_for("the size", || {
                plugin.serve_editor();
                Ok([frame.size()?, plugin.editor_size()?] == [small; 2])
            })?;

            for state in [&sizeless_state, &full_state] {
                plugin.load_state(state)?;
                assert_eq!([frame.size()?, plugin.editor_size()?], [small; 2]);
                plugin.serve_editor();
                let mut reopened = kind.instantiate()?;
                reopened.load_state(&plugin.save_state()?)?;
                assert_eq!(reopened.editor_size()?, small, "the window's size was not saved");
            }

            plugin.close_editor()?;
            assert_eq!(plugin.editor_size()?, small);
            plugin.load_state(&full_state)?;
            assert_eq!(plugin.editor_size()?, full, "a closed editor ignored the state's size");
        }
        Ok(())
    })
}
