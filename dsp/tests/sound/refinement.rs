//! Precise from 4x up, on what a fixed rate cannot keep clean.

use std::f64::consts::PI;

use westfold_dsp::circuit::Circuit;
use westfold_dsp::*;

use crate::rig::*;

fn patch(oscillator: Oscillator, engine: Engine, fold_gain: f64) -> Settings {
    let settings = organ(oscillator, fold_gain);
    Settings { mode: Mode { engine, ..settings.mode }, ..settings }
}

fn spectrum(settings: &Settings, key: u8, rate: f64) -> Spectrum {
    Player::new(settings, rate).press(key).spectrum(0.5 + 25.0 / hz_of(key))
}

fn signal_to_alias_db(settings: &Settings, key: u8, rate: f64) -> f64 {
    spectrum(settings, key, rate).signal_to_alias_db(hz_of(key))
}

#[test]
fn the_default_sawtooth_is_clean_and_true_up_to_c8() {
    let mut misses = Misses::default();
    for (engine, gain) in [(Engine::Lockhart, 10.0), (Engine::Serge, 6.0), (Engine::Buchla, 10.0)] {
        for key in [57, 69, 75, 81, 88, 93, 96, 101, 108] {
            let (hz, circuit) = (hz_of(key), Circuit::new(engine, 7.5));
            let spectrum = spectrum(&patch(Oscillator::MoogPd, engine, gain), key, RATE);
            let floor = if key <= 96 { 103.0 } else { 100.0 };
            misses.check(spectrum.signal_to_alias_db(hz), floor.., (engine, key));

            let rise = 0.9924 - 0.000_021_51 * hz;
            let saw = |t: f64| {
                -(PI * if t < rise { t / rise } else { 1.0 + (t - rise) / (1.0 - rise) }).cos()
            };
            let got = spectrum.harmonics(hz, 16_000.0);
            let truth = series(|t| circuit.output(gain * saw(t), true), got.len());
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let likeness = dot(&got, &truth).powi(2) / (dot(&got, &got) * dot(&truth, &truth));
            misses.check(-0.5 * db(1.0 - likeness), 75.0.., ("fidelity", engine, key));
        }
    }
}

#[test]
fn every_oscillator_is_clean_at_fold_gain_8() {
    let mut misses = Misses::default();
    for &oscillator in Oscillator::ALL {
        for &engine in Engine::ALL {
            for key in [25, 61, 77, 88, 97, 108] {
                let clean = signal_to_alias_db(&patch(oscillator, engine, 8.0), key, RATE);
                misses.check(clean, 90.0.., (oscillator, engine, key));
            }
        }
    }
}

#[test]
fn offsets_loads_between_tables_other_rates_and_fm_are_clean() {
    let mut misses = Misses::default();
    for oscillator in [Oscillator::MoogPd, Oscillator::MoogBlep, Oscillator::PdSquare] {
        let base = patch(oscillator, Engine::Lockhart, 8.0);
        for (what, settings, rate) in [
            ("offset", Settings { offset_volts: 1.7, ..base }, RATE),
            ("low load", Settings { load_kohms: 3.1, ..base }, RATE),
            ("high load", Settings { load_kohms: 12.3, ..base }, RATE),
            ("48 kHz", base, 48_000.0),
            ("96 kHz", base, 96_000.0),
            ("FM", Settings { fm_percent: 50.0, fm_ratio: 3.0, ..base }, RATE),
        ] {
            for key in [62, 91, 106] {
                misses.check(
                    signal_to_alias_db(&settings, key, rate),
                    98.0..,
                    (oscillator, what, key),
                );
            }
        }
    }
}

