//! The wheels, pedals and registered parameters of the MIDI channels, which count from 0 to 15.

use super::zones::{Part, Zones};
use crate::Settings;

/// MPE's default for the channels that carry notes.
const MEMBER_BEND_SEMITONES: f64 = 48.0;

mod number {
    pub const DATA: u8 = 6;
    pub const VOLUME: u8 = 7;
    pub const EXPRESSION: u8 = 11;
    pub const FINE_DATA: u8 = 38;
    pub const SUSTAIN: u8 = 64;
    pub const SOSTENUTO: u8 = 66;
    pub const SLIDE: u8 = 74;
    pub const NRPN_LOW: u8 = 98;
    pub const NRPN_HIGH: u8 = 99;
    pub const RPN_LOW: u8 = 100;
    pub const RPN_HIGH: u8 = 101;
    pub const RESET: u8 = 121;
}

/// Registered parameters, high byte first.
const BEND_RANGE: [u8; 2] = [0, 0];
const MPE_CONFIGURATION: [u8; 2] = [0, 6];
const NO_PARAMETER: [u8; 2] = [127, 127];

/// What a finger does to a note, or a hand to all the notes of a part.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Touch {
    /// From −1 to 1.
    pub bend: f64,
    pub pressure: f64,
    pub slide: f64,
}

/// All that the controllers do to one note.
#[derive(Clone, Copy)]
pub struct Gesture {
    pub bend_keys: f64,
    /// The part of the bend that all the notes of its part have.
    pub shared_bend_keys: f64,
    pub pressure: f64,
    pub slide: f64,
    pub mod_wheel: f64,
    pub gain: f64,
}

