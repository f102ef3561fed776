//! A smooth line through values that are worked out once per chunk.

use crate::signal::{CHUNK, Control, Cubic, NODES, array};

/// Reaches each value as its chunk ends, so it has no lag, and keeps its slope continuous.
#[derive(Clone, Copy, Default)]
pub struct Hermite {
    value: Option<f64>,
    /// Both per chunk: at the last value, and over the last chunk.
    slope: f64,
    rise: f64,
}

impl Hermite {
    /// The last value given.
    pub fn value(&self) -> Option<f64> {
        self.value
    }

    /// Forgets its slope. After a sudden step that would make it ring.
    pub fn level_off(&mut self) {
        self.slope = 0.0;
        self.rise = 0.0;
    }

    #[inline(always)]
    pub fn reach(&mut self, end: f64) -> Control {
        let start = self.value.replace(end).unwrap_or(end);
        let rise = end - start;
        // The slope of the parabola through the last three values.
        let slope = rise + 0.5 * (rise - std::mem::replace(&mut self.rise, rise));
        let (leaving, arriving) = (std::mem::replace(&mut self.slope, slope) - rise, slope - rise);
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
