//! The effect on what a track holds: hits, bass notes and stereo. `tests/python` has recordings.

use std::f64::consts::TAU;

use westfold_dsp::*;

use crate::rig::*;

fn patch(engine: Engine, fold_gain: f64) -> Settings {
    Settings { mode: Mode { engine, ..Settings::EFFECT.mode }, fold_gain, ..Settings::EFFECT }
}

fn patches() -> [Settings; 4] {
    [
        patch(Engine::Lockhart, 10.0),
        Settings { offset_volts: 1.5, ..patch(Engine::Serge, 6.0) },
        Settings { offset_volts: 1.0, ..patch(Engine::Buchla, 8.0) },
        Settings { mix_percent: 50.0, ..patch(Engine::Lockhart, 5.0) },
    ]
}

/// A falling tone and a burst of noise that die away together, after a little silence.
fn hit(hz: f64, noise: f64, decay_seconds: f64, level: f64) -> Vec<f32> {
    let (mut random, mut phase) = (fastrand::Rng::with_seed(4), 0.0);
    let sound = (0..frames(0.6)).map(|n| {
        let seconds = n as f64 / RATE;
        phase += TAU * hz * (1.0 + (-seconds / 0.01).exp()) / RATE;
        let wave = (1.0 - noise) * phase.sin() + noise * (random.f64() - random.f64());
        (level * wave * (-seconds / decay_seconds).exp()) as f32
    });
    std::iter::repeat_n(0.0, 1000).chain(sound).collect()
}

fn stereo(settings: &Settings, [mut left, mut right]: [Vec<f32>; 2]) -> [Vec<f32>; 2] {
    Effect::new(RATE, settings).process(&mut [&mut left, &mut right]);
    [left, right]
}

/// What is left of `sound` once the best multiple of `other` is taken away, in dB.
fn unlikeness_db(sound: &[f32], other: &[f32]) -> f64 {
    let dot = |a: &[f32], b: &[f32]| {
        a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>()
    };
    0.5 * db(1.0 - dot(sound, other).powi(2) / (dot(sound, sound) * dot(other, other)))
}

#[test]
fn a_single_hit_keeps_its_loudness_and_its_peak() {
    let mut misses = Misses::default();
    for (name, hz, noise, decay) in [
        ("kick", 45.0, 0.0, 0.03),
        ("long kick", 55.0, 0.0, 0.12),
        ("snare", 190.0, 0.4, 0.04),
        ("tick", 900.0, 0.1, 0.008),
    ] {
        for (index, settings) in patches().iter().enumerate() {
            for level in [0.8, 0.25] {
                let input = hit(hz, noise, decay, level);
                let output = through(settings, input.clone(), RATE);
                misses.check(db(rms(&output) / rms(&input)), -2.0..2.0, (name, index, level));
                misses.check(db(peak(&output) / peak(&input)), ..6.0, ("peak", name, index, level));
            }
        }
    }
}

#[test]
fn neither_channel_moves_the_other_and_a_panned_source_stays_put() {
    let (loud, quiet) = (sine(110.0, 0.9, 0.6, RATE), sine(440.0, 0.05, 0.6, RATE));
    for settings in patches() {
        let [_, right] = stereo(&settings, [loud.clone(), quiet.clone()]);
        assert_eq!(right, through(&settings, quiet.clone(), RATE));
        let [left, right] = stereo(&settings, [loud.clone(), sine(110.0, 0.225, 0.6, RATE)]);
        let apart = db(rms(&left[frames(0.3)..]) / rms(&right[frames(0.3)..]));
        assert!((apart - 12.04).abs() < 0.5, "{apart}");
    }
}

#[test]
fn every_mix_keeps_the_loudness() {
    let (mut misses, input) = (Misses::default(), sine(110.0, 0.8, 0.6, RATE));
    for &engine in Engine::ALL {
        for gain in [2.0, 3.5, 5.0, 8.0] {
            for mix_percent in [10.0, 35.0, 50.0, 75.0] {
                let output =
                    through(&Settings { mix_percent, ..patch(engine, gain) }, input.clone(), RATE);
                misses.check(
                    db(rms(&output[frames(0.3)..]) / rms(&input)),
                    -0.5..0.5,
                    (engine, gain, mix_percent),
                );
            }
        }
    }
}

