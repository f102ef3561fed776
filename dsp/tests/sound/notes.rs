use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use westfold_dsp::*;

use crate::rig::*;

fn sines(voice_mode: VoiceMode) -> Settings {
    Settings { voice_mode, ..unfolded(Oscillator::Sine) }
}

/// The keys that are heard.
fn heard(player: &mut Player) -> Vec<u8> {
    let spectrum = player.spectrum(1.0);
    (60..110).filter(|&key| spectrum.level(hz_of(key)) > 0.05).collect()
}

#[test]
fn the_pedal_holds_lifted_keys_and_never_cuts_a_held_one() {
    let mut player = Player::holding(&sines(VoiceMode::Poly), 60);
    assert_eq!(
        heard(player.control(64, 1.0).press(64).press(67).lift(64).lift(67).press(67)),
        [60, 64, 67]
    );
    assert_eq!(heard(player.control(64, 0.0)), [60, 67]);
    assert_eq!(heard(player.send(Event::NoteOn { note: Note::key(60), velocity: 0.0 })), [67]);
    assert!(heard(player.control(64, 1.0).control(123, 0.0)).is_empty());
}

#[test]
fn the_seventeenth_note_steals_the_oldest_without_a_click() {
    let mut player = Player::new(
        &Settings { amp_envelope: Settings::INSTRUMENT.amp_envelope, ..sines(VoiceMode::Poly) },
        RATE,
    );
    (0..16).for_each(|n| _ = player.press(60 + n));
    let sound = [player.run(0.05), player.press(76).run(0.05)].concat();
    assert!(treble_peak_db(&sound[1000..]) < -66.0);
    assert_eq!(heard(&mut player), (61..=76).collect::<Vec<_>>());
    assert_eq!(player.instrument.ended_notes().collect::<Vec<_>>(), [Note::key(60)]);
}

#[test]
fn a_mono_voice_returns_to_the_key_still_held() {
    for mode in [VoiceMode::Mono, VoiceMode::Legato] {
        let mut player = Player::holding(&sines(mode), 60);
        assert_eq!(heard(player.press(64).press(67)), [67]);
        assert_eq!(heard(player.lift(64)), [67]);
        assert_eq!(heard(player.lift(67)), [60]);
        assert!(heard(player.lift(60)).is_empty());
    }
}

#[test]
fn mono_restarts_the_envelope_and_legato_does_not() {
    let jump = |mode| {
        let amp_envelope =
            Adsr { attack_ms: 1.0, decay_ms: 100.0, sustain_percent: 20.0, release_ms: 1.0 };
        let mut player = Player::holding(&Settings { amp_envelope, ..sines(mode) }, 80);
        let before = peak(&player.run(0.3)[frames(0.2)..]);
        peak(&player.press(82).run(0.1)) / before
    };
    assert!(jump(VoiceMode::Mono) > 4.5 && jump(VoiceMode::Legato) < 1.01);
}

#[test]
fn glide_takes_its_time_and_legato_glides_only_between_tied_notes() {
    let halfway_key = |mode, tied: bool| {
        let mut player = Player::holding(&Settings { glide_seconds: 1.0, ..sines(mode) }, 72);
        player.run(0.1);
        if !tied {
            player.lift(72).run(0.1);
        }
        let sound = player.press(84).lift(72).run(0.55);
        (69.0 + 12.0 * (Spectrum::of(&sound[frames(0.45)..], RATE).pitch() / 440.0).log2()).round()
    };
    assert_eq!(
        [VoiceMode::Poly, VoiceMode::Mono, VoiceMode::Legato].map(|mode| halfway_key(mode, true)),
        [78.0; 3]
    );
    assert_eq!(
        [VoiceMode::Mono, VoiceMode::Legato].map(|mode| halfway_key(mode, false)),
        [78.0, 84.0]
    );
}

#[test]
fn under_mpe_a_channel_bends_its_own_note_and_the_first_bends_all() {
    for (mpe, wanted) in [(true, [62, 84]), (false, [62, 72])] {
        let mut player = Player::new(&Settings { mpe, ..sines(VoiceMode::Poly) }, RATE);
        player.send(Event::Bend { channel: 2, value: 0.25 });
        for (channel, key) in [(1, 60), (2, 70)] {
            player.send(Event::NoteOn { note: Note { id: None, channel, key }, velocity: 1.0 });
        }
        assert_eq!(heard(player.send(Event::Bend { channel: 0, value: 1.0 })), wanted);
    }
}

