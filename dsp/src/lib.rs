//! Westfold's sound, free of any host, framework or GUI.
//!
//! [`Effect`] and [`Instrument`] take [`Settings`] and make samples. Once built, neither
//! allocates, locks or panics. Each module uses only those below it:
//!
//! ```text
//! instrument  effect                the two products
//! folder                            drive, shape, level
//! level                             Auto Gain and the DC Filter
//! resample  antialias  oscillator
//! control  filter                   smoothers, envelopes, the LFO and routes; small filters
//! circuit                           pure functions of volts
//! settings  signal  simd            choices, ranges, sources and targets; chunks of sound and of controls
//! ```

mod antialias;
pub mod circuit;
mod control;
mod effect;
mod filter;
mod folder;
mod instrument;
mod level;
mod monitor;
mod oscillator;
mod resample;
mod settings;
mod signal;
mod simd;

pub use antialias::{Curves, Shaper};
pub use control::Transport;
pub use effect::Effect;
pub use instrument::{Event, Expression, Instrument, Note, Notes, Tuning};
pub use level::LevelTracking;
pub use monitor::{Activity, Monitor};
pub use oscillator::Oscillators;
pub use settings::choice::*;
pub use settings::route::{ModRoute, Route, RouteExtension};
pub use settings::source::{ModSource, SourceInfo};
pub use settings::target::{ModTarget, Plugins, RingScale, TargetInfo};
pub use settings::{Adsr, LfoSettings, ModLfo, Mode, Settings, range};
/// The first name of [`Polyline`].
pub use signal::Polyline as Track;
pub use signal::{Polyline, Signal};

/// How long the DC filter takes to fall by 140 dB.
fn tail_frames(rate: f64) -> usize {
    (0.35 * rate) as usize
}

/// A value from −1 to 1 that depends only on `seed`, so that renders repeat.
fn noise(seed: u64) -> f64 {
    // Multiplying by an odd number and folding the halves together mixes every bit.
    let mix = |bits: u64| (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(mix(mix(seed.wrapping_add(1)))) as i64) as f64 / i64::MAX as f64
}

/// The places of the bits that are set, lowest first.
#[inline(always)]
fn bits(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(bit)
    })
}
