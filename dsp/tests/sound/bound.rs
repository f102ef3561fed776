//! Patches on which Auto Gain has burst, cancelled or depended on the rate. The survey of random
//! patches is in `plugin/common/tests/random_patches.rs`.

use std::f64::consts::TAU;

use westfold_dsp::*;

use crate::rig::*;

/// The changes of peak and of level that folding makes to a held note, in dB.
fn note_change_db(settings: &Settings, key: u8) -> [f64; 2] {
    let mut unfolded = Settings { fold_gain: 0.0, timbre_percent: 0.0, ..*settings };
    unfolded.routes[0].amount_percent = 0.0;
    let [wet, dry] = [settings, &unfolded].map(|it| Player::holding(it, key).run(0.6));
    [db(peak(&wet) / peak(&dry)), db(rms(&wet) / rms(&dry))]
}

#[test]
fn timbre_mod_is_forecast_from_the_wave_that_direct_plays() {
    let mut misses = Misses::default();
    for oscillator in [Oscillator::AllpassSquare, Oscillator::AllpassSaw, Oscillator::TanhSaw] {
        for (key, shape_percent, load_kohms) in [(60, 30.0, 1.0), (60, 30.0, 2.0), (41, 1.0, 1.0)] {
            let settings = Settings {
                oscillator_method: OscillatorMethod::Direct,
                shape_percent,
                timbre_percent: 80.0,
                load_kohms,
                ..organ(oscillator, 7.0)
            };
            let [_, level_db] = note_change_db(&settings, key);
            misses.check(level_db, -1.5..1.5, (oscillator, key, load_kohms));
        }
    }
}

#[test]
fn timbre_mod_leaves_a_narrow_pulse_its_level() {
    let mut misses = Misses::default();
    for (engine, fold_gain) in [(Engine::Lockhart, 12.0), (Engine::Serge, 2.2)] {
        let mut settings = organ(Oscillator::ModFmPulse, fold_gain);
        settings.mode.engine = engine;
        settings.timbre_percent = 60.0;
        settings.fm_ratio = 4.28;
        misses.check(note_change_db(&settings, 33)[1], -4.0..3.0, engine);
    }
}

/// The guard would allow 10 dB. Less shows that the forecast itself keeps up.
#[test]
fn the_gain_follows_the_edges_of_a_square_lfo_on_load() {
    let mut misses = Misses::default();
    for (rate_hz, fold_gain) in [(47.0, 4.0), (100.0, 7.0), (13.0, 2.0)] {
        let mut settings = organ(Oscillator::MoogPd, fold_gain);
        settings.lfo = LfoSettings { rate_hz, shape: LfoShape::Square, ..settings.lfo };
        settings.routes[0] = Route::new(Source::Lfo, Target::Load, 100.0);
        misses.check(note_change_db(&settings, 60)[0], ..7.0, rate_hz);
    }
}

#[test]
fn an_even_mix_on_a_falling_slope_keeps_its_level_and_mix_100_its_polarity() {
    let input = sine(220.0, 0.1, 0.5, RATE);
    let at = |mix_percent| {
        let settings = Settings { offset_volts: 2.2, mix_percent, ..Settings::EFFECT };
        through(&settings, input.clone(), RATE).split_off(Effect::LATENCY)
    };
    let mut misses = Misses::default();
    for mix_percent in (0..=20).map(|step| 5.0 * f64::from(step)) {
        let output = at(mix_percent);
        misses.check(db(rms(&output[frames(0.1)..]) / rms(&input)), -0.5..0.5, mix_percent);
        let onset_db = db(rms(&output[..frames(0.02)]) / rms(&input));
        misses.check(onset_db, -4.0..2.0, ("onset", mix_percent));
        // It is the tone that is kept, and not its distortion that is raised.
        let fundamental = Spectrum::of(&output[frames(0.1)..], RATE).level(220.0);
        misses.check(db(fundamental / 0.1), -0.7..0.5, ("fundamental", mix_percent));
    }
    let product: f32 = at(100.0).iter().zip(&input).map(|(wet, dry)| wet * dry).sum();
    assert!(product < 0.0);
}

#[test]
fn mid_side_on_an_offset_has_no_favourite_side() {
    let loud = sine(196.0, 0.5, 0.4, RATE);
    let quiet = sine(196.0, 0.25, 0.4, RATE);
    let base = Settings { stereo_mode: StereoMode::MidSide, ..Settings::EFFECT };
    let mut octave = Settings { fold_gain: 1.0, offset_volts: 0.6, ..base };
    octave.mode.engine = Engine::Buchla;
    let mut swept = base;
    swept.routes[0] = Route::new(Source::Lfo, Target::DcOffset, 30.0);
    for settings in [Settings { offset_volts: 0.4, ..base }, octave, swept] {
        let [left, right] = through_stereo(&settings, [loud.clone(), quiet.clone()]);
        let [other_left, other_right] = through_stereo(&settings, [quiet.clone(), loud.clone()]);
        assert!(db(rms(&difference(&left, &other_right)) / rms(&left)) < -70.0);
        assert!(db(rms(&difference(&right, &other_left)) / rms(&left)) < -70.0);
        assert!(db(rms(&left) / rms(&right)) > -0.5);
    }
}

