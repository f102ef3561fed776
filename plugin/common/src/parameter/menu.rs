//! The lists of choices that parameters offer.

use std::sync::LazyLock;

use nice_plug::prelude::{Enum, EnumParam};
use westfold_dsp::{
    Antialiasing, Choice, Division, Engine, Gate, LfoShape, NotePriority, Oscillator,
    OscillatorMethod, Oversampling, Source, StereoMode, Target, VoiceMode,
};

use super::Handle;

pub struct Menu {
    pub ids: Vec<&'static str>,
    pub names: Vec<&'static str>,
    /// Makes the host's parameter, from its name and default.
    pub(super) make: fn(&str, usize) -> Box<dyn Handle>,
}

/// A menu with the values behind it.
pub(super) struct List<T: 'static> {
    pub items: &'static [T],
    pub menu: Menu,
}

/// nice-plug wants a type for each list.
macro_rules! lists {
    ($($name:ident: $item:ty = $items:expr;)+) => {$(
        pub(super) static $name: LazyLock<List<$item>> = LazyLock::new(|| {
            #[derive(PartialEq)]
            struct Index(usize);

            impl Enum for Index {
                fn variants() -> &'static [&'static str] {
                    &$name.menu.names
                }

                fn ids() -> Option<&'static [&'static str]> {
                    Some(&$name.menu.ids)
                }

                fn to_index(self) -> usize {
                    self.0
                }

                fn from_index(index: usize) -> Self {
                    Self(index)
                }
            }

            let items: &[$item] = $items;
            let menu = Menu {
                ids: items.iter().map(|item| item.id()).collect(),
                names: items.iter().map(|item| item.name()).collect(),
                make: |name, default| Box::new(EnumParam::new(name, Index(default))),
            };
            List { items, menu }
        });
    )+};
}

lists! {
    ENGINES: Engine = Engine::ALL;
    ANTIALIASING: Antialiasing = Antialiasing::ALL;
    OVERSAMPLING: Oversampling = Oversampling::ALL;
    OSCILLATORS: Oscillator = Oscillator::ALL;
    METHODS: OscillatorMethod = OscillatorMethod::ALL;
    STEREO_MODES: StereoMode = StereoMode::ALL;
    GATES: Gate = Gate::ALL;
    VOICE_MODES: VoiceMode = VoiceMode::ALL;
    PRIORITIES: NotePriority = NotePriority::ALL;
    LFO_SHAPES: LfoShape = LfoShape::ALL;
    DIVISIONS: Division = Division::ALL;
    INSTRUMENT_SOURCES: Source = {
        use Source::*;
        &[Envelope, Lfo, Velocity, Key, ModWheel, Pressure, Slide, Random]
    };
    INSTRUMENT_TARGETS: Target = {
        use Target::*;
        &[FoldGain, DcOffset, Load, Tone, Shape, FmAmount, Pitch, Level, Pan]
    };
    EFFECT_SOURCES: Source = &[Source::Lfo, Source::Follower];
    EFFECT_TARGETS: Target = {
        use Target::*;
        &[FoldGain, DcOffset, Load, Tone, Mix]
    };
}
