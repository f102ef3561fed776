//! A voice's level and pitch only ever move on from where they are.

use westfold_dsp::*;

use crate::notes::{heard, sines};
use crate::rig::*;

fn strike(player: &mut Player, velocity: f64) -> &mut Player {
    player.send(Event::NoteOn { note: Note::key(81), velocity })
}

fn shaped(voice_mode: VoiceMode, gate: Gate, attack_ms: f64, decay_ms: f64) -> Settings {
    let amp_envelope = Adsr { attack_ms, decay_ms, sustain_percent: 30.0, release_ms: 3000.0 };
    let settings = sines(voice_mode);
    let mode = Mode { gate, ..settings.mode };
    Settings { mode, amp_envelope, velocity_percent: 100.0, ..settings }
}

/// The peak of each 5 ms.
fn levels(sound: &[f32]) -> Vec<f64> {
    sound.chunks_exact(frames(0.005)).map(peak).collect()
}

#[test]
fn a_repeat_is_as_loud_as_the_louder_of_a_new_note_and_the_old_ones_ringing() {
    let mut misses = Misses::default();
    for (mode, gate) in [
        (VoiceMode::Poly, Gate::Vca),
        (VoiceMode::Mono, Gate::Vca),
        (VoiceMode::Poly, Gate::LowPass),
    ] {
        for (attack_ms, [first, second], pedal) in
            [(500.0, [0.2, 1.0], 0.0), (2.0, [0.8, 0.25], 1.0), (2.0, [1.0, 0.5], 0.0)]
        {
            let settings = shaped(mode, gate, attack_ms, 2000.0);
            let [both, old, new] = [[true, true], [true, false], [false, true]].map(|plays| {
                let mut player = Player::new(&settings, RATE);
                strike(player.control(64, pedal), first * f64::from(plays[0])).run(0.6);
                player.lift(81).run(0.05);
                levels(&strike(&mut player, second * f64::from(plays[1])).run(0.6))
            });
            let errors = (1..both.len()).map(|n| db(both[n] / old[n].max(new[n])));
            let (low, high) = errors.fold((0.0, 0.0), |(low, high), x| (x.min(low), x.max(high)));
            misses.check(low, -0.2.., (mode, gate, first, second));
            // The old strike holds the gate's filter open, and so lets more of the new one through.
            if gate == Gate::Vca {
                misses.check(high, ..0.5, (mode, first, second));
            }
        }
    }
}

#[test]
fn a_loud_note_that_no_pedal_holds_is_released_under_a_soft_one() {
    let mut player =
        Player::new(&Settings { velocity_percent: 100.0, ..sines(VoiceMode::Poly) }, RATE);
    let loud = peak(&strike(&mut player, 1.0).run(0.2));
    let soft = peak(&strike(&mut player, 0.5).run(0.2)[frames(0.1)..]);
    assert!((db(soft / loud) + 12.04).abs() < 0.1);
}

#[test]
fn a_sound_that_starts_from_silence_already_has_the_set_values() {
    let changed = |settings| Settings {
        output_db: -24.0,
        fold_gain: 9.0,
        offset_volts: 1.0,
        tune_semitones: 7.0,
        unison: 3.0,
        mix_percent: 60.0,
        routes: [Route::new(Source::Velocity, Target::Load, 5.0); 6],
        ..settings
    };
    let [late, early] = [Settings::INSTRUMENT, changed(Settings::INSTRUMENT)].map(|before| {
        let mut player = Player::new(&before, RATE);
        player.run(0.1);
        player.instrument.set(&changed(before));
        player.press(69).run(0.1)
    });
    assert!(peak(&early) > 0.01 && peak(&difference(&late, &early)) < 1e-6);

    let [late, early] = [Settings::EFFECT, changed(Settings::EFFECT)].map(|before| {
        let (mut effect, mut sound) = (Effect::new(RATE, &before), sine(220.0, 0.8, 0.1, RATE));
        effect.process(&mut [&mut [0.0; 1003]]);
        effect.set(&changed(before));
        effect.process(&mut [&mut sound]);
        sound
    });
    assert!(peak(&early) > 0.01 && peak(&difference(&late, &early)) < 1e-6);
}

#[test]
fn a_stolen_voice_finishes_its_fade_however_fast_the_notes_come() {
    for (unison, gap_frames) in [(7.0, 28), (3.0, 17), (1.0, 5)] {
        let mut settings = Settings { unison, ..shaped(VoiceMode::Poly, Gate::Vca, 100.0, 1.0) };
        settings.amp_envelope.sustain_percent = 100.0;
        let mut player = Player::new(&settings, RATE);
        (30..46).for_each(|key| _ = player.press(key));
        let mut sound = player.run(0.2);
        for key in 46..86 {
            sound.extend(player.press(key).run(f64::from(gap_frames) / RATE));
        }
        sound.extend(player.run(0.1));
        assert!(treble_peak_db(&sound) < -80.0, "{unison}: {}", treble_peak_db(&sound));
        assert_eq!(player.instrument.active_voices(), player.instrument.voice_capacity());
    }
}

