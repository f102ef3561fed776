//! The phase of an oscillator.

use super::{Instant, Polyline, Readable};
use crate::simd::{Simd, SimdFloat, Vector};

/// A phase over one chunk, in cycles.
#[derive(Clone, Copy)]
pub enum Phase {
    Even { start: f64, per_frame: f64 },
    Uneven(Polyline),
}

impl Phase {
    pub fn start(&self) -> f64 {
        match self {
            Self::Even { start, .. } => *start,
            Self::Uneven(polyline) => polyline.first(),
        }
    }
}

impl Default for Phase {
    fn default() -> Self {
        Self::Even { start: 0.0, per_frame: 0.0 }
    }
}

impl Readable for Phase {
    #[inline(always)]
    fn read<S: Simd>(&self, now: Instant<S>) -> Vector<S> {
        match self {
            Self::Even { start, per_frame } => now.frames().mul_add(*per_frame, *start),
            Self::Uneven(polyline) => polyline.read(now),
        }
    }
}
