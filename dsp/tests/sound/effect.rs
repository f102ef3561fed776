use westfold_dsp::*;

use crate::rig::*;

#[test]
fn every_mode_has_the_reported_latency() {
    let (mut misses, input) = (Misses::default(), sine(300.0, 1e-3, 0.05, RATE));
    for &engine in Engine::ALL {
        for &antialiasing in Antialiasing::ALL {
            for &oversampling in Oversampling::ALL {
                for saturation in [false, true] {
                    let mut settings = bare(engine, 1.0);
                    settings.mode =
                        Mode { antialiasing, oversampling, saturation, ..settings.mode };
                    let output = through(&settings, input.clone(), RATE);
                    let (output, input) =
                        (&output[500 + Effect::LATENCY..][..1470], &input[500..][..1470]);
                    let gain = (rms(output) / rms(input)) as f32;
                    let error: Vec<_> = output
                        .iter()
                        .zip(input)
                        .map(|(output, input)| output / gain - input)
                        .collect();
                    let frames_off =
                        rms(&error) / rms(input) * RATE / (std::f64::consts::TAU * 300.0);
                    misses.check(frames_off, ..0.01, settings.mode);
                }
            }
        }
    }
}

#[test]
fn dry_and_bypass_are_the_delayed_input() {
    let input = sine(5000.0, 0.9, 0.02, RATE);
    let loud = Settings { input_db: 12.0, ..Settings::EFFECT };
    for settings in
        [Settings { mix_percent: 0.0, ..loud }, Settings { bypass: true, output_db: -20.0, ..loud }]
    {
        let output = through(&settings, input.clone(), RATE);
        let error: Vec<_> =
            output[Effect::LATENCY..].iter().zip(&input).map(|(a, b)| a - b).collect();
        assert!(peak(&error) < 1e-12);
    }
}

#[test]
fn the_filters_have_their_analogue_responses_at_any_rate() {
    let mut misses = Misses::default();
    for rate in [RATE, 192_000.0] {
        let gain_db = |settings: &Settings, hz: f64| {
            db(Spectrum::of(&through(settings, sine(hz, 0.01, 1.0, rate), rate)[2000..], rate)
                .level(hz)
                / 0.01)
        };
        let mut settings = bare(Engine::Lockhart, 1.0);
        settings.mode.dc_filter = true;
        misses.check(gain_db(&settings, 30.0), -0.5..0.0, rate);
        settings.mode.tone_filter = true;
        for (tone_hz, hz) in
            [(1326.0, 1326.0), (200.0, 8000.0), (1326.0, 15_000.0), (20_000.0, 12_000.0)]
        {
            let analogue = -db(f64::hypot(1.0, hz / tone_hz));
            misses.check(
                gain_db(&Settings { tone_hz, ..settings }, hz) - analogue,
                -0.3..0.3,
                (rate, tone_hz, hz),
            );
        }
    }
}

#[test]
fn without_the_dc_filter_an_offset_comes_out_of_silence() {
    let settings = Settings { offset_volts: 0.3, ..bare(Engine::Buchla, 1.0) };
    let output = through(&settings, vec![0.0; frames(1.0)], RATE);
    assert!(output[Effect::LATENCY..].iter().all(|sample| (sample - 0.5).abs() < 1e-5));
}

#[test]
fn bad_samples_leave_no_trace() {
    for &antialiasing in Antialiasing::ALL {
        let settings = Settings {
            mode: Mode { antialiasing, ..Settings::EFFECT.mode },
            mix_percent: 50.0,
            ..Settings::EFFECT
        };
        let good = sine(220.0, 0.5, 1.0, RATE);
        let mut bad = good.clone();
        bad[1000..1005].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::MIN, 1e-42, 1e30]);
        let (good, bad) = (through(&settings, good, RATE), through(&settings, bad, RATE));
        assert!(peak(&bad) < 1.5);
        assert!(
            good.iter().zip(&bad).skip(frames(0.5)).all(|(good, bad)| (good - bad).abs() < 1e-4)
        );
    }
}

