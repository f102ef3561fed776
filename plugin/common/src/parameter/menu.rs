//! The lists of choices that parameters offer.

use std::sync::LazyLock;

use nice_plug::prelude::{Enum, EnumParam};
use westfold_dsp::{
    Antialiasing, Choice, Division, Engine, Gate, LfoShape, LfoWave, ModSource, ModTarget,
    NotePriority, Oscillator, OscillatorMethod, Oversampling, Plugins, Source, StereoMode,
    SubOctave, Target, VoiceMode,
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
    ($finish:expr; $($name:ident: $item:ty = $items:expr;)+) => {$(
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
                make: |name, default| Box::new($finish(EnumParam::new(name, Index(default)))),
            };
            List { items, menu }
        });
    )+};
}

// Hosts record these by position, so they are frozen.
lists! {
    std::convert::identity;
    ENGINES: Engine = Engine::ALL;
    ANTIALIASING: Antialiasing = Antialiasing::ALL;
    OVERSAMPLING: Oversampling = Oversampling::ALL;
    OSCILLATORS: Oscillator = Oscillator::ALL;
    METHODS: OscillatorMethod = OscillatorMethod::ALL;
    STEREO_MODES: StereoMode = StereoMode::ALL;
    SUB_OCTAVES: SubOctave = SubOctave::ALL;
    GATES: Gate = Gate::ALL;
    VOICE_MODES: VoiceMode = VoiceMode::ALL;
    PRIORITIES: NotePriority = NotePriority::ALL;
    LFO_SHAPES: LfoShape = LfoShape::ALL;
    LFO_WAVES: LfoWave = LfoWave::ALL;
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

// These cannot be automated, and are saved by id, so they grow with the tables.
lists! {
    EnumParam::non_automatable;
    ALL_INSTRUMENT_SOURCES: ModSource = sources(Plugins::Instrument).leak();
    ALL_INSTRUMENT_TARGETS: ModTarget = targets(Plugins::Instrument).leak();
    ALL_EFFECT_SOURCES: ModSource = sources(Plugins::Effect).leak();
    ALL_EFFECT_TARGETS: ModTarget = targets(Plugins::Effect).leak();
    OPTIONAL_INSTRUMENT_SOURCES: Option<ModSource> = after_none(sources(Plugins::Instrument));
    OPTIONAL_INSTRUMENT_TARGETS: Option<ModTarget> = after_none(targets(Plugins::Instrument));
    OPTIONAL_EFFECT_SOURCES: Option<ModSource> = after_none(sources(Plugins::Effect));
    OPTIONAL_EFFECT_TARGETS: Option<ModTarget> = after_none(targets(Plugins::Effect));
}

fn sources(plugin: Plugins) -> Vec<ModSource> {
    ModSource::ALL.iter().copied().filter(|it| it.info().plugins.includes(plugin)).collect()
}

fn targets(plugin: Plugins) -> Vec<ModTarget> {
    ModTarget::ALL.iter().copied().filter(|it| it.info().plugins.includes(plugin)).collect()
}

fn after_none<T>(items: Vec<T>) -> &'static [Option<T>] {
    Vec::from_iter(std::iter::once(None).chain(items.into_iter().map(Some))).leak()
}
