//! Plays what is pressed on the editor's keyboard.

use westfold_common::keyboard::Keyboard;
use westfold_dsp::{Event, Instrument, Note, Notes};

/// No host gives this id: CLAP's start at 0, and VST3 keeps −10000 to −1000 for plugins.
const ID: Option<i32> = Some(-1000);
/// A tap on a touchpad goes down and up at once, and must still be heard.
const SHORTEST_SECONDS: f64 = 0.05;

/// Whether the host played a note, and so should be told of its end.
pub fn is_the_hosts(note: &Note) -> bool {
    note.id != ID
}

pub struct ScreenKeys {
    keyboard: Keyboard,
    /// That of the last press that was dealt with.
    serial: u8,
    /// How long the note has been down, while it is.
    held_seconds: Option<f64>,
}

impl ScreenKeys {
    pub fn new(keyboard: Keyboard) -> Self {
        Self { keyboard, serial: 0, held_seconds: None }
    }

    /// A key that is still down will be struck again. One that came and went meanwhile will not.
    pub fn reset(&mut self) {
        let press = self.keyboard.latest();
        self.serial = if press.is_down { 0 } else { press.serial };
        self.held_seconds = None;
        self.keyboard.set_held(0);
    }

    /// Call before each block, with its length. No note starts on a key that `is_filtered`.
    pub fn play(
        &mut self,
        instrument: &mut Instrument,
        seconds: f64,
        is_filtered: impl Fn(u8) -> bool,
    ) {
        let press = self.keyboard.latest();
        let is_new = std::mem::replace(&mut self.serial, press.serial) != press.serial;
        let is_over = |held: &mut f64| is_new || !press.is_down && *held >= SHORTEST_SECONDS;
        if self.held_seconds.take_if(is_over).is_some() {
            // Without a key, this cannot pick a note of the host's that has no id.
            instrument.handle(Event::NoteOff(Notes { id: ID, ..Notes::default() }));
        }
        if is_new && !is_filtered(press.key) {
            let note = Note { id: ID, channel: 0, key: press.key };
            instrument.strike(note, f64::from(press.velocity) / 127.0);
            self.held_seconds = Some(0.0);
        }
        self.held_seconds = self.held_seconds.map(|held| held + seconds);
    }

    /// Call after each block.
    pub fn show(&self, instrument: &Instrument) {
        self.keyboard.set_held(instrument.held_keys());
    }
}

#[cfg(test)]
mod tests {
    use westfold_dsp::Settings;

    use super::*;

    const FILTERED_KEY: u8 = 61;

    struct Rig {
        keyboard: Keyboard,
        keys: ScreenKeys,
        instrument: Box<Instrument>,
    }

    impl Rig {
        fn new() -> Self {
            let keyboard = Keyboard::default();
            let instrument = Box::new(Instrument::new(48_000.0, &Settings::INSTRUMENT));
            Self { keys: ScreenKeys::new(keyboard.clone()), keyboard, instrument }
        }

        /// Runs blocks of 10 ms, and returns the peak of the last.
        fn run(&mut self, blocks: usize) -> f32 {
            let mut samples = [0.0_f32; 480];
            for _ in 0..blocks {
                self.keys.play(&mut self.instrument, 0.01, |key| key == FILTERED_KEY);
                self.instrument.process(&mut [&mut samples], 0..480);
                self.keys.show(&self.instrument);
            }
            samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
        }
    }

    #[test]
    fn the_last_of_many_taps_sounds_and_ends_unknown_to_the_host() {
        let mut rig = Rig::new();
        assert_eq!(rig.run(1), 0.0);
        for _ in 0..1000 {
            rig.keyboard.press(72, 100);
            rig.keyboard.release();
        }
        assert!(rig.run(3) > 0.01);
        assert_eq!(rig.keyboard.held(), 1 << 72);
        rig.run(100);
        assert_eq!((rig.keyboard.held(), rig.instrument.active_voices()), (0, 0));
        let ends: Vec<_> = rig.instrument.ended_notes().map(|note| is_the_hosts(&note)).collect();
        assert_eq!(ends, [false]);
    }

    #[test]
    fn a_filtered_key_is_silent() {
        let mut rig = Rig::new();
        rig.keyboard.press(FILTERED_KEY, 100);
        assert_eq!((rig.run(3), rig.keyboard.held()), (0.0, 0));
    }

    #[test]
    fn a_glissando_leaves_the_hosts_note_down() {
        let mut rig = Rig::new();
        rig.instrument.strike(Note::key(60), 1.0);
        for key in [59, 60, 62] {
            rig.keyboard.press(key, 100);
            rig.run(1);
            assert_eq!(rig.keyboard.held(), 1 << 60 | 1 << key);
        }
        rig.keyboard.release();
        rig.run(10);
        assert_eq!(rig.keyboard.held(), 1 << 60);
    }

    #[test]
    fn after_a_reset_only_a_key_that_is_still_down_sounds() {
        for is_down in [false, true] {
            let mut rig = Rig::new();
            rig.keyboard.press(60, 100);
            if !is_down {
                rig.keyboard.release();
            }
            rig.keys.reset();
            assert_eq!(rig.run(3) > 0.0, is_down);
        }
    }
}