/// The spike is clamped to +30 dBFS, not dropped, and the level and the guard remember it for a while.
#[test]
fn the_level_recovers_from_a_clamped_spike() {
    let mut misses = Misses::default();
    for &antialiasing in Antialiasing::ALL {
        let settings = Settings {
            mode: Mode { antialiasing, ..Settings::EFFECT.mode },
            mix_percent: 50.0,
            ..Settings::EFFECT
        };
        let tone = sine(220.0, 0.5, 2.5, RATE);
        let mut spiked = tone.clone();
        spiked[frames(0.5)] = 1000.0;
        let wanted = through(&settings, tone, RATE);
        let got = through(&settings, spiked, RATE);
        // It is heard, and is within the promised 12 dB of the clamp.
        misses.check(peak(&got), 2.0..4.0 * 32.0, (antialiasing, "peak"));

        let wanted = &wanted[frames(2.0)..];
        let got = &got[frames(2.0)..];
        // The level's hysteresis may leave it at rest up to 0.5 dB from where it was.
        misses.check(db(rms(got) / rms(wanted)), -0.6..0.6, (antialiasing, "level"));
        let error = rms(&difference(got, wanted)) / rms(wanted);
        misses.check(db(error), ..-20.0, (antialiasing, "waveform"));
    }
}

#[test]
fn it_sleeps_in_silence_and_wakes_as_new() {
    let settings = Settings { offset_volts: 1.0, ..Settings::EFFECT };
    let mut effect = Effect::new(48_000.0, &settings);
    // A whole number of the peak detector's buckets.
    let mut burst = sine(220.0, 0.5, 0.1, 48_000.0);
    burst.resize(48_000, 0.0);
    let (mut first, mut second) = (burst.clone(), burst);
    effect.process(&mut [&mut first]);
    assert_eq!(effect.activity(), Activity::Idle);
    let last_sound = first.iter().rposition(|&sample| sample != 0.0).unwrap();
    assert!(first[last_sound].abs() < 1e-6, "cut off at {}", first[last_sound]);
    effect.process(&mut [&mut second]);
    assert!(first.iter().zip(&second).all(|(a, b)| (a - b).abs() < 1e-6));
}

#[test]
fn a_hot_signal_is_clamped_and_not_dropped() {
    let input = sine(220.0, 100.0, 0.05, RATE);
    let output = through(&Settings { bypass: true, ..Settings::EFFECT }, input.clone(), RATE);
    let clamped = Vec::from_iter(input.iter().map(|x| x.clamp(-32.0, 32.0)));
    assert!(peak(&difference(&output[Effect::LATENCY..], &clamped)) < 1e-12);
}

#[test]
fn low_bypass_leaves_mix_0_whole_and_comes_and_goes_without_a_dip() {
    let mut misses = Misses::default();
    for (hz, low_bypass_hz) in [(120.0, 120.0), (60.0, 120.0), (45.0, 40.0), (90.0, 900.0)] {
        let (input, off) =
            (sine(hz, 0.25, 1.5, RATE), Settings { fold_gain: 1.0, ..Settings::EFFECT });
        let on = Settings { low_bypass_hz, ..off };
        let dry = through(&Settings { mix_percent: 0.0, ..on }, input.clone(), RATE);
        misses.check(peak(&difference(&dry[Effect::LATENCY..], &input)), ..1e-12, hz);

        let (mut effect, mut sound) = (Effect::new(RATE, &off), input.clone());
        for (part, settings) in sound.chunks_mut(frames(0.5)).zip([off, on, off]) {
            effect.set(&settings);
            effect.process(&mut [part]);
        }
        for cycle in sound[frames(0.4)..].windows(frames(1.0 / hz)).step_by(50) {
            misses.check(db(rms(cycle) / rms(&input)), -3.0..3.0, (hz, low_bypass_hz));
        }
    }
}

