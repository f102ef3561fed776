//! How the sixteen MIDI channels are shared out under MPE.

/// A group of channels with one set of wheels and pedals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// The MPE zone that channel 1 manages, and the one that channel 16 does.
    Lower,
    Upper,
    /// Channels outside both zones, each of which moves all their notes.
    Plain,
}

/// The member channels of the lower and of the upper zone. A zone with none does not exist.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Zones([u8; 2]);

impl Zones {
    /// What the MPE switch asks for: the lower zone alone, or none.
    pub fn of_switch(mpe: bool) -> Self {
        Self([if mpe { 15 } else { 0 }, 0])
    }

    /// After a configuration message on `channel`, if that can manage a zone. The other zone gives
    /// up any channels that are needed.
    pub fn configured(mut self, channel: u8, members: u8) -> Option<Self> {
        let zone = [0, 15].iter().position(|&manager| manager == channel)?;
        self.0[zone] = members.min(15);
        if members > 0 {
            self.0[1 - zone] = self.0[1 - zone].min(14_u8.saturating_sub(members));
        }
        Some(self)
    }

    pub fn part(self, channel: u8) -> Part {
        match self.0 {
            [lower @ 1..=15, _] if channel <= lower => Part::Lower,
            [_, upper @ 1..=15] if channel >= 15 - upper => Part::Upper,
            _ => Part::Plain,
        }
    }

    /// The first channel above the lower zone, which is plain if any is.
    pub fn first_plain(self) -> u8 {
        if self.0[0] == 0 { 0 } else { (self.0[0] + 1).min(15) }
    }

    /// Whether `channel` has controllers for its own notes alone.
    pub fn is_member(self, channel: u8) -> bool {
        match self.part(channel) {
            Part::Lower => channel != 0,
            Part::Upper => channel != 15,
            Part::Plain => false,
        }
    }
}
