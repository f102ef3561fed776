//! Each part alone, in decibels. The whole is tested in `tests/sound`.

use std::f64::consts::TAU;

use super::dc::{Dc, Mean};
use super::envelope::PeakEnvelope;
use super::forecast::{Forecast, Forecaster, OperatingPoint};
use super::guard::{Guard, PEAK_LIMIT, Reference};
use super::makeup::{Makeup, MakeupInputs, Wanted};
use super::trim::{Powers, Trim};
use super::*;
use crate::circuit::Circuit;
use crate::filter::DcBlocker;
use crate::oscillator::Distribution;
use crate::signal::{self, Block, CHUNK, Control, Signal, array};
use crate::simd::vectorized;
use crate::{Choice, Engine, Mode, Settings, range};

const RATE: f64 = 48_000.0;

fn db(ratio: f64) -> f64 {
    assert!(ratio >= 0.0, "{ratio} is no level");
    20.0 * ratio.log10()
}

fn chunks(seconds: f64) -> usize {
    (seconds * RATE) as usize / CHUNK
}

fn sine(hz: f64, chunk: usize) -> Block {
    array(|frame| (TAU * hz * (chunk * CHUNK + frame) as f64 / RATE).sin())
}

fn spread_db(values: impl Iterator<Item = f64>) -> f64 {
    let (low, high) =
        values.map(db).fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
    high - low
}

fn forecast(engine: Engine, gain: f64, offset: f64, audible_half_waves: f64) -> Forecast {
    let mode = Mode { engine, ..Settings::EFFECT.mode };
    let waveform = Waveform { audible_half_waves, ..Waveform::plain(1.0, Distribution::sine()) };
    let load = range::LOAD_KOHMS.position(7.5);
    let knobs = OperatingPoint { fold_gain: gain, offset_volts: offset, load };
    Forecaster::default().forecast(&mode, knobs, &waveform)
}

/// Half a cycle of a sine through the circuit itself.
fn folded(engine: Engine, gain: f64, offset: f64) -> Vec<f64> {
    let circuit = Circuit::new(engine, 7.5);
    let volts = |n: i32| offset + gain * (TAU * (f64::from(n) + 0.5) / 4000.0).cos();
    (0..2000).map(|n| circuit.output(volts(n), true)).collect()
}

#[test]
fn the_forecast_has_the_circuits_mean_and_power() {
    for &engine in Engine::ALL {
        for (gain, offset) in [(0.3, 0.0), (2.0, 1.0), (6.0, -2.5), (12.0, 0.7)] {
            let (got, wave) =
                (forecast(engine, gain, offset, f64::INFINITY), folded(engine, gain, offset));
            let mean = wave.iter().sum::<f64>() / 2000.0;
            let power = wave.iter().map(|y| (y - mean).powi(2)).sum::<f64>() / 2000.0;
            assert!(db(got.output_power / power).abs() < 1.0, "{engine:?} {gain}");
            assert!(
                db((got.mean.of_offset + got.mean.of_signal - mean).abs() / power.sqrt()) < -40.0,
                "{engine:?} {gain}"
            );
        }
    }
}

#[test]
fn overtones_above_hearing_are_left_out_of_the_forecast() {
    let wave = folded(Engine::Lockhart, 10.0, 0.0);
    let harmonic = |k: i32| {
        let along = wave
            .iter()
            .zip(0..)
            .map(|(y, n)| y * (TAU * f64::from(k) * (f64::from(n) + 0.5) / 4000.0).cos());
        along.sum::<f64>() / 1000.0
    };
    let heard: f64 = (1..12).map(|k| 0.5 * harmonic(k).powi(2)).sum();
    let [got, all] =
        [12.0, f64::INFINITY].map(|top| forecast(Engine::Lockhart, 10.0, 0.0, top).output_power);
    assert!(
        0.5 * db(got / heard).abs() < 0.2 && 0.5 * db(all / heard) > 1.0,
        "{got} {heard} {all}"
    );
}

