//! The wheels and pressure of each MIDI channel.

use crate::Settings;

/// MPE's default for the channels that carry notes.
const MEMBER_BEND_SEMITONES: f64 = 48.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Channel {
    /// From −1 to 1.
    pub bend: f64,
    pub pressure: f64,
    pub slide: f64,
}

/// Without MPE every channel moves every note. With it the first channel does, and each of the
/// others moves its own notes.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Controllers {
    channels: [Channel; 16],
    pub mod_wheel: f64,
    pub pedal: bool,
}

impl Controllers {
    pub fn channel(&mut self, channel: u8, settings: &Settings) -> &mut Channel {
        &mut self.channels[if settings.mpe { usize::from(channel % 16) } else { 0 }]
    }

    /// The controllers that belong to the notes on `channel` alone.
    pub fn member(&self, channel: u8, settings: &Settings) -> Channel {
        match usize::from(channel % 16) {
            member @ 1.. if settings.mpe => self.channels[member],
            _ => Channel::default(),
        }
    }

    /// A note's `own` controllers with the common ones. The bend comes out in semitones.
    pub fn joined(&self, own: Channel, settings: &Settings) -> Channel {
        let common = self.channels[0];
        Channel {
            bend: common.bend * settings.bend_semitones + own.bend * MEMBER_BEND_SEMITONES,
            pressure: common.pressure.max(own.pressure),
            slide: common.slide.max(own.slide),
        }
    }
}
