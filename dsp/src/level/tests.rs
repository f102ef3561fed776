//! Each part alone, in decibels. The whole is tested in `tests/sound`.

use std::f64::consts::TAU;

use super::dc::Dc;
use super::forecast::{CachedForecast, Forecast, Forecaster};
use super::hold::PeakHold;
use super::makeup::Makeup;
use super::*;
use crate::circuit::Circuit;
use crate::control::Drive;
use crate::oscillator::Profile;
use crate::signal::{self, Block, CHUNK, Control, array};
use crate::simd::vectorized;
use crate::{Choice, Engine, Mode, Settings, range};

const RATE: f64 = 48_000.0;

fn db(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

fn chunks(seconds: f64) -> usize {
    (seconds * RATE) as usize / CHUNK
}

fn sine(hz: f64, chunk: usize) -> Block {
    array(|frame| (TAU * hz * (chunk * CHUNK + frame) as f64 / RATE).sin())
}

fn spread_db(values: impl Iterator<Item = f64>) -> f64 {
    let (low, high) = values.fold((f64::MAX, 0.0_f64), |(low, high), x| (low.min(x), high.max(x)));
    db(high / low)
}

fn forecast(engine: Engine, gain: f64, offset: f64, audible_half_waves: f64) -> Forecast {
    let mode = Mode { engine, ..Settings::EFFECT.mode };
    let waveform =
        Waveform { amplitude: 1.0, profile: Profile::sine(), audible_half_waves, fm: None };
    let knobs = [gain, offset, range::LOAD_KOHMS.position(7.5)];
    *CachedForecast::default().get(&mut Forecaster::new(), &mode, knobs, &waveform)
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
        makeup.advance(&Control::Steady(4.0), 4.0, &forecast);
        [db(makeup.folded.last()), db(makeup.restored)]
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
    let (forecast, drive) =
        (Forecast { mean: 0.3, of_offset: 0.3, ..Forecast::default() }, Drive::default());
    let [mut loud, mut quiet] = [Dc::default(), Dc::default()];
    loud.advance(&drive, &forecast, 2.0);
    quiet.advance(&drive, &forecast, 0.01);
    assert!(loud.known.is(0.3) && !loud.needs_twin());
    assert!(quiet.known.is(0.0) && quiet.needs_twin());
}

#[test]
fn the_hold_is_still_on_any_tone_and_lets_go_within_four_cycles() {
    for hz in [27.5, 98.0, 440.0, 2401.0, 4190.0] {
        let mut hold = PeakHold::new(RATE);
        let levels = (0..chunks(1.0)).map(|chunk| {
            hold.advance(vectorized!(simd => signal::peak(simd, &sine(hz, chunk))), 1.0 / hz)
        });
        assert!(spread_db(levels.skip(chunks(0.5))) < 0.001, "{hz} Hz");
        let left = (0..chunks((4.0 / hz).max(0.006))).map(|_| hold.advance(0.0, 1.0 / hz)).last();
        assert!(db(left.unwrap()) < -30.0, "{hz} Hz");
    }
}

#[test]
fn the_meter_reads_a_sines_peak_power_and_period() {
    for hz in [55.0, 220.0, 1390.0] {
        let mut meter = Meter::new(RATE);
        let readings = (0..chunks(0.5)).map(
            |chunk| vectorized!(simd => meter.advance(simd, &sine(hz, chunk).map(|x| 0.1 * x))),
        );
        let reading = readings.last().unwrap();
        assert!((db(reading.peak) + 20.0).abs() < 0.01, "{hz} Hz");
        assert!(0.5 * db(2.0 * reading.fullness).abs() < 0.05, "{hz} Hz");
        assert!(db(reading.period_seconds * hz).abs() < 3.0, "{hz} Hz");
    }
}

#[test]
fn the_trim_finds_the_gain_without_ripple() {
    for (hz, error_db) in [(31.0, 6.0), (41.0, -9.0), (1390.0, 3.0)] {
        let (mut trim, coming) =
            (Trim::new(RATE), Reading { peak: 1.0, fullness: 0.5, period_seconds: 1.0 / hz });
        // A folded tone's power hardly ripples, while the sine's does.
        let got = 0.5 * 10f64.powf(error_db / 10.0);
        let gains: Vec<_> = (0..chunks(2.0))
            .map(|chunk| trim.advance([signal::power(&sine(hz, chunk)), got], &coming).last())
            .collect();
        assert!((db(gains[chunks(0.3)]) + error_db).abs() < 0.5, "{hz} Hz");
        assert!(spread_db(gains[chunks(1.5)..].iter().copied()) < 0.001, "{hz} Hz");
    }
}

#[test]
fn the_trim_cuts_at_once_and_boosts_slowly() {
    let coming = Reading { peak: 1.0, fullness: 0.5, period_seconds: 0.02 };
    let after_5_ms = |got: f64| {
        let mut trim = Trim::new(RATE);
        db((0..chunks(0.005)).map(|_| trim.advance([0.5, got], &coming).last()).last().unwrap())
    };
    assert!(after_5_ms(5.0) < -8.0 && after_5_ms(0.05) < 1.0);
}

#[test]
fn the_limiter_allows_a_hit_3_5_db_and_a_lasting_sound_9_5() {
    let mut limiter = Limiter::new(RATE);
    let peaks_db: Vec<_> = (0..chunks(0.5))
        .map(|_| db(10.0 * limiter.advance([10.0, 1.0], 1.0, 0.01).last()))
        .collect();
    assert!((peaks_db[2] - 3.52).abs() < 0.1, "{}", peaks_db[2]);
    assert!((peaks_db[peaks_db.len() - 1] - 9.54).abs() < 0.6);
    assert!(Limiter::new(RATE).advance([1.4, 1.0], 1.0, 0.01).is(1.0));
}

#[test]
fn the_tracker_boosts_by_its_share_down_to_minus_60_dbfs() {
    for (peak_db, amount, boost_db) in
        [(-30.0, 1.0, 30.0), (-30.0, 0.5, 15.0), (-90.0, 1.0, 60.0), (-30.0, 0.0, 0.0)]
    {
        let boost = vectorized!(simd => Tracker::default().advance(simd, signal::gain_of_db(peak_db), amount));
        assert!((db(boost.last()) - boost_db).abs() < 1e-6);
    }
}

#[test]
fn rumble_takes_dc_and_spares_the_bass() {
    let left_db = |input: &dyn Fn(usize) -> Block| {
        let (mut rumble, mut powers) = (Rumble::default(), [0.0; 2]);
        for chunk in 0..chunks(1.0) {
            let (x, counts) = (input(chunk), f64::from(chunk >= chunks(0.5)));
            let found = vectorized!(simd => rumble.process(simd, RATE, &x));
            powers[0] += counts * signal::power(&array(|n| x[n] - found[n]));
            powers[1] += counts * signal::power(&x);
        }
        0.5 * db(powers[0] / powers[1])
    };
    assert!(left_db(&|_| [1.0; CHUNK]) < -140.0);
    assert!((left_db(&|chunk| sine(30.0, chunk)) + 0.3).abs() < 0.01);
}