#[test]
fn makeup_restores_the_power_within_its_limits() {
    let gain_db = |output_power: f64, output_peak: f64| {
        let forecast = Forecast {
            input_power: 0.5,
            input_peak: 1.0,
            output_power,
            output_peak,
            ..Forecast::default()
        };
        let mut makeup = Makeup::new(RATE, 1.5);
        let wanted = Wanted::by(&forecast);
        makeup.advance(&MakeupInputs {
            floored_gain: &Control::Steady(4.0),
            set_gain: 4.0,
            ln_factor: wanted.ln_factor(4.0),
            lead_seconds: 0.0,
        });
        [db(makeup.folded.last()), db(wanted.restored_share)]
    };
    for (got, wanted) in [
        (gain_db(0.005, 0.1), [20.0, 0.0]),
        (gain_db(5e-9, 1e-4), [46.02, -33.98]),
        (gain_db(0.005, 1.0), [9.54, -10.46]),
    ] {
        assert!((got[0] - wanted[0]).abs() < 0.01 && (got[1] - wanted[1]).abs() < 0.01, "{got:?}");
    }
}

#[test]
fn dc_is_the_forecast_when_loud_and_the_folded_offset_when_quiet() {
    let mean = Mean { of_offset: 0.3, of_signal: 0.0 };
    for (amplitude_volts, wanted) in [(2.0, 0.3), (0.0, 0.7)] {
        let mut dc = Dc::default();
        dc.advance(mean, amplitude_volts);
        assert!(dc.with_steady_offset(0.7).is(wanted));
    }
}

/// Half a second of `sound`, a function of seconds, at 4x: before the guard and after it.
fn guarded(sound: impl Fn(f64) -> f64) -> [Vec<f64>; 2] {
    let mut guard = Guard::new(RATE);
    let count = 4 * CHUNK * chunks(0.5);
    let before = Vec::from_iter((0..count).map(|n| sound(n as f64 / (4.0 * RATE))));
    let mut after: Vec<f64> = Vec::new();
    for chunk in before.chunks(4 * CHUNK) {
        let mut signal = Signal::silent(4);
        signal.copy_from_slice(chunk);
        let input = Reference { peak: 1.0, relative_power: 0.5 };
        vectorized!(simd => guard.process(simd, input, &mut signal));
        after.extend(signal.iter());
    }
    assert!(after.iter().all(|sample| sample.is_finite()));
    [before, after]
}

#[test]
fn the_guard_leaves_alone_what_is_within_its_limits_or_above_hearing() {
    for (hz, level) in [(30.0, 1.5), (1000.0, 1.7), (47_000.0, 6.0)] {
        let [before, after] = guarded(|t| level * (TAU * hz * t).sin());
        assert!(before == after, "{hz} Hz");
    }
}

#[test]
fn the_guard_gives_a_lasting_excess_one_gain() {
    let sine = |t: f64| 40.0 * (TAU * 41.0 * t).sin();
    let spikes = |t: f64| 40.0 * (TAU * 41.0 * t).sin().powi(201);
    for sound in [&sine as &dyn Fn(f64) -> f64, &spikes] {
        let [before, after] = guarded(sound);
        assert!(after.iter().all(|sample| sample.abs() < 1.05 * PEAK_LIMIT));
        let late = before.len() / 2..;
        let pairs = before[late.clone()].iter().zip(&after[late.clone()]);
        let gains = pairs.filter(|(before, _)| before.abs() > 1.0).map(|(a, b)| b / a);
        assert!(spread_db(gains) < 0.01);
        let power = after[late.clone()].iter().map(|x| x * x).sum::<f64>() / late.start as f64;
        assert!(power < 1.5, "{power}");
    }
}

#[test]
fn the_guard_leaves_no_hole_after_one_burst() {
    let level = |t: f64| if (0.1..0.1005).contains(&t) { 200.0 } else { 1.0 };
    let [before, after] = guarded(|t| level(t) * (TAU * 1000.0 * t).cos());
    assert!(after.iter().all(|sample| sample.abs() < 1.05 * PEAK_LIMIT));
    let gain_at = |seconds: f64| {
        let sample = (4.0 * RATE * seconds).round() as usize;
        after[sample] / before[sample]
    };
    assert!(gain_at(0.13) > 0.7 && gain_at(0.4) == 1.0);
}

