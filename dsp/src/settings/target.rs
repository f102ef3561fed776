//! The table of modulation targets.
//!
//! Each target has a unit of its own, in which it is smoothed and modulated. That of a logarithmic
//! knob is the knob's position, from 0 to 1.

use super::choice::{Choice, Target};
use super::{Settings, range};

/// The plugins that have a source or a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plugins {
    Instrument,
    Effect,
    Both,
}

impl Plugins {
    pub fn includes(self, plugin: Self) -> bool {
        self == Self::Both || self == plugin
    }
}

/// How a route is drawn on the target's knob.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RingScale {
    /// A route at 100 % turns the knob by this share of its travel.
    Turns(f64),
    /// The target multiplies the knob's gain.
    Gain,
    /// The target is drawn to the left and right of the top, wherever the knob is.
    Centred,
}

/// One row of the table. Its numbers are in the target's unit.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TargetInfo {
    /// The key in sessions. Frozen.
    pub id: &'static str,
    pub name: &'static str,
    pub plugins: Plugins,
    /// The id of the parameter whose knob shows it.
    pub knob: &'static str,
    pub ring: RingScale,
    /// How far a route at 100 % moves it.
    pub reach: f64,
    /// The limits of the modulated value.
    pub min: f64,
    pub max: f64,
    /// Its value without modulation.
    pub setting: fn(&Settings) -> f64,
}

macro_rules! targets {
    ($($variant:ident / $name:ident { $($field:ident: $value:expr),+ $(,)? })+) => {
        /// What a modulation route moves. Unlike [`Target`], this list can grow.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum ModTarget {
            $($variant),+
        }

        impl ModTarget {
            #[inline(always)]
            pub const fn info(self) -> &'static TargetInfo {
                const TABLE: &[TargetInfo] = &[$(TargetInfo { $($field: $value),+ }),+];
                &TABLE[self as usize]
            }
        }

        impl Choice for ModTarget {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn id(self) -> &'static str {
                self.info().id
            }

            fn name(self) -> &'static str {
                self.info().name
            }
        }

        /// The same list, after a choice of none.
        impl Choice for Option<ModTarget> {
            const ALL: &'static [Self] = &[None, $(Some(ModTarget::$variant)),+];

            fn id(self) -> &'static str {
                self.map_or("none", ModTarget::id)
            }

            fn name(self) -> &'static str {
                self.map_or("None", ModTarget::name)
            }
        }

        /// One value for each target. Each plugin takes this apart with no `..`, so a new target
        /// does not compile until both have said what they do with it.
        #[allow(dead_code, reason = "some targets are read as ratios, through the matrix")]
        pub(crate) struct Targets<T> {
            $(pub $name: T),+
        }

        impl<T> Targets<T> {
            #[inline(always)]
            pub fn from_fn(value_of: impl Fn(ModTarget) -> T) -> Self {
                Self { $($name: value_of(ModTarget::$variant)),+ }
            }
        }
    };
}