#[test]
fn keep_lows_is_the_dry_sound_plus_what_the_folder_adds_through_two_high_passes() {
    let mut misses = Misses::default();
    for rate in [RATE, 192_000.0] {
        let off =
            Settings { fold_gain: 9.0, offset_volts: 1.0, mix_percent: 70.0, ..Settings::EFFECT };
        let input = sine(55.0, 0.8, 1.5, rate);
        let added = |settings: &Settings| {
            let output = through(settings, input.clone(), rate);
            Spectrum::of(
                &difference(&output[Effect::LATENCY..], &input)[(0.7 * rate) as usize..],
                rate,
            )
        };
        let [kept, whole] = [added(&Settings { keep_lows_hz: 250.0, ..off }), added(&off)];
        for hz in [55.0, 110.0, 275.0, 605.0] {
            let high_passes = hz * hz / (hz * hz + 250.0 * 250.0);
            misses.check(db(kept.level(hz) / whole.level(hz) / high_passes), -0.1..0.1, (rate, hz));
        }
    }
}

#[test]
fn keep_lows_and_low_bypass_together_leave_a_clean_sound_flat() {
    let mut misses = Misses::default();
    let settings =
        Settings { fold_gain: 0.0, keep_lows_hz: 200.0, low_bypass_hz: 200.0, ..Settings::EFFECT };
    for hz in [60.0, 140.0, 440.0, 1000.0] {
        let output = through(&settings, sine(hz, 0.1, 1.0, RATE), RATE);
        misses.check(db(peak(&output[frames(0.7)..]) / 0.1), -0.3..0.3, hz);
    }
}

#[test]
fn mid_side_folds_the_sum_and_the_difference() {
    let (mid, side) = (sine(110.0, 0.6, 0.3, RATE), sine(347.0, 0.3, 0.3, RATE));
    let sum = |a: &[f32], b: &[f32]| Vec::from_iter(a.iter().zip(b).map(|(a, b)| a + b));
    let plain = Settings { offset_volts: 0.8, ..Settings::EFFECT };
    let settings = Settings { stereo_mode: StereoMode::MidSide, ..plain };
    let [left, right] = through_stereo(&settings, [sum(&mid, &side), difference(&mid, &side)]);
    assert_eq!(through(&settings, mid.clone(), RATE), through(&plain, mid.clone(), RATE));
    let halved = |sound: Vec<f32>| Vec::from_iter(sound.iter().map(|sample| 0.5 * sample));
    let folded_mid = through(&plain, mid.clone(), RATE);
    assert!(peak(&difference(&halved(sum(&left, &right)), &folded_mid)) < 1e-3);

    // The side keeps only the odd part of the curve.
    let plain = Settings { offset_volts: 0.8, ..bare(Engine::Lockhart, 4.0) };
    let settings = Settings { stereo_mode: StereoMode::MidSide, ..plain };
    let [left, right] = through_stereo(&settings, [sum(&mid, &side), difference(&mid, &side)]);
    let opposite = side.iter().map(|sample| -sample).collect();
    let [one, other] = through_stereo(&plain, [side, opposite]);
    assert!(peak(&difference(&difference(&left, &right), &difference(&one, &other))) < 1e-3);
}

#[test]
fn changing_stereo_mode_leaves_the_dry_signal_whole() {
    let dry = Settings { mix_percent: 0.0, ..Settings::EFFECT };
    let input = [sine(110.0, 0.6, 0.2, RATE), sine(347.0, 0.3, 0.2, RATE)];
    let (mut effect, [mut left, mut right]) = (Effect::new(RATE, &dry), input.clone());
    effect.process(&mut [&mut left[..500], &mut right[..500]]);
    effect.set(&Settings { stereo_mode: StereoMode::MidSide, ..dry });
    effect.process(&mut [&mut left[500..], &mut right[500..]]);
    for (output, input) in [left, right].iter().zip(&input) {
        assert!(peak(&difference(&output[Effect::LATENCY..], input)) < 1e-7);
    }
}
