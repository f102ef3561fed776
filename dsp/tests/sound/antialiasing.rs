use westfold_dsp::*;

use crate::rig::*;

fn with(
    mut settings: Settings,
    antialiasing: Antialiasing,
    oversampling: Oversampling,
) -> Settings {
    settings.mode = Mode { antialiasing, oversampling, ..settings.mode };
    settings
}

#[test]
fn harmonics_are_odd_without_an_offset_and_even_too_with_one() {
    for &engine in Engine::ALL {
        for &antialiasing in Antialiasing::ALL {
            let even_over_odd = |offset_volts| {
                let settings = with(
                    Settings { offset_volts, ..bare(engine, 5.0) },
                    antialiasing,
                    Oversampling::X4,
                );
                let sound = through(&settings, sine(210.0, 1.0, 0.4, RATE), RATE);
                let harmonics = Spectrum::of(&sound[1000..], RATE).harmonics(210.0, 5000.0);
                let sum = |first| harmonics.iter().skip(first).step_by(2).sum::<f64>();
                db(sum(1) / sum(0))
            };
            assert!(even_over_odd(0.0) < -100.0, "{engine:?} {antialiasing:?}");
            assert!(even_over_odd(0.4) > -15.0, "{engine:?} {antialiasing:?}");
        }
    }
}

/// The Buchla paper has about 12 dB. Corners on straight lines give that, and on parabolas more.
#[test]
fn polyblamp_gains_about_16_db_at_1x() {
    let clean = |antialiasing, hz| {
        let settings = with(bare(Engine::Buchla, 5.0), antialiasing, Oversampling::X1);
        Spectrum::of(&through(&settings, sine(hz, 1.0, 1.1, RATE), RATE)[4410..], RATE)
            .signal_to_alias_db(hz)
    };
    let pitches = (0..25).map(|step| 101.0 + 203.0 * f64::from(step));
    let gain = pitches
        .map(|hz| clean(Antialiasing::Classic, hz) - clean(Antialiasing::Off, hz))
        .sum::<f64>()
        / 25.0;
    assert!((15.0..18.0).contains(&gain), "{gain} dB");
}

#[test]
fn polyblamp_at_8x_is_cleaner_than_plain_sampling_at_64x() {
    let settings = with(bare(Engine::Buchla, 5.0), Antialiasing::Classic, Oversampling::X8);
    let gains = [890.0, 1510.0, 2390.0, 3670.0].map(|hz| {
        let fold = |&x: &f32| circuit::buchla::at(5.0 * f64::from(x)).volts as f32;
        let plain: Vec<_> = sine(hz, 1.0, 0.4, 64.0 * RATE).iter().map(fold).collect();
        fold_sine(&settings, hz, 1.0, RATE).0
            - Spectrum::of(&plain, 64.0 * RATE).signal_to_alias_db(hz)
    });
    assert!(gains.iter().sum::<f64>() / 4.0 > 9.0, "{gains:?}");
}

#[test]
fn classic_is_cleaner_than_off_and_precise_is_truer_than_classic() {
    for (engine, gain) in [(Engine::Lockhart, 10.0), (Engine::Serge, 6.0), (Engine::Buchla, 5.0)] {
        let [off, classic, precise] =
            [Antialiasing::Off, Antialiasing::Classic, Antialiasing::Precise].map(|method| {
                fold_sine(&with(bare(engine, gain), method, Oversampling::X4), 2090.0, 1.0, RATE)
            });
        assert!(
            classic.0 > off.0 + 8.0 && precise.0 > classic.0 + 8.0,
            "{engine:?}: {off:?} {classic:?} {precise:?}"
        );
        assert!(
            precise.1 > 75.0 && precise.1 > classic.1 + 20.0,
            "{engine:?}: {classic:?} {precise:?}"
        );
    }
}

#[test]
fn precise_is_clean_and_true_in_the_hard_places() {
    let mut misses = Misses::default();
    for &engine in Engine::ALL {
        for (what, hz, level, gain, offset_volts, floor) in [
            ("bass", 31.0, 1.0, 10.0, 0.0, 100.0),
            ("quiet on an offset", 313.0, 1e-3, 4.0, 2.3, 85.0),
            ("quiet bass on an offset", 43.0, 3e-3, 4.0, -4.1, 85.0),
            ("past the rails", 131.0, 4.0, 15.0, 1.0, 60.0),
        ] {
            for (rate, oversampling) in [(RATE, Oversampling::X4), (96_000.0, Oversampling::X16)] {
                for saturation in [false, true] {
                    let mut settings = with(
                        Settings { offset_volts, ..bare(engine, gain) },
                        Antialiasing::Precise,
                        oversampling,
                    );
                    // The output's 32 bits could not hold a quiet signal on its DC.
                    (settings.mode.saturation, settings.mode.dc_filter) = (saturation, true);
                    let sound = through(&settings, sine(hz, level, 1.5, rate), rate);
                    let clean =
                        Spectrum::of(&sound[rate as usize / 2..], rate).signal_to_alias_db(hz);
                    misses.check(clean, floor.., (engine, what, rate, saturation));
                    settings.mode.dc_filter = false;
                    misses.check(
                        fold_sine(&settings, hz, level, rate).1,
                        50.0..,
                        ("fidelity", engine, what, rate, saturation),
                    );
                }
            }
        }
    }
}

#[test]
fn precise_is_true_between_the_tabulated_loads() {
    let mut misses = Misses::default();
    for (step, hz) in (0..24).zip([220.0, 890.0, 4190.0].into_iter().cycle()) {
        let load_kohms = range::LOAD_KOHMS.value((f64::from(step) + 0.6) / 24.0);
        let mut settings =
            Settings { load_kohms, offset_volts: 0.3, ..bare(Engine::Lockhart, 10.0) };
        settings.mode.saturation = step % 2 == 0;
        misses.check(fold_sine(&settings, hz, 1.0, RATE).1, 50.0.., (load_kohms, hz));
    }
}
