//! The effect's input: four bars of drums and bass, synthesised here. The sounds are round, so
//! that the folder's overtones stand out.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{BEATS, RATE_HZ, RING_OUT_BEATS, frame};

const KICK_BEATS: [f64; 3] = [0.0, 1.75, 2.5];
const SNARE_BEATS: [f64; 2] = [1.0, 3.0];
/// Each bar's root, as a MIDI key.
const ROOTS: [f64; 4] = [33.0, 29.0, 31.0, 33.0];
/// Each bass note's beat, and its semitones above the root.
const BASS_LINE: [(f64, f64); 5] = [(0.5, 0.0), (1.25, 12.0), (2.0, 0.0), (3.25, 7.0), (3.5, 12.0)];

pub fn render() -> Vec<Vec<f32>> {
    let mut mix = vec![vec![0.0; frame(BEATS + RING_OUT_BEATS)]; 2];
    let mut rng = fastrand::Rng::with_seed(259);
    let mut noise = move || 2.0 * rng.f64() - 1.0;
    for (bar, root) in ROOTS.into_iter().enumerate() {
        let start = 4.0 * bar as f64;
        for beat in KICK_BEATS {
            add(&mut mix, start + beat, 0.35, 0.5, kick);
        }
        for beat in SNARE_BEATS {
            add(&mut mix, start + beat, 0.2, 0.45, |time| {
                (0.25 * (TAU * 185.0 * time).sin() + 0.12 * noise()) * (-time / 0.045).exp()
            });
        }
        for beat in [0.5, 1.5, 2.5, 3.5] {
            // Differenced noise is bright enough for a hi-hat.
            let mut last = 0.0;
            add(&mut mix, start + beat, 0.08, 0.75, |time| {
                let before = std::mem::replace(&mut last, noise());
                0.04 * (last - before) * (-time / 0.018).exp()
            });
        }
        for (beat, interval) in BASS_LINE {
            let hz = 440.0 * ((root + interval - 69.0) / 12.0).exp2();
            add(&mut mix, start + beat, 0.3, 0.5, |time| {
                0.36 * (TAU * hz * time).sin() * (-time / 0.3).exp()
            });
        }
    }
    mix
}

/// A sine that falls from 160 to 48 Hz.
fn kick(time: f64) -> f64 {
    const FALL_SECONDS: f64 = 0.025;
    let cycles = 48.0 * time + 112.0 * FALL_SECONDS * (1.0 - (-time / FALL_SECONDS).exp());
    0.5 * (TAU * cycles).sin() * (-time / 0.12).exp()
}

/// Mixes in a sound, given as a function of its time in seconds. `pan` runs from 0 to 1.
fn add(mix: &mut [Vec<f32>], beat: f64, seconds: f64, pan: f64, mut sound: impl FnMut(f64) -> f64) {
    let (right, left) = (pan * FRAC_PI_2).sin_cos();
    for index in 0..(seconds * RATE_HZ) as usize {
        let time = index as f64 / RATE_HZ;
        let fade = (time / 0.001).min((seconds - time) / 0.02).min(1.0);
        let sample = fade * sound(time);
        for (channel, gain) in mix.iter_mut().zip([left, right]) {
            channel[frame(beat) + index] += (gain * sample) as f32;
        }
    }
}
