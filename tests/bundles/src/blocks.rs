//! How the host cuts and stores the audio never changes the result.

use anyhow::Result;
use fastrand::Rng;
use westfold_host::{MAX_BLOCK, Recording, Score};

use crate::support::signal::{difference, sine};
use crate::support::{AUDIBLE, KINDS, Kind, RATE_HZ, random};

const CUTS: [&[usize]; 4] = [&[1], &[37], &[0, 1, 511, 0, 0, 64, 3, 2049], &[MAX_BLOCK]];

/// Seed 0 is the default patch. Every seed gets dense automation, and the instrument notes too.
fn render(kind: Kind, seed: u64, blocks: &[usize], in_place: bool) -> Result<Recording> {
    let mut rng = Rng::with_seed(seed);
    let mut plugin = kind.instantiate()?;
    if seed > 0 {
        random::patch(&mut rng, &mut plugin)?;
    }
    plugin.activate(RATE_HZ)?;
    plugin.blocks = blocks.to_vec();
    plugin.in_place = in_place;
    let mut score = Score::new();
    for _ in 0..40 {
        score.push(rng.usize(2000..12_000), random::param_event(&mut rng, plugin.params()));
        if kind == Kind::Instrument {
            score.push(rng.usize(2000..12_000), random::note_event(&mut rng, plugin.params()));
        }
    }
    kind.perform(&mut plugin, &score)
}

#[test]
fn block_size_never_changes_the_result() -> Result<()> {
    for kind in KINDS {
        for seed in 0..6 {
            let expected = render(kind, seed, &[256], false)?;
            assert!(expected.peak() > 1e-3, "{kind:?}, seed {seed}, is silent");
            for blocks in CUTS {
                let error = difference(&expected, &render(kind, seed, blocks, false)?);
                assert!(
                    error < 1e-5,
                    "{kind:?}, seed {seed}, is off by {error} in blocks of {blocks:?}"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn block_size_does_not_matter_across_silence_or_in_the_longest_block() -> Result<()> {
    let burst = sine(220.0, 0.5, 3001);
    let input = [[&burst[..], &vec![0.0; 2 * MAX_BLOCK], &burst].concat()];
    let render = |blocks: &[usize]| {
        let mut plugin = Kind::Effect.start(&[("DC Offset", "1"), ("Mod 1 Amount", "20")])?;
        plugin.blocks = blocks.to_vec();
        plugin.process(&input, &Score::new())
    };
    let expected = render(&[256])?;
    assert!(expected.peak() > AUDIBLE);
    for blocks in &CUTS[1..] {
        let error = difference(&expected, &render(blocks)?);
        assert!(error < 1e-5, "off by {error} in blocks of {blocks:?}");
    }
    Ok(())
}

#[test]
fn a_render_repeats_exactly_in_place_or_not() -> Result<()> {
    for kind in KINDS {
        for seed in 0..4 {
            let (apart, in_place) =
                (render(kind, seed, &[256], false)?, render(kind, seed, &[256], true)?);
            assert_eq!(difference(&apart, &in_place), 0.0, "{kind:?}, seed {seed}");
        }
    }
    Ok(())
}
