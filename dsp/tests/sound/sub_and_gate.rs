//! Sub, Noise, the low-pass gate's ring and resonance, and short notes.

use westfold_dsp::*;

use crate::rig::*;

/// A note's gain at full velocity.
const VOICE: f64 = 0.23;

/// Only Sub and Noise sound: with no Fold Gain and no Auto Gain, the folder is silent.
fn alone(sub_percent: f64, noise_percent: f64) -> Settings {
    Settings { fold_gain: 0.0, sub_percent, noise_percent, ..unfolded(Oscillator::Sine) }
}

fn bongo(base: Settings) -> Settings {
    let mut settings = base;
    settings.mode.gate = Gate::LowPass;
    settings.amp_envelope =
        Adsr { attack_ms: 0.5, decay_ms: 5.0, sustain_percent: 0.0, release_ms: 5.0 };
    settings
}

#[test]
fn the_sub_is_one_clean_sine_at_every_rate_and_unison() {
    let mut misses = Misses::default();
    for (rate, oversampling, unison) in [
        (RATE, Oversampling::X1, 1.0),
        (RATE, Oversampling::X4, 5.0),
        (192_000.0, Oversampling::X2, 2.0),
    ] {
        for (sub_octave, ratio) in [(SubOctave::Below, 0.5), (SubOctave::Same, 1.0)] {
            for key in [45, 100] {
                let mut settings = Settings { sub_octave, unison, ..alone(100.0, 0.0) };
                settings.mode.oversampling = oversampling;
                let spectrum = Player::new(&settings, rate).press(key).spectrum(0.5);
                let hz = ratio * hz_of(key);
                misses.check(db(spectrum.level(hz) / VOICE), -0.5..0.5, (rate, sub_octave, key));
                misses.check(
                    spectrum.signal_to_alias_db(hz),
                    110.0..,
                    ("clean", rate, sub_octave, key),
                );
            }
        }
    }
}

/// In quadrature the two powers add, whatever the sign of the folded fundamental.
#[test]
fn a_sub_at_the_same_pitch_never_cancels_the_folded_fundamental() {
    let mut misses = Misses::default();
    for oscillator in [Oscillator::Sine, Oscillator::MoogPd, Oscillator::TanhSquare] {
        for (key, fold_gain) in [(33, 1.0), (33, 3.5), (45, 7.0), (93, 3.5)] {
            let fundamental = |sub_percent| {
                let base = organ(oscillator, fold_gain);
                let settings = Settings { sub_percent, sub_octave: SubOctave::Same, ..base };
                Player::holding(&settings, key).spectrum(0.5).level(hz_of(key))
            };
            let wanted = fundamental(0.0).hypot(0.5 * VOICE);
            misses.check(db(fundamental(50.0) / wanted), -0.5..0.5, (oscillator, key, fold_gain));
        }
    }
}

#[test]
fn noise_is_white_as_loud_as_a_sine_at_every_rate_and_repeats() {
    let mut misses = Misses::default();
    for (rate, oversampling) in
        [(RATE, Oversampling::X1), (48_000.0, Oversampling::X8), (192_000.0, Oversampling::X4)]
    {
        let mut settings = alone(0.0, 100.0);
        settings.mode.oversampling = oversampling;
        let sound = Player::new(&settings, rate).press(60).run(1.0);
        assert_eq!(sound, Player::new(&settings, rate).press(60).run(1.0));
        let spectrum = Spectrum::of(&sound, rate);
        for start_hz in [100.0, 5000.0, 12_000.0] {
            // Each reading takes 16 Hz.
            let band: f64 =
                (0..250).map(|n| spectrum.level(start_hz + 16.0 * f64::from(n)).powi(2)).sum();
            let wanted = VOICE * VOICE * 4000.0 / 20_000.0;
            misses.check(0.5 * db(band / wanted), -0.8..0.8, (rate, start_hz));
        }
        misses.check(db(rms(&sound) / VOICE), ..-0.5, ("whole", rate));
    }
}

#[test]
fn gate_ring_scales_the_time_of_the_fall() {
    let ring_seconds = |settings: Settings| {
        let sound = Player::holding(&settings, 81).run(3.0);
        let floor = peak(&sound) as f32 / 30.0;
        sound.iter().rposition(|sample| sample.abs() > floor).unwrap() as f64 / RATE
    };
    let usual = bongo(unfolded(Oscillator::Sine));
    for percent in [25.0, 400.0] {
        let ratio =
            ring_seconds(Settings { gate_ring_percent: percent, ..usual }) / ring_seconds(usual);
        assert!((100.0 * ratio / percent - 1.0).abs() < 0.15, "{percent} %: {ratio}");
    }
}