/// The envelope's level and transience after each chunk of `sound`, a function of seconds.
fn followed(seconds: f64, sound: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    let mut envelope = PeakEnvelope::new(RATE);
    let step = |chunk: usize| {
        let block: Block = array(|frame| sound((chunk * CHUNK + frame) as f64 / RATE));
        let level = envelope.advance(vectorized!(simd => signal::peak(simd, &block)));
        [level, envelope.transience()]
    };
    (0..chunks(seconds)).map(step).collect()
}

#[test]
fn the_envelope_is_still_on_tones_and_on_just_and_tempered_chords() {
    for pitches in [
        &[27.5][..],
        &[98.0],
        &[4190.0],
        &[220.0, 275.0, 330.0],
        &[440.0, 466.16],
        &[220.0, 277.18, 329.63],
    ] {
        let steps = followed(4.0, |t| pitches.iter().map(|hz| (TAU * hz * t).sin()).sum());
        let late = &steps[chunks(2.0)..];
        let spread_db = spread_db(late.iter().map(|step| step[0]));
        assert!(spread_db < 0.6, "{pitches:?}: {spread_db} dB");
        assert!(late.iter().all(|step| step[1] < 0.02), "{pitches:?}");
    }
}

#[test]
fn the_envelope_keeps_up_with_a_hit_and_its_decay() {
    let height = |t: f64| (-t / 0.02).exp();
    let steps = followed(0.1, |t| height(t) * (TAU * 1000.0 * t).cos());
    assert_eq!(steps[0], [1.0, 1.0]);
    for seconds in [0.02, 0.05, 0.09] {
        let [level, change] = steps[chunks(seconds)];
        assert!((0.0..4.0).contains(&db(level / height(seconds))) && change == 1.0, "{seconds} s");
    }
}

#[test]
fn the_trim_finds_the_gain_without_ripple() {
    for (hz, error_db) in [(31.0, 6.0), (41.0, -9.0), (1390.0, 3.0)] {
        let mut trim = Trim::new(RATE);
        let step = |chunk| {
            // A folded tone's power hardly ripples, while the sine's does.
            let wet = sine(7.0 * hz, chunk).map(|x| x * signal::gain_of_db(error_db));
            trim.measure(Powers::of(&sine(hz, chunk), &wet, 1.0), 0.0, 0.0);
            trim.gain(0.0)
        };
        let gains: Vec<_> = (0..chunks(2.0)).map(step).collect();
        assert!((db(gains[chunks(0.3)]) + error_db).abs() < 0.1, "{hz} Hz");
        assert!(spread_db(gains[chunks(1.5)..].iter().copied()) < 0.002, "{hz} Hz");
    }
}

#[test]
fn tracking_boosts_by_its_share_down_to_minus_60_dbfs() {
    for (peak_db, amount, boost_db) in
        [(-30.0, 0.5, 15.0), (-90.0, 0.5, 30.0), (-90.0, 1.0, 60.0), (-30.0, 0.0, 0.0)]
    {
        let (tracking, peak) = (LevelTracking(amount), signal::gain_of_db(peak_db));
        assert!((db(tracking.boost(peak)) - boost_db).abs() < 1e-6);
        assert!(db(tracking.peak_for(peak * tracking.boost(peak)) / peak).abs() < 1e-6);
    }
    assert_eq!(LevelTracking(1.0).peak_for(1.1), f64::INFINITY);
}

#[test]
fn rumble_takes_dc_and_spares_the_bass() {
    let left_db = |input: &dyn Fn(usize) -> Block| {
        let (mut rumble, mut powers) = (DcBlocker::new(RATE), [0.0; 2]);
        for chunk in 0..chunks(1.0) {
            let (x, counts) = (input(chunk), f64::from(chunk >= chunks(0.5)));
            let mut left = x;
            vectorized!(simd => rumble.remove(simd, &mut left));
            powers[0] += counts * signal::power(&left);
            powers[1] += counts * signal::power(&x);
        }
        0.5 * db(powers[0] / powers[1])
    };
    assert!(left_db(&|_| [1.0; CHUNK]) < -140.0);
    assert!((left_db(&|chunk| sine(30.0, chunk)) + 0.3).abs() < 0.01);
}
