//! What the effect alone offers a host.

use anyhow::Result;
use westfold_host::Score;

use crate::support::signal::{error, peak, sine};
use crate::support::{AUDIBLE, Kind, RATE_HZ};

#[test]
fn mono_to_stereo_gives_the_mono_sound_on_both_sides() -> Result<()> {
    let render = |outputs, bypass| {
        let mut plugin = Kind::Effect.instantiate()?;
        plugin.select_layout(1, outputs)?;
        assert_eq!(plugin.channels()?, (1, outputs));
        plugin.set_all(&[("Mix", "70"), ("Low Bypass", "150"), ("Bypass", bypass)])?;
        plugin.blocks = vec![1, 300, 0, 4096];
        plugin.activate(RATE_HZ)?;
        plugin.process(&[sine(220.0, 0.5, 9600)], &Score::new())
    };
    for bypass in ["Off", "On"] {
        let (mono, stereo) = (render(1, bypass)?, render(2, bypass)?);
        assert!(peak(mono.left()) > AUDIBLE);
        assert_eq!(error(mono.left(), stereo.left()), 0.0);
        assert_eq!(error(mono.left(), stereo.right()), 0.0);
    }
    Ok(())
}

#[test]
fn thousands_of_events_in_one_block_do_not_allocate() -> Result<()> {
    let mut plugin = Kind::Effect.start(&[])?;
    let (mut score, silence) = (Score::new(), plugin.change("Output", "-60")?);
    let output = plugin.param("Output")?;
    for frame in 0..4000 {
        score.push(frame, output.change(output.at(0.5 + frame as f64 / 16_000.0)));
    }
    plugin.blocks = vec![16_384];
    let recording = plugin.process(&[sine(220.0, 0.5, 16_384)], &score.at(4000, silence))?;
    assert!(peak(&recording.left()[..4000]) > AUDIBLE);
    assert!(peak(&recording.left()[12_000..]) < 1e-3);
    Ok(())
}

#[test]
fn a_remote_page_has_level_tracking_and_low_bypass() -> Result<()> {
    let mut plugin = Kind::Effect.instantiate()?;
    let pages = plugin.remote_pages()?;
    for name in ["Level Tracking", "Low Bypass"] {
        let id = plugin.param(name)?.id;
        assert!(pages.iter().any(|page| page.param_ids.contains(&id)), "{name}");
    }
    Ok(())
}
