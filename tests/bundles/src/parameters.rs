//! Parameters as a DAW lists, shows and parses them.

use std::collections::HashSet;

use anyhow::Result;
use westfold_host::ParamFlags;

use crate::support::{KINDS, Kind, ROUTES};

#[test]
fn names_and_ids_are_unique_and_instances_start_at_the_defaults() -> Result<()> {
    for kind in KINDS {
        let mut plugin = kind.instantiate()?;
        let (mut names, mut ids) = (HashSet::new(), HashSet::new());
        for param in plugin.params().to_vec() {
            assert!(names.insert(param.name.clone()) && ids.insert(param.id), "{param:?}");
            assert!((plugin.value(&param.name)? - param.default).abs() < 1e-6, "{param:?}");
        }
    }
    Ok(())
}

/// Automation records a position in a menu, which would name another choice once the menu grew.
#[test]
fn all_can_be_automated_but_the_route_menus_that_may_grow() -> Result<()> {
    let mut growing = HashSet::new();
    for route in 1..=ROUTES {
        let menus = match route {
            ..=6 => ["Source Override", "Target Override", "Via"],
            _ => ["Source", "Target", "Via"],
        };
        growing.extend(menus.map(|menu| format!("Mod {route} {menu}")));
    }
    for kind in KINDS {
        for param in kind.instantiate()?.params() {
            let is_automatable = param.flags.contains(ParamFlags::IS_AUTOMATABLE);
            assert_eq!(is_automatable, !growing.contains(&param.name), "{kind:?} {param:?}");
        }
    }
    Ok(())
}

#[test]
fn the_host_finds_the_bypass_and_the_per_note_parameters() -> Result<()> {
    let flagged = |kind: Kind, flag| -> Result<Vec<String>> {
        let plugin = kind.instantiate()?;
        let params = plugin.params().iter().filter(|param| param.flags.contains(flag));
        Ok(params.map(|param| param.name.clone()).collect())
    };
    assert_eq!(flagged(Kind::Effect, ParamFlags::IS_BYPASS)?, ["Bypass"]);
    let per_note = flagged(Kind::Instrument, ParamFlags::IS_MODULATABLE_PER_NOTE_ID)?;
    assert_eq!(per_note, ["Fold Gain", "DC Offset", "Load"]);
    Ok(())
}

#[test]
fn every_text_converts_back_to_its_value() -> Result<()> {
    let mut faults = Vec::new();
    for kind in KINDS {
        let mut plugin = kind.instantiate()?;
        for param in plugin.params().to_vec() {
            // Text is rounded, so a continuous value comes back only nearly.
            let tolerance = if param.is_stepped() { 1e-4 } else { 0.01 };
            let values = (0..=257).map(|step| param.at(f64::from(step) / 257.0));
            for value in values.chain([param.default, param.at(0.4999), param.at(0.0001)]) {
                let text = plugin.value_to_text(&param.name, value)?;
                let back = plugin.text_to_value(&param.name, &text)?;
                let again = plugin.value_to_text(&param.name, back)?;
                if (back - value).abs() > tolerance || again != text {
                    faults.push(format!(
                        "{kind:?} {}: {value} is {text:?}, then {back} and {again:?}",
                        param.name
                    ));
                    break;
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
    Ok(())
}

#[test]
fn values_can_be_typed_with_or_without_their_unit() -> Result<()> {
    let mut plugin = Kind::Instrument.instantiate()?;
    for (name, shown, spellings) in [
        ("Load", "kΩ", &["12.5", "12.5k", "12,5 kΩ"][..]),
        ("DC Offset", "V", &["-1.5", "-1,5 V", "−1.5V"]),
        ("Tone", "Hz", &["2500", "2500 Hz", "2.5 kHz"]),
        ("Output", "dB", &["-6", "-6 dB", " -6db "]),
        ("Release", "s", &["1500 ms", "1.5 s"]),
        ("Sustain", "%", &["40", "40 %", "40%"]),
    ] {
        let value = plugin.text_to_value(name, spellings[0])?;
        let text = plugin.value_to_text(name, value)?;
        assert!(text.ends_with(shown), "{name} shows {text:?}");
        for spelling in spellings {
            let other = plugin.text_to_value(name, spelling)?;
            assert!((other - value).abs() < 1e-6, "{name} {spelling:?}");
        }
    }
    Ok(())
}

#[test]
fn nonsense_text_is_refused_or_clamped() -> Result<()> {
    for kind in KINDS {
        let mut plugin = kind.instantiate()?;
        for param in plugin.params().to_vec() {
            for text in
                ["", " ", "-", "k", "Ω", "NaN", "inf", "-inf", "1e39", "-1e39", "1,2,3", "🎹"]
            {
                if let Ok(value) = plugin.text_to_value(&param.name, text) {
                    assert!(
                        (param.min..=param.max).contains(&value),
                        "{} reads {text:?} as {value}",
                        param.name
                    );
                }
            }
        }
    }
    Ok(())
}
