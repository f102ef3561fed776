//! The wheels, pedals and registered parameters of the MIDI channels, which count from 0 to 15.
//!
//! The channels of one [`Part`] share a [`ChannelState`]. Under MPE each member channel also has a
//! [`Touch`] of its own. A note hears the two together, as a [`NoteExpression`].

use super::zones::{LOWER_MANAGER, Part, UPPER_MANAGER, Zones};
use crate::Settings;

/// MPE's default bend range for member channels.
const MEMBER_BEND_SEMITONES: f64 = 48.0;

/// MIDI controller numbers.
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

/// A registered parameter number.
#[derive(Clone, Copy, PartialEq)]
struct Rpn {
    high: u8,
    low: u8,
}

const BEND_RANGE: Rpn = Rpn { high: 0, low: 0 };
const FINE_TUNING: Rpn = Rpn { high: 0, low: 1 };
const COARSE_TUNING: Rpn = Rpn { high: 0, low: 2 };
const MPE_CONFIGURATION: Rpn = Rpn { high: 0, low: 6 };
const NO_PARAMETER: Rpn = Rpn { high: 127, low: 127 };

/// MPE's three dimensions: pitch bend, channel pressure and CC 74.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Touch {
    /// From −1 to 1.
    pub bend: f64,
    pub pressure: f64,
    pub slide: f64,
}

/// All that the controllers do to one note.
#[derive(Clone, Copy)]
pub struct NoteExpression {
    /// The whole pitch bend, in keys of the tuning.
    pub bend_keys: f64,
    /// How much of that is common to all the notes of its [`Part`].
    pub shared_bend_keys: f64,
    /// From the fine and the coarse tuning.
    pub tuning_semitones: f64,
    pub pressure: f64,
    pub slide: f64,
    pub mod_wheel: f64,
    /// From the volume and expression controllers.
    pub gain: f64,
}

/// What all the channels of a [`Part`] share. Whatever has not been sent is `None`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ChannelState {
    touch: Touch,
    mod_wheel: f64,
    pub sustain: bool,
    pub sostenuto: bool,
    volume: Option<f64>,
    expression: Option<f64>,
    bend_ranges: BendRanges,
    tuning: ChannelTuning,
}

/// The tuning that MIDI has set, in semitones.
#[derive(Clone, Copy, Default, PartialEq)]
struct ChannelTuning {
    coarse: f64,
    /// From −1 to 1.
    fine: f64,
}

/// The pitch bend ranges that MIDI has set, in semitones.
#[derive(Clone, Copy, Default, PartialEq)]
struct BendRanges {
    /// Of the wheel that moves the whole part.
    shared: Option<f64>,
    /// Of each member channel.
    member: Option<f64>,
}