/// What all the channels of a [`Part`] share. Whatever has not been sent is `None`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Console {
    touch: Touch,
    mod_wheel: f64,
    pub sustain: bool,
    pub sostenuto: bool,
    volume: Option<f64>,
    expression: Option<f64>,
    /// In semitones: of the part's own wheel, and of its member channels.
    bend_ranges: [Option<f64>; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub struct Controllers {
    zones: Zones,
    consoles: [Console; 3],
    members: [Touch; 16],
    /// The parameter that each channel's data entry sets.
    selected: [[u8; 2]; 16],
}

impl Controllers {
    pub fn new(settings: &Settings) -> Self {
        let (consoles, members) = Default::default();
        Self {
            zones: Zones::of_switch(settings.mpe),
            consoles,
            members,
            selected: [NO_PARAMETER; 16],
        }
    }

    /// A setting that the player changes overrides what MIDI has said.
    pub fn change_settings(&mut self, before: &Settings, now: &Settings) {
        if before.mpe != now.mpe {
            self.rezone(Zones::of_switch(now.mpe));
        }
        for console in &mut self.consoles {
            if before.bend_semitones != now.bend_semitones {
                console.bend_ranges[0] = None;
            }
            if before.mod_wheel_cc != now.mod_wheel_cc {
                console.mod_wheel = 0.0;
            }
        }
    }

    /// A part keeps its bend ranges, and the level that its channels had. One that has lost a channel
    /// would never hear of that channel's release, so its pedals and wheels are let go.
    fn rezone(&mut self, zones: Zones) {
        let before = *self;
        self.zones = zones;
        for (part, first) in
            [(Part::Lower, 0), (Part::Upper, 15), (Part::Plain, zones.first_plain())]
        {
            let own = before.consoles[part as usize];
            let has_lost = |channel| before.part(channel) == part && zones.part(channel) != part;
            let is_new = (0..16).all(|channel| before.part(channel) != part);
            if is_new || (0..16).any(has_lost) {
                let Console { volume, expression, .. } = *before.console(first);
                let exists = zones.part(first) == part;
                let kept = Console {
                    volume,
                    expression,
                    bend_ranges: own.bend_ranges,
                    ..Console::default()
                };
                self.consoles[part as usize] = if exists { kept } else { Console::default() };
            }
        }
        for channel in (0..16).filter(|&channel| before.part(channel) != zones.part(channel)) {
            self.members[usize::from(channel)] = Touch::default();
        }
    }

    /// As a host's reset leaves them. A controller sends its zones and bend ranges only once, so
    /// those stay.
    pub fn after_reset(&self) -> Self {
        let consoles = self
            .consoles
            .map(|console| Console { bend_ranges: console.bend_ranges, ..Console::default() });
        Self {
            zones: self.zones,
            consoles,
            members: Default::default(),
            selected: [NO_PARAMETER; 16],
        }
    }

    /// Whether a reset would lose nothing that is heard.
    pub fn are_at_rest(&self, settings: &Settings) -> bool {
        let mut heard = Self { selected: [NO_PARAMETER; 16], ..*self };
        for console in heard.consoles.iter_mut().filter(|console| console.gain(settings) == 1.0) {
            (console.volume, console.expression) = (None, None);
        }
        heard == self.after_reset()
    }

    pub fn part(&self, channel: u8) -> Part {
        self.zones.part(channel % 16)
    }

    pub fn console(&self, channel: u8) -> &Console {
        &self.consoles[self.part(channel) as usize]
    }

    /// Whether a message on `channel` is meant for a note on `note_channel`.
    pub fn reaches(&self, channel: u8, note_channel: u8) -> bool {
        match self.zones.is_member(channel % 16) {
            true => channel % 16 == note_channel % 16,
            false => self.part(channel) == self.part(note_channel),
        }
    }

    pub fn touch(&mut self, channel: u8) -> &mut Touch {
        match self.zones.is_member(channel % 16) {
            true => &mut self.members[usize::from(channel % 16)],
            false => &mut self.consoles[self.part(channel) as usize].touch,
        }
    }

    /// What belongs to the notes on `channel` alone.
    pub fn own_touch(&self, channel: u8) -> Touch {
        self.members[usize::from(channel % 16)]
    }

    /// Joins the `own` touch of a note on `channel` to its part's controllers.
    pub fn gesture(&self, channel: u8, own: Touch, settings: &Settings) -> Gesture {
        let console = self.console(channel);
        let (common, [range, member_range]) = (console.touch, console.bend_ranges);
        let shared_bend_keys = common.bend * range.unwrap_or(settings.bend_semitones);
        Gesture {
            bend_keys: shared_bend_keys + own.bend * member_range.unwrap_or(MEMBER_BEND_SEMITONES),
            shared_bend_keys,
            pressure: common.pressure.max(own.pressure),
            slide: common.slide.max(own.slide),
            mod_wheel: console.mod_wheel,
            gain: console.gain(settings),
        }
    }

    /// A control change, with a `value` from 0 to 1.
    pub fn control(&mut self, channel: u8, number: u8, value: f64, settings: &Settings) {
        let (channel, byte) = (channel % 16, (127.0 * value).round() as u8);
        let is_member = self.zones.is_member(channel);
        let console = &mut self.consoles[self.zones.part(channel) as usize];
        let selected = &mut self.selected[usize::from(channel)];
        // The wheel's controller keeps any other job that it has.
        if f64::from(number) == settings.mod_wheel_cc {
            console.mod_wheel = value;
        }
        match number {
            number::VOLUME => console.volume = Some(value),
            number::EXPRESSION => console.expression = Some(value),
            number::SUSTAIN => console.sustain = value >= 0.5,
            number::SOSTENUTO => console.sostenuto = value >= 0.5,
            number::SLIDE => self.touch(channel).slide = value,
            number::RPN_HIGH => selected[0] = byte,
            number::RPN_LOW => selected[1] = byte,
            number::NRPN_HIGH | number::NRPN_LOW => *selected = NO_PARAMETER,
            number::DATA if *selected == BEND_RANGE => {
                console.bend_ranges[usize::from(is_member)] = Some(f64::from(byte));
            }
            number::FINE_DATA if *selected == BEND_RANGE => {
                let range = &mut console.bend_ranges[usize::from(is_member)];
                *range = range.map(|semitones| semitones.floor() + f64::from(byte.min(99)) / 100.0);
            }
            number::DATA if *selected == MPE_CONFIGURATION => {
                if let Some(zones) = self.zones.configured(channel, byte) {
                    self.rezone(zones);
                    self.consoles[zones.part(channel) as usize].bend_ranges = [None; 2];
                }
            }
            number::RESET => {
                *selected = NO_PARAMETER;
                // The MIDI standard spares the volume and the registered parameters.
                if !is_member {
                    let Console { volume, bend_ranges, .. } = *console;
                    *console = Console { volume, bend_ranges, ..Console::default() };
                }
                *self.touch(channel) = Touch::default();
            }
            _ => {}
        }
    }
}

impl Console {
    /// Each controller gives 40·log10 of its value, in dB.
    fn gain(&self, settings: &Settings) -> f64 {
        let both = self.volume.unwrap_or(1.0) * self.expression.unwrap_or(1.0);
        if settings.midi_volume { both * both } else { 1.0 }
    }
}
