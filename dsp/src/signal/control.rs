//! A control over one chunk. Most are at rest most of the time, and then cost one number.

use super::{Block, CHUNK, Instant, Readable, Track, array};
use crate::simd::{self, LANES, Simd, SimdBase, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    Steady(f64),
    Moving(Track),
}

use Control::{Moving, Steady};

impl Default for Control {
    fn default() -> Self {
        Steady(0.0)
    }
}

impl Control {
    /// From the value as the chunk starts, and then at the end of each frame.
    #[inline(always)]
    pub fn from_fn(value_at: impl FnMut(usize) -> f64) -> Self {
        Moving(Track::from_fn(value_at))
    }

    /// A straight line over the chunk.
    #[inline(always)]
    pub fn line(start: f64, end: f64) -> Self {
        match start == end {
            true => Steady(end),
            false => Self::from_fn(|point| start + (end - start) * (point as f64 / CHUNK as f64)),
        }
    }

    #[inline(always)]
    pub fn point(&self, point: usize) -> f64 {
        match self {
            Steady(value) => *value,
            Moving(track) => track.0[point],
        }
    }

    #[inline(always)]
    pub fn first(&self) -> f64 {
        self.point(0)
    }

    #[inline(always)]
    pub fn last(&self) -> f64 {
        self.point(CHUNK)
    }

    #[inline(always)]
    pub fn track(&self) -> Track {
        match self {
            Steady(value) => Track::flat(*value),
            Moving(track) => *track,
        }
    }

    /// The value at the end of each frame.
    #[inline(always)]
    pub fn frames(&self) -> Block {
        match self {
            Steady(value) => [*value; CHUNK],
            Moving(track) => track.frames(),
        }
    }

    #[inline(always)]
    pub fn is_steady(&self) -> bool {
        matches!(self, Steady(_))
    }

    /// Whether it rests at `value`.
    #[inline(always)]
    pub fn is(&self, value: f64) -> bool {
        matches!(self, Steady(own) if *own == value)
    }

    #[inline(always)]
    pub fn map(&self, new: impl Fn(f64) -> f64) -> Self {
        match self {
            Steady(value) => Steady(new(*value)),
            Moving(track) => Moving(track.map(new)),
        }
    }

    #[inline(always)]
    pub fn zip(&self, other: &Self, new: impl Fn(f64, f64) -> f64) -> Self {
        match (self, other) {
            (Steady(a), Steady(b)) => Steady(new(*a, *b)),
            (Steady(a), Moving(b)) => Moving(b.map(|b| new(*a, b))),
            (Moving(a), Steady(b)) => Moving(a.map(|a| new(a, *b))),
            (Moving(a), Moving(b)) => Moving(a.zip(b, new)),
        }
    }

    #[inline(always)]
    pub fn plus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    /// Adds `block` to `sum` at this level.
    #[inline(always)]
    pub fn mix(&self, block: &Block, sum: &mut Block) {
        match self {
            Steady(0.0) => {}
            Steady(level) => *sum = array(|n| sum[n] + block[n] * level),
            Moving(levels) => *sum = array(|n| sum[n] + block[n] * levels.0[n + 1]),
        }
    }

    /// `block` at this level.
    #[inline(always)]
    pub fn scale(&self, block: &Block) -> Block {
        match self {
            Steady(level) => array(|n| block[n] * level),
            Moving(levels) => array(|n| block[n] * levels.0[n + 1]),
        }
    }

    /// A copy that writes only one number while it is steady.
    #[inline(always)]
    pub fn copied(&self) -> Self {
        self.map(|value| value)
    }

    /// [`Control::map`] for the functions of [`crate::simd`].
    #[inline(always)]
    pub fn map_vectors<S: Simd>(&self, simd: S, new: impl Fn(Vector<S>) -> Vector<S>) -> Self {
        let last = new(Vector::splat(simd, self.last()))[0];
        let Moving(track) = self else { return Steady(last) };
        let mut points = [last; CHUNK + 1];
        for start in (0..CHUNK).step_by(LANES) {
            new(simd::load(simd, &track.0, start)).store_slice(&mut points[start..start + LANES]);
        }
        Moving(Track(points))
    }
}

impl From<&Track> for Control {
    fn from(track: &Track) -> Self {
        if track.is_flat() { Steady(track.first()) } else { Moving(*track) }
    }
}

impl Readable for Control {
    #[inline(always)]
    fn read<S: Simd>(&self, now: Instant<S>) -> Vector<S> {
        match self {
            Steady(value) => now.splat(*value),
            Moving(track) => track.read(now),
        }
    }
}