#[test]
fn auto_gain_only_scales_a_bass_note() {
    let mut misses = Misses::default();
    for &engine in Engine::ALL {
        for (hz, second, offset_volts) in [
            (31.0, 0.0, 0.0),
            (41.0, 0.0, 1.0),
            (55.0, 0.3, 0.0),
            (98.0, 0.3, 1.0),
            (46.0, 0.8, 0.0),
        ] {
            let partials = sine(hz, 0.9 - second, 1.5, RATE).into_iter().zip(sine(
                2.0 * hz,
                second,
                1.5,
                RATE,
            ));
            let input: Vec<_> = partials.map(|(a, b)| a + b).collect();
            let [on, off] = [true, false].map(|auto_gain| {
                let mut settings = Settings { offset_volts, ..patch(engine, 6.0) };
                settings.mode.auto_gain = auto_gain;
                through(&settings, input.clone(), RATE).split_off(frames(1.0))
            });
            misses.check(unlikeness_db(&on, &off), ..-45.0, (engine, hz));
        }
    }
}

#[test]
fn level_tracking_folds_a_quiet_take_as_a_full_scale_one_and_leaves_hiss_alone() {
    let tracking = Settings { level_tracking_percent: 100.0, ..patch(Engine::Lockhart, 8.0) };
    let steady = |settings: &Settings, level| {
        through(settings, sine(220.0, level, 1.0, RATE), RATE).split_off(frames(0.6))
    };
    let (quiet, full) = (steady(&tracking, 0.02), steady(&patch(Engine::Lockhart, 8.0), 1.0));
    assert!(unlikeness_db(&quiet, &full) < -60.0);
    assert!((db(rms(&quiet) / rms(&full)) - db(0.02)).abs() < 0.1);

    let [loud, soft] =
        [0.8, 0.05].map(|level| through(&tracking, hit(110.0, 0.0, 0.1, level), RATE));
    assert!(unlikeness_db(&soft, &loud) < -25.0);
    assert!(db(rms(&soft) / rms(&hit(110.0, 0.0, 0.1, 0.05))).abs() < 2.0);

    assert!(Spectrum::of(&steady(&tracking, 3e-5), RATE).level(660.0) < 3e-7);
}

#[test]
fn the_loudest_settings_give_the_circuits_volts_times_input_and_output() {
    let settings = Settings {
        level_tracking_percent: 100.0,
        input_db: 24.0,
        output_db: 12.0,
        ..bare(Engine::Serge, 15.0)
    };
    let sound = through(&settings, sine(110.0, 1.0, 0.3, RATE), RATE);
    let volts = circuit::Circuit::new(Engine::Serge, settings.load_kohms).output(15.0, false);
    let error_db = db(peak(&sound) / volts) - 36.0;
    assert!(error_db.abs() < 0.1, "{error_db} dB");
}

#[test]
fn low_bypass_spares_the_bass_and_sums_flat() {
    let settings = Settings { low_bypass_hz: 250.0, ..patch(Engine::Lockhart, 10.0) };
    let tones = sine(50.0, 0.5, 1.0, RATE).into_iter().zip(sine(1010.0, 0.4, 1.0, RATE));
    let sound = through(&settings, tones.map(|(a, b)| a + b).collect(), RATE);
    let spectrum = Spectrum::of(&sound[frames(0.3)..], RATE);
    assert!(db(spectrum.level(50.0) / 0.5).abs() < 0.1 && db(spectrum.level(150.0) / 0.5) < -80.0);
    assert!(spectrum.level(5050.0) > 0.1);

    let mut misses = Misses::default();
    for (mix_percent, input_db) in [(100.0, 0.0), (40.0, 0.0), (0.0, 0.0), (100.0, 6.0)] {
        for hz in [60.0, 180.0, 250.0, 350.0, 5000.0] {
            let settings = Settings { mix_percent, input_db, fold_gain: 1.0, ..settings };
            let sound = through(&settings, sine(hz, 0.01, 0.8, RATE), RATE);
            let level = Spectrum::of(&sound[frames(0.3)..], RATE).level(hz);
            misses.check(db(level / 0.01) - input_db, -0.2..0.2, (mix_percent, hz));
        }
    }
}
