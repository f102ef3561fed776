//! Plays presets, and meters what comes out.

use std::f64::consts::TAU;
use std::ops::Range;

use ebur128::{EbuR128, Mode};
use westfold_dsp::{Effect, Event, Instrument, Note, Settings};

pub const RATE: usize = 48_000;
pub const EFFECT_LATENCY: usize = 112;
/// Frames in a cycle of the tone whose overtones are measured.
const PERIOD: usize = RATE / 400;

pub type Stereo = [Vec<f32>; 2];

/// Holds `keys` for three seconds, with the wheel, pressure and slide all at `controllers`.
pub fn notes(settings: &Settings, keys: &[u8], velocity: f64, controllers: f64) -> Stereo {
    let mut instrument = Instrument::new(RATE as f64, settings);
    let (channel, value) = (0, controllers);
    instrument.handle(Event::Pressure { channel, value });
    for number in [1, 74] {
        instrument.handle(Event::Control { channel, number, value });
    }
    for note in keys.iter().copied().map(Note::key) {
        instrument.handle(Event::NoteOn { note, velocity });
    }
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 3 * RATE]);
    instrument.process(&mut [&mut left, &mut right], 0..3 * RATE);
    [left, right]
}

/// Plays `key` `count` times, for a second each, and silences each note before the next.
pub fn one_by_one(settings: &Settings, key: u8, count: usize) -> Vec<Stereo> {
    const ALL_SOUND_OFF: Event = Event::Control { channel: 0, number: 120, value: 0.0 };
    let mut instrument = Instrument::new(RATE as f64, settings);
    let mut play = |event: Event, frames: usize| {
        instrument.handle(event);
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; frames]);
        instrument.process(&mut [&mut left, &mut right], 0..frames);
        [left, right]
    };
    let note = |_| {
        play(ALL_SOUND_OFF, RATE / 10);
        play(Event::NoteOn { note: Note::key(key), velocity: 0.8 }, RATE)
    };
    (0..count).map(note).collect()
}

pub fn hz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// Two seconds of a sine that starts at `dbfs`, and falls by a factor of e in `decay_seconds`.
pub fn tone(hz: f64, dbfs: f64, decay_seconds: f64) -> Stereo {
    let sample = |frame: usize| {
        let time = frame as f64 / RATE as f64;
        ((TAU * hz * time).sin() * (-time / decay_seconds).exp()) as f32
    };
    peaking_at(dbfs, (0..2 * RATE).map(sample).collect())
}

/// Four seconds of kick, bass, chord and hi-hat, peaking at `dbfs`.
pub fn dry_loop(dbfs: f64) -> Stereo {
    let mut noise = fastrand::Rng::with_seed(1);
    let mut sample = |frame: usize| {
        let time = frame as f64 / RATE as f64;
        let (beat, offbeat, bar) = (time % 0.5, (time + 0.25) % 0.5, time % 2.0);
        let struck =
            |cycles: f64, age: f64, decay: f64| (TAU * cycles).sin() * (-age / decay).exp();
        let kick = struck(50.0 * beat + 3.0 * (1.0 - (-beat / 0.025).exp()), beat, 0.1);
        let bass = struck(82.0 * offbeat, offbeat, 0.15);
        let chord = [220.0, 262.0, 330.0].map(|hz| struck(hz * bar, bar, 0.8));
        let hat = (noise.f64() - 0.5) * (-offbeat / 0.02).exp();
        (kick + 0.6 * bass + 0.15 * chord.iter().sum::<f64>() + 0.2 * hat) as f32
    };
    peaking_at(dbfs, (0..4 * RATE).map(&mut sample).collect())
}

fn peaking_at(dbfs: f64, mut mono: Vec<f32>) -> Stereo {
    let gain = 10f64.powf((dbfs - peak_db(std::slice::from_ref(&mono))) / 20.0);
    mono.iter_mut().for_each(|sample| *sample *= gain as f32);
    [mono.clone(), mono]
}

/// Two strummed chords of plucked strings, in equal temperament, peaking at `dbfs`.
pub fn dry_chords(dbfs: f64) -> Stereo {
    let sample = |frame: usize| {
        let keys = [[40, 47, 52, 56, 59, 64], [45, 52, 57, 60, 64, 69]][frame / (2 * RATE)];
        let string = |(key, place): (i32, i32)| {
            let age =
                ((frame % (2 * RATE)) as f64 / RATE as f64 - 0.01 * f64::from(place)).max(0.0);
            let cycles = 440.0 * (f64::from(key - 69) / 12.0).exp2() * age;
            let partial = |k: f64| (TAU * k * cycles).sin() * (-k * age).exp() / (k * k);
            partial(1.0) + partial(2.0) + partial(3.0)
        };
        keys.into_iter().zip(0..).map(string).sum::<f64>() as f32
    };
    peaking_at(dbfs, (0..4 * RATE).map(sample).collect())
}

pub fn through(settings: &Settings, dry: Stereo) -> Stereo {
    keyed(settings, dry, &[])
}

pub fn keyed(settings: &Settings, [mut left, mut right]: Stereo, sidechain: &[&[f32]]) -> Stereo {
    let mut effect = Effect::new(RATE as f64, settings);
    effect.process_with_sidechain(&mut [&mut left, &mut right], sidechain);
    [left, right]
}

