//! All twelve routes, and the sources and targets that came with them.

use westfold_dsp::*;

use crate::rig::*;

/// `base` with these routes, from Mod `first + 1` on.
fn with(mut base: Settings, first: usize, routes: &[ModRoute]) -> Settings {
    for (index, &route) in (first..).zip(routes) {
        base.set_mod_route(Plugins::Both, index, route);
    }
    base
}

fn offered<T: Choice>(is_offered: impl Fn(T) -> bool) -> Vec<T> {
    T::ALL.iter().copied().filter(|&item| is_offered(item)).collect()
}

/// Routes every source of `plugin` to every target, in each route in turn, and finds it in the sound.
fn check_every_pair(plugin: Plugins, base: Settings, play: impl Fn(&Settings) -> Vec<f32>) {
    // Both LFOs are heard, so that their rates are too.
    let heard = [
        ModRoute::new(ModSource::Lfo, ModTarget::DcOffset, 10.0),
        ModRoute::new(ModSource::Lfo2, ModTarget::FoldGain, 10.0),
    ];
    let plain = play(&with(base, 0, &heard));
    let mut indices = (0..Settings::ROUTES).cycle();
    let mut misses = Misses::default();
    for source in offered(|it: ModSource| it.info().plugins.includes(plugin)) {
        for target in offered(|it: ModTarget| it.info().plugins.includes(plugin)) {
            let index = indices.next().unwrap();
            let others = with(base, if index < 2 { 2 } else { 0 }, &heard);
            let routed = play(&with(others, index, &[ModRoute::new(source, target, 30.0)]));
            let change_db = db(rms(&difference(&routed, &plain)) / rms(&plain));
            misses.check(change_db, -45.0.., (source, target, index));
        }
    }
}

#[test]
fn every_source_moves_every_target_of_the_instrument() {
    let mut base = organ(Oscillator::MoogPd, 3.0);
    base.mode.tone_filter = true;
    base.mode.gate = Gate::LowPass;
    base.sub_percent = 30.0;
    base.noise_percent = 30.0;
    base.shape_percent = 50.0;
    base.fm_percent = 10.0;
    base.timbre_percent = 30.0;
    base.lfo.rate_hz = 9.0;
    base.lfo_2.rate_hz = 13.0;
    base.amp_envelope = Adsr { decay_ms: 100.0, sustain_percent: 30.0, ..base.amp_envelope };
    base.mod_envelope.decay_ms = 150.0;
    check_every_pair(Plugins::Instrument, base, |settings| {
        // The envelope is heard through a spare route, so that its decay is too.
        let spare = settings.mod_routes().iter().rposition(|route| !route.is_in_use()).unwrap();
        let envelope = ModRoute::new(ModSource::Envelope, ModTarget::FoldGain, 20.0);
        let mut player = Player::new(&with(*settings, spare, &[envelope]), RATE);
        player.control(1, 0.7).control(74, 0.6).send(Event::Pressure { channel: 0, value: 0.5 });
        // The first note's Random is zero.
        player.press(30).send(Event::Choke(Note::key(30).into()));
        player.press(72).run(0.15)
    });
}

#[test]
fn every_source_moves_every_target_of_the_effect() {
    let mut base = Settings { mix_percent: 60.0, ..Settings::EFFECT };
    base.mode.tone_filter = true;
    base.lfo.rate_hz = 9.0;
    base.lfo_2.rate_hz = 13.0;
    check_every_pair(Plugins::Effect, base, |settings| {
        let mut sound = sine(220.0, 0.6, 0.15, RATE);
        let sidechain = sine(60.0, 0.8, 0.15, RATE);
        Effect::new(RATE, settings).process_with_sidechain(&mut [&mut sound], &[&sidechain]);
        sound
    });
}

