//! Auto Gain, the DC Filter and Level Tracking. docs/models.md explains the methods.
//!
//! Every chunk goes through three steps: **analyse** the input, **fold** it, **correct** the result.
//! The folding is done elsewhere. Two types hold the other two steps:
//!
//! - [`Leveller`], in every folder, at the oversampled rate. It forecasts the DC and the power of the
//!   folded wave and undoes both. Its guard then bounds what really came out.
//! - [`ChannelLevel`], around the folder in each channel of the effect, at the host's rate. A voice
//!   knows its own waveform, but a channel must measure its input, and trim what the forecast misses.

mod channel;
mod dc;
mod envelope;
mod forecast;
mod gain_hold;
mod guard;
mod input_dc;
mod leveller;
mod makeup;
mod mix;
mod overtones;
mod side;
#[cfg(test)]
mod tests;
mod tracking;
mod trim;

pub use channel::{Analysis, ChannelLevel, Corrected, Folded, LevelKnobs};
pub use dc::FoldedOffset;
pub use forecast::{Modulator, Waveform, WaveformSource, prepare};
pub use leveller::{InputLevel, LevelScratch, Leveller, Outcome, Plan, SidePaths};
pub use tracking::LevelTracking;
