//! Timbre Mod, against the Fourier series of its formula.

use std::f64::consts::TAU;

use westfold_dsp::circuit::Circuit;
use westfold_dsp::*;

use crate::rig::*;

fn patch(
    oscillator: Oscillator,
    engine: Engine,
    [fold_gain, fm_ratio, timbre_percent]: [f64; 3],
) -> Settings {
    let settings = organ(oscillator, fold_gain);
    Settings { mode: Mode { engine, ..settings.mode }, fm_ratio, timbre_percent, ..settings }
}

#[test]
fn the_harmonics_are_those_of_the_formula_and_nothing_aliases() {
    let mut misses = Misses::default();
    for &engine in Engine::ALL {
        for (key, ratio, amount) in [(45, 2.0, 0.6), (69, 3.0, 1.0), (88, 1.0, 0.6), (76, 7.0, 0.3)]
        {
            let settings = patch(Oscillator::Sine, engine, [4.0, ratio, 100.0 * amount]);
            let spectrum = Player::holding(&settings, key).spectrum(0.5);
            let (got, circuit) =
                (spectrum.harmonics(hz_of(key), 16_000.0), Circuit::new(engine, 7.5));
            let volts = |t: f64| 4.0 * (1.0 + amount * (TAU * ratio * t).sin()) * (TAU * t).sin();
            let truth = series(|t| circuit.output(volts(t), true), got.len());
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let likeness = dot(&got, &truth).powi(2) / (dot(&got, &got) * dot(&truth, &truth));
            misses.check(0.5 * db((1.0 - likeness).abs()), ..-60.0, (engine, key));
            misses.check(spectrum.signal_to_alias_db(hz_of(key)), 85.0.., ("clean", engine, key));
        }
    }
}

#[test]
fn auto_gain_keeps_the_level() {
    use Oscillator::*;
    let mut misses = Misses::default();
    for (oscillator, method) in [Sine, MoogPd, TanhSquare, ArcsineTriangle, MoogBlep]
        .map(|oscillator| (oscillator, OscillatorMethod::Tables))
        .into_iter()
        .chain([(TanhSaw, OscillatorMethod::Direct)])
    {
        for (&engine, key) in Engine::ALL.iter().flat_map(|it| [40, 64, 84].map(|key| (it, key))) {
            let level = |numbers| {
                let settings =
                    Settings { oscillator_method: method, ..patch(oscillator, engine, numbers) };
                rms(&Player::holding(&settings, key).run(0.4)[frames(0.1)..])
            };
            let clean = level([0.0, 1.0, 0.0]);
            for numbers in [
                [0.3, 1.0, 100.0],
                [2.0, 1.414, 80.0],
                [5.0, 2.0, 60.0],
                [3.0, 0.5, 5.0],
                [9.0, 5.0, 40.0],
            ] {
                // On a high key most of the folds are above hearing, and that share is estimated.
                let most = if key < 80 { 2.0 } else { 2.5 };
                misses.check(
                    db(level(numbers) / clean),
                    -most..most,
                    (oscillator, engine, key, numbers),
                );
            }
        }
    }
}

#[test]
fn turning_it_up_and_down_does_not_click() {
    let at = |percent| patch(Oscillator::Sine, Engine::Serge, [0.6, 2.0, percent]);
    let mut player = Player::holding(&at(0.0), 45);
    let mut sound = player.run(0.1);
    for percent in [100.0, 3.0, 50.0, 0.0] {
        player.instrument.set(&at(percent));
        sound.extend(player.run(0.1));
    }
    assert!(treble_peak_db(&sound[2000..]) < -75.0, "{}", treble_peak_db(&sound[2000..]));
    assert!(db(peak(&sound) / peak(&sound[..frames(0.1)])) < 6.0);
}