#[test]
fn gate_resonance_is_that_of_a_two_pole_low_pass() {
    // A sustain of 15 % holds the cutoff at 464 Hz.
    let cutoff_hz = 20.0 + 20_000.0 * 0.149_f64.powi(2);
    let mut base = bongo(unfolded(Oscillator::Sine));
    base.amp_envelope.sustain_percent = 15.0;
    base.gate_ring_percent = 25.0;
    let mut misses = Misses::default();
    for key in [45, 70, 93] {
        let level = |gate_resonance_percent| {
            let mut player = Player::holding(&Settings { gate_resonance_percent, ..base }, key);
            player.run(0.5);
            player.spectrum(0.3).level(hz_of(key))
        };
        let ratio = hz_of(key) / cutoff_hz;
        let response = |q: f64| (1.0 - ratio * ratio).hypot(ratio / q).recip();
        let wanted_db = db(response(6.0) / response(0.5)) - 4.3;
        misses.check(db(level(100.0) / level(0.0)) - wanted_db, -0.2..0.2, key);
    }
}

#[test]
fn the_gate_is_stable_at_full_resonance_under_fast_routes() {
    for (rate, oversampling) in
        [(8000.0, Oversampling::X1), (RATE, Oversampling::X1), (RATE, Oversampling::X4)]
    {
        let mut settings =
            bongo(Settings { noise_percent: 100.0, ..organ(Oscillator::MoogPd, 6.0) });
        settings.mode.oversampling = oversampling;
        settings.gate_resonance_percent = 100.0;
        settings.lfo = LfoSettings { rate_hz: 100.0, shape: LfoShape::Square, ..settings.lfo };
        settings.later_routes[0] = ModRoute::new(ModSource::Lfo, ModTarget::GateRing, 100.0);
        settings.later_routes[1] = ModRoute::new(ModSource::Lfo, ModTarget::Decay, 100.0);
        let mut player = Player::new(&settings, rate);
        for _ in 0..40 {
            assert!(peak(&player.press(57).run(0.011)) < 2.0);
            player.lift(57);
        }
        player.run(3.0);
        assert_eq!(player.instrument.activity(), Activity::Idle);
    }
}

#[test]
fn equal_kicks_start_alike_over_a_tail_that_has_died_away() {
    for &voice_mode in VoiceMode::ALL {
        let mut settings = Settings { voice_mode, ..organ(Oscillator::Sine, 1.0) };
        settings.amp_envelope =
            Adsr { attack_ms: 0.5, decay_ms: 120.0, sustain_percent: 0.0, release_ms: 300.0 };
        let mut player = Player::new(&settings, RATE);
        let kicks =
            [(); 4].map(|()| [player.press(33).run(0.1), player.lift(33).run(0.15)].concat());
        for kick in &kicks[1..] {
            assert!(db(rms(&difference(kick, &kicks[0])) / rms(kick)) < -35.0, "{voice_mode:?}");
        }
    }
}

#[test]
fn a_note_of_no_length_lasts_five_milliseconds() {
    for &voice_mode in VoiceMode::ALL {
        let settings = Settings { voice_mode, ..bongo(Settings::INSTRUMENT) };
        let trigger = Player::holding(&settings, 60).lift(60).run(1.5);
        let mut player = Player::holding(&settings, 60);
        let held = [player.run(0.005), player.lift(60).run(1.0)].concat();
        assert!(peak(&trigger) > 0.05 && peak(&difference(&trigger, &held)) < 1e-6);
        assert_eq!(peak(&trigger[frames(1.45)..]), 0.0);
    }
}

#[test]
fn rpn_1_and_2_tune_held_notes_and_outlast_a_reset_of_the_controllers() {
    let mut player = Player::holding(&unfolded(Oscillator::Sine), 69);
    let semitones = |player: &mut Player| 12.0 * (player.spectrum(0.3).pitch() / 440.0).log2();
    assert!((semitones(player.register(0, 2, 59)) + 5.0).abs() < 1e-3);
    assert!((semitones(player.register(0, 1, 48)) + 5.25).abs() < 1e-3);
    let finest = -5.25 + 100.0 / 8192.0;
    assert!((semitones(player.control_on(0, 38, 100)) - finest).abs() < 1e-3);
    assert!((semitones(player.control_on(0, 121, 0)) - finest).abs() < 1e-3);
}
