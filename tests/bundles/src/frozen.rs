//! What a release saved still opens and sounds the same. See `tests/frozen`.

use std::fmt::Write;
use std::io::Cursor;
use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result};
use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use westfold_common::Product;
use westfold_common::parameter::Kind as Control;
use westfold_common::preset::Preset;
use westfold_host::{Plugin, Score};

use crate::support::signal::{amplitude, error, key_hz, peak};
use crate::support::{AUDIBLE, KINDS, Kind, RATE_HZ, frames};

/// Each released format, for each plugin.
fn releases() -> impl Iterator<Item = (u32, Kind)> {
    [1, 2, 3, 4].into_iter().flat_map(|format| KINDS.map(|kind| (format, kind)))
}

fn path(format: u32, kind: Kind, extension: &str) -> PathBuf {
    let file = format!("../frozen/{format}/{}.{extension}", product(kind).name());
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(file)
}

fn product(kind: Kind) -> Product {
    match kind {
        Kind::Instrument => Product::Instrument,
        Kind::Effect => Product::Effect,
    }
}

/// Reads a frozen file. On request, a missing one is first made from `contents`.
pub fn frozen(format: u32, kind: Kind, extension: &str, contents: &[u8]) -> Result<Vec<u8>> {
    let path = path(format, kind, extension);
    if env::var_os("WESTFOLD_FREEZE").is_some() && !path.exists() {
        fs::write(&path, contents)?;
    }
    fs::read(&path).with_context(|| path.display().to_string())
}

fn from_preset(format: u32, kind: Kind) -> Result<Plugin> {
    let (product, mut plugin) = (product(kind), kind.instantiate()?);
    let settings = Preset::open(product, &path(format, kind, "toml"))?.settings;
    westfold_render::apply(product, &settings, &mut plugin)?;
    Ok(plugin)
}

/// Left and right, interleaved.
fn sound(kind: Kind, plugin: &mut Plugin) -> Result<Vec<f32>> {
    plugin.activate(RATE_HZ)?;
    let recording = kind.perform(plugin, &Score::new())?;
    Ok(recording.left().iter().zip(recording.right()).flat_map(|(&l, &r)| [l, r]).collect())
}

fn mono_sum(interleaved: &[f32]) -> Vec<f32> {
    interleaved.chunks(2).map(|frame| frame.iter().sum()).collect()
}

fn wav(samples: &[f32]) -> Result<Vec<u8>> {
    let (sample_rate, sample_format) = (RATE_HZ as u32, SampleFormat::Float);
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(
        &mut bytes,
        WavSpec { channels: 2, sample_rate, bits_per_sample: 32, sample_format },
    )?;
    samples.iter().try_for_each(|&sample| writer.write_sample(sample))?;
    writer.finalize()?;
    Ok(bytes.into_inner())
}

/// The error in the levels of the three notes' harmonics, in dB. Their phases have changed: the second
/// note, 16 ms after the first, is now part of a chord and does not glide from it.
fn instrument_error_db(sound: &[f32], expected: &[f32]) -> f64 {
    let levels = |both: &[f32]| -> Vec<f64> {
        let sides = [0, 1].map(|side| Vec::from_iter(both[side..].iter().step_by(2).copied()));
        let spans = sides.iter().flat_map(|side| side.chunks_exact(frames(0.05)));
        let partials = [45, 64, 72].map(|key| key_hz(f64::from(key) - 4.88));
        let partials =
            || partials.into_iter().flat_map(|hz| (1..=8).map(move |k| hz * f64::from(k)));
        spans.flat_map(|span| partials().map(|hz| f64::from(amplitude(span, hz)))).collect()
    };
    let (now, then) = (levels(sound), levels(expected));
    let error: f64 = now.iter().zip(&then).map(|(now, then)| (now - then).powi(2)).sum();
    10.0 * (error / then.iter().map(|then| then * then).sum::<f64>()).log10()
}