/// A route from a steady source is the same as turning the knob.
#[test]
fn each_later_target_moves_like_its_knob() {
    let mut base = organ(Oscillator::Sine, 3.0);
    base.fm_percent = 10.0;
    base.amp_envelope = Adsr { decay_ms: 30.0, sustain_percent: 30.0, ..base.amp_envelope };
    base.mod_envelope.decay_ms = 30.0;
    base.routes[0] = Route::new(Source::Envelope, Target::FoldGain, 10.0);
    let turned = |range: range::Range, value: f64| value * (range.max / range.min).powf(0.1);
    let slower = |adsr: Adsr| Adsr { decay_ms: turned(range::ENVELOPE_MS, 30.0), ..adsr };
    for (target, by_knob) in [
        (ModTarget::TimbreMod, Settings { timbre_percent: 10.0, ..base }),
        (ModTarget::FmRatio, Settings { fm_ratio: turned(range::FM_RATIO, 2.0), ..base }),
        (ModTarget::Decay, Settings { amp_envelope: slower(base.amp_envelope), ..base }),
        (ModTarget::EnvDecay, Settings { mod_envelope: slower(base.mod_envelope), ..base }),
    ] {
        let render = |settings: &Settings| Player::holding(settings, 50).run(0.1);
        let by_route = render(&with(base, 8, &[ModRoute::new(ModSource::Velocity, target, 10.0)]));
        assert!(peak(&difference(&by_route, &render(&by_knob))) < 2e-3, "{target:?}");
        assert!(peak(&difference(&by_route, &render(&base))) > 0.02, "{target:?}");
    }
}

/// The depth of a tremolo at `hz` on a plain sine of 880 Hz, from its upper sideband.
fn tremolo(player: &mut Player, hz: f64) -> f64 {
    let spectrum = player.spectrum(4.0);
    2.0 * spectrum.level(880.0 + hz) / spectrum.level(880.0)
}

#[test]
fn a_via_multiplies_the_amount() {
    let route = ModRoute::new(ModSource::Lfo2, ModTarget::Level, 50.0).via(ModSource::ModWheel);
    for index in [2, 11] {
        let mut settings = with(unfolded(Oscillator::Sine), index, &[route]);
        settings.lfo_2.rate_hz = 7.0;
        let mut player = Player::holding(&settings, 81);
        for wheel in [0.0, 0.4, 1.0] {
            assert!((tremolo(player.control(1, wheel), 7.0) - 0.5 * wheel).abs() < 0.005);
        }
    }
}

#[test]
fn a_route_to_an_lfos_rate_turns_its_knob_and_keeps_a_chord_in_step() {
    let routes = [
        ModRoute::new(ModSource::Lfo, ModTarget::Level, 30.0),
        ModRoute::new(ModSource::ModWheel, ModTarget::LfoRate, 25.0),
    ];
    let settings = with(unfolded(Oscillator::Sine), 6, &routes);
    let mut player = Player::new(&settings, RATE);
    player.control(1, 1.0).press(81);
    // A quarter of a turn is a decade.
    assert!((tremolo(&mut player, 10.0) - 0.3).abs() < 0.005);

    player.run(0.025);
    player.press(93).run(0.2);
    let sound = player.run(0.2);
    for span in sound.chunks_exact(frames(0.025)) {
        let spectrum = Spectrum::of(span, RATE);
        assert!(db(spectrum.level(880.0) / spectrum.level(1760.0)).abs() < 0.2);
    }
}

#[test]
fn a_looping_envelope_cycles_in_its_attack_and_decay_until_the_key_is_up() {
    let route = ModRoute::new(ModSource::Envelope, ModTarget::Level, 50.0);
    let mut settings = with(unfolded(Oscillator::Sine), 0, &[route]);
    settings.env_loop = true;
    settings.mod_envelope = Adsr { attack_ms: 50.0, decay_ms: 150.0, ..settings.mod_envelope };
    settings.amp_envelope.release_ms = 5000.0;
    let mut player = Player::holding(&settings, 81);
    assert!(tremolo(&mut player, 5.0) > 0.1);
    player.lift(81).run(0.4);
    assert_eq!(player.instrument.monitor().source(ModSource::Envelope), 0.0);
}

