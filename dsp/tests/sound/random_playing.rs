//! Whatever is played, every note ends.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use westfold_dsp::*;

use crate::rig::*;

#[derive(Clone, Debug)]
enum Step {
    Send(Event),
    Mode(VoiceMode, bool, u8),
    /// Sets a registered parameter: its channel, number and value.
    Register(u8, u8, u8),
    Wait(usize),
}

fn step() -> impl Strategy<Value = Step> {
    let channel = || prop::sample::select(&[0_u8, 1, 2, 8, 14, 15][..]);
    let note =
        || {
            (proptest::option::of(0..30), channel(), 50..70_u8)
                .prop_map(|(id, channel, key)| Note { id, channel, key })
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
    let number = prop::sample::select(&[1_u8, 7, 64, 64, 64, 66, 66, 66, 74, 120, 121, 123][..]);
    prop_oneof![
        12 => (note(), value()).prop_map(|(note, velocity)| Step::Send(Event::NoteOn { note, velocity })),
        8 => note().prop_map(|note| Step::Send(Event::NoteOff(note.into()))),
        1 => note().prop_map(|note| Step::Send(Event::Choke(note.into()))),
        2 => (note(), what, value()).prop_map(|(note, what, value)| Step::Send(Event::Express { notes: note.into(), what, value })),
        1 => (any::<u8>(), value()).prop_map(|(channel, value)| Step::Send(Event::Bend { channel, value })),
        3 => (any::<u8>(), number, value()).prop_map(|(channel, number, value)| Step::Send(Event::Control { channel, number, value })),
        2 => (prop::sample::select(VoiceMode::ALL), any::<bool>(), 1..=7_u8).prop_map(|(mode, mpe, unison)| Step::Mode(mode, mpe, unison)),
        1 => (channel(), prop::sample::select(&[0_u8, 6][..]), 0..20_u8).prop_map(|(channel, number, value)| Step::Register(channel, number, value)),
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
                Step::Mode(voice_mode, mpe, unison) => {
                    player.instrument.set(&Settings { voice_mode, mpe, unison: unison.into(), lfo_retrigger: mpe, ..settings });
                }
                Step::Register(channel, number, value) => _ = player.register(channel, number, value),
                Step::Wait(frames) => prop_assert!(peak(&player.run(frames as f64 / 8000.0)) < 16.0),
            }
            ended.extend(player.instrument.ended_notes());
        }
        for &note in &pressed {
            player.send(Event::NoteOff(note.into()));
        }
        for channel in 0..16 {
            player.control_on(channel, 64, 0).control_on(channel, 66, 0);
        }
        let tail = player.run(0.5);
        prop_assert_eq!(player.instrument.active_voices(), 0);
        prop_assert_eq!(peak(&tail[3500..]), 0.0);
        ended.extend(player.instrument.ended_notes());
        prop_assert!(pressed.iter().all(|note| ended.contains(note)), "a note's end was never reported");
    }
}
