//! The table of modulation sources.

use super::choice::{Choice, Source};
use super::target::Plugins;

/// One row of the table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SourceInfo {
    /// The key in sessions. Frozen.
    pub id: &'static str,
    pub name: &'static str,
    /// For where there is room for five letters or so.
    pub short_name: &'static str,
    /// Whether it swings from −1 to 1. The others run from 0 to 1.
    pub is_bipolar: bool,
    pub plugins: Plugins,
}

macro_rules! sources {
    ($($variant:ident { $($field:ident: $value:expr),+ $(,)? })+) => {
        /// Where a modulation route starts. Unlike [`Source`], this list can grow.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum ModSource {
            $($variant),+
        }

        impl ModSource {
            pub const fn info(self) -> SourceInfo {
                match self {
                    $(Self::$variant => SourceInfo { $($field: $value),+ }),+
                }
            }
        }

        impl Choice for ModSource {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn id(self) -> &'static str {
                self.info().id
            }

            fn name(self) -> &'static str {
                self.info().name
            }
        }

        /// The same list, after a choice of none.
        impl Choice for Option<ModSource> {
            const ALL: &'static [Self] = &[None, $(Some(ModSource::$variant)),+];

            fn id(self) -> &'static str {
                self.map_or("none", ModSource::id)
            }

            fn name(self) -> &'static str {
                self.map_or("None", ModSource::name)
            }
        }
    };
}

sources! {
    Envelope {
        id: "envelope", name: "Envelope", short_name: "Env",
        is_bipolar: false, plugins: Plugins::Instrument,
    }
    Lfo {
        id: "lfo", name: "LFO", short_name: "LFO",
        is_bipolar: true, plugins: Plugins::Both,
    }
    Lfo2 {
        id: "lfo-2", name: "LFO 2", short_name: "LFO 2",
        is_bipolar: true, plugins: Plugins::Both,
    }
    Velocity {
        id: "velocity", name: "Velocity", short_name: "Vel",
        is_bipolar: false, plugins: Plugins::Instrument,
    }
    Key {
        id: "key", name: "Key", short_name: "Key",
        is_bipolar: true, plugins: Plugins::Instrument,
    }
    ModWheel {
        id: "mod-wheel", name: "Mod Wheel", short_name: "Wheel",
        is_bipolar: false, plugins: Plugins::Instrument,
    }
    Pressure {
        id: "pressure", name: "Pressure", short_name: "Press",
        is_bipolar: false, plugins: Plugins::Instrument,
    }
    Slide {
        id: "slide", name: "Slide", short_name: "Slide",
        is_bipolar: false, plugins: Plugins::Instrument,
    }
    Random {
        id: "random", name: "Random", short_name: "Rand",
        is_bipolar: true, plugins: Plugins::Instrument,
    }
    Follower {
        id: "follower", name: "Follower", short_name: "Follower",
        is_bipolar: false, plugins: Plugins::Effect,
    }
    Sidechain {
        id: "sidechain", name: "Sidechain", short_name: "Side",
        is_bipolar: false, plugins: Plugins::Effect,
    }
}

impl ModSource {
    pub(crate) const COUNT: usize = Self::ALL.len();

    /// The same source in the released list, if it is there.
    pub fn released(self) -> Option<Source> {
        Source::ALL.iter().copied().find(|&source| Self::from(source) == self)
    }
}

impl From<Source> for ModSource {
    fn from(source: Source) -> Self {
        match source {
            Source::Envelope => Self::Envelope,
            Source::Lfo => Self::Lfo,
            Source::Velocity => Self::Velocity,
            Source::Key => Self::Key,
            Source::ModWheel => Self::ModWheel,
            Source::Pressure => Self::Pressure,
            Source::Slide => Self::Slide,
            Source::Random => Self::Random,
            Source::Follower => Self::Follower,
        }
    }
}

impl Source {
    /// Whether it swings from −1 to 1. The others run from 0 to 1.
    pub fn is_bipolar(self) -> bool {
        ModSource::from(self).info().is_bipolar
    }
}