#[test]
fn drift_is_smooth_bounded_and_does_not_repeat() {
    let values = Vec::from_iter((0..20_000).map(|step| LfoWave::Drift.at(f64::from(step) / 100.0)));
    assert!(values.iter().all(|value| value.abs() <= 1.0));
    assert!(values.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= 0.03));
    let power = values.iter().map(|value| value * value).sum::<f64>();
    let likeness = values.iter().zip(&values[200..]).map(|(a, b)| a * b).sum::<f64>() / power;
    assert!(power > 3000.0 && likeness.abs() < 0.25, "{power}, {likeness}");
}

#[test]
fn stereo_phase_delays_the_right_channels_lfos_but_not_under_mid_side() {
    let route = ModRoute::new(ModSource::Lfo2, ModTarget::FoldGain, 20.0);
    let mut settings = with(bare(Engine::Serge, 4.0), 6, &[route]);
    settings.stereo_phase_degrees = 90.0;
    settings.lfo_2.rate_hz = 2.5;
    let input = [sine(200.0, 0.7, 1.0, RATE), sine(200.0, 0.7, 1.0, RATE)];
    let [left, right] = through_stereo(&settings, input.clone());
    let late = frames(0.1);
    assert!(peak(&difference(&left[late..], &right[2 * late..])) < 2e-3);
    assert!(peak(&difference(&left[late..], &right[late..])) > 0.2);

    settings.stereo_mode = StereoMode::MidSide;
    let without = Settings { stereo_phase_degrees: 0.0, ..settings };
    assert_eq!(through_stereo(&settings, input.clone()), through_stereo(&without, input));
}

#[test]
fn the_sidechain_acts_from_its_own_sample_and_is_zero_when_absent_or_bad() {
    let route = ModRoute::new(ModSource::Sidechain, ModTarget::Level, -100.0);
    let dry = Settings { mix_percent: 0.0, follower_attack_ms: 0.1, ..Settings::EFFECT };
    let play = |sidechain: &[&[f32]]| {
        let mut sound = vec![0.5; 2000];
        Effect::new(RATE, &with(dry, 6, &[route]))
            .process_with_sidechain(&mut [&mut sound], sidechain);
        sound.split_off(Effect::LATENCY)
    };
    let kick = [vec![0.0; 1003], vec![1.0; 997]].concat();
    let ducked = play(&[&[], &kick]);
    assert_eq!(ducked.iter().position(|&sample| sample != 0.5), Some(1003));
    assert!(ducked[1200] < 1e-3);
    for absent in [&[][..], &[&[f32::NAN; 2000][..]]] {
        assert!(play(absent).iter().all(|&sample| sample == 0.5));
    }
}

#[test]
fn routes_that_feed_each_others_rates_stay_bounded() {
    use {ModSource::*, ModTarget::*};
    let routes = [
        ModRoute::new(Lfo, Lfo2Rate, 100.0),
        ModRoute::new(Lfo2, LfoRate, -100.0),
        ModRoute::new(Lfo, LfoRate, 100.0).via(Lfo2),
        ModRoute::new(Envelope, EnvDecay, -100.0),
        ModRoute::new(Lfo2, EnvDecay, 100.0).via(Envelope),
        ModRoute::new(Lfo, FoldGain, 40.0),
        ModRoute::new(Envelope, DcOffset, 40.0).via(Lfo2),
    ];
    let mut settings = with(organ(Oscillator::Sine, 4.0), 0, &routes);
    settings.env_loop = true;
    settings.lfo.rate_hz = 20.0;
    let note = Player::holding(&settings, 57).run(3.0);
    let track = through(&settings, sine(220.0, 0.23, 3.0, RATE), RATE);
    for sound in [note, track] {
        assert!(db(peak(&sound) / 0.23) < 12.0);
        assert!(db(rms(&sound[frames(2.0)..]) / 0.163).abs() < 3.0);
    }
}
