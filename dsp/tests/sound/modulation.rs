//! Each source and target, by its effect on the sound.

use westfold_dsp::*;

use crate::rig::*;

fn routed(base: Settings, source: Source, target: Target, amount_percent: f64) -> Settings {
    Settings {
        routes: [0, 1, 2, 3, 4, 5]
            .map(|n| Route::new(source, target, if n == 3 { amount_percent } else { 0.0 })),
        ..base
    }
}

/// A source's value, read from the pitch that it gives a sine.
fn reading(player: &mut Player, key: u8) -> f64 {
    (player.spectrum(0.2).pitch() / hz_of(key)).log2()
}

fn meter(source: Source) -> Settings {
    routed(unfolded(Oscillator::Sine), source, Target::Pitch, 50.0)
}

fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() < 1e-3, "{got} is not {wanted}");
}

#[test]
fn each_source_has_its_value() {
    let holding = |source| Player::holding(&meter(source), 72);
    assert_near(reading(&mut holding(Source::Key), 72), 0.2);
    assert_near(reading(holding(Source::ModWheel).control(1, 0.3), 72), 0.3);
    assert_near(reading(holding(Source::Slide).control(74, 0.4), 72), 0.4);
    assert_near(
        reading(holding(Source::Pressure).send(Event::Pressure { channel: 5, value: 0.6 }), 72),
        0.6,
    );
    let press =
        Event::Express { notes: Note::key(72).into(), what: Expression::Pressure, value: 0.7 };
    assert_near(reading(holding(Source::Pressure).send(press), 72), 0.7);
    let soft = Event::NoteOn { note: Note::key(72), velocity: 0.25 };
    assert_near(reading(Player::new(&meter(Source::Velocity), RATE).send(soft), 72), 0.25);
    let mod_envelope =
        Adsr { attack_ms: 1.0, decay_ms: 100.0, sustain_percent: 35.0, release_ms: 1.0 };
    assert_near(
        reading(
            &mut Player::holding(&Settings { mod_envelope, ..meter(Source::Envelope) }, 72),
            72,
        ),
        0.35,
    );

    let mut player = Player::new(&meter(Source::Random), RATE);
    let values: Vec<_> = (0..12).map(|_| reading(player.press(72), 72)).collect();
    assert!(
        values.iter().any(|&value| value > 0.3) && values.iter().any(|&value| value < -0.3),
        "{values:?}"
    );
    assert!(values.iter().all(|value| value.abs() <= 1.0));
}

/// Moving a target by a route is the same as turning its knob.
#[test]
fn each_target_moves_like_its_knob() {
    let mut base =
        Settings { fm_percent: 10.0, shape_percent: 50.0, ..organ(Oscillator::MoogPd, 3.0) };
    base.mode.tone_filter = true;
    let turned = |range: range::Range, value| range.value(range.position(value) + 0.2);
    for (target, by_knob) in [
        (Target::FoldGain, Settings { fold_gain: 6.0, ..base }),
        (Target::DcOffset, Settings { offset_volts: 1.0, ..base }),
        (Target::Load, Settings { load_kohms: turned(range::LOAD_KOHMS, 7.5), ..base }),
        (Target::Tone, Settings { tone_hz: turned(range::TONE_HZ, 1326.0), ..base }),
        (Target::Shape, Settings { shape_percent: 70.0, ..base }),
        (Target::FmAmount, Settings { fm_percent: 30.0, ..base }),
        (Target::Pitch, Settings { tune_semitones: 5.0, fine_cents: -20.0, ..base }),
        (Target::Level, Settings { output_db: db(1.2), ..base }),
    ] {
        let render = |settings: &Settings| Player::holding(settings, 50).run(0.1);
        let distance =
            |a: &[f32], b: Vec<f32>| peak(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>());
        let by_route = render(&routed(base, Source::Velocity, target, 20.0));
        assert!(distance(&by_route, render(&by_knob)) < 2e-3, "{target:?}");
        assert!(distance(&by_route, render(&base)) > 0.02, "{target:?}");
    }
}

