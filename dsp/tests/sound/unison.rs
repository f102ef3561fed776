use westfold_dsp::*;

use crate::notes::sines;
use crate::rig::*;

fn unison(copies: u8, unison_detune_cents: f64) -> Settings {
    Settings { unison: copies.into(), unison_detune_cents, ..sines(VoiceMode::Poly) }
}

#[test]
fn copies_are_evenly_detuned_and_have_the_power_of_one() {
    let one = Player::holding(&unison(1, 60.0), 93).spectrum(1.0).level(hz_of(93));
    for copies in 2..=7 {
        let spectrum = Player::holding(&unison(copies, 60.0), 93).spectrum(1.0);
        for copy in 0..copies {
            let cents = 120.0 * f64::from(copy) / f64::from(copies - 1) - 60.0;
            let level = spectrum.level(hz_of(93) * (cents / 1200.0).exp2());
            assert!(db(level * f64::from(copies).sqrt() / one).abs() < 0.01, "{copy} of {copies}");
        }
        let in_tune = Player::holding(&unison(copies, 0.0), 93).spectrum(0.2).level(hz_of(93));
        assert!(db(in_tune / one).abs() < 0.01, "{copies}");
    }
}

#[test]
fn spread_puts_the_outer_copies_on_opposite_sides() {
    let sides =
        Player::holding(&Settings { spread_percent: 100.0, ..unison(2, 100.0) }, 81).stereo(0.5);
    let [left, right] = sides.map(|side| Spectrum::of(&side[1000..], RATE).brightness());
    assert!((left / hz_of(82) - 1.0).abs() < 1e-4 && (right / hz_of(80) - 1.0).abs() < 1e-4);
}

#[test]
fn at_most_32_copies_sound_and_changing_their_number_does_not_click() {
    let mut player = Player::new(&unison(1, 15.0), RATE);
    (60..76).for_each(|key| _ = player.press(key));
    let mut sound = player.run(0.05);
    for (copies, notes) in [(2, 16), (3, 10), (7, 4), (1, 4), (5, 4)] {
        player.instrument.set(&unison(copies, 15.0));
        sound.extend(player.run(0.1));
        assert_eq!(player.instrument.active_voices(), notes, "{copies}");
    }
    assert_eq!(player.instrument.voice_capacity(), 6);
    assert!(treble_peak_db(&sound[1000..]) < -66.0, "{}", treble_peak_db(&sound[1000..]));
}

#[test]
fn copies_that_are_in_tune_cancel_no_harmonic() {
    let harmonics = |unison| {
        let settings =
            Settings { unison, unison_detune_cents: 0.0, ..organ(Oscillator::MoogPd, 4.0) };
        Player::holding(&settings, 45).spectrum(0.3).harmonics(110.0, 1000.0)
    };
    let one = harmonics(1.0);
    for copies in 2..=7 {
        let spread = Settings { spread_percent: 100.0, ..unison(copies, 0.0) };
        let [left, right] = Player::holding(&spread, 45).stereo(0.05);
        assert!(peak(&difference(&left, &right)) < 1e-6, "it has left the centre");
        assert!(harmonics(copies.into()).iter().zip(&one).all(|(a, b)| db(a / b).abs() < 0.01));
    }
}

#[test]
fn copies_that_join_a_held_note_keep_its_level() {
    for (copies, cents) in (2..=7).flat_map(|copies| [0.0, 1.0, 4.0].map(|cents| (copies, cents))) {
        let mut player = Player::holding(&unison(1, cents), 45);
        let before = rms(&player.run(0.303)[frames(0.203)..]);
        player.instrument.set(&unison(copies, cents));
        let change_db = db(rms(&player.run(0.15)[frames(0.05)..]) / before);
        assert!(change_db.abs() < 3.0, "{copies} copies, {cents} cents: {change_db} dB");
    }
}