/// The change of level, and what is left once levels are allowed for, both in dB.
///
/// The frozen patch has a Mix and unlike channels, whose faults in Auto Gain have been corrected. So
/// each 2 ms of each channel may have a gain and a share of the dry signal of its own.
fn effect_errors_db(sound: &[f32], expected: &[f32]) -> Result<[f64; 2]> {
    const SPAN: usize = 96;
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let without = |a: &[f64], b: &[f64]| -> Vec<f64> {
        let share = dot(a, b) / (dot(b, b) + 1e-30);
        a.iter().zip(b).map(|(a, b)| a - share * b).collect()
    };
    let mut dry = Kind::Effect.instantiate()?;
    dry.set("Mix", "0")?;
    let dry = self::sound(Kind::Effect, &mut dry)?;
    let [mut now, mut then, mut rest] = [0.0; 3];
    for start in (0..sound.len()).step_by(2 * SPAN).flat_map(|start| [start, start + 1]) {
        let span = |all: &[f32]| -> Vec<f64> {
            all[start..].iter().step_by(2).take(SPAN).map(|&x| f64::from(x)).collect()
        };
        let (sound, expected, dry) = (span(sound), span(expected), span(&dry));
        let left = without(&without(&expected, &dry), &without(&sound, &dry));
        (now, then, rest) =
            (now + dot(&sound, &sound), then + dot(&expected, &expected), rest + dot(&left, &left));
    }
    Ok([now / then, rest / then].map(|ratio| 10.0 * ratio.log10()))
}

#[test]
fn a_saved_preset_and_session_open_whole_and_sound_as_they_did() -> Result<()> {
    for (format, kind) in releases() {
        let (mut preset, mut session) = (from_preset(format, kind)?, kind.instantiate()?);
        session.load_state(&frozen(format, kind, "session", &preset.save_state()?)?)?;
        if kind == Kind::Instrument && format < 4 {
            // It is off in a session that was saved without it, and a preset leaves it alone.
            preset.set("MTS-ESP", "Off")?;
        }
        for param in preset.params().to_vec() {
            assert_eq!(session.text(&param.name)?, preset.text(&param.name)?, "{}", param.name);
        }
        let sounds = [sound(kind, &mut preset)?, sound(kind, &mut session)?];
        let file = WavReader::new(Cursor::new(frozen(format, kind, "wav", &wav(&sounds[0])?)?))?;
        let expected: Vec<f32> = file.into_samples().collect::<Result<_, _>>()?;
        assert!(peak(&expected) > AUDIBLE);
        for sound in sounds {
            assert_eq!(sound.len(), expected.len());
            // See tests/frozen/README.md for the faults that the looser takes hold.
            if kind == Kind::Effect && format == 3 {
                let error = error(&mono_sum(&sound), &mono_sum(&expected));
                assert!(error < 1e-3 * peak(&mono_sum(&expected)), "the mono sum: {error}");
            } else if format > if kind == Kind::Instrument { 1 } else { 2 } {
                let error = error(&sound, &expected);
                assert!(error < 1e-3 * peak(&expected), "{kind:?}: {error}");
            } else if kind == Kind::Instrument {
                let error_db = instrument_error_db(&sound, &expected);
                assert!(error_db < -18.0, "{error_db} dB");
            } else {
                let [level_db, rest_db] = effect_errors_db(&sound, &expected)?;
                assert!(
                    level_db.abs() < 2.0 && rest_db < -27.0,
                    "{format}: {level_db}, {rest_db} dB"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn ids_ranges_defaults_and_choices_are_unchanged() -> Result<()> {
    for (format, kind) in releases() {
        let mut plugin = kind.instantiate()?;
        let mut text = format!("{}\n", kind.bundle().id);
        for (param, parameter) in plugin.params().to_vec().iter().zip(product(kind).parameters()) {
            let default = plugin.value_to_text(&param.name, param.default)?;
            write!(text, "{} | {} | {} | default {default}", parameter.id, param.id, param.name)?;
            let steps = if param.is_stepped() { (param.max - param.min) as usize } else { 4 };
            for step in 0..=steps {
                let value = param.at(step as f64 / steps as f64);
                write!(text, " | {}", plugin.value_to_text(&param.name, value)?)?;
                if let Control::Menu(menu) = parameter.kind {
                    write!(text, " ({})", menu.ids[step])?;
                }
            }
            text.push('\n');
        }
        let expected = String::from_utf8(frozen(format, kind, "txt", text.as_bytes())?)?;
        // Later parameters come after those of the release.
        let released = expected.lines().collect::<Vec<_>>();
        assert_eq!(text.lines().take(released.len()).collect::<Vec<_>>(), released);
    }
    Ok(())
}
