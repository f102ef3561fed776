//! Automation lands on its sample, is smoothed, and never glides in from the defaults.

use std::ops::Range;

use anyhow::Result;
use westfold_host::{Event, Note, Score};

use crate::support::signal::{difference, error, roughness, sine};
use crate::support::{BARE, KINDS, Kind, Settings, UNFOLDED, frames, organ};

const STEPS: Settings =
    &[("Fold Gain", "7"), ("DC Offset", "1.5"), ("Load", "20"), ("Output", "-12")];
const EFFECT_STEPS: Settings = &[("Input", "6"), ("Mix", "30"), ("Bypass", "On")];
/// None is a multiple of a likely block or control period.
const DELAYS: [usize; 3] = [1, 7, 45];

#[test]
fn a_change_is_heard_from_its_own_sample_and_not_before() -> Result<()> {
    for kind in KINDS {
        let steady = kind.perform(&mut kind.start(&[])?, &Score::new())?;
        for &(name, text) in STEPS {
            let mut plugin = kind.start(&[])?;
            plugin.blocks = vec![4096];
            let score = Score::new().at(3001, plugin.change(name, text)?);
            let moved = kind.perform(&mut plugin, &score)?;
            let differs = |(a, b): (&f32, &f32)| (a - b).abs() > 1e-5;
            let first = steady.left().iter().zip(moved.left()).position(differs);
            let expected = 3001..3001 + plugin.latency()? + 16;
            assert!(
                first.is_some_and(|frame| expected.contains(&frame)),
                "{kind:?} {name} moved at {first:?}"
            );
        }
    }
    Ok(())
}

#[test]
fn delaying_the_effects_automation_delays_its_result_as_much() -> Result<()> {
    for &(name, text) in STEPS.iter().chain(EFFECT_STEPS) {
        let render = |delay: usize| -> Result<Vec<f32>> {
            let mut plugin = Kind::Effect.start(BARE)?;
            let score = Score::new().at(1000 + delay, plugin.change(name, text)?);
            let output = plugin.process(&[vec![0.3; 4000]], &score)?;
            Ok(output.left()[900 + delay..].to_vec())
        };
        let first = render(0)?;
        assert!((first[0] - first[3000]).abs() > 0.01, "{name} did nothing");
        for delay in DELAYS {
            let error = error(&first, &render(delay)?);
            assert!(error < 1e-4, "{name}, {delay} later, is off by {error}");
        }
    }
    Ok(())
}

#[test]
fn delaying_a_note_and_its_automation_delays_the_sound_as_much() -> Result<()> {
    for &(name, text) in STEPS {
        let render = |delay: usize| -> Result<Vec<f32>> {
            let mut plugin = organ(BARE)?;
            let score = Score::new()
                .note(delay..3000 + delay, Note::new(57))
                .at(1000 + delay, plugin.change(name, text)?);
            Ok(plugin.play(4000, &score)?.left()[delay..].to_vec())
        };
        let first = render(0)?;
        for delay in DELAYS {
            let error = error(&first, &render(delay)?);
            assert!(error < 1e-3, "{name}, {delay} later, is off by {error}");
        }
    }
    Ok(())
}

/// nice-plug splits the block at the change. A note listed just before it then arrives with the
/// first part, timed one sample past its end.
#[test]
fn a_note_on_the_same_sample_as_a_change_is_kept_in_either_order() -> Result<()> {
    let note = Note::new(69);
    let play = |score: Score| organ(UNFOLDED)?.play(4000, &score);
    let plain = play(Score::new().note(100..2000, note))?;
    let change = organ(&[])?.change("Env Decay", "1 s")?;
    let before = play(Score::new().note(100..2000, note).at(100, change).at(2000, change))?;
    let after = play(Score::new().at(100, change).at(2000, change).note(100..2000, note))?;
    assert!(difference(&plain, &before) < 1e-5);
    assert!(difference(&plain, &after) < 1e-5);
    Ok(())
}

#[test]
fn no_parameter_clicks_when_it_jumps() -> Result<()> {
    let gentle = [("Fold Gain", "0.6")];
    let mut clicks = Vec::new();
    for kind in KINDS {
        for param in kind.instantiate()?.params() {
            let mut plugin = match kind {
                Kind::Instrument => organ(&gentle)?,
                Kind::Effect => kind.start(&gentle)?,
            };
            let score = Score::new()
                .at(0, Event::NoteOn(Note::new(45)))
                .at(3100, param.change(param.max))
                .at(7100, param.change(param.min));
            let output = plugin.process(&[sine(110.0, 0.25, 11_100)], &score)?;
            let around = |frames: Range<usize>| roughness(&output.left()[frames]);
            // Some settings are rough by nature, so the tone once it has settled is allowed for.
            let settled = around(6100..7100).max(around(10_100..11_100));
            let ratio = around(3000..11_100) / (2.0 * settled + 0.02 * output.peak());
            if !(0.0..1.0).contains(&ratio) {
                clicks.push(format!("{kind:?} {}: {ratio} times the limit", param.name));
            }
        }
    }
    assert!(clicks.is_empty(), "{clicks:#?}");
    Ok(())
}

#[test]
fn the_first_sample_after_activation_or_reset_has_the_set_values() -> Result<()> {
    let settings =
        [STEPS, &[("Engine", "Serge"), ("Oversampling", "2x"), ("Tone Filter", "On")]].concat();
    for kind in KINDS {
        let mut settled = kind.start(&settings)?;
        settled.play(frames(0.64), &Score::new())?;
        let expected = kind.perform(&mut settled, &Score::new())?;

        let activated = kind.start(&settings)?;
        let mut reset = kind.start(&[])?;
        kind.perform(&mut reset, &Score::new())?;
        reset.set_all(&settings)?;
        reset.reset()?;
        for (mut plugin, after) in [(activated, "activation"), (reset, "reset")] {
            let error = difference(&expected, &kind.perform(&mut plugin, &Score::new())?);
            assert!(error < 1e-3, "{kind:?} is off by {error} after {after}");
        }
    }
    Ok(())
}
