//! Stepping each parameter of the built plugins is tested with the bundles. These are the sweeps.

use westfold_dsp::*;

use crate::rig::*;

#[test]
fn sweeping_load_makes_no_spike_in_any_mode() {
    let mut misses = Misses::default();
    for &antialiasing in Antialiasing::ALL {
        for &oversampling in Oversampling::ALL {
            let mut settings = bare(Engine::Lockhart, 2.0);
            settings.mode = Mode { antialiasing, oversampling, ..settings.mode };
            // A slow signal has tiny steps, which magnify any mismatch between two curves.
            let input = sine(20.0, 1.0, 0.2, RATE);
            let steady =
                peak(&through(&Settings { load_kohms: 50.0, ..settings }, input.clone(), RATE));
            settings.lfo.rate_hz = 100.0;
            settings.routes[0] = Route::new(Source::Lfo, Target::Load, 50.0);
            misses.check(peak(&through(&settings, input, RATE)) / steady, 0.5..1.05, settings.mode);
        }
    }
}

#[test]
fn modulation_can_pass_through_fold_gain_zero() {
    let mut misses = Misses::default();
    for &antialiasing in Antialiasing::ALL {
        let mut settings = Settings { fold_gain: 0.0, ..Settings::EFFECT };
        (settings.mode.antialiasing, settings.lfo.rate_hz) = (antialiasing, 20.0);
        settings.routes[0] = Route::new(Source::Lfo, Target::FoldGain, 10.0);
        let sound = through(&settings, sine(110.0, 0.5, 0.5, RATE), RATE);
        misses.check(treble_peak_db(&sound[2000..]), ..-66.0, antialiasing);
    }
}

#[test]
fn a_change_acts_on_the_sample_at_which_it_is_made() {
    let render = |change_at: Option<usize>| {
        let (mut effect, mut sound) = (Effect::new(RATE, &Settings::EFFECT), vec![0.5; 2000]);
        let dry = Settings { mix_percent: 0.0, ..Settings::EFFECT };
        let (before, after) = sound.split_at_mut(change_at.unwrap_or(2000));
        effect.set(&dry);
        effect.process(&mut [before]);
        effect.set(&Settings { output_db: -60.0, ..dry });
        effect.process(&mut [after]);
        sound
    };
    let (early, late) = (render(Some(500)), render(Some(507)));
    assert_eq!(early[..500 + Effect::LATENCY], render(None)[..500 + Effect::LATENCY]);
    assert!(early[510 + Effect::LATENCY] < 0.5);
    assert_eq!(early[300..1900], late[307..1907]);
}

#[test]
fn switches_changed_faster_than_their_fade_end_on_the_last_setting() {
    let (mut settings, mut random) =
        (Settings { fold_gain: 0.5, ..Settings::EFFECT }, fastrand::Rng::with_seed(2));
    let (mut effect, input) = (Effect::new(RATE, &settings), sine(110.0, 0.5, 1.5, RATE));
    let mut sound = input.clone();
    let (restless, calm) = sound.split_at_mut(frames(0.5));
    for block in restless.chunks_mut(100) {
        settings.mode = Mode {
            engine: Engine::ALL[random.usize(..3)],
            antialiasing: Antialiasing::ALL[random.usize(..3)],
            oversampling: Oversampling::ALL[random.usize(..5)],
            auto_gain: random.bool(),
            tone_filter: random.bool(),
            ..settings.mode
        };
        effect.set(&settings);
        effect.process(&mut [block]);
    }
    effect.process(&mut [calm]);
    assert!(treble_peak_db(&sound[1000..]) < -66.0, "{}", treble_peak_db(&sound[1000..]));
    let steady = through(&settings, input, RATE);
    assert!(sound.iter().zip(steady).skip(frames(1.2)).all(|(a, b)| (a - b).abs() < 1e-4));
}