#[test]
fn pan_and_spread_place_voices_at_constant_power() {
    let base = unfolded(Oscillator::Sine);
    let centre = rms(&Player::holding(&base, 69).run(0.1));
    let [left, right] =
        Player::holding(&routed(base, Source::Velocity, Target::Pan, 100.0), 69).stereo(0.1);
    assert!(rms(&left) < 1e-6);
    assert_near(rms(&right) / centre, 2f64.sqrt());

    let sides =
        Player::holding(&Settings { spread_percent: 100.0, ..base }, 57).press(76).stereo(0.3);
    let [left, right] = sides.map(|side| Spectrum::of(&side[1000..], RATE).pitch());
    assert_near(left / 220.0, 1.0);
    assert_near(right / hz_of(76), 1.0);
}

/// The effect's LFO, seen on DC Offset through a straight stretch of curve.
fn lfo_trace(lfo: LfoSettings, transport: Transport) -> Vec<f32> {
    let settings =
        routed(Settings { lfo, ..bare(Engine::Buchla, 1.0) }, Source::Lfo, Target::DcOffset, 6.0);
    let (mut effect, mut sound) = (Effect::new(RATE, &settings), vec![0.0; frames(2.1)]);
    effect.follow(transport);
    effect.process(&mut [&mut sound]);
    sound[Effect::LATENCY..].iter().map(|sample| 2.0 * sample).collect()
}

#[test]
fn the_lfo_has_each_shape() {
    for (shape, eighths) in [
        (LfoShape::Sine, [0.707, 0.707, -0.707, -0.707]),
        (LfoShape::Triangle, [0.5, 0.5, -0.5, -0.5]),
        (LfoShape::Saw, [-0.75, -0.25, 0.25, 0.75]),
        (LfoShape::Square, [1.0, 1.0, -1.0, -1.0]),
    ] {
        let trace = lfo_trace(LfoSettings { shape, ..Settings::EFFECT.lfo }, Transport::default());
        for (odd, wanted) in [1.0, 3.0, 5.0, 7.0].into_iter().zip(eighths) {
            assert!((trace[frames(odd / 8.0)] - wanted).abs() < 0.04, "{shape:?} at {odd}/8");
        }
    }
    let trace = lfo_trace(
        LfoSettings { shape: LfoShape::Random, ..Settings::EFFECT.lfo },
        Transport::default(),
    );
    assert!((trace[frames(0.2)] - trace[frames(0.9)]).abs() < 1e-4);
    assert!((trace[frames(0.9)] - trace[frames(1.2)]).abs() > 0.01);
}

#[test]
fn a_synced_lfo_follows_the_song() {
    for (division, beats) in
        [(Division::Half, 2.0), (Division::DottedQuarter, 1.5), (Division::TripletWhole, 8.0 / 3.0)]
    {
        let lfo = LfoSettings { sync: true, division, shape: LfoShape::Sine, rate_hz: 50.0 };
        let trace = lfo_trace(lfo, Transport { beats_per_minute: Some(90.0), beats: Some(17.25) });
        for seconds in [0.1, 0.7, 1.9] {
            let wanted = (std::f64::consts::TAU * (17.25 + 1.5 * seconds) / beats).sin();
            assert!(
                (f64::from(trace[frames(seconds)]) - wanted).abs() < 0.05,
                "{division:?} at {seconds} s"
            );
        }
    }
}