/// The LFO is at a whole fraction of the note, so all that it should add is harmonic.
#[test]
fn audio_rate_modulation_is_clean() {
    let mut misses = Misses::default();
    for (target, percent) in
        [(Target::FoldGain, 20.0), (Target::DcOffset, 30.0), (Target::Load, 30.0)]
    {
        for (oscillator, key) in [(Oscillator::MoogPd, 91), (Oscillator::MoogBlep, 67)] {
            let mut settings = patch(oscillator, Engine::Lockhart, 8.0);
            (settings.mode.auto_gain, settings.mode.dc_filter) = (false, false);
            (settings.lfo.rate_hz, settings.routes[2]) =
                (hz_of(43), Route::new(Source::Lfo, target, percent));
            let clean = Player::holding(&settings, key).spectrum(0.5).signal_to_alias_db(hz_of(43));
            misses.check(clean, 105.0.., (target, oscillator));
        }
    }
}

/// Through a glide no frequency stays put, so the reference is the same glide at 16x.
#[test]
fn a_glide_has_no_seam() {
    let render = |oversampling| {
        let mut settings = Settings {
            glide_seconds: 0.2,
            voice_mode: VoiceMode::Mono,
            ..patch(Oscillator::Sine, Engine::Lockhart, 10.0)
        };
        settings.mode = Mode { oversampling, auto_gain: false, ..settings.mode };
        let mut player = Player::holding(&settings, 60);
        player.run(0.3);
        player.press(84).run(0.25)
    };
    let (sound, reference) = (render(Oversampling::X4), render(Oversampling::X16));
    let error: Vec<_> = sound.iter().zip(&reference).map(|(a, b)| a - b).collect();
    assert!(db(peak(&error) / peak(&reference)) < -70.0, "{}", db(peak(&error) / peak(&reference)));
}

#[test]
fn a_higher_factor_aliases_less_up_to_120_db() {
    for (oscillator, engine, key) in [
        (Oscillator::MoogPd, Engine::Lockhart, 96),
        (Oscillator::MoogBlep, Engine::Serge, 81),
        (Oscillator::PdSquare, Engine::Buchla, 88),
    ] {
        let mut settings = patch(oscillator, engine, 8.0);
        let levels = Oversampling::ALL.iter().map(|&oversampling| {
            settings.mode.oversampling = oversampling;
            // Beyond this only the resampling filters and the 32-bit samples show.
            signal_to_alias_db(&settings, key, RATE).min(120.0)
        });
        let levels: Vec<_> = levels.collect();
        assert!(levels.is_sorted(), "{oscillator:?}: {levels:?}");
    }
}

#[test]
fn the_effect_is_clean_in_the_treble_with_auto_gain_on() {
    let mut misses = Misses::default();
    for (engine, fold_gain) in
        [(Engine::Lockhart, 10.0), (Engine::Serge, 6.0), (Engine::Buchla, 5.0)]
    {
        // Some of these beat against the rate of chunks, or that of the samples.
        for hz in [890.0, 1390.0, 2090.0, 2210.0, 2770.0, 3310.0, 4190.0] {
            let settings = Settings {
                fold_gain,
                mode: Mode { engine, ..Settings::EFFECT.mode },
                ..Settings::EFFECT
            };
            let sound = through(&settings, sine(hz, 1.0, 2.0, RATE), RATE);
            misses.check(
                Spectrum::of(&sound[frames(1.0)..], RATE).signal_to_alias_db(hz),
                95.0..,
                (engine, hz),
            );
        }
    }
}

/// Fifteen silenced notes use up their share of the ceiling, and leave the sixteenth to be measured.
#[test]
fn a_cluster_of_top_notes_loses_little_to_the_ceiling() {
    let mut player = Player::new(&patch(Oscillator::MoogPd, Engine::Lockhart, 10.0), RATE);
    for key in 93..108 {
        let notes = Note::key(key).into();
        player.press(key).send(Event::Express { notes, what: Expression::Volume, value: 0.0 });
    }
    let clean = player.press(108).spectrum(0.3).signal_to_alias_db(hz_of(108));
    assert!(clean > 95.0, "{clean}");
}
