//! Which output a track's messages go to. Each port has sixteen channels of its own.

use super::file::Message;

/// A track that states neither a number nor a name is on port 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Port<'a> {
    number: u8,
    name: &'a [u8],
}

impl<'a> Port<'a> {
    /// The port that a track starts on: the first that it states before any note. Some sequencers
    /// write a track's program and controllers ahead of its port.
    pub fn at_start(track: &[(u64, Message<'a>)]) -> Self {
        let first_note = track.iter().position(|(_, message)| message.starts_note());
        let setup = &track[..first_note.unwrap_or(track.len())];
        setup.iter().rev().fold(Self::default(), |port, &(_, message)| port.after(message))
    }

    pub fn after(self, message: Message<'a>) -> Self {
        match message {
            Message::PortNumber(number) => Self { number, ..self },
            Message::PortName(name) => Self { name, ..self },
            _ => self,
        }
    }
}
