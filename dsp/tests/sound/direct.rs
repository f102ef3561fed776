//! Oscillator Method: Direct, against each formula and against each table.

use std::f64::consts::TAU;

use westfold_dsp::Oscillator::*;
use westfold_dsp::*;

use crate::oscillators::reference;
use crate::rig::*;

fn direct(base: Settings) -> Settings {
    Settings { oscillator_method: OscillatorMethod::Direct, ..base }
}

/// As the papers run them: at 44.1 kHz, with nothing after.
fn as_published(oscillator: Oscillator) -> Settings {
    let mut settings = direct(unfolded(oscillator));
    (settings.mode.oversampling, settings.mode.antialiasing) =
        (Oversampling::X1, Antialiasing::Off);
    settings
}

/// The worst difference in dB between two series, each relative to its first. Under `floor_db` only
/// an upper limit applies.
fn worst_db(got: &[f64], wanted: &[f64], floor_db: f64) -> f64 {
    let relative = |levels: &[f64], k: usize| db(levels[k] / levels[0]).max(floor_db);
    largest((0..got.len()).map(|k| (relative(got, k) - relative(wanted, k)).abs()))
}

#[test]
fn each_follows_its_formula_as_published() {
    let mut misses = Misses::default();
    for &oscillator in Oscillator::ALL {
        // On these keys ModFM's smooth index is the one that its rule gives.
        for key in [45, 63, 84] {
            let got = Player::holding(&as_published(oscillator), key)
                .spectrum(0.5)
                .harmonics(hz_of(key), 15_000.0);
            // A running sum at 44.1 kHz is up to 1.8 dB brighter than the integral that it stands for.
            let limit =
                if matches!(oscillator, ModFmSaw | ModFmSquare | ModFmTriangle | AllpassTriangle) {
                    2.0
                } else {
                    1.0
                };
            misses.check(
                worst_db(&got, &reference(oscillator, hz_of(key), got.len()), -55.0),
                ..limit,
                (oscillator, key),
            );
        }
    }
}

#[test]
fn at_1x_the_aliases_are_those_of_the_algorithms_run_literally() {
    let (mut misses, hz) = (Misses::default(), hz_of(100));
    for oscillator in
        [MoogBlep, MoogBlit, MoogDpw2, MoogDpw4, MoogQuarterSine, AllpassSaw, AllpassSquare]
    {
        let spectrum = Player::holding(&as_published(oscillator), 100).spectrum(0.5);
        let got: Vec<_> = (1..=16)
            .map(|k| f64::from(k) * hz)
            .map(|hz| spectrum.level(hz.min(RATE - hz)))
            .collect();
        misses.check(worst_db(&got, &reference(oscillator, hz, 16), -80.0), ..0.2, oscillator);
    }
}

#[test]
fn each_has_the_pitch_level_and_harmonics_of_its_table_at_any_rate() {
    let mut misses = Misses::default();
    for &oscillator in Oscillator::ALL {
        for (key, rate, oversampling) in [
            (39, RATE, Oversampling::X4),
            (57, 48_000.0, Oversampling::X1),
            (72, 96_000.0, Oversampling::X2),
            (87, 48_000.0, Oversampling::X4),
            (66, 192_000.0, Oversampling::X16),
        ] {
            let mut settings = unfolded(oscillator);
            settings.mode.oversampling = oversampling;
            let [got, table] = [direct(settings), settings]
                .map(|settings| Player::new(&settings, rate).press(key).spectrum(0.4));
            let case = (oscillator, key);
            let hz = hz_of(key);
            misses.check(
                got.pitch() / hz - (got.pitch() / hz).round(),
                -1e-5..1e-5,
                ("pitch", case),
            );
            let [got, table] = [got, table].map(|spectrum| spectrum.harmonics(hz, 15_000.0));
            misses.check(db(got[0] / table[0]), -1.5..1.5, ("level", case));
            misses.check(worst_db(&got, &table, -55.0), ..2.0, ("harmonics", case));
        }
    }
}

#[test]
fn shape_is_the_index() {
    let hz = hz_of(57);
    let harmonics = |oscillator, shape_percent| {
        let settings = Settings { shape_percent, ..direct(unfolded(oscillator)) };
        Player::holding(&settings, 57).spectrum(0.3)
    };
    let tanh_index = 0.3 * ((1.0 + 12_000.0 / (hz * hz.log10()) / 0.3).sqrt() - 1.0);
    for (oscillator, halfway) in [
        (PowerPhase, series(|t| -(TAU * t.powf(0.2_f64.sqrt())).cos(), 12)),
        (TanhSquare, series(|t| (tanh_index * (TAU * t).sin()).tanh(), 12)),
    ] {
        assert!(
            worst_db(&harmonics(oscillator, 50.0).harmonics(hz, 12.5 * hz), &halfway, -60.0) < 0.1,
            "{oscillator:?}"
        );
    }
    for &oscillator in &Oscillator::ALL[1..] {
        let brightness =
            [0.0, 30.0, 60.0, 100.0].map(|shape| harmonics(oscillator, shape).brightness());
        // Undistorted, Tanh Saw is a sine times a raised cosine.
        let plain = if oscillator == TanhSaw { 1.2 * hz } else { hz };
        let rises = brightness.array_windows().all(|[a, b]| *a < 1.001 * b);
        assert!(
            (brightness[0] / plain - 1.0).abs() < 1e-3 && rises,
            "{oscillator:?}: {brightness:?}"
        );
    }
}