impl BendRanges {
    fn of_channel(&mut self, is_member: bool) -> &mut Option<f64> {
        if is_member { &mut self.member } else { &mut self.shared }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Controllers {
    zones: Zones,
    /// Indexed by [`Part`].
    parts: [ChannelState; 3],
    /// Indexed by channel. Those that are not MPE members stay at rest.
    members: [Touch; 16],
    /// The parameter that each channel's data entry sets.
    selected: [Rpn; 16],
}

impl Controllers {
    pub fn new(settings: &Settings) -> Self {
        Self {
            zones: Zones::of_switch(settings.mpe),
            parts: Default::default(),
            members: Default::default(),
            selected: [NO_PARAMETER; 16],
        }
    }

    /// A setting that the player changes overrides what MIDI has said.
    pub fn change_settings(&mut self, before: &Settings, now: &Settings) {
        if before.mpe != now.mpe {
            self.rezone(Zones::of_switch(now.mpe));
        }
        for state in &mut self.parts {
            if before.bend_semitones != now.bend_semitones {
                state.bend_ranges.shared = None;
            }
            if before.mod_wheel_cc != now.mod_wheel_cc {
                state.mod_wheel = 0.0;
            }
        }
    }

    /// Changes the MPE zones. A part that is new or has lost a channel starts afresh, since that
    /// channel could never let go of its pedals and wheels. It keeps only its bend ranges, and the
    /// level and the tuning that its first channel had.
    fn rezone(&mut self, zones: Zones) {
        let before = *self;
        self.zones = zones;
        for part in [Part::Lower, Part::Upper, Part::Plain] {
            let has_lost = |channel| before.part(channel) == part && zones.part(channel) != part;
            let is_new = (0..16).all(|channel| before.part(channel) != part);
            if !is_new && !(0..16).any(has_lost) {
                continue;
            }
            let first_channel = match part {
                Part::Lower => LOWER_MANAGER,
                Part::Upper => UPPER_MANAGER,
                Part::Plain => zones.first_plain(),
            };
            let mut state = ChannelState::default();
            let exists = zones.part(first_channel) == part;
            if exists {
                state.volume = before.channel_state(first_channel).volume;
                state.expression = before.channel_state(first_channel).expression;
                state.tuning = before.channel_state(first_channel).tuning;
                state.bend_ranges = before.parts[part as usize].bend_ranges;
            }
            self.parts[part as usize] = state;
        }
        for channel in (0..16).filter(|&channel| before.part(channel) != zones.part(channel)) {
            self.members[usize::from(channel)] = Touch::default();
        }
    }

    /// The controllers after a host's reset. A keyboard sends its zones, bend ranges and tuning only
    /// once, so those stay.
    pub fn after_reset(&self) -> Self {
        let parts = self.parts.map(|state| ChannelState {
            bend_ranges: state.bend_ranges,
            tuning: state.tuning,
            ..ChannelState::default()
        });
        Self { zones: self.zones, parts, members: Default::default(), selected: [NO_PARAMETER; 16] }
    }

    /// Whether a reset would lose nothing that is heard.
    pub fn are_at_rest(&self, settings: &Settings) -> bool {
        let mut heard = Self { selected: [NO_PARAMETER; 16], ..*self };
        for state in heard.parts.iter_mut().filter(|state| state.gain(settings) == 1.0) {
            state.volume = None;
            state.expression = None;
        }
        heard == self.after_reset()
    }

    pub fn part(&self, channel: u8) -> Part {
        self.zones.part(channel % 16)
    }

    /// The state of the part that `channel` is in.
    pub fn channel_state(&self, channel: u8) -> &ChannelState {
        &self.parts[self.part(channel) as usize]
    }

    /// Whether a message on `channel` is meant for a note on `note_channel`.
    pub fn reaches(&self, channel: u8, note_channel: u8) -> bool {
        match self.zones.is_member(channel % 16) {
            true => channel % 16 == note_channel % 16,
            false => self.part(channel) == self.part(note_channel),
        }
    }

    /// What a message on `channel` moves: its own touch if it is an MPE member, or else its part's.
    pub fn touch_mut(&mut self, channel: u8) -> &mut Touch {
        match self.zones.is_member(channel % 16) {
            true => &mut self.members[usize::from(channel % 16)],
            false => &mut self.parts[self.part(channel) as usize].touch,
        }
    }

    /// The touch that only the notes on `channel` have.
    pub fn own_touch(&self, channel: u8) -> Touch {
        self.members[usize::from(channel % 16)]
    }

    /// Joins the `own` touch of a note on `channel` to its part's controllers.
    pub fn note_expression(&self, channel: u8, own: Touch, settings: &Settings) -> NoteExpression {
        let state = self.channel_state(channel);
        let shared_range = state.bend_ranges.shared.unwrap_or(settings.bend_semitones);
        let member_range = state.bend_ranges.member.unwrap_or(MEMBER_BEND_SEMITONES);
        let shared_bend_keys = state.touch.bend * shared_range;
        NoteExpression {
            bend_keys: shared_bend_keys + own.bend * member_range,
            shared_bend_keys,
            tuning_semitones: state.tuning.coarse + state.tuning.fine,
            pressure: state.touch.pressure.max(own.pressure),
            slide: state.touch.slide.max(own.slide),
            mod_wheel: state.mod_wheel,
            gain: state.gain(settings),
        }
    }

    /// A control change, with a `value` from 0 to 1.
    pub fn control_change(&mut self, channel: u8, number: u8, value: f64, settings: &Settings) {
        let channel = channel % 16;
        let byte = (127.0 * value).round() as u8;
        let is_member = self.zones.is_member(channel);
        let state = &mut self.parts[self.zones.part(channel) as usize];
        let selected = &mut self.selected[usize::from(channel)];
        // Any controller can be the mod wheel, and it still does its usual job below.
        if f64::from(number) == settings.mod_wheel_cc {
            state.mod_wheel = value;
        }
        match number {
            number::VOLUME => state.volume = Some(value),
            number::EXPRESSION => state.expression = Some(value),
            number::SUSTAIN => state.sustain = value >= 0.5,
            number::SOSTENUTO => state.sostenuto = value >= 0.5,
            number::SLIDE => self.touch_mut(channel).slide = value,
            number::RPN_HIGH => selected.high = byte,
            number::RPN_LOW => selected.low = byte,
            number::NRPN_HIGH | number::NRPN_LOW => *selected = NO_PARAMETER,
            number::DATA if *selected == BEND_RANGE => {
                *state.bend_ranges.of_channel(is_member) = Some(f64::from(byte));
            }
            number::FINE_DATA if *selected == BEND_RANGE => {
                let range = state.bend_ranges.of_channel(is_member);
                *range = range.map(|semitones| semitones.floor() + f64::from(byte.min(99)) / 100.0);
            }
            number::DATA if *selected == COARSE_TUNING => {
                state.tuning.coarse = f64::from(byte) - 64.0
            }
            number::DATA if *selected == FINE_TUNING => {
                state.tuning.fine = f64::from(byte) / 64.0 - 1.0
            }
            number::FINE_DATA if *selected == FINE_TUNING => {
                let steps = (64.0 * state.tuning.fine).floor() + f64::from(byte) / 128.0;
                state.tuning.fine = steps / 64.0;
            }
            number::DATA if *selected == MPE_CONFIGURATION => {
                if let Some(zones) = self.zones.configured(channel, byte) {
                    self.rezone(zones);
                    self.parts[zones.part(channel) as usize].bend_ranges = BendRanges::default();
                }
            }
            number::RESET => {
                *selected = NO_PARAMETER;
                // The MIDI standard spares the volume and the registered parameters.
                if !is_member {
                    let ChannelState { volume, bend_ranges, tuning, .. } = *state;
                    *state =
                        ChannelState { volume, bend_ranges, tuning, ..ChannelState::default() };
                }
                *self.touch_mut(channel) = Touch::default();
            }
            _ => {}
        }
    }
}

impl ChannelState {
    /// Each controller gives 40·log10 of its value, in dB.
    fn gain(&self, settings: &Settings) -> f64 {
        let both = self.volume.unwrap_or(1.0) * self.expression.unwrap_or(1.0);
        if settings.midi_volume { both * both } else { 1.0 }
    }
}
