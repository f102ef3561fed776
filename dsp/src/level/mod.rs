//! All of Auto Gain, DC removal and Level Tracking. See docs/models.md.
//!
//! Each folder has a [`Leveller`], which forecasts the mean and power of the folded waveform and
//! undoes both without lag. A voice knows its waveform. The effect does not, so each of its
//! channels has a [`LevelControl`], which follows the input and measures what the forecast misses.

mod control;
mod dc;
mod follower;
mod forecast;
mod leveller;
mod makeup;
mod overtones;
#[cfg(test)]
mod tests;
mod tracking;
mod trim;

pub use control::{Knobs, LevelControl};
pub use forecast::{Waveform, prepare};
pub use leveller::{LevelScratch, Leveller, Swing};
pub use tracking::LevelTracking;

/// The most that Auto Gain lets peaks rise over the input's, 9.5 dB. When a square wave's flat tops
/// land on a zero of the curve only its edges are left, and its whole power must not go into them.
const MOST_CREST: f64 = 3.0;