targets! {
    FoldGain / fold_gain {
        id: "fold-gain", name: "Fold Gain", plugins: Plugins::Both,
        knob: "fold_gain", ring: RingScale::Turns(1.0),
        reach: range::FOLD_GAIN.max, min: range::FOLD_GAIN.min, max: range::FOLD_GAIN.max,
        setting: |settings| settings.fold_gain,
    }
    DcOffset / dc_offset {
        id: "dc-offset", name: "DC Offset", plugins: Plugins::Both,
        knob: "dc_offset", ring: RingScale::Turns(0.5),
        reach: range::OFFSET_VOLTS.max, min: range::OFFSET_VOLTS.min, max: range::OFFSET_VOLTS.max,
        setting: |settings| settings.offset_volts,
    }
    Load / load {
        id: "load", name: "Load", plugins: Plugins::Both,
        knob: "load", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| range::LOAD_KOHMS.position(settings.load_kohms),
    }
    Tone / tone {
        id: "tone", name: "Tone", plugins: Plugins::Both,
        knob: "tone", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| range::TONE_HZ.position(settings.tone_hz),
    }
    Shape / shape {
        id: "shape", name: "Shape", plugins: Plugins::Instrument,
        knob: "shape", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| settings.shape_percent / 100.0,
    }
    FmAmount / fm_amount {
        id: "fm-amount", name: "FM Amount", plugins: Plugins::Instrument,
        knob: "fm_amount", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| settings.fm_percent / 100.0,
    }
    // In semitones from the key. The voice limits the pitch that results.
    Pitch / pitch {
        id: "pitch", name: "Pitch", plugins: Plugins::Instrument,
        knob: "tune", ring: RingScale::Turns(0.5),
        reach: 24.0, min: f64::MIN, max: f64::MAX,
        setting: |settings| settings.tune_semitones + settings.fine_cents / 100.0,
    }
    // A gain.
    Level / level {
        id: "level", name: "Level", plugins: Plugins::Both,
        knob: "output", ring: RingScale::Gain,
        reach: 1.0, min: 0.0, max: 2.0,
        setting: |_| 1.0,
    }
    // −1 is left and 1 is right. The voice adds Spread, and limits the sum.
    Pan / pan {
        id: "pan", name: "Pan", plugins: Plugins::Instrument,
        knob: "spread", ring: RingScale::Centred,
        reach: 1.0, min: f64::MIN, max: f64::MAX,
        setting: |_| 0.0,
    }
    Mix / mix {
        id: "mix", name: "Mix", plugins: Plugins::Effect,
        knob: "mix", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| settings.mix_percent / 100.0,
    }
    TimbreMod / timbre_mod {
        id: "timbre-mod", name: "Timbre Mod", plugins: Plugins::Instrument,
        knob: "timbre_mod", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| settings.timbre_percent / 100.0,
    }
    FmRatio / fm_ratio {
        id: "fm-ratio", name: "FM Ratio", plugins: Plugins::Instrument,
        knob: "fm_ratio", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| range::FM_RATIO.position(settings.fm_ratio),
    }
    LfoRate / lfo_rate {
        id: "lfo-rate", name: "LFO Rate", plugins: Plugins::Both,
        knob: "lfo_rate", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| range::LFO_HZ.position(settings.lfo.rate_hz),
    }
    Lfo2Rate / lfo_2_rate {
        id: "lfo-2-rate", name: "LFO 2 Rate", plugins: Plugins::Both,
        knob: "lfo_2_rate", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| range::LFO_HZ.position(settings.lfo_2.rate_hz),
    }
    Decay / decay {
        id: "decay", name: "Decay", plugins: Plugins::Instrument,
        knob: "decay", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| range::ENVELOPE_MS.position(settings.amp_envelope.decay_ms),
    }
    EnvDecay / env_decay {
        id: "env-decay", name: "Env Decay", plugins: Plugins::Instrument,
        knob: "env_decay", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| range::ENVELOPE_MS.position(settings.mod_envelope.decay_ms),
    }
    Sub / sub {
        id: "sub", name: "Sub", plugins: Plugins::Instrument,
        knob: "sub", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| settings.sub_percent / 100.0,
    }
    Noise / noise {
        id: "noise", name: "Noise", plugins: Plugins::Instrument,
        knob: "noise", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| settings.noise_percent / 100.0,
    }
    GateRing / gate_ring {
        id: "gate-ring", name: "Gate Ring", plugins: Plugins::Instrument,
        knob: "gate_ring", ring: RingScale::Turns(1.0),
        reach: 1.0, min: 0.0, max: 1.0,
        setting: |settings| range::GATE_RING_PERCENT.position(settings.gate_ring_percent),
    }
}

impl ModTarget {
    pub(crate) const COUNT: usize = Self::ALL.len();

    /// The same target in the released list, if it is there.
    pub fn released(self) -> Option<Target> {
        Target::ALL.iter().copied().find(|&target| Self::from(target) == self)
    }
}

impl From<Target> for ModTarget {
    fn from(target: Target) -> Self {
        match target {
            Target::FoldGain => Self::FoldGain,
            Target::DcOffset => Self::DcOffset,
            Target::Load => Self::Load,
            Target::Tone => Self::Tone,
            Target::Shape => Self::Shape,
            Target::FmAmount => Self::FmAmount,
            Target::Pitch => Self::Pitch,
            Target::Level => Self::Level,
            Target::Pan => Self::Pan,
            Target::Mix => Self::Mix,
        }
    }
}

impl Target {
    /// How far a route at 100 % moves the target.
    pub fn reach(self) -> f64 {
        ModTarget::from(self).info().reach
    }
}
