//! What a DAW sees when it scans the bundles and puts them on a track.

use anyhow::Result;
use westfold_host::{Score, VoiceInfoFlags};

use crate::support::signal::{error, sine};
use crate::support::{AUDIBLE, KINDS, Kind, RATE_HZ, SILENT};

#[test]
fn each_bundle_holds_one_plugin_of_its_kind() {
    for (kind, id, name, feature) in [
        (Kind::Instrument, "org.westfold.westfold", "Westfold", "instrument"),
        (Kind::Effect, "org.westfold.westfold-fx", "Westfold FX", "audio-effect"),
    ] {
        let bundle = kind.bundle();
        assert_eq!((&*bundle.id, &*bundle.name, bundle.plugin_count), (id, name, 1));
        assert!(bundle.features.iter().any(|listed| listed == feature), "{:?}", bundle.features);
    }
}

#[test]
fn both_start_in_stereo_and_only_the_effect_has_an_input() -> Result<()> {
    assert_eq!(Kind::Instrument.instantiate()?.channels()?, (0, 2));
    assert_eq!(Kind::Effect.instantiate()?.channels()?, (2, 2));
    Ok(())
}

#[test]
fn both_are_silent_until_played_in_mono_and_stereo() -> Result<()> {
    for kind in KINDS {
        for channels in [1, 2] {
            let mut plugin = kind.instantiate()?;
            plugin.select_channels(channels)?;
            plugin.activate(RATE_HZ)?;
            assert!(plugin.play(4096, &Score::new())?.peak() < SILENT, "{kind:?}");
            let recording = kind.perform(&mut plugin, &Score::new())?;
            assert_eq!(recording.channels.len(), channels);
            let peak = recording.peak();
            assert!((AUDIBLE..2.0).contains(&peak), "{kind:?} peaks at {peak}");
        }
    }
    Ok(())
}

#[test]
fn the_mono_effect_sounds_like_one_side_of_the_stereo_one() -> Result<()> {
    let input = [sine(220.0, 0.5, 9600)];
    let stereo = Kind::Effect.start(&[])?.process(&input, &Score::new())?;
    let mut plugin = Kind::Effect.instantiate()?;
    plugin.select_channels(1)?;
    plugin.activate(RATE_HZ)?;
    let mono = plugin.process(&input, &Score::new())?;
    assert_eq!(error(stereo.left(), stereo.right()), 0.0);
    // Auto Gain hears every channel, so it may start a little differently.
    assert!(error(stereo.left(), mono.left()) < 1e-3);
    assert!(error(&stereo.left()[4800..], &mono.left()[4800..]) < 1e-5);
    Ok(())
}

#[test]
fn the_instrument_reports_sixteen_voices() -> Result<()> {
    let info = Kind::Instrument.start(&[])?.voice_info()?;
    assert_eq!((info.voice_count, info.voice_capacity), (16, 16));
    assert!(info.flags.contains(VoiceInfoFlags::SUPPORTS_OVERLAPPING_NOTES));
    Ok(())
}

#[test]
fn remote_pages_name_real_parameters_and_open_on_the_folder() -> Result<()> {
    for kind in KINDS {
        let mut plugin = kind.instantiate()?;
        let pages = plugin.remote_pages()?;
        assert!(!pages.is_empty(), "{kind:?}");
        for page in &pages {
            let exists = |id: &u32| plugin.params().iter().any(|param| param.id == *id);
            assert!(!page.name.is_empty() && !page.param_ids.is_empty(), "{kind:?} {page:?}");
            assert!(page.param_ids.iter().all(exists), "{kind:?} {page:?}");
        }
        for name in ["Engine", "Fold Gain", "DC Offset"] {
            assert!(pages[0].param_ids.contains(&plugin.param(name)?.id), "{kind:?} {name}");
        }
    }
    Ok(())
}
