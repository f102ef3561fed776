//! All of Auto Gain and DC removal. See docs/models.md.
//!
//! Each folder has a [`Leveller`], which forecasts the mean and power of the folded waveform and
//! undoes both without lag. A voice knows its waveform. The effect learns one from a [`Meter`], so
//! it also measures the result: a [`Trim`] corrects the loudness, and a [`Limiter`] the peaks. Last,
//! [`Rumble`] takes any DC that is left.

mod dc;
mod forecast;
mod hold;
mod leveller;
mod limiter;
mod makeup;
mod meter;
mod overtones;
mod rumble;
#[cfg(test)]
mod tests;
mod tracker;
mod trim;

pub use forecast::{Waveform, prepare};
pub use leveller::{Leveller, Scratch, is_levelled};
pub use limiter::Limiter;
pub use meter::{Meter, Reading};
pub use rumble::Rumble;
pub use tracker::Tracker;
pub use trim::Trim;

/// The most that Auto Gain lets peaks rise over the input's, 9.5 dB. When a square wave's flat tops
/// land on a zero of the curve only its edges are left, and its whole power must not go into them.
const MOST_CREST: f64 = 3.0;