#[test]
fn a_glide_starts_from_the_bent_pitch() {
    for &mode in VoiceMode::ALL {
        let mut player =
            Player::new(&Settings { mpe: true, glide_seconds: 1.0, ..sines(mode) }, RATE);
        let note = |channel, key| Note { id: None, channel, key };
        player.send(Event::NoteOn { note: note(1, 72), velocity: 1.0 });
        player.send(Event::Bend { channel: 1, value: 0.25 }).run(0.2);
        player.send(Event::Bend { channel: 2, value: 0.125 });
        player.send(Event::NoteOn { note: note(2, 82), velocity: 1.0 });
        let sound = player.send(Event::NoteOff(note(1, 72).into())).run(1.2);
        for (seconds, wanted) in [(0.05, 84.2), (0.5, 86.0), (1.1, 88.0)] {
            let hz =
                Spectrum::of(&sound[frames(seconds - 0.02)..frames(seconds + 0.02)], RATE).pitch();
            let key = 69.0 + 12.0 * (hz / 440.0).log2();
            assert!((key - wanted).abs() < 0.05, "{mode:?} at {seconds} s: {key}");
        }
    }
}

#[test]
fn a_zone_keeps_its_controllers_as_another_is_set_up() {
    let mut player = Player::new(&Settings { midi_volume: true, ..sines(VoiceMode::Poly) }, RATE);
    let full = Player::holding(&sines(VoiceMode::Poly), 81).spectrum(0.3).level(hz_of(81));
    player.control(7, 0.5).register(0, 6, 7).register(1, 0, 12).control(64, 1.0);
    let note = Note { id: None, channel: 1, key: 69 };
    player.send(Event::Bend { channel: 1, value: 1.0 }).register(15, 6, 7);
    player.send(Event::NoteOn { note, velocity: 1.0 }).send(Event::NoteOff(note.into()));
    assert!((db(player.spectrum(0.3).level(hz_of(81)) / full) + 12.04).abs() < 0.01);
}

#[test]
fn note_priority_picks_among_the_held_keys() {
    for mode in [VoiceMode::Mono, VoiceMode::Legato] {
        for (note_priority, order) in [
            (NotePriority::Last, [69, 76, 62, 64]),
            (NotePriority::Lowest, [62, 64, 69, 76]),
            (NotePriority::Highest, [76, 69, 64, 62]),
        ] {
            let mut player = Player::new(&Settings { note_priority, ..sines(mode) }, RATE);
            [64, 62, 76, 69].into_iter().for_each(|key| _ = player.press(key).run(0.06));
            for key in order {
                assert_eq!(heard(&mut player), [key], "{mode:?}, {note_priority:?}");
                player.lift(key);
            }
            assert!(heard(&mut player).is_empty());
        }
        let mut player = Player::holding(&sines(mode), 60);
        assert_eq!(heard(player.press(67)), [67]);
        player.instrument.set(&Settings { note_priority: NotePriority::Lowest, ..sines(mode) });
        assert_eq!(heard(&mut player), [60]);
    }
}

#[test]
fn a_key_that_does_not_get_the_voice_does_not_strike_it() {
    let settings = shaped(VoiceMode::Mono, Gate::Vca, 1.0, 50.0);
    let settings = Settings { note_priority: NotePriority::Lowest, ..settings };
    let [alone, with] = [0.0, 1.0].map(|velocity| {
        let mut player = Player::holding(&settings, 60);
        player.run(0.1);
        [strike(&mut player, velocity).run(0.1), player.lift(81).run(0.1)].concat()
    });
    assert_eq!(alone, with);
}

#[test]
fn a_soft_note_on_another_key_has_its_own_level_in_mono() {
    let [after_loud, alone] = [1.0, 0.0].map(|velocity| {
        let mut player = Player::new(&shaped(VoiceMode::Mono, Gate::Vca, 2.0, 2000.0), RATE);
        let before = player.send(Event::NoteOn { note: Note::key(57), velocity }).run(0.3);
        [before, strike(player.lift(57), 0.25).run(0.2)].concat()
    });
    assert!(db(peak(&after_loud[frames(0.35)..]) / peak(&alone[frames(0.35)..])).abs() < 0.1);
    assert!(treble_peak_db(&after_loud[1000..]) < -72.0);
}