#[test]
fn velocity_sets_the_level_as_far_as_it_is_asked_to() {
    let level = |velocity_percent, velocity| {
        let mut player =
            Player::new(&Settings { velocity_percent, ..sines(VoiceMode::Poly) }, RATE);
        rms(&player.send(Event::NoteOn { note: Note::key(69), velocity }).run(0.1))
    };
    assert_eq!(level(0.0, 0.1), level(100.0, 1.0));
    assert!((db(level(100.0, 0.5) / level(100.0, 1.0)) + 12.04).abs() < 0.01);
}

#[derive(Clone, Debug)]
enum Step {
    Send(Event),
    Mode(VoiceMode, bool),
    Wait(usize),
}

fn step() -> impl Strategy<Value = Step> {
    let note = || {
        (proptest::option::of(0..30), 0..3_u8, 50..70_u8).prop_map(|(id, channel, key)| Note {
            id,
            channel,
            key,
        })
    };
    let value = || prop_oneof![8 => 0.0..1.0, 1 => Just(0.0), 1 => any::<u64>().prop_map(f64::from_bits), 1 => Just(f64::NAN)];
    let what = prop::sample::select(
        &[
            Expression::Tuning,
            Expression::Pan,
            Expression::FoldGain,
            Expression::Load,
            Expression::DcOffset,
        ][..],
    );
    let number = prop::sample::select(&[1_u8, 64, 64, 64, 64, 74, 121][..]);
    prop_oneof![
        12 => (note(), value()).prop_map(|(note, velocity)| Step::Send(Event::NoteOn { note, velocity })),
        8 => note().prop_map(|note| Step::Send(Event::NoteOff(note.into()))),
        1 => note().prop_map(|note| Step::Send(Event::Choke(note.into()))),
        2 => (note(), what, value()).prop_map(|(note, what, value)| Step::Send(Event::Express { notes: note.into(), what, value })),
        1 => (any::<u8>(), value()).prop_map(|(channel, value)| Step::Send(Event::Bend { channel, value })),
        3 => (any::<u8>(), number, value()).prop_map(|(channel, number, value)| Step::Send(Event::Control { channel, number, value })),
        2 => (prop::sample::select(VoiceMode::ALL), any::<bool>()).prop_map(|(mode, mpe)| Step::Mode(mode, mpe)),
        4 => (0..200_usize).prop_map(Step::Wait),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(259), failure_persistence: None, ..ProptestConfig::default() })]

    /// Only each pressed key is lifted at the end: all-notes-off would hide a stuck note.
    #[test]
    fn any_playing_ends_in_silence(steps in prop::collection::vec(step(), 1..400)) {
        let settings = Settings { glide_seconds: 0.01, ..organ(Oscillator::MoogPd, 4.0) };
        let (mut player, mut pressed, mut ended) = (Player::new(&settings, 8000.0), Vec::new(), Vec::new());
        for step in steps {
            match step {
                Step::Send(event) => {
                    if let Event::NoteOn { note, velocity } = event && velocity > 0.0 {
                        pressed.push(note);
                    }
                    player.send(event);
                }
                Step::Mode(voice_mode, mpe) => player.instrument.set(&Settings { voice_mode, mpe, ..settings }),
                Step::Wait(frames) => prop_assert!(peak(&player.run(frames as f64 / 8000.0)) < 16.0),
            }
            ended.extend(player.instrument.ended_notes());
        }
        for &note in &pressed {
            player.send(Event::NoteOff(note.into()));
        }
        let tail = player.control(64, 0.0).run(0.5);
        prop_assert_eq!(player.instrument.active_voices(), 0);
        prop_assert_eq!(peak(&tail[3500..]), 0.0);
        ended.extend(player.instrument.ended_notes());
        prop_assert!(pressed.iter().all(|note| ended.contains(note)), "a note's end was never reported");
    }
}
