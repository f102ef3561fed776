//! The synced LFO follows the song.

use anyhow::Result;
use westfold_host::{Recording, Score, Transport};

use crate::support::signal::difference;
use crate::support::{AUDIBLE, KINDS, Kind, Settings};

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
