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

/// One value for each block, as many hosts send them.
fn automated(mut sound: Vec<f32>, block: usize, at: impl Fn(usize) -> Settings) -> Vec<f32> {
    let mut effect = Effect::new(RATE, &at(0));
    for (index, block) in sound.chunks_mut(block).enumerate() {
        effect.set(&at(index));
        effect.process(&mut [block]);
    }
    sound
}

/// The staircase would put sidebands at multiples of the blocks' rate. The ramp itself only widens
/// each harmonic, by less than the meter's lobe.
#[test]
fn a_ramp_has_no_zipper_on_any_knob_at_any_block_size() {
    type Turn = fn(&mut Settings, f64);
    let knobs: [(&str, Turn); 7] = [
        ("Fold Gain", |it, x| it.fold_gain = 3.0 + x),
        ("DC Offset", |it, x| it.offset_volts = 0.5 * x),
        ("Load", |it, x| it.load_kohms = 7.6 + x),
        ("Input", |it, x| it.input_db = 2.0 * x),
        ("Mix", |it, x| it.mix_percent = 100.0 - 15.0 * x),
        ("Output", |it, x| it.output_db = -12.0 * x),
        ("an amount", |it, x| it.routes[0].amount_percent = 1.0 + 10.0 * x),
    ];
    let mut misses = Misses::default();
    for (name, turn) in knobs {
        for (block, smoothing_ms) in [(300, 1.0), (1024, 16.0), (2048, 1.0), (4096, 16.0)] {
            let sound = automated(sine(440.0, 0.7, 1.5, RATE), block, |index| {
                let mut settings = Settings { smoothing_ms, ..Settings::EFFECT };
                turn(&mut settings, (index * block) as f64 / (1.5 * RATE));
                settings
            });
            let clean_db = Spectrum::of(&sound[frames(0.5)..], RATE).signal_to_alias_db(440.0);
            misses.check(clean_db, 65.0.., (name, block));
        }
    }
}

#[test]
fn the_instrument_joins_a_ramp_of_a_knob_or_of_a_hosts_modulation() {
    let base = Settings { smoothing_ms: 1.0, ..organ(Oscillator::Sine, 3.0) };
    type Turn<'a> = &'a dyn Fn(&mut Instrument, f64);
    let moves: [Turn; 3] = [
        &|it, x| it.set(&Settings { fold_gain: 3.0 + x, ..base }),
        &|it, x| it.set(&Settings { timbre_percent: 20.0 + 20.0 * x, ..base }),
        &|it, x| it.set_global_modulation(Expression::FoldGain, x / 15.0),
    ];
    for (case, turn) in moves.iter().enumerate() {
        let mut player = Player::holding(&base, 69);
        let mut sound = Vec::new();
        for block in 0..60 {
            turn(&mut player.instrument, f64::from(block) / 60.0);
            sound.extend(player.run(0.025));
        }
        let clean_db = Spectrum::of(&sound[frames(0.5)..], RATE).signal_to_alias_db(440.0);
        assert!(clean_db > 62.0, "case {case}: {clean_db} dB");
    }
}

/// The milliseconds from the start of `step` to nine tenths of its way.
fn rise_ms(step: &[f32]) -> f64 {
    let goal = step[0] + 0.9 * (step[step.len() - 1] - step[0]);
    1e3 * step.iter().position(|&sample| sample > goal).unwrap() as f64 / RATE
}

#[test]
fn a_gate_stays_a_step_and_takes_the_smoothing_time() {
    let mut misses = Misses::default();
    for (smoothing_ms, block) in [(1.0, 512), (4.0, 2048), (16.0, 4096), (200.0, 40_000)] {
        // A steady input on a straight stretch of the curve shows the knob itself.
        let sound = automated(vec![0.1; 8 * block], block, |index| Settings {
            smoothing_ms,
            ..bare(Engine::Buchla, [1.0, 5.0][index % 2])
        });
        let ms = rise_ms(&sound[7 * block + Effect::LATENCY - 1..]);
        misses.check(ms / smoothing_ms, 0.95..1.05, smoothing_ms);
    }
}

#[test]
fn smoothing_scales_the_edge_of_a_square_lfo() {
    let mut misses = Misses::default();
    for (smoothing_ms, wanted_ms) in [(1.0, 1.0), (16.0, 10.6), (64.0, 42.6)] {
        let mut settings = Settings { smoothing_ms, ..bare(Engine::Buchla, 3.0) };
        settings.lfo.shape = LfoShape::Square;
        settings.routes[0] = Route::new(Source::Lfo, Target::FoldGain, 10.0);
        let sound = through(&settings, vec![0.1; frames(1.4)], RATE);
        let ms = rise_ms(&sound[frames(1.0) + Effect::LATENCY - 1..]);
        misses.check(ms / wanted_ms, 0.9..1.1, smoothing_ms);
    }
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