#[test]
fn the_follower_moves_the_effect_with_its_input() {
    // The wet signal is silent, so Mix is heard as a loss of level.
    let base =
        Settings { mix_percent: 0.0, follower_release_ms: 100.0, ..bare(Engine::Lockhart, 0.0) };
    let input = [sine(1000.0, 0.8, 0.2, RATE), sine(1000.0, 0.1, 0.5, RATE)].concat();
    let output = through(&routed(base, Source::Follower, Target::Mix, 100.0), input, RATE);
    let level = |seconds| peak(&output[Effect::LATENCY + frames(seconds)..][..45]);
    assert!((level(0.15) / 0.8 - 0.2).abs() < 0.01);
    assert!((level(0.3) / 0.1 - (1.0 - 0.8 * (-0.95f64).exp())).abs() < 0.02);
    assert!((level(0.65) / 0.1 - 0.9).abs() < 0.01);
}

/// Steps in the control would put sidebands at the rate of chunks, which is no multiple of 100 Hz.
#[test]
fn a_100_hz_lfo_on_fold_gain_has_no_zipper() {
    let mut settings = routed(organ(Oscillator::Sine, 4.0), Source::Lfo, Target::FoldGain, 15.0);
    (settings.lfo.rate_hz, settings.fine_cents) = (100.0, 1200.0 * (200.0 / hz_of(55)).log2());
    let clean = Player::holding(&settings, 55).spectrum(1.0).signal_to_alias_db(100.0);
    assert!(clean > 55.0, "{clean}");
}

#[test]
fn the_envelope_keeps_its_times() {
    let amp_envelope =
        Adsr { attack_ms: 100.0, decay_ms: 200.0, sustain_percent: 40.0, release_ms: 300.0 };
    let mut player = Player::holding(&Settings { amp_envelope, ..unfolded(Oscillator::Sine) }, 105);
    let sound = [player.run(0.5), player.lift(105).run(0.5)].concat();
    let level =
        |seconds| peak(&sound[Instrument::LATENCY + frames(seconds)..][..40]) / peak(&sound);
    assert!(level(0.08) < 0.9 && level(0.0995) > 0.98);
    assert!(level(0.2) > 0.44 && (level(0.3) - 0.4).abs() < 0.01);
    assert!(level(0.75) > 1e-3 && level(0.805) < 1e-6);
}

#[test]
fn the_low_pass_gate_rings_on_and_darkens() {
    let mut settings = organ(Oscillator::MoogPd, 6.0);
    settings.mode.gate = Gate::LowPass;
    let mut player = Player::holding(&settings, 57);
    let open = player.run(0.1);
    let dying = player.lift(57).run(1.5);
    let brightness = |sound: &[f32]| Spectrum::of(&sound[..2000], RATE).brightness();
    let (early, late) = (brightness(&open[1000..]), brightness(&dying[frames(0.2)..]));
    assert!(late < 0.7 * early, "{early} Hz, then {late} Hz");
    assert!(rms(&dying[frames(0.05)..][..1000]) > 0.01 * rms(&open));
    assert_eq!(player.instrument.active_voices(), 0);
}

#[test]
fn with_retrigger_each_note_has_an_lfo_that_starts_with_it() {
    let render = |lfo_retrigger, sync, wait_seconds| {
        let mut settings = routed(unfolded(Oscillator::Sine), Source::Lfo, Target::Level, 80.0);
        (settings.lfo_retrigger, settings.lfo.rate_hz, settings.lfo.sync) =
            (lfo_retrigger, 2.0, sync);
        let mut player = Player::new(&settings, RATE);
        player.run(wait_seconds);
        let sound = player.press(93).run(0.5);
        [0.125, 0.25, 0.375].map(|seconds| rms(&sound[frames(seconds)..][..200]))
    };
    // At 120 beats a minute a quarter note is 2 Hz too.
    for sync in [false, true] {
        let [top, middle, bottom] = render(true, sync, 0.1234);
        assert!(
            (top / bottom - 9.0).abs() < 0.2 && (top / middle - 1.8).abs() < 0.1,
            "{top} {middle} {bottom}"
        );
    }
    assert!(render(false, false, 0.1234)[1] < 0.5 * render(true, false, 0.1234)[1]);
}
