//! The synced LFO follows the song.

use anyhow::Result;
use westfold_host::{Recording, Score, Transport};

use crate::support::signal::{difference, error, sine, span};
use crate::support::{AUDIBLE, BARE, KINDS, Kind, RATE_HZ, Settings, frames};

const SYNCED: Settings = &[
    ("LFO Sync", "On"),
    ("Mod 1 Source", "LFO"),
    ("Mod 1 Target", "Fold Gain"),
    ("Mod 1 Amount", "20"),
];
/// A whole number of every straight, dotted and triplet division up to eight bars.
const COMMON_PERIOD_BEATS: f64 = 192.0;

fn render(kind: Kind, song: Transport, block: usize) -> Result<Recording> {
    let mut plugin = kind.start(SYNCED)?;
    plugin.transport = Some(song);
    plugin.blocks = vec![block];
    kind.perform(&mut plugin, &Score::new())
}

#[test]
fn the_position_and_the_tempo_set_the_lfo_and_the_block_size_does_not() -> Result<()> {
    for kind in KINDS {
        let expected = render(kind, Transport::playing(120.0, 0.3), 256)?;
        let change = |tempo_bpm, beats, block| -> Result<f32> {
            Ok(difference(&expected, &render(kind, Transport::playing(tempo_bpm, beats), block)?))
        };
        assert!(change(120.0, 0.7, 256)? > AUDIBLE, "{kind:?} ignores the position");
        assert!(change(171.0, 0.3, 256)? > AUDIBLE, "{kind:?} ignores the tempo");
        assert!(change(120.0, 0.3 + COMMON_PERIOD_BEATS, 256)? < 1e-4, "{kind:?} drifts");
        for block in [37, 4096] {
            let error = change(120.0, 0.3, block)?;
            assert!(error < 1e-4, "{kind:?} is off by {error} in blocks of {block}");
        }
    }
    Ok(())
}

#[test]
fn odd_songs_do_no_harm() -> Result<()> {
    for kind in KINDS {
        for (tempo_bpm, position_beats) in [(0.0, 1.0), (999.0, -8.0), (1e9, 1e9), (f64::NAN, 0.0)]
        {
            for playing in [false, true] {
                let song = Transport { tempo_bpm, position_beats, playing };
                let peak = render(kind, song, 256)?.peak();
                assert!((AUDIBLE..4.0).contains(&peak), "{kind:?} peaks at {peak} in {song:?}");
            }
        }
    }
    Ok(())
}

/// Plays from beat 0.3 at 120, in blocks of `block`.
fn render_score(kind: Kind, score: &Score, block: usize) -> Result<Recording> {
    let mut plugin = kind.start(SYNCED)?;
    plugin.set("LFO Division", "1/16")?;
    plugin.transport = Some(Transport::playing(120.0, 0.3));
    plugin.blocks = vec![block];
    // Automation that changes nothing still cuts the blocks, before and after each event.
    let cut = plugin.change("LFO Sync", "On")?;
    let score = (0..12_000).step_by(730).fold(score.clone(), |score, frame| score.at(frame, cut));
    kind.perform(&mut plugin, &score)
}

fn beats_at(frame: usize) -> f64 {
    0.3 + 2.0 * frame as f64 / RATE_HZ
}

/// In blocks of 100 each change comes at the start of a block, where there is no event.
#[test]
fn a_transport_event_inside_a_block_is_like_one_between_blocks() -> Result<()> {
    let steady = |frame| Transport::playing(120.0, beats_at(frame));
    let repeats = (300..12_000).step_by(300);
    let scores = [
        repeats.fold(Score::new(), |score, frame| score.song(frame, steady(frame))),
        Score::new().song(3000, Transport::playing(171.0, beats_at(3000))),
        Score::new().looping(0.1..beats_at(3000)).song(3000, Transport::playing(120.0, 0.1)),
        Score::new()
            .song(3000, Transport { playing: false, ..steady(3000) })
            .song(7000, steady(3000)),
    ];
    for kind in KINDS {
        for (index, score) in scores.iter().enumerate() {
            let expected = render_score(kind, score, 100)?;
            for block in [512, 4096] {
                let error = difference(&expected, &render_score(kind, score, block)?);
                assert!(error < 1e-4, "{kind:?} {index} is off by {error} in blocks of {block}");
            }
        }
    }
    Ok(())
}

#[test]
fn a_real_jump_of_a_whole_number_of_blocks_is_followed() -> Result<()> {
    let input = [sine(220.0, 0.5, frames(1.5))];
    let render = |start: usize, score: &Score| {
        let mut plugin = Kind::Effect.start(&[SYNCED, BARE].concat())?;
        plugin.transport = Some(Transport::playing(120.0, beats_at(start)));
        plugin.process(&input, score)
    };
    let jump = Score::new().song(4096, Transport::playing(120.0, beats_at(4096 + 2048)));
    let (jumped, expected) = (render(0, &jump)?, render(2048, &Score::new())?);
    assert!(error(span(jumped.left(), 1.0, 1.5), span(expected.left(), 1.0, 1.5)) < 1e-4);
    Ok(())
}
