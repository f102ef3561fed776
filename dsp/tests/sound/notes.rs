use westfold_dsp::*;

use crate::rig::*;

pub fn sines(voice_mode: VoiceMode) -> Settings {
    Settings { voice_mode, ..unfolded(Oscillator::Sine) }
}

/// The keys that are heard.
pub fn heard(player: &mut Player) -> Vec<u8> {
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
    assert_eq!(heard(player.control(64, 1.0).control(123, 0.0).press(72).lift(72)), [67, 72]);
    assert!(heard(player.control(64, 0.0)).is_empty());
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

fn struck(id: i32, key: u8) -> Note {
    Note { id: Some(id), ..Note::key(key) }
}

#[test]
fn touching_notes_both_sound_and_a_missing_release_leaves_none_stuck() {
    for &mode in VoiceMode::ALL {
        let after = |first_seconds, overlap_seconds| {
            let mut player = Player::holding(&sines(mode), 69);
            player.run(first_seconds);
            player.press(69).run(overlap_seconds);
            (heard(player.lift(69)), heard(player.lift(69)))
        };
        for overlap in [0.0, 0.01, 0.045] {
            assert_eq!(after(0.5, overlap), (vec![69], vec![]), "{mode:?} {overlap}");
        }
        // One release ends a long repeat, and a note that was merely doubled.
        assert_eq!(after(0.5, 0.1).0, [], "{mode:?}");
        assert_eq!(after(0.0, 0.01).0, [], "{mode:?}");
    }
}

#[test]
fn a_repeated_key_neither_cancels_nor_piles_up() {
    let mut settings = sines(VoiceMode::Poly);
    settings.amp_envelope.release_ms = 2000.0;
    let single = rms(&Player::holding(&settings, 69).run(0.2)[2000..]);
    let mut misses = Misses::default();
    for (way, pedal, lifted, highest_db) in [
        ("released", 0.0, true, 0.5),
        ("pedalled", 1.0, true, 0.5),
        ("held", 0.0, false, 0.5),
        ("by another id", 0.0, false, 6.1),
        ("by a new id", 1.0, true, 0.5),
    ] {
        for eighth in 0..8 {
            let note = |id| if way.starts_with("by") { struck(id, 69) } else { Note::key(69) };
            let mut player = Player::new(&settings, RATE);
            player.control(64, pedal).send(Event::NoteOn { note: note(1), velocity: 1.0 }).run(0.1);
            if lifted {
                player.send(Event::NoteOff(note(1).into()));
            }
            let before = player.run(0.01 + f64::from(eighth) / 8.0 / 440.0);
            let after = player.send(Event::NoteOn { note: note(2), velocity: 1.0 }).run(0.1);
            misses.check(db(rms(&after[300..]) / single), -0.5..highest_db, (way, eighth));
            misses.check(
                treble_peak_db(&[before, after].concat()),
                ..-66.0,
                ("click", way, eighth),
            );
        }
    }
}

#[test]
fn stealing_spares_the_pedalled_bass_and_takes_the_quietest_note() {
    let mut player = Player::new(&sines(VoiceMode::Poly), RATE);
    player.control(64, 1.0);
    for key in 60..76 {
        let velocity = if key == 70 { 0.3 } else { 1.0 };
        player.send(Event::NoteOn { note: Note::key(key), velocity }).lift(key).run(0.01);
    }
    player.press(80).press(81).run(0.05);
    let mut ended: Vec<_> = player.instrument.ended_notes().map(|note| note.key).collect();
    ended.sort_unstable();
    assert_eq!(ended, [61, 70]);
}

#[test]
fn the_notes_of_a_chord_do_not_glide_from_each_other() {
    let mut player =
        Player::holding(&Settings { glide_seconds: 2.0, ..sines(VoiceMode::Poly) }, 60);
    player.run(0.01);
    player.press(67).run(0.01);
    assert_eq!(heard(player.press(76)), [60, 67, 76]);
    // The next chord starts from the last note as one.
    let sound = player.control(120, 0.0).press(100).press(101).run(0.15);
    assert!(Spectrum::of(&sound[1000..], RATE).brightness() < hz_of(79));
    let mono = Settings { glide_seconds: 2.0, ..sines(VoiceMode::Mono) };
    assert_eq!(heard(Player::holding(&mono, 60).press(72)), [72]);
}

#[test]
fn an_event_must_match_every_field_that_it_gives() {
    let mut player = Player::new(&sines(VoiceMode::Poly), RATE);
    for key in [60, 64, 67] {
        player.send(Event::NoteOn { note: struck(0, key), velocity: 1.0 });
    }
    assert_eq!(heard(player.send(Event::NoteOff(struck(0, 64).into()))), [60, 67]);
    assert_eq!(
        heard(player.send(Event::NoteOff(Notes { id: Some(0), channel: Some(1), key: None }))),
        [60, 67]
    );
    assert_eq!(heard(player.send(Event::NoteOff(Notes { id: Some(0), ..Notes::default() }))), []);
}

#[test]
fn a_note_keeps_its_expression_from_just_before_it_starts_and_while_it_waits() {
    let sharp =
        |key| Event::Express { notes: Note::key(key).into(), what: Expression::Tuning, value: 2.0 };
    for &mode in VoiceMode::ALL {
        let mut player = Player::new(&sines(mode), RATE);
        assert_eq!(heard(player.send(sharp(60)).press(60)), [62], "{mode:?}");
        player.press(70).run(0.1);
        assert_eq!(heard(player.lift(70)), [62], "{mode:?}");
        player.lift(60).send(sharp(65)).run(0.1);
        assert_eq!(heard(player.press(65)), [65], "{mode:?}");
    }
}

#[test]
fn a_notes_own_modulation_replaces_the_global_amount() {
    let render = |fold_gain, global, own: Option<f64>| {
        let mut player = Player::new(&organ(Oscillator::Sine, fold_gain), RATE);
        player.instrument.set_global_modulation(Expression::FoldGain, global);
        player.press(60);
        own.map(|value| {
            player.send(Event::Express {
                notes: Note::key(60).into(),
                what: Expression::FoldGain,
                value,
            })
        });
        player.spectrum(0.2).brightness()
    };
    assert!((render(2.0, 0.2, None) / render(5.0, 0.0, None) - 1.0).abs() < 1e-6);
    assert!((render(2.0, 0.2, Some(0.4)) / render(8.0, 0.0, None) - 1.0).abs() < 1e-6);
}

#[test]
fn a_key_that_is_struck_again_is_not_reported_as_ended() {
    let mut player = Player::holding(&sines(VoiceMode::Poly), 60);
    player.lift(60).run(0.1);
    player.instrument.strike(Note::key(60), 0.0);
    assert_eq!(player.instrument.ended_notes().count(), 0);
    assert!(peak(&player.run(0.1)) > 0.01);
    player.lift(60).run(0.1);
    assert_eq!(player.instrument.ended_notes().collect::<Vec<_>>(), [Note::key(60)]);
}

#[test]
fn keys_bends_and_glides_follow_the_tuning() {
    // Seven equal steps to the octave from key 60, with key 63 silent.
    let hz = |key: f64| 300.0 * ((key - 60.0) / 7.0).exp2();
    let tuning = Tuning::from_hz(|key| (key != 63).then(|| hz(f64::from(key))));
    let cents_from =
        |player: &mut Player, key| 1200.0 * (player.spectrum(0.5).pitch() / hz(key)).log2();
    let mut player =
        Player::holding(&Settings { glide_seconds: 0.1, ..sines(VoiceMode::Mono) }, 62);
    player.instrument.retune(&tuning);
    assert!(cents_from(&mut player, 62.0).abs() < 0.1);
    assert!(cents_from(player.press(63), 62.0).abs() < 0.1);
    assert_eq!(player.instrument.ended_notes().collect::<Vec<_>>(), [Note::key(63)]);
    for (value, key) in [(1.0, 64.0), (0.25, 62.5), (-1.0, 60.0)] {
        assert!(cents_from(player.send(Event::Bend { channel: 0, value }), key).abs() < 0.1);
    }
    assert!(cents_from(player.press(75), 73.0).abs() < 0.1);
}
