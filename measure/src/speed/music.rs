//! What the speed jobs play, each for the length of a passage.

use std::f64::consts::TAU;

use westfold_dsp::{Event, Note};

pub const RATE: usize = 48_000;
/// The passage's length.
pub const FRAMES: usize = 2 * RATE;
const BEAT: usize = RATE / 4;

pub type Stereo = [Vec<f32>; 2];
/// Each event with its frame, in order.
pub type Score = Vec<(usize, Event)>;

/// The keys go down together, and stay down.
pub fn held(keys: impl IntoIterator<Item = u8>) -> Score {
    let press = |key| (0, Event::NoteOn { note: Note::key(key), velocity: 0.8 });
    keys.into_iter().map(press).collect()
}

/// Six-note chords, four a second.
pub fn chords() -> Score {
    let mut score = Score::new();
    for beat in 0..FRAMES / BEAT {
        let keys = [43, 55, 59, 62, 66, 74].map(|key| key + [0, 5, 2][beat % 3]);
        score.extend(held(keys).into_iter().map(|(_, press)| (beat * BEAT, press)));
        let end = beat * BEAT + BEAT * 4 / 5;
        score.extend(keys.map(|key| (end, Event::NoteOff(Note::key(key).into()))));
    }
    score
}

/// A sine for each channel.
pub fn tones(hz: [f64; 2], level: f64) -> Stereo {
    hz.map(|hz| (0..FRAMES).map(|n| (level * (TAU * hz * seconds(n)).sin()) as f32).collect())
}

pub fn noise() -> Stereo {
    let mut rng = fastrand::Rng::with_seed(1);
    [(); 2].map(|()| (0..FRAMES).map(|_| 2.0 * rng.f32() - 1.0).collect())
}

/// Kick, snare and hi-hat under a plucked chord, peaking at −3 dBFS.
pub fn struck() -> Stereo {
    let mix = noise().map(|noise| {
        let sample = |(n, noise): (usize, f32)| {
            let decay = |every: usize, late: usize, life: f64| {
                let age = seconds((n + every - late) % every);
                (age, (-age / life).exp())
            };
            let ((age, kick), (_, snare)) =
                (decay(4 * BEAT, 0, 0.1), decay(4 * BEAT, 2 * BEAT, 0.06));
            let kick = kick * (TAU * (55.0 * age + 2.0 * (1.0 - (-age / 0.02).exp()))).sin();
            let (hat, (age, pluck)) = (decay(BEAT, 0, 0.02).1, decay(3 * BEAT, BEAT, 0.4));
            let strings: f64 =
                [196.0, 246.9, 293.7, 740.0].map(|hz| (TAU * hz * age).sin()).iter().sum();
            (kick + f64::from(noise) * (0.5 * snare + 0.15 * hat) + 0.12 * pluck * strings) as f32
        };
        noise.into_iter().enumerate().map(sample).collect::<Vec<_>>()
    });
    let peak = mix.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
    mix.map(|channel| channel.into_iter().map(|sample| sample * 0.708 / peak).collect())
}

fn seconds(frames: usize) -> f64 {
    frames as f64 / RATE as f64
}
