//! How the sixteen MIDI channels are shared out under MPE.
//!
//! A zone has a manager channel, whose controllers move all its notes, and member channels next to
//! it, which each carry one note with its own bend, pressure and slide.

/// The manager channels, counted from 0.
pub const LOWER_MANAGER: u8 = 0;
pub const UPPER_MANAGER: u8 = 15;
/// The member channels that one zone can have, and that two can have between them.
const MOST_MEMBERS: u8 = 15;
const MOST_MEMBERS_OF_BOTH: u8 = 14;

/// A group of channels with one set of wheels and pedals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// The MPE zone that counts up from the first channel.
    Lower,
    /// The one that counts down from the last.
    Upper,
    /// Channels outside both zones, each of which moves all their notes.
    Plain,
}

/// How many member channels each zone has. A zone with none does not exist.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Zones {
    lower_members: u8,
    upper_members: u8,
}

impl Zones {
    /// What the MPE switch asks for: the lower zone alone, or none.
    pub fn of_switch(mpe: bool) -> Self {
        Self { lower_members: if mpe { MOST_MEMBERS } else { 0 }, upper_members: 0 }
    }

    /// The zones after an MPE Configuration Message, or `None` if `channel` cannot manage one. The
    /// other zone gives up any channels that are needed.
    pub fn configured(self, channel: u8, members: u8) -> Option<Self> {
        let members = members.min(MOST_MEMBERS);
        let left_over =
            if members == 0 { MOST_MEMBERS } else { MOST_MEMBERS_OF_BOTH.saturating_sub(members) };
        match channel {
            LOWER_MANAGER => Some(Self {
                lower_members: members,
                upper_members: self.upper_members.min(left_over),
            }),
            UPPER_MANAGER => Some(Self {
                lower_members: self.lower_members.min(left_over),
                upper_members: members,
            }),
            _ => None,
        }
    }

    pub fn part(self, channel: u8) -> Part {
        if self.lower_members > 0 && channel <= self.lower_members {
            Part::Lower
        } else if self.upper_members > 0 && channel >= UPPER_MANAGER - self.upper_members {
            Part::Upper
        } else {
            Part::Plain
        }
    }

    /// The first channel above the lower zone, which is plain if any is.
    pub fn first_plain(self) -> u8 {
        if self.lower_members == 0 { 0 } else { (self.lower_members + 1).min(UPPER_MANAGER) }
    }

    /// Whether `channel` has controllers for its own notes alone.
    pub fn is_member(self, channel: u8) -> bool {
        match self.part(channel) {
            Part::Lower => channel != LOWER_MANAGER,
            Part::Upper => channel != UPPER_MANAGER,
            Part::Plain => false,
        }
    }
}
