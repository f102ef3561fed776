//! The form of a control that has a value for every frame.

use super::{Block, CHUNK, Grid, Signal, Span, array};
use crate::simd::{self, LANES, Simd, SimdBase, Vector};

/// A control over one chunk: its value as the chunk starts, then at the end of each frame.
/// Oversampled code draws straight lines between them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Polyline(pub [f64; CHUNK + 1]);

impl Polyline {
    /// The points between the chunk's two ends.
    pub(crate) const INNER_POINTS: std::ops::Range<usize> = 1..CHUNK;

    pub const fn flat(value: f64) -> Self {
        Self([value; CHUNK + 1])
    }

    #[inline(always)]
    pub fn from_fn(value_at: impl FnMut(usize) -> f64) -> Self {
        Self(array(value_at))
    }

    pub fn first(&self) -> f64 {
        self.0[0]
    }

    pub fn last(&self) -> f64 {
        self.0[CHUNK]
    }

    /// The value at the end of each frame.
    #[inline(always)]
    pub fn frames(&self) -> Block {
        array(|frame| self.0[frame + 1])
    }

    #[inline(always)]
    pub fn map(&self, new: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(|point| new(self.0[point]))
    }

    #[inline(always)]
    pub fn zip(&self, other: &Self, new: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(|point| new(self.0[point], other.0[point]))
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    #[inline(always)]
    pub fn is(&self, value: f64) -> bool {
        self.0.iter().fold(true, |all, &point| all & (point == value))
    }

    #[inline(always)]
    pub fn is_within(&self, size: f64) -> bool {
        self.0.iter().fold(true, |all, point| all & (point.abs() < size))
    }

    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        self.is(self.first())
    }

    /// The lowest and the highest value.
    #[inline(always)]
    pub(crate) fn span<S: Simd>(&self, simd: S) -> Span {
        let mut low = Vector::splat(simd, self.last());
        let mut high = low;
        for start in (0..CHUNK).step_by(LANES) {
            let points = simd::load(simd, &self.0, start);
            low = low.min(points);
            high = high.max(points);
        }
        Span { low: low.reduce_min(), high: high.reduce_max() }
    }

    pub fn oversampled(&self, factor: usize) -> Signal {
        let mut signal = Signal::silent(factor);
        signal.draw(self);
        signal
    }

    /// The values at the vector of oversampled moments that begins at `start`.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, factor: usize, start: usize) -> Vector<S> {
        Grid::chunk(factor).instant(simd, start).on(self)
    }
}
