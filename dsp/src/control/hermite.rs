//! Cubic Hermite interpolation through values that are worked out once per chunk.

use crate::signal::{CHUNK, Control, Cubic, NODES, array};

/// Reaches each value as its chunk ends, so it has no lag, and keeps its slope continuous.
#[derive(Clone, Copy, Default)]
pub struct Hermite {
    value: Option<f64>,
    /// The slope at that value, per chunk.
    slope: f64,
    /// The change over the last chunk.
    rise: f64,
}

impl Hermite {
    /// The last value given.
    pub fn value(&self) -> Option<f64> {
        self.value
    }

    /// Forgets its slope, which after a sudden step would make it overshoot.
    pub fn level_off(&mut self) {
        self.slope = 0.0;
        self.rise = 0.0;
    }

    /// The next chunk, which runs from the last value to `end`.
    #[inline(always)]
    pub fn reach(&mut self, end: f64) -> Control {
        let start = self.value.unwrap_or(end);
        let rise = end - start;
        // The slope of the parabola through the last three values.
        let slope = rise + 0.5 * (rise - self.rise);
        // How far the slope at each end differs from that of a straight line.
        let leaving = self.slope - rise;
        let arriving = slope - rise;
        *self = Self { value: Some(end), slope, rise };
        if rise == 0.0 && leaving == 0.0 && arriving == 0.0 {
            return Control::Steady(end);
        }
        Control::Smooth(Cubic(array(|node| {
            let t = NODES[node] as f64 / CHUNK as f64;
            start + rise * t + leaving * (t * (1.0 - t) * (1.0 - t))
                - arriving * (t * t * (1.0 - t))
        })))
    }
}