#[test]
fn each_is_bounded_and_free_of_dc_on_every_key_under_bend_glide_and_fm() {
    let mut misses = Misses::default();
    let full_scale = peak(
        &Player::holding(&Settings { fold_gain: 0.25, ..unfolded(Sine) }, 57).run(0.2)[1000..],
    );
    for &oscillator in Oscillator::ALL
        .iter()
        .filter(|oscillator| !matches!(oscillator, Sine | MoogPd | PdSaw | MoogAdditive))
    {
        for (key, bend, fm_percent, shape_percent, rate) in [
            (21, 0.0, 0.0, 100.0, RATE),
            (50, 0.0, 0.0, 40.0, RATE),
            (108, 0.0, 0.0, 100.0, RATE),
            (0, -0.25, 0.0, 100.0, RATE),
            (127, 1.0, 100.0, 100.0, RATE),
            (118, 0.0, 30.0, 100.0, 8000.0),
            (60, 0.3, 100.0, 100.0, RATE),
            (45, 0.0, 25.0, 70.0, RATE),
        ] {
            let base = Settings {
                fm_percent,
                fm_ratio: 1.0,
                shape_percent,
                bend_semitones: 48.0,
                fold_gain: 0.25,
                ..unfolded(oscillator)
            };
            let mut player = Player::new(
                &direct(Settings { glide_seconds: 0.1, voice_mode: VoiceMode::Mono, ..base }),
                rate,
            );
            let mut sound = player.press(70).run(0.1);
            sound.extend(player.press(key).send(Event::Bend { channel: 0, value: bend }).run(2.0));
            misses.check(db(peak(&sound) / full_scale), ..8.0, ("peak", oscillator, key));
            if key > 20 {
                let dc = Spectrum::of(&sound[rate as usize..], rate).level(0.0);
                misses.check(db(dc / full_scale), ..-50.0, ("DC", oscillator, key));
            }
        }
    }
}

#[test]
fn auto_gain_holds_at_any_shape_and_notes_start_without_a_bump() {
    let mut misses = Misses::default();
    for &oscillator in Oscillator::ALL.iter().filter(|&&oscillator| oscillator != ModFmPulse) {
        for shape_percent in [25.0, 60.0, 100.0] {
            // 441 Hz: 100 samples to the cycle.
            let play = |fold_gain| {
                let base = Settings {
                    shape_percent,
                    offset_volts: 0.8,
                    fine_cents: 3.93,
                    ..organ(oscillator, fold_gain)
                };
                Player::holding(&direct(base), 69).run(0.1)
            };
            let (sound, case) = (play(5.0), (oscillator, shape_percent));
            let clean = play(0.0);
            // With only its edges left, a square gives up loudness to keep its peaks down.
            let lowest = if db(peak(&sound) / peak(&clean)) > 3.0 { -6.0 } else { -2.0 };
            misses.check(db(rms(&sound[1000..]) / rms(&clean[1000..])), lowest..2.0, case);
            let means =
                sound[200..].chunks_exact(100).map(|cycle| cycle.iter().sum::<f32>() / 100.0);
            misses.check(
                db(peak(&means.collect::<Vec<_>>()) / peak(&sound)),
                ..-18.0,
                ("bump", case),
            );
        }
    }
}

#[test]
fn switching_the_method_neither_clicks_nor_dips() {
    let mut misses = Misses::default();
    for &oscillator in Oscillator::ALL {
        let tables = unfolded(oscillator);
        let mut player = Player::holding(&tables, 69);
        let before = player.run(0.1).split_off(2000);
        let mut sound = Vec::new();
        for settings in [direct(tables), tables] {
            player.instrument.set(&settings);
            sound.extend(player.run(0.06));
        }
        for span in sound.chunks_exact(401) {
            misses.check(db(rms(span) / rms(&before)), -1.5..1.5, oscillator);
        }
        let limit = (treble_peak_db(&before) + 3.0).max(-66.0);
        misses.check(treble_peak_db(&sound), ..limit, ("click", oscillator));
    }
}
