//! Whatever is played, nothing clicks or jumps, and every note ends.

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

/// The largest sample above 10 kHz, in dBFS. A note peaks near −12.
const MOST_CLICK_DB: f64 = -72.0;
/// The most that the level moves in 5 ms, as a share of the loudest note's. The Attack and the
/// Release below allow 0.08 and 0.12.
const MOST_STEP: f64 = 0.15;

/// Plays sines, and returns both sides. With `one_pitch` no two notes can beat, so the level is
/// the envelopes' alone.
fn phrase(seed: u64, one_pitch: bool) -> [Vec<f32>; 2] {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut settings = Settings {
        amp_envelope: Adsr {
            attack_ms: 100.0,
            decay_ms: 400.0,
            sustain_percent: 40.0,
            release_ms: 200.0,
        },
        velocity_percent: 100.0,
        voice_mode: VoiceMode::ALL[random.usize(..3)],
        glide_seconds: 0.05 * f64::from(random.bool()),
        unison_detune_cents: 0.0,
        ..unfolded(Oscillator::Sine)
    };
    settings.mode.gate = Gate::ALL[random.usize(..2)];
    let (mut player, mut sound) = (Player::new(&settings, RATE), [vec![], vec![]]);
    for _ in 0..120 {
        let (channel, key) = if one_pitch { (0, 72) } else { (random.u8(..4), random.u8(40..60)) };
        let note = Note { id: None, channel, key };
        match random.u8(..if one_pitch { 10 } else { 16 }) {
            0..4 => _ = player.send(Event::NoteOn { note, velocity: random.f64() }),
            4..7 => _ = player.send(Event::NoteOff(note.into())),
            7 => _ = player.control([64, 66][random.usize(..2)], random.f64()),
            8 => settings.unison = random.u8(1..=7).into(),
            9 => settings.note_priority = NotePriority::ALL[random.usize(..3)],
            10 => _ = player.send(Event::Bend { channel, value: 0.4 * random.f64() - 0.2 }),
            11 => _ = player.send(Event::Choke(note.into())),
            12 => _ = player.register(15 * random.u8(..2), 6, random.u8(..8)),
            13 => settings.voice_mode = VoiceMode::ALL[random.usize(..3)],
            14 => settings.unison_detune_cents = 20.0 * f64::from(random.bool()),
            _ => settings.spread_percent = 100.0 * random.f64(),
        }
        player.instrument.set(&settings);
        let played = player.stereo(0.08 * random.f64().powi(4));
        sound.iter_mut().zip(played).for_each(|(side, more)| side.extend(more));
    }
    sound
}

#[test]
fn no_event_makes_a_click() {
    let mut misses = Misses::default();
    for seed in 0..60 {
        let [left, _] = phrase(seed, seed % 3 == 0);
        assert!(peak(&left) > 0.01);
        misses.check(treble_peak_db(&left), ..MOST_CLICK_DB, seed);
    }
}

#[test]
fn no_event_makes_a_step_in_level() {
    let loudest = peak(&Player::holding(&unfolded(Oscillator::Sine), 72).run(0.1));
    let (mut misses, mut largest) = (Misses::default(), 0.0);
    for seed in 0..60 {
        let levels = Vec::from_iter(phrase(seed, true)[0].chunks_exact(frames(0.005)).map(peak));
        let step = levels.array_windows().map(|[a, b]| (b - a).abs()).fold(0.0, f64::max);
        misses.check(step / loudest, ..MOST_STEP, seed);
        largest = step.max(largest);
    }
    assert!(largest > 0.3 * MOST_STEP * loudest, "the limit is far too loose");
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
                    player.instrument.set(&Settings { voice_mode, mpe, unison: unison.into(), lfo_retrigger: mpe, note_priority: NotePriority::ALL[usize::from(unison % 3)], ..settings });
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
