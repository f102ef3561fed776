//! A damaged session is refused or clamped, and never crashes the host: not on loading, not while
//! playing, and not on the next save.

use anyhow::{Context, Result};
use fastrand::Rng;
use serde_json::{Value, json};
use westfold_host::session::{pack, unpack};
use westfold_host::{Event, Note, Plugin, Score};

use crate::support::signal::sine;
use crate::support::{KINDS, Kind, Settings};

const EDITED: Settings = &[("Engine", "Serge"), ("Fold Gain", "9")];

/// Loads `state`, checks that the plugin is sound, and returns whether it took the state.
fn survives(plugin: &mut Plugin, state: &[u8]) -> Result<bool> {
    let shown = String::from_utf8_lossy(&state[..state.len().min(200)]).into_owned();
    let before = plugin.save_state()?;
    let accepted = plugin.load_state(state).is_ok();
    let after = plugin.save_state()?;
    if !accepted {
        assert!(after == before, "a refused state changed something: {shown}");
        return Ok(false);
    }
    for param in plugin.params().to_vec() {
        let value = plugin.value(&param.name)?;
        assert!(
            (param.min..=param.max).contains(&value),
            "{} is {value} after {shown}",
            param.name
        );
        assert!(!plugin.text(&param.name)?.is_empty());
    }
    let score = Score::new().at(0, Event::NoteOn(Note::new(57)));
    let peak = plugin.process(&[sine(220.0, 0.5, 256)], &score)?.peak();
    assert!(peak < 1000.0, "it peaks at {peak} after {shown}");
    plugin.reset()?;
    plugin.load_state(&after).with_context(|| format!("the next save is broken after {shown}"))?;
    Ok(true)
}

#[test]
fn a_truncated_state_is_refused() -> Result<()> {
    for kind in KINDS {
        let state = kind.start(EDITED)?.save_state()?;
        let mut plugin = kind.start(&[])?;
        for length in (0..12).chain((12..state.len()).step_by(41)).chain([state.len() - 1]) {
            assert!(!survives(&mut plugin, &state[..length])?, "{kind:?} took {length} bytes");
        }
    }
    Ok(())
}

#[test]
fn garbage_is_refused() -> Result<()> {
    let mut rng = Rng::with_seed(0);
    let noise: Vec<u8> = (0..4096).map(|_| rng.u8(..)).collect();
    let states = [
        pack(&noise),
        noise,
        vec![0; 64],
        vec![0xFF; 64],
        pack(b"null"),
        pack(b"{}"),
        pack(br#"{"params": 7, "fields": []}"#),
        pack([b'['; 100_000]),
    ];
    for kind in KINDS {
        let mut plugin = kind.start(EDITED)?;
        for (index, state) in states.iter().enumerate() {
            assert!(!survives(&mut plugin, state)?, "{kind:?} took state {index}");
        }
    }
    Ok(())
}

#[test]
fn corrupted_bytes_do_no_harm() -> Result<()> {
    for kind in KINDS {
        let mut rng = Rng::with_seed(1);
        let mut plugin = kind.start(EDITED)?;
        let good = plugin.save_state()?;
        let mut accepted = 0;
        for _ in 0..300 {
            let mut state = good.clone();
            // Characters of numbers, which often leave the JSON well formed.
            state[rng.usize(8..good.len())] = b"0129e-"[rng.usize(..6)];
            accepted += usize::from(survives(&mut plugin, &state)?);
        }
        assert!((1..300).contains(&accepted), "{kind:?} took {accepted}");
    }
    Ok(())
}

#[test]
fn values_out_of_range_or_of_the_wrong_type_do_no_harm() -> Result<()> {
    let values = [
        json!({"f32": 1e39}),
        json!({"f32": -1e39}),
        json!({"f32": 1e9}),
        json!({"f32": -1e9}),
        json!({"f32": 0.0}),
        json!({"f32": null}),
        json!({"i32": i32::MAX}),
        json!({"i32": i32::MIN}),
        json!({"i32": 99}),
        json!({"i32": -1}),
        json!({"bool": true}),
        json!({"string": "no such choice"}),
    ];
    for kind in KINDS {
        for value in &values {
            let mut plugin = kind.start(&[])?;
            let mut state = unpack(&plugin.save_state()?)?;
            let params = state["params"].as_object_mut().context("no parameters")?;
            params.values_mut().for_each(|param| *param = value.clone());
            survives(&mut plugin, &pack(state.to_string()))?;

            // A plain value can be out of range while the host sees it clamped, so look inside.
            let saved = unpack(&plugin.save_state()?)?;
            for (id, saved) in saved["params"].as_object().context("no parameters")? {
                let number = saved.get("f32").or(saved.get("i32"));
                let sane =
                    |number: &Value| number.as_f64().is_some_and(|number| number.abs() <= 1e5);
                assert!(number.is_none_or(sane), "{kind:?} kept {id} at {saved} after {value}");
            }
        }
    }
    Ok(())
}

#[test]
fn damaged_fields_do_no_harm() -> Result<()> {
    for kind in KINDS {
        for text in ["", "null", "{", "[0, 0]", "[1e39, -1]", "\"\\u0000\""] {
            let mut state = unpack(&kind.start(EDITED)?.save_state()?)?;
            let fields = state["fields"].as_object_mut().context("no fields")?;
            fields.insert("unknown".into(), Value::Null);
            fields.values_mut().for_each(|field| *field = text.into());
            let mut plugin = kind.start(&[])?;
            assert!(survives(&mut plugin, &pack(state.to_string()))?, "{kind:?} {text}");
            assert_eq!(plugin.text("Engine")?, "Serge");
        }
    }
    Ok(())
}

#[test]
fn a_newer_version_keeps_what_this_one_understands() -> Result<()> {
    for kind in KINDS {
        let mut state = unpack(&kind.start(EDITED)?.save_state()?)?;
        state["version"] = "99.0.0".into();
        state["params"]["from-the-future"] = json!({"f32": 0.5});
        state["layers"] = json!([1, 2, 3]);
        let mut plugin = kind.start(&[])?;
        assert!(survives(&mut plugin, &pack(state.to_string()))?, "{kind:?}");
        assert_eq!(plugin.text("Engine")?, "Serge");
    }
    Ok(())
}

#[test]
fn an_empty_state_and_the_other_plugins_do_no_harm() -> Result<()> {
    let empty = pack(r#"{"params": {}, "fields": {}}"#);
    for (kind, other) in [(Kind::Instrument, Kind::Effect), (Kind::Effect, Kind::Instrument)] {
        assert!(survives(&mut kind.start(EDITED)?, &empty)?, "{kind:?}");
        assert!(survives(&mut kind.start(&[])?, &other.start(EDITED)?.save_state()?)?, "{kind:?}");
    }
    Ok(())
}
