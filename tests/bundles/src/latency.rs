//! One latency, reported truly.

use anyhow::Result;
use westfold_host::{Note, Score};

use crate::support::signal::{error, peak, sine};
use crate::support::{AUDIBLE, BARE, KINDS, Kind, UNFOLDED, organ};

const FACTORS: [&str; 5] = ["1x", "2x", "4x", "8x", "16x"];

fn promised(kind: Kind) -> usize {
    match kind {
        Kind::Instrument => 64,
        Kind::Effect => 112,
    }
}

#[test]
fn no_rate_changes_it() -> Result<()> {
    for kind in KINDS {
        let mut plugin = kind.instantiate()?;
        for rate_hz in [8_000.0, 44_100.0, 96_000.0, 768_000.0] {
            plugin.activate(rate_hz)?;
            assert_eq!(plugin.latency()?, promised(kind), "{kind:?} at {rate_hz} Hz");
        }
    }
    Ok(())
}

#[test]
fn no_setting_changes_it_or_asks_for_a_restart() -> Result<()> {
    for kind in KINDS {
        let mut plugin = kind.start(&[])?;
        for param in plugin.params().to_vec() {
            for value in (0..=4).map(|step| param.at(f64::from(step) / 4.0)) {
                plugin.play(64, &Score::new().at(0, param.change(value)))?;
                assert_eq!(plugin.latency()?, promised(kind), "{} at {value}", param.name);
                assert!(!plugin.wants_restart(), "{} at {value}", param.name);
            }
        }
    }
    Ok(())
}

#[test]
fn an_impulse_comes_out_that_much_later_at_every_quality() -> Result<()> {
    let mut impulse = vec![0.0; 1024];
    impulse[300] = 0.01;
    for mode in ["Off", "Classic", "Precise"] {
        for factor in FACTORS {
            let quality = [("Fold Gain", "1"), ("Antialiasing", mode), ("Oversampling", factor)];
            let mut plugin = Kind::Effect.start(&[BARE, &quality].concat())?;
            let output = plugin.process(&[&impulse], &Score::new())?;
            let loudest = peak(output.left());
            let frame = output.left().iter().position(|sample| sample.abs() == loudest);
            assert_eq!(frame, Some(300 + plugin.latency()?), "{mode} {factor}");
        }
    }
    Ok(())
}

#[test]
fn dry_and_bypassed_audio_is_the_input_delayed_by_it() -> Result<()> {
    let input = [sine(997.0, 0.9, 2048), sine(15_001.0, 0.4, 2048)];
    for setting in [("Mix", "0"), ("Bypass", "On")] {
        let mut plugin = Kind::Effect.start(&[setting])?;
        let (output, latency) = (plugin.process(&input, &Score::new())?, plugin.latency()?);
        for (output, input) in output.channels.iter().zip(&input) {
            assert!(error(&output[latency..], input) < 1e-6, "{setting:?}");
        }
    }
    Ok(())
}

#[test]
fn a_note_starts_that_much_later_at_every_factor() -> Result<()> {
    for factor in FACTORS {
        let mut plugin = organ(&[UNFOLDED, &[("Oversampling", factor)]].concat())?;
        let output = plugin.play(1024, &Score::new().note(300..1024, Note::new(93)))?;
        let start = 300 + plugin.latency()?;
        assert!(peak(&output.left()[..start - 2]) < 1e-3, "{factor} is early");
        assert!(peak(&output.left()[start..start + 24]) > AUDIBLE, "{factor} is late");
    }
    Ok(())
}
