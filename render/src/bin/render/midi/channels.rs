//! A set of MIDI channels. They count from 0 here, and from 1 in text.

use std::str::FromStr;

use anyhow::{Context, Error, Result};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Channels(u16);

impl Channels {
    pub const ALL: Self = Self(u16::MAX);

    pub fn contains(self, channel: u8) -> bool {
        self.0 >> channel & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..16).filter(move |&channel| self.contains(channel))
    }
}

impl FromIterator<u8> for Channels {
    fn from_iter<I: IntoIterator<Item = u8>>(channels: I) -> Self {
        Self(channels.into_iter().fold(0, |bits, channel| bits | 1 << channel))
    }
}

impl FromStr for Channels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number =
            |text: &str| text.trim().parse().ok().filter(|number| (1..=16).contains(number));
        let span = |span: &str| {
            let (first, last) = span.split_once(['-', '–']).unwrap_or((span, span));
            Some(number(first)? - 1..number(last)?).filter(|span| !span.is_empty())
        };
        let spans: Option<Vec<_>> = text.split(',').map(span).collect();
        let spans = spans.with_context(|| {
            format!("--channels takes numbers from 1 to 16, as in 1-9,11-16, and not {text:?}")
        })?;
        Ok(spans.into_iter().flatten().collect())
    }
}
