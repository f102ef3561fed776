//! The second input of the effect's CLAP, which drives the Sidechain source.

use anyhow::Result;
use westfold_host::{MAX_BLOCK, Plugin, Ports, Recording, Score};

use crate::bad_samples::BAD;
use crate::support::signal::{amplitude, difference, error, sine, span};
use crate::support::{AUDIBLE, BARE, Kind, RATE_HZ, Settings, UNFOLDED, frames};

/// The channels of the main input and output.
const LAYOUTS: [(usize, usize); 3] = [(2, 2), (1, 1), (1, 2)];
const BASS_HZ: f64 = 110.0;
const LENGTH: usize = 24_000;
/// Near a crest of the bass, and not a multiple of a likely block or control period.
const KICK_FRAME: usize = 4901;

const ROUTE: Settings = &[
    ("Mod 7 Source", "Sidechain"),
    ("Mod 7 Target", "Fold Gain"),
    ("Mod 7 Amount", "60"),
    ("Follower Attack", "1 ms"),
    ("Follower Release", "20 ms"),
];

fn bass() -> [Vec<f32>; 1] {
    [sine(BASS_HZ, 0.25, LENGTH)]
}

/// A decaying 60 Hz tone, 0.1 s long, that is at its loudest on the frame `start`.
fn kick(start: usize) -> Vec<f32> {
    let mut samples = vec![0.0; LENGTH];
    for (frame, sample) in samples[start..][..frames(0.1)].iter_mut().enumerate() {
        let seconds = frame as f64 / RATE_HZ;
        *sample = ((-seconds / 0.08).exp() * (std::f64::consts::TAU * 60.0 * seconds).cos()) as f32;
    }
    samples
}

/// An active effect that leaves the bass a pure tone until `route` raises Fold Gain.
fn effect_in((inputs, outputs): (usize, usize), route: Settings) -> Result<Plugin> {
    let mut plugin = Kind::Effect.instantiate()?;
    plugin.select_layout(inputs, outputs)?;
    plugin.set_all(&[BARE, UNFOLDED, route].concat())?;
    plugin.activate(RATE_HZ)?;
    Ok(plugin)
}

fn effect(route: Settings) -> Result<Plugin> {
    effect_in((2, 2), route)
}

fn play(plugin: &mut Plugin, sidechain: &[&[f32]]) -> Result<Recording> {
    plugin.process_with_sidechain(&bass(), sidechain, &Score::new())
}

fn unrouted() -> Result<Recording> {
    effect(&[])?.process(&bass(), &Score::new())
}

/// The strongest of the first odd overtones, against the fundamental.
fn overtone_ratio(samples: &[f32]) -> f32 {
    let overtones = [3.0, 5.0, 7.0].map(|harmonic| amplitude(samples, harmonic * BASS_HZ));
    overtones.into_iter().max_by(f32::total_cmp).unwrap() / amplitude(samples, BASS_HZ)
}

#[test]
fn every_layout_of_the_effect_has_a_stereo_sidechain_and_the_instrument_has_none() -> Result<()> {
    for (inputs, outputs) in LAYOUTS {
        let ports = effect_in((inputs, outputs), &[])?.ports()?;
        assert_eq!(ports, Ports { inputs: vec![inputs, 2], outputs: vec![outputs] });
    }
    assert_eq!(
        Kind::Instrument.instantiate()?.ports()?,
        Ports { inputs: vec![], outputs: vec![2] }
    );
    Ok(())
}

#[test]
fn a_kick_on_either_side_folds_the_bass_and_lets_it_go_in_every_layout() -> Result<()> {
    let (kick, silence) = (kick(KICK_FRAME), vec![0.0; LENGTH]);
    let expected = play(&mut effect(ROUTE)?, &[&kick, &kick])?;
    let [before, during, after] =
        [0.04, 0.11, 0.44].map(|from| overtone_ratio(span(expected.left(), from, from + 0.05)));
    assert!(before < 0.01 && during > 0.1 && after < 0.01, "{before}, {during}, {after}");

    let sidechains: [&[&[f32]]; 3] = [&[&kick, &silence], &[&silence, &kick], &[&kick]];
    for layout in LAYOUTS {
        for sidechain in sidechains {
            for channel in play(&mut effect_in(layout, ROUTE)?, sidechain)?.channels {
                let error = error(&channel, expected.left());
                assert!(error < 1e-5, "{layout:?} is off by {error}");
            }
        }
    }
    Ok(())
}

