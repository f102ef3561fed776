//! Mends the events that mean something else in VST3.

use nice_plug::midi::VoiceID;
use nice_plug::prelude::NoteEvent;

/// No player sets this many different controllers to zero on one sample.
const RESET_CONTROLLERS: u32 = 100;
/// Controllers from this one on are commands, such as Reset All Controllers.
const FIRST_COMMAND: u8 = 120;
const SUSTAIN: u8 = 64;
const SOSTENUTO: u8 = 66;

/// `events` are all on one sample.
pub fn mend(events: &mut Vec<NoteEvent<()>>) {
    release_silent_notes(events);
    mend_controller_defaults(events);
    mend_volume_defaults(events);
    put_pedals_after_releases(events);
}

/// Pedals are parameters, and so come before the notes of their sample, whatever the player's order
/// was. A note that ends just as a pedal goes down is not meant to be held.
fn put_pedals_after_releases(events: &mut [NoteEvent<()>]) {
    let is_release = |event: &NoteEvent<()>| matches!(event, NoteEvent::NoteOff { .. });
    let Some(mut last) = events.iter().rposition(is_release) else { return };
    for index in (0..last).rev() {
        if matches!(events[index], NoteEvent::MidiCC { cc: SUSTAIN | SOSTENUTO, .. }) {
            events[index..=last].rotate_left(1);
            last -= 1;
        }
    }
}

/// Hosts pass on MIDI's note-on of velocity 0, and may give it an id of its own.
fn release_silent_notes(events: &mut [NoteEvent<()>]) {
    for event in events {
        if let NoteEvent::NoteOn { timing, channel, key, velocity: velocity @ ..=0.0, .. } = *event
            && key.number().is_some()
        {
            let voice_id = VoiceID::Wildcard;
            *event = NoteEvent::NoteOff { timing, voice_id, channel, key, velocity };
        }
    }
}

/// Controllers are hidden parameters, and nice-plug gives each the default 0: full bend down, no
/// volume and no bend range. A host that sends the defaults sends them all, and means a reset.
fn mend_controller_defaults(events: &mut Vec<NoteEvent<()>>) {
    let zeroed = events.iter().fold(0u128, |zeroed, event| match *event {
        NoteEvent::MidiCC { cc: cc @ ..128, value: 0.0, .. } => zeroed | 1 << cc,
        _ => zeroed,
    });
    if zeroed.count_ones() < RESET_CONTROLLERS {
        return;
    }
    events.retain(|event| {
        !matches!(event, NoteEvent::MidiCC { cc: ..FIRST_COMMAND, value: 0.0, .. })
    });
    for event in events {
        if let NoteEvent::MidiPitchBend { value: value @ 0.0, .. } = event {
            *value = 0.5;
        }
    }
}

/// nice-plug gives every note expression the default of a half, which for Volume is +6 dB. A host
/// that sends the defaults also gives the note exactly half Vibrato.
fn mend_volume_defaults(events: &mut [NoteEvent<()>]) {
    for index in 0..events.len() {
        let NoteEvent::PolyVibrato { voice_id: note, vibrato: 0.5, .. } = events[index] else {
            continue;
        };
        for event in events.iter_mut() {
            if let NoteEvent::PolyVolume { voice_id, gain: gain @ 2.0, .. } = event
                && *voice_id == note
            {
                *gain = 1.0;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nice_plug::midi::{Channel, Key};

    use super::*;

    type Event = NoteEvent<()>;

    fn mended(events: &[Event]) -> Vec<Event> {
        let mut events = events.to_vec();
        mend(&mut events);
        events
    }

    fn control(cc: u8, value: f32) -> Event {
        Event::MidiCC { timing: 0, channel: 0, cc, value }
    }

    fn bend(value: f32) -> Event {
        Event::MidiPitchBend { timing: 0, channel: 0, value }
    }

    #[test]
    fn a_note_on_of_velocity_0_releases_its_key() {
        let (timing, channel, key) = (0, Channel::Number(2), Key::Number(60));
        let on =
            |velocity| Event::NoteOn { timing, voice_id: VoiceID::ID(7), channel, key, velocity };
        let off =
            Event::NoteOff { timing, voice_id: VoiceID::Wildcard, channel, key, velocity: 0.0 };
        assert_eq!(mended(&[on(0.01), on(0.0)]), [on(0.01), off]);
    }

    #[test]
    fn pedals_keep_their_own_order_after_the_releases_of_their_sample() {
        let off = |key| Event::NoteOff {
            timing: 0,
            voice_id: VoiceID::Wildcard,
            channel: Channel::Number(0),
            key: Key::Number(key),
            velocity: 0.0,
        };
        let [up, down, wheel] = [control(64, 0.0), control(64, 1.0), control(1, 0.5)];
        assert_eq!(
            mended(&[up, wheel, down, off(60), off(64)]),
            [wheel, off(60), off(64), up, down]
        );
    }

    #[test]
    fn the_defaults_of_all_controllers_are_a_reset() {
        let zeros = |from| (from..128).map(|cc| control(cc, 0.0));
        let sent = Vec::from_iter(zeros(0).chain([bend(0.0), control(1, 0.7)]));
        assert_eq!(mended(&sent), Vec::from_iter(zeros(120).chain([bend(0.5), control(1, 0.7)])));
    }

    #[test]
    fn a_player_can_still_bend_right_down_and_turn_the_volume_off() {
        let played = [bend(0.0), control(7, 0.0), control(64, 0.0)].repeat(200);
        assert_eq!(mended(&played), played);
    }

    #[test]
    fn the_default_volume_is_unity_only_beside_the_same_notes_other_defaults() {
        let (timing, channel, key) = (0, Channel::Number(0), Key::Number(60));
        let volume =
            |id, gain| Event::PolyVolume { timing, voice_id: VoiceID::ID(id), channel, key, gain };
        let vibrato =
            Event::PolyVibrato { timing, voice_id: VoiceID::ID(1), channel, key, vibrato: 0.5 };
        assert_eq!(
            mended(&[volume(1, 2.0), volume(2, 2.0), vibrato]),
            [volume(1, 1.0), volume(2, 2.0), vibrato]
        );
    }
}
