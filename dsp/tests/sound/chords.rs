//! On a steady chord only the circuit colours the sound.

use westfold_dsp::*;

use crate::rig::*;

fn chord(pitches: &[f64], peak: f64) -> Vec<f32> {
    let tones: Vec<_> =
        pitches.iter().map(|&hz| sine(hz, peak / pitches.len() as f64, 3.0, RATE)).collect();
    (0..frames(3.0)).map(|n| tones.iter().map(|tone| tone[n]).sum()).collect()
}

fn patches() -> [Settings; 4] {
    let on = |engine, fold_gain, offset_volts| Settings {
        mode: Mode { engine, ..Settings::EFFECT.mode },
        fold_gain,
        offset_volts,
        ..Settings::EFFECT
    };
    [
        Settings::EFFECT,
        on(Engine::Serge, 6.0, -0.7),
        on(Engine::Buchla, 4.0, 1.0),
        Settings { level_tracking_percent: 80.0, ..on(Engine::Lockhart, 7.0, 0.5) },
    ]
}

/// The last second, with Auto Gain and without.
fn takes(settings: &Settings, input: &[f32]) -> [Vec<f32>; 2] {
    [true, false].map(|auto_gain| {
        let settings = Settings { mode: Mode { auto_gain, ..settings.mode }, ..*settings };
        through(&settings, input.to_vec(), RATE).split_off(frames(2.0))
    })
}

/// What is left of the first take when the second is fitted to it with one gain.
fn besides_scaling_db([on, off]: &[Vec<f32>; 2]) -> f64 {
    let dot = |a: &[f32]| a.iter().zip(off).map(|(&a, &b)| f64::from(a * b)).sum::<f64>();
    let gain = (dot(on) / dot(off)) as f32;
    db(rms(&difference(on, &Vec::from_iter(off.iter().map(|x| x * gain)))) / rms(on))
}

#[test]
fn a_just_chord_gets_one_gain_and_only_its_own_harmonics() {
    let mut misses = Misses::default();
    for (beat_hz, numbers) in [(55.0, &[4, 5, 6][..]), (41.0, &[2, 3, 4, 5]), (26.0, &[10, 12, 15])]
    {
        let input = chord(&Vec::from_iter(numbers.iter().map(|&n| beat_hz * f64::from(n))), 0.9);
        for (patch, settings) in patches().iter().enumerate() {
            let takes = takes(settings, &input);
            misses.check(besides_scaling_db(&takes), ..-60.0, (beat_hz, patch));
            for take in takes {
                let clean_db = Spectrum::of(&take, RATE).signal_to_alias_db(beat_hz);
                misses.check(clean_db, 100.0.., ("clean", beat_hz, patch));
            }
        }
    }
}

/// Its swells are a few to the second, and the gain does not quite ignore them.
#[test]
fn a_tempered_chord_gets_nearly_one_gain() {
    let mut misses = Misses::default();
    for keys in [&[57, 61, 64][..], &[40, 47, 52, 56], &[60, 63, 67, 70], &[69, 70]] {
        let input = chord(&Vec::from_iter(keys.iter().map(|&key| hz_of(key))), 0.9);
        for (patch, settings) in patches().iter().enumerate() {
            misses.check(besides_scaling_db(&takes(settings, &input)), ..-25.0, (keys, patch));
        }
    }
}
