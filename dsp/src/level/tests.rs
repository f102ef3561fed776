//! Each part alone, in decibels. The whole is tested in `tests/sound`.

use std::f64::consts::TAU;

use super::dc::Dc;
use super::follower::Follower;
use super::forecast::{Forecast, Forecaster};
use super::makeup::Makeup;
use super::trim::Trim;
use super::*;
use crate::circuit::Circuit;
use crate::control::Drive;
use crate::filter::Rumble;
use crate::oscillator::Profile;
use crate::signal::{self, Block, CHUNK, Control, array};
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
    let waveform = Waveform { audible_half_waves, ..Waveform::plain(1.0, Profile::sine()) };
    let knobs = [gain, offset, range::LOAD_KOHMS.position(7.5)];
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
            assert!(db((got.mean - mean).abs() / power.sqrt()) < -40.0, "{engine:?} {gain}");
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
        let wanted = makeup.want(4.0, &forecast);
        makeup.advance(&Control::Steady(4.0), 4.0, wanted);
        [db(makeup.folded.last()), db(makeup.room.min(1.0))]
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
fn dc_is_the_forecast_when_loud_and_the_twins_when_quiet() {
    let drive = Drive::default();
    let [mut loud, mut quiet] = [Dc::default(), Dc::default()];
    loud.advance(&drive, [0.0, 0.3], 2.0);
    quiet.advance(&drive, [0.0, 0.3], 0.0);
    assert!(loud.known.is(0.3) && !loud.needs_twin());
    assert!(quiet.known.is(0.0) && quiet.needs_twin());
}

/// The follower's level and change after each chunk of `sound`, a function of seconds.
fn followed(seconds: f64, sound: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    let mut follower = Follower::new(RATE);
    let step = |chunk: usize| {
        let block: Block = array(|frame| sound((chunk * CHUNK + frame) as f64 / RATE));
        [follower.advance(vectorized!(simd => signal::peak(simd, &block))), follower.change()]
    };
    (0..chunks(seconds)).map(step).collect()
}

#[test]
fn the_follower_is_still_on_tones_and_on_just_and_tempered_chords() {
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
fn the_follower_keeps_up_with_a_hit_and_its_decay() {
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
        let (mut trim, at_rest) = (Trim::default(), Follower::new(RATE));
        let step = |chunk| {
            // A folded tone's power hardly ripples, while the sine's does.
            let wet = sine(7.0 * hz, chunk).map(|x| x * signal::gain_of_db(error_db));
            trim.measure(&sine(hz, chunk), &wet, 1.0, &at_rest);
            trim.gains([1.0, 0.0], 3.0, 0.0)[0]
        };
        let gains: Vec<_> = (0..chunks(2.0)).map(step).collect();
        assert!((db(gains[chunks(0.3)]) + error_db).abs() < 0.1, "{hz} Hz");
        assert!(spread_db(gains[chunks(1.5)..].iter().copied()) < 0.002, "{hz} Hz");
    }
}

#[test]
fn the_trim_allows_a_hit_4_8_db_of_peak_and_a_lasting_sound_9_5() {
    let mut trim = Trim::default();
    trim.measure(&[1.0; CHUNK], &[0.01; CHUNK], 1.0, &Follower::new(RATE));
    for (change, most_db) in [(1.0, 4.77), (0.0, 9.54)] {
        assert!((db(trim.gains([1.0, 0.0], MOST_CREST, change)[0]) - most_db).abs() < 0.01);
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
        let (mut rumble, mut powers) = (Rumble::new(RATE), [0.0; 2]);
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