/// The share of the power that is off the fundamental, for a 400 Hz sine that peaks at `dbfs`.
pub fn overtones_db(settings: &Settings, dbfs: f64) -> f64 {
    let [wet, _] = through(settings, tone(400.0, dbfs, f64::INFINITY));
    overtone_share_db(&wet[RATE / 4..RATE])
}

/// The same for each 50 ms in the first second of a sine that dies away.
pub fn struck_overtones_db(settings: &Settings, dbfs: f64) -> Vec<f64> {
    let [wet, _] = through(settings, tone(400.0, dbfs, 0.25));
    wet[EFFECT_LATENCY..][..RATE].chunks(RATE / 20).map(overtone_share_db).collect()
}

fn overtone_share_db(wet: &[f32]) -> f64 {
    let phase = |frame: usize| TAU * frame as f64 / PERIOD as f64;
    let (mut fundamental, mut whole) = (0.0, 0.0);
    // Cycle by cycle, so that a changing level does not count as overtones.
    for cycle in wet.chunks(PERIOD) {
        let samples = || cycle.iter().map(|&sample| f64::from(sample)).enumerate();
        for wave in [f64::sin, f64::cos] {
            let part: f64 = samples().map(|(frame, sample)| sample * wave(phase(frame))).sum();
            fundamental += 2.0 * part * part / PERIOD as f64;
        }
        whole += samples().map(|(_, sample)| sample * sample).sum::<f64>();
    }
    assert!(whole > 0.0, "{whole} is no power");
    10.0 * (1.0 - fundamental / whole).max(1e-12).log10()
}

/// The size of the Fourier transform at `hz`, squared.
fn correlation(samples: impl Iterator<Item = f64>, hz: f64) -> f64 {
    // Goertzel's recurrence.
    let feedback = 2.0 * (TAU * hz / RATE as f64).cos();
    let (last, before) = samples
        .fold((0.0, 0.0), |(last, before), sample| (sample + feedback * last - before, last));
    last * last + before * before - feedback * last * before
}

/// The power in a band, from 1 s to 2 s, on an arbitrary scale.
pub fn band_db(samples: &[f32], band_hz: Range<u32>) -> f64 {
    let second = || samples[RATE..2 * RATE].iter().copied().map(f64::from);
    10.0 * band_hz.map(|hz| correlation(second(), f64::from(hz))).sum::<f64>().log10()
}

/// The share of the power at `hz` or an octave below, whichever has more, in the eight cycles of
/// the note where that share is least.
pub fn weakest_foundation_db([left, right]: &Stereo, hz: f64) -> f64 {
    let mono: Vec<_> = left.iter().zip(right).map(|(left, right)| left + right).collect();
    let length = (8.0 * RATE as f64 / hz) as usize;
    let hann: Vec<_> =
        (0..length).map(|frame| 1.0 - (TAU * frame as f64 / length as f64).cos()).collect();
    let share = |part: &[f32]| {
        let weighted =
            || part.iter().zip(&hann).map(|(&sample, weight)| f64::from(sample) * weight);
        let whole: f64 = weighted().zip(part).map(|(one, &other)| one * f64::from(other)).sum();
        assert!(whole > 0.0, "{whole} is no power");
        let foundation = correlation(weighted(), hz).max(correlation(weighted(), hz / 2.0));
        2.0 * foundation / (length as f64 * whole)
    };
    let shares = mono.windows(length).step_by(length / 2).map(share);
    10.0 * shares.min_by(f64::total_cmp).unwrap().log10()
}

pub fn power_db(samples: &[f32]) -> f64 {
    let energy: f64 = samples.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    assert!(energy > 0.0, "{energy} is no power");
    10.0 * (energy / samples.len() as f64).log10()
}

/// How far `other` is from `reference`, against the power of `reference`.
pub fn difference_db(reference: &[f32], other: &[f32]) -> f64 {
    let difference: Vec<_> = reference.iter().zip(other).map(|(one, other)| one - other).collect();
    power_db(&difference) - power_db(reference)
}

fn assert_finite(samples: &[f32]) {
    assert!(samples.iter().all(|sample| sample.is_finite()));
}

pub fn peak_db(audio: &[Vec<f32>]) -> f64 {
    for channel in audio {
        assert_finite(channel);
    }
    let sizes = audio.iter().flatten().map(|sample| f64::from(sample.abs()));
    20.0 * sizes.max_by(f64::total_cmp).unwrap().log10()
}

/// The loudest 400 ms, which is fair to plucks and pads alike.
pub fn momentary_lufs([left, right]: &Stereo) -> f64 {
    assert_finite(left);
    assert_finite(right);
    let mut meter = EbuR128::new(2, RATE as u32, Mode::M).unwrap();
    let steps = left.chunks(RATE / 10).zip(right.chunks(RATE / 10));
    let readings = steps.map(|(left, right)| {
        meter.add_frames_planar_f32(&[left, right]).unwrap();
        meter.loudness_momentary().unwrap()
    });
    readings.max_by(f64::total_cmp).unwrap()
}

pub fn integrated_lufs([left, right]: &Stereo) -> f64 {
    assert_finite(left);
    assert_finite(right);
    let mut meter = EbuR128::new(2, RATE as u32, Mode::I).unwrap();
    meter.add_frames_planar_f32(&[left, right]).unwrap();
    meter.loudness_global().unwrap()
}
