//! Steady sounds are as they were in the first release. The figures are the amplitudes of the first
//! harmonics, as commit 94fb68d gave them from 1 to 1.5 s.

use westfold_dsp::Engine::*;
use westfold_dsp::Oscillator::*;
use westfold_dsp::*;

use crate::rig::*;

fn error_db(sound: &[f32], hz: f64, released: [f64; 7]) -> f64 {
    let got = Spectrum::of(&sound[frames(1.0)..], RATE).harmonics(hz, 7.5 * hz);
    let error: f64 = got.iter().zip(released).map(|(got, released)| (got - released).powi(2)).sum();
    0.5 * db(error / released.iter().map(|level| level * level).sum::<f64>())
}

#[test]
#[rustfmt::skip]
fn the_effect_is_unchanged() {
    let mut misses = Misses::default();
    for (engine, [fold_gain, offset_volts, load_kohms], (hz, level), released) in [
        (Lockhart, [4.0, 0.0, 7.5], (220.0, 0.8), [0.2875, 0.0000, 0.6915, 0.0000, 0.2737, 0.0000, 0.0562]),
        (Lockhart, [10.0, 1.0, 20.0], (110.0, 0.5), [0.0244, 0.2505, 0.0236, 0.1830, 0.0798, 0.3094, 0.0545]),
        (Serge, [6.0, 1.5, 7.5], (330.0, 0.9), [0.4572, 0.2296, 0.3336, 0.0061, 0.1496, 0.2206, 0.0080]),
        (Buchla, [8.0, -1.0, 7.5], (55.0, 0.7), [0.1723, 0.2845, 0.0009, 0.0643, 0.1166, 0.1305, 0.0264]),
        (Lockhart, [4.0, 0.0, 1.0], (220.0, 0.5), [0.1156, 0.0000, 0.0090, 0.0000, 0.0061, 0.0000, 0.0033]),
        (Serge, [2.0, 0.0, 7.5], (440.0, 0.05), [0.0500, 0.0000, 0.0012, 0.0000, 0.0000, 0.0000, 0.0000]),
    ] {
        let mode = Mode { engine, ..Settings::EFFECT.mode };
        let settings = Settings { mode, fold_gain, offset_volts, load_kohms, ..Settings::EFFECT };
        let sound = through(&settings, sine(hz, level, 1.5, RATE), RATE);
        misses.check(error_db(&sound, hz, released), ..-33.0, (engine, fold_gain, load_kohms));
    }
}

#[test]
#[rustfmt::skip]
fn the_instrument_is_unchanged() {
    let mut misses = Misses::default();
    for (oscillator, engine, [fold_gain, offset_volts], key, released) in [
        (MoogPd, Lockhart, [4.0, 0.0], 45, [0.05644, 0.14091, 0.03188, 0.02672, 0.01017, 0.01337, 0.01086]),
        (MoogBlep, Serge, [6.0, 1.0], 57, [0.04049, 0.02578, 0.01102, 0.02643, 0.05201, 0.03166, 0.07770]),
        (TanhSquare, Buchla, [3.0, 0.0], 50, [0.20493, 0.00000, 0.06786, 0.00000, 0.04008, 0.00000, 0.02794]),
        (Sine, Lockhart, [12.0, -2.0], 81, [0.07312, 0.06979, 0.03311, 0.00195, 0.00200, 0.04662, 0.00880]),
    ] {
        let mode = Mode { oscillator, engine, ..Settings::INSTRUMENT.mode };
        let settings = Settings { mode, fold_gain, offset_volts, ..Settings::INSTRUMENT };
        let sound = Player::holding(&settings, key).run(1.5);
        misses.check(error_db(&sound, hz_of(key), released), ..-55.0, oscillator);
    }
}
