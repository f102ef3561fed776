//! A reloaded, reset or reactivated plugin renders the same samples.

use anyhow::Result;
use fastrand::Rng;
use westfold_host::{Plugin, Recording, Score};

use crate::support::signal::difference;
use crate::support::{KINDS, Kind, RATE_HZ, random};

/// Runs `check` on random patches. It gets an instance that has just made the recording.
fn for_random_patches(check: impl Fn(Kind, Plugin, &Recording) -> Result<f32>) -> Result<()> {
    for kind in KINDS {
        for seed in 0..8 {
            let mut plugin = kind.instantiate()?;
            random::patch(&mut Rng::with_seed(seed), &mut plugin)?;
            plugin.activate(RATE_HZ)?;
            let recording = kind.perform(&mut plugin, &Score::new())?;
            assert!(recording.peak() > 1e-4, "{kind:?}, seed {seed}, is silent");
            assert_eq!(check(kind, plugin, &recording)?, 0.0, "{kind:?}, seed {seed}");
        }
    }
    Ok(())
}

#[test]
fn a_session_reopens_with_the_same_values_and_samples() -> Result<()> {
    for_random_patches(|kind, mut saved, expected| {
        let state = saved.save_state()?;
        let mut reopened = kind.instantiate()?;
        reopened.load_state(&state)?;
        for param in saved.params().to_vec() {
            assert_eq!(reopened.text(&param.name)?, saved.text(&param.name)?, "{}", param.name);
        }
        assert!(reopened.save_state()? == state, "{kind:?} saves something else");
        reopened.activate(RATE_HZ)?;
        Ok(difference(expected, &kind.perform(&mut reopened, &Score::new())?))
    })
}

#[test]
fn a_session_loads_over_another_while_it_plays() -> Result<()> {
    for_random_patches(|kind, mut saved, expected| {
        let mut playing = kind.start(&[])?;
        random::patch(&mut Rng::with_seed(99), &mut playing)?;
        kind.perform(&mut playing, &Score::new())?;
        playing.load_state(&saved.save_state()?)?;
        playing.reset()?;
        Ok(difference(expected, &kind.perform(&mut playing, &Score::new())?))
    })
}

#[test]
fn a_loaded_session_is_heard_without_a_reset() -> Result<()> {
    for kind in KINDS {
        let quiet = kind.start(&[("Output", "-40")])?.save_state()?;
        let mut plugin = kind.start(&[])?;
        let before = kind.perform(&mut plugin, &Score::new())?.peak();
        plugin.load_state(&quiet)?;
        plugin.play(4800, &Score::new())?;
        let after = kind.perform(&mut plugin, &Score::new())?.peak();
        assert!((0.005..0.02).contains(&(after / before)), "{kind:?}: {after} of {before}");
    }
    Ok(())
}

#[test]
fn a_reset_repeats_the_render() -> Result<()> {
    for_random_patches(|kind, mut plugin, expected| {
        plugin.reset()?;
        Ok(difference(expected, &kind.perform(&mut plugin, &Score::new())?))
    })
}

#[test]
fn reactivation_repeats_the_render_after_a_spell_at_another_rate() -> Result<()> {
    for_random_patches(|kind, mut plugin, expected| {
        plugin.activate(22_050.0)?;
        kind.perform(&mut plugin, &Score::new())?;
        plugin.activate(RATE_HZ)?;
        Ok(difference(expected, &kind.perform(&mut plugin, &Score::new())?))
    })
}