#[test]
fn the_folds_follow_the_kick_to_the_sample() -> Result<()> {
    // With no filters round the folder, nothing spreads a change over the samples beside it.
    let unfiltered = [ROUTE, &[("Oversampling", "1x"), ("Antialiasing", "Off")]].concat();
    let steady = play(&mut effect(&unfiltered)?, &[])?;
    for start in [0, 1, 7, 45].map(|delay| KICK_FRAME + delay) {
        let (mut plugin, kick) = (effect(&unfiltered)?, kick(start));
        let moved = play(&mut plugin, &[&kick, &kick])?;
        // A moving gain rounds differently from a steady one, for the whole of the engine's chunk.
        let differs = |(a, b): (&f32, &f32)| (a - b).abs() > 1e-6;
        let first = steady.left().iter().zip(moved.left()).position(differs);
        // The folder ramps to a control's value over its frame, and at 1x samples only the start.
        assert_eq!(first, Some(start + plugin.latency()? + 1));
    }
    Ok(())
}

#[test]
fn neither_block_size_nor_a_split_at_an_event_changes_the_result() -> Result<()> {
    let kick = kick(KICK_FRAME);
    let expected = play(&mut effect(ROUTE)?, &[&kick, &kick])?;
    let cuts: [&[usize]; 4] = [&[1], &[37], &[0, 1, 511, 0, 64, 3, 2049], &[MAX_BLOCK]];
    for blocks in cuts {
        for in_place in [false, true] {
            let mut plugin = effect(ROUTE)?;
            plugin.blocks = blocks.to_vec();
            plugin.in_place = in_place;
            // nice-plug splits the block at a parameter's event, even one that changes nothing.
            let score = Score::new().at(KICK_FRAME - 100, plugin.change("Mod 7 Amount", "60")?);
            let output = plugin.process_with_sidechain(&bass(), &[&kick, &kick], &score)?;
            let error = difference(&expected, &output);
            assert!(error < 1e-5, "off by {error} in blocks of {blocks:?}");
        }
    }
    Ok(())
}

#[test]
fn nothing_connected_is_the_same_as_no_route() -> Result<()> {
    let (expected, kick) = (unrouted()?, kick(KICK_FRAME));
    assert!(expected.peak() > AUDIBLE);
    assert_eq!(difference(&expected, &effect(ROUTE)?.process(&bass(), &Score::new())?), 0.0);
    assert_eq!(difference(&expected, &play(&mut effect(&[])?, &[&kick, &kick])?), 0.0);
    Ok(())
}

#[test]
fn a_port_with_no_channels_is_silent_even_after_it_had_some() -> Result<()> {
    for layout in LAYOUTS {
        let expected = effect_in(layout, &[])?.process(&bass(), &Score::new())?;
        let mut plugin = effect_in(layout, ROUTE)?;
        assert_eq!(difference(&expected, &play(&mut plugin, &[])?), 0.0, "{layout:?}");

        // nice-plug keeps its copy of the port at the length of the last block that had channels.
        let loud = vec![1.0; LENGTH];
        plugin.blocks = vec![64];
        play(&mut plugin, &[&loud, &loud])?;
        plugin.reset()?;
        plugin.blocks = vec![4096, 1];
        let error = difference(&expected, &play(&mut plugin, &[])?);
        assert!(error < 1e-5, "{layout:?} is off by {error}");
    }
    Ok(())
}

#[test]
fn bad_samples_on_the_sidechain_neither_reach_the_output_nor_stick() -> Result<()> {
    let mut bad = vec![0.0; LENGTH];
    bad[1000..1006].copy_from_slice(&BAD);
    bad[2000..2600].fill(f32::NAN);
    bad[3000..3600].fill(f32::MAX);
    let (expected, output) = (unrouted()?, play(&mut effect(ROUTE)?, &[&bad, &bad])?);
    assert!(output.peak() < 20.0, "it peaks at {}", output.peak());
    for channel in &output.channels {
        let error = error(span(channel, 0.45, 0.5), span(expected.left(), 0.45, 0.5));
        assert!(error < 1e-3, "it is still off by {error}");
    }
    Ok(())
}
