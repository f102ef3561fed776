//! Pedals, wheels, registered parameters and MPE zones.

use westfold_dsp::*;

use crate::notes::{heard, sines};
use crate::rig::*;

fn player(settings: Settings, notes: &[(u8, u8)]) -> Player {
    let mut player = Player::new(&settings, RATE);
    for &(channel, key) in notes {
        player.send(Event::NoteOn { note: Note { id: None, channel, key }, velocity: 1.0 });
    }
    player
}

fn bend(channel: u8, value: f64) -> Event {
    Event::Bend { channel, value }
}

#[test]
fn sostenuto_holds_only_the_keys_that_were_down() {
    let mut player = Player::holding(&sines(VoiceMode::Poly), 60);
    assert_eq!(heard(player.control(66, 1.0).lift(60).press(72).control(66, 0.9).lift(72)), [60]);
    assert_eq!(heard(player.press(60).lift(60).control(123, 0.0)), [60]);
    assert_eq!(heard(player.control(64, 1.0).press(65).lift(65).control(64, 0.0)), [60]);
    assert_eq!(heard(player.control(64, 1.0).control(66, 0.0)), [60]);
    assert_eq!(heard(player.control(64, 0.0)), []);
}

#[test]
fn rpn_0_sets_the_bend_range_until_the_knob_is_turned() {
    let settings = sines(VoiceMode::Poly);
    let mut player = Player::holding(&settings, 60);
    assert_eq!(heard(player.register(0, 0, 12).send(bend(0, 1.0))), [72]);
    let hz = player.control_on(0, 38, 50).spectrum(0.3).pitch();
    assert!((12.0 * (hz / hz_of(72)).log2() - 0.5).abs() < 1e-3);
    // Data for an unregistered parameter is not for us, and a reset spares the range.
    player.control_on(0, 38, 0).control_on(0, 99, 1).control_on(0, 6, 3).control_on(0, 121, 0);
    assert_eq!(heard(&mut player), [60]);
    assert_eq!(heard(player.send(bend(0, 1.0))), [72]);
    player.instrument.reset();
    assert_eq!(heard(player.press(60).send(bend(0, 1.0))), [72]);
    player.instrument.set(&Settings { bend_semitones: 5.0, ..settings });
    assert_eq!(heard(&mut player), [65]);
}

#[test]
fn rpn_6_makes_two_zones_that_leave_each_other_alone() {
    let mut player = player(sines(VoiceMode::Poly), &[(1, 60), (2, 70), (14, 80), (13, 90)]);
    player.register(0, 6, 7).register(15, 6, 7).register(14, 0, 4);
    assert_eq!(heard(player.send(bend(1, 0.0625)).send(bend(13, 1.0))), [63, 70, 80, 94]);
    assert_eq!(heard(player.send(bend(15, 1.0))), [63, 70, 82, 96]);
    assert_eq!(heard(player.send(bend(0, -1.0))), [61, 68, 82, 96]);
    assert_eq!(
        heard(player.control_on(15, 64, 127).control_on(0, 123, 0).control_on(15, 123, 0)),
        [82, 96]
    );
    // A lower zone of fifteen leaves no upper one, whose pedal must then let go.
    assert_eq!(heard(player.register(0, 6, 15)), []);
}

#[test]
fn resetting_or_silencing_one_mpe_channel_leaves_the_others() {
    let mut player = player(Settings { mpe: true, ..sines(VoiceMode::Poly) }, &[(1, 60), (2, 70)]);
    player.send(bend(1, 0.0625)).send(bend(2, 0.0625)).send(bend(0, 1.0));
    assert_eq!(heard(player.control_on(2, 121, 0)), [65, 72]);
    assert_eq!(heard(player.control_on(2, 123, 0)), [65]);
}

#[test]
fn stepped_controllers_leave_no_zipper() {
    for (source, number) in [(Source::ModWheel, 1), (Source::Slide, 74), (Source::Velocity, 11)] {
        let mut settings = Settings { midi_volume: true, ..sines(VoiceMode::Poly) };
        settings.routes[1] = Route::new(source, Target::Level, 100.0);
        let mut player = Player::holding(&settings, 69);
        let turn = (0..=50).flat_map(|step| player.control_on(0, number, 77 + step).run(0.02));
        let spectrum = Spectrum::of(&turn.collect::<Vec<_>>()[frames(0.2)..], RATE);
        let zipper = db(spectrum.level(490.0) / spectrum.level(440.0));
        assert!(zipper < -70.0, "{source:?}: {zipper}");
    }
}

#[test]
fn volume_and_expression_act_only_with_midi_volume_and_any_cc_can_be_the_wheel() {
    let level_db = |settings: Settings, controls: &[(u8, u8)]| {
        let [mut plain, mut player] = [(); 2].map(|()| Player::holding(&settings, 69));
        controls.iter().for_each(|&(number, byte)| _ = player.control_on(3, number, byte));
        db(rms(&player.run(0.1)) / rms(&plain.run(0.1)))
    };
    let off = sines(VoiceMode::Poly);
    let on = Settings { midi_volume: true, ..off };
    assert_eq!(level_db(off, &[(7, 64), (11, 64)]), 0.0);
    assert!((level_db(on, &[(7, 64), (11, 100)]) + 11.905 + 4.152).abs() < 0.01);
    assert!((level_db(on, &[(7, 64), (11, 100), (121, 0)]) + 11.905).abs() < 0.01);

    let mut breath = Settings { mod_wheel_cc: 2.0, ..off };
    breath.routes[1] = Route::new(Source::ModWheel, Target::Level, 100.0);
    assert!((level_db(breath, &[(2, 127)]) - 6.02).abs() < 0.01);
    assert_eq!(level_db(breath, &[(1, 127)]), 0.0);
}