#[test]
fn dc_at_the_input_does_not_steer_level_tracking() {
    let settings = Settings { level_tracking_percent: 100.0, ..Settings::EFFECT };
    let clean = [vec![0.0; frames(1.0)], sine(220.0, 0.004, 0.5, RATE)].concat();
    let on_dc = Vec::from_iter(clean.iter().map(|sample| sample + 0.01));
    let late =
        |settings, input: &[f32]| through(settings, input.to_vec(), RATE).split_off(frames(1.2));
    let wanted = late(&settings, &clean);
    // The input's envelope has 0.5 dB of hysteresis, so the two do not rest at quite the same boost.
    assert!(db(rms(&difference(&late(&settings, &on_dc), &wanted)) / rms(&wanted)) < -20.0);
}

#[test]
fn dc_that_has_gone_is_forgotten_while_level_tracking_is_off() {
    let on = Settings { level_tracking_percent: 100.0, ..Settings::EFFECT };
    let mut effect = Effect::new(RATE, &on);
    let mut play = |settings: &Settings, dc: f32, seconds| {
        let mut sound = Vec::from_iter(sine(200.0, 0.003, seconds, RATE).iter().map(|x| x + dc));
        effect.set(settings);
        effect.process(&mut [&mut sound]);
        sound
    };
    play(&on, 0.1, 1.2);
    play(&Settings::EFFECT, 0.1, 2.0);
    play(&Settings::EFFECT, 0.0, 2.0);
    assert!(db(peak(&play(&on, 0.0, 1.0)) / 0.003) < 6.0);
}

#[test]
fn an_even_mix_keeps_its_level_while_the_offset_turns_the_wet_sound_over() {
    let input = sine(200.0, 0.25, 2.0, RATE);
    let mut settings =
        Settings { fold_gain: 0.5, offset_volts: 1.1, mix_percent: 50.0, ..Settings::EFFECT };
    settings.routes[0] = Route::new(Source::Lfo, Target::DcOffset, 22.0);
    let mut misses = Misses::default();
    for shape in [LfoShape::Sine, LfoShape::Square] {
        settings.lfo.shape = shape;
        for span in through(&settings, input.clone(), RATE).chunks_exact(frames(0.1)) {
            misses.check(db(rms(span) / rms(&input)), -2.5..2.5, shape);
        }
    }
}

#[test]
fn the_side_is_not_lost_on_a_corner_of_the_curve() {
    let left = sine(196.0, 0.25, 0.6, RATE);
    let right = Vec::from_iter(left.iter().map(|sample| -sample));
    let mut misses = Misses::default();
    for offset_volts in [0.3, 0.55, 0.6, 0.62, 0.7] {
        let mut settings = Settings { fold_gain: 1.0, offset_volts, ..Settings::EFFECT };
        settings.stereo_mode = StereoMode::MidSide;
        settings.mode.engine = Engine::Buchla;
        let [output, _] = through_stereo(&settings, [left.clone(), right.clone()]);
        misses.check(db(rms(&output[frames(0.3)..]) / rms(&left)), -3.0..2.0, offset_volts);
    }
}

#[test]
fn a_kick_under_level_tracking_leaves_silence_behind_it() {
    let settings = Settings { level_tracking_percent: 100.0, ..Settings::EFFECT };
    // Half a cycle has the most DC that a hit can have. The hiss keeps the effect awake.
    let mut input = sine(3000.0, 1e-6, 1.5, RATE);
    input[..frames(0.01)].copy_from_slice(&sine(50.0, 0.8, 0.01, RATE));
    let output = through(&settings, input, RATE);
    assert!(db(peak(&output[frames(0.25)..])) < -60.0);
}

#[test]
fn a_bass_hit_is_as_bright_at_192_khz_as_at_48() {
    let treble = |rate: f64| {
        let hit = (0..(0.2 * rate) as usize).map(|frame| {
            let seconds = (frame as f64 / rate - 0.05).max(0.0);
            let cycles = 50.0 * seconds + 1.5 * (1.0 - (-seconds / 0.001).exp());
            (0.7 * (TAU * cycles).sin() * (-seconds / 0.03).exp()) as f32
        });
        let settings = Settings { fold_gain: 8.0, ..Settings::EFFECT };
        let output = through(&settings, hit.collect(), rate);
        // The slope weighs each partial by its frequency.
        rms(&difference(&output[1..], &output)) * rate
    };
    let change_db = db(treble(192_000.0) / treble(48_000.0));
    assert!(change_db.abs() < 1.5, "{change_db} dB");
}

/// A gain that was harmless at one Mix was carried into the next chunk, where Mix had moved.
#[test]
fn a_route_that_moves_mix_from_an_end_does_not_burst_on_an_onset() {
    let mut misses = Misses::default();
    for &engine in Engine::ALL {
        for source in [Source::Follower, Source::Lfo] {
            for (mix_percent, amount_percent) in [(0.0, 100.0), (0.1, 20.0), (100.0, -100.0)] {
                for silent_frames in [4410, 4415, 4420, 4700] {
                    let mut settings = Settings { mix_percent, ..Settings::EFFECT };
                    settings.mode.engine = engine;
                    settings.lfo.rate_hz = 76.0;
                    settings.follower_attack_ms = 0.1;
                    settings.routes[5] = Route::new(source, Target::Mix, amount_percent);
                    let input = [vec![0.0; silent_frames], sine(1000.0, 0.9, 0.05, RATE)].concat();
                    let rise_db = db(peak(&through(&settings, input, RATE)) / 0.9);
                    misses.check(rise_db, -6.0..12.0, (engine, source, mix_percent, silent_frames));
                }
            }
        }
    }
}
