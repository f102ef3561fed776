//! Level Tracking: a boost before the folder, to be undone after it.

use crate::signal::Control;
use crate::simd::{self, Simd};

/// −60 dBFS. Hiss below this is boosted no further.
const QUIETEST_PEAK: f64 = 1e-3;

#[derive(Clone, Copy, Default)]
pub struct Tracker {
    /// The logarithm of the last boost.
    nepers: Option<f64>,
}

impl Tracker {
    /// With an `amount` of 1, the boost brings `peak` to full scale by the end of the chunk.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, peak: f64, amount: f64) -> Control {
        let end = if amount == 0.0 { 0.0 } else { -amount * peak.max(QUIETEST_PEAK).ln() };
        let nepers = Control::line(self.nepers.replace(end).unwrap_or(end), end);
        match nepers.is(0.0) {
            true => Control::Steady(1.0),
            false => nepers.map_vectors(
                simd,
                #[inline(always)]
                |nepers| simd::exp(nepers),
            ),
        }
    }

    pub fn latest(&self) -> f64 {
        self.nepers.unwrap_or(0.0).exp()
    }
}
