//! A control signal over one chunk, such as a knob, an envelope or a gain.
//!
//! It has a value at 17 points: as the chunk starts, and at the end of each frame. Most controls rest
//! most of the time, and most of the others move slowly, so a control takes the cheapest of three forms
//! that fits. Its arithmetic keeps to that form. docs/measurements.md says what this gains.

use super::{Block, CHUNK, Cubic, Instant, NODES, Polyline, Polynomial, Readable, Span, array};
use crate::simd::{self, LANES, Simd, SimdBase, Vector, vectorized};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// One number.
    Steady(f64),
    /// Four numbers.
    Smooth(Cubic),
    /// A number for every point.
    Moving(Polyline),
}

use Control::{Moving, Smooth, Steady};

/// A cubic follows the reciprocal of a control that changes by up to this ratio in a chunk.
const MOST_CUBIC_RATIO: f64 = 1.05;

impl Default for Control {
    fn default() -> Self {
        Steady(0.0)
    }
}

impl Control {
    /// From the value as the chunk starts, and then at the end of each frame.
    #[inline(always)]
    pub fn from_fn(value_at: impl FnMut(usize) -> f64) -> Self {
        by_frames(
            #[inline(always)]
            move || Polyline::from_fn(value_at),
        )
    }

    /// A straight line over the chunk.
    #[inline(always)]
    pub fn line(start: f64, end: f64) -> Self {
        match start == end {
            true => Steady(end),
            false => Self::from_fn(|point| start + (end - start) * (point as f64 / CHUNK as f64)),
        }
    }

    /// The value at a point, from 0 to [`CHUNK`].
    #[inline(always)]
    pub fn point(&self, point: usize) -> f64 {
        match self {
            Steady(value) => *value,
            Smooth(cubic) if point == 0 => cubic.0[0],
            Smooth(cubic) if point == CHUNK => cubic.0[3],
            Smooth(cubic) => cubic.point(point),
            Moving(polyline) => polyline.0[point],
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
    pub fn polyline(&self) -> Polyline {
        match self {
            Steady(value) => Polyline::flat(*value),
            Smooth(cubic) => cubic.polyline(),
            Moving(polyline) => *polyline,
        }
    }

    /// The value at the end of each frame.
    #[inline(always)]
    pub fn frames(&self) -> Block {
        match self {
            Steady(value) => [*value; CHUNK],
            Smooth(cubic) => cubic.frames(),
            Moving(polyline) => polyline.frames(),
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

    /// Applies a smooth function. A cubic is mapped at its nodes alone, so for a function with a
    /// corner use [`Control::map_with_corners`], and for a steep one [`Control::map_relative`].
    #[inline(always)]
    pub fn map(&self, new: impl Fn(f64) -> f64) -> Self {
        match self {
            Steady(value) => Steady(new(*value)),
            Smooth(cubic) => Smooth(Cubic(array(|node| new(cubic.0[node])))),
            Moving(polyline) => by_frames(
                #[inline(always)]
                move || polyline.map(new),
            ),
        }
    }

    /// [`Control::map`] for two controls.
    #[inline(always)]
    pub fn zip(&self, other: &Self, new: impl Fn(f64, f64) -> f64) -> Self {
        match (self, other) {
            (&Steady(a), _) => other.map(
                #[inline(always)]
                move |b| new(a, b),
            ),
            (_, &Steady(b)) => self.map(
                #[inline(always)]
                move |a| new(a, b),
            ),
            (Smooth(a), Smooth(b)) => Smooth(Cubic(array(|node| new(a.0[node], b.0[node])))),
            _ => by_frames(
                #[inline(always)]
                move || self.polyline().zip(&other.polyline(), new),
            ),
        }
    }

    /// Applies a function that is smooth except at the values `corners`.
    #[inline(always)]
    pub fn map_with_corners(&self, corners: &[f64], new: impl Fn(f64) -> f64) -> Self {
        let meets_corner = |span: Span| corners.iter().any(|&corner| span.surrounds(corner));
        self.map_by_frames_if(meets_corner, new)
    }

    /// Applies a function to a positive control, frame by frame if it changes by over 5 % in the
    /// chunk. That keeps the relative error small, so the result can be a divisor.
    #[inline(always)]
    pub fn map_relative(&self, new: impl Fn(f64) -> f64) -> Self {
        self.map_by_frames_if(|span| span.high > MOST_CUBIC_RATIO * span.low, new)
    }

    #[inline(always)]
    fn map_by_frames_if(
        &self,
        is_needed: impl FnOnce(Span) -> bool,
        new: impl Fn(f64) -> f64,
    ) -> Self {
        match self {
            Smooth(cubic) if is_needed(cubic.span()) => by_frames(
                #[inline(always)]
                || Polyline::from_fn(|point| new(cubic.point(point))),
            ),
            _ => self.map(new),
        }
    }

    #[inline(always)]
    pub fn clamp(&self, min: f64, max: f64) -> Self {
        self.map_with_corners(&[min, max], |value| {
            // Unlike `f64::clamp`, these are one instruction each.
            let raised = if value < min { min } else { value };
            if raised > max { max } else { raised }
        })
    }

    /// Makes it a cubic, if one strays from it by less than `tolerance`.
    #[inline(always)]
    pub fn simplify(&mut self, tolerance: f64) {
        let Moving(polyline) = self else { return };
        let cubic = Cubic(array(|node| polyline.0[NODES[node]]));
        let fits =
            |frame: usize| (cubic.point(frame + 1) - polyline.0[frame + 1]).abs() < tolerance;
        if (0..CHUNK).fold(true, |all, frame| all & fits(frame)) {
            *self = Smooth(cubic);
        }
    }

    /// The control as a polynomial in time, unless it is given frame by frame.
    #[inline(always)]
    pub fn polynomial(&self) -> Option<Polynomial> {
        match self {
            Steady(value) => Some(Polynomial([*value, 0.0, 0.0, 0.0])),
            Smooth(cubic) => Some(cubic.polynomial()),
            Moving(_) => None,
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

    /// From itself at a `share` of 0 to `other` at 1.
    #[inline(always)]
    pub fn crossfade(&self, other: &Self, share: &Self) -> Self {
        other.zip(self, |other, own| other - own).times(share).plus(self)
    }

    /// Adds `block` to `sum` at this level.
    #[inline(always)]
    pub fn mix(&self, block: &Block, sum: &mut Block) {
        if !self.is(0.0) {
            let scaled = self.scale(block);
            *sum = array(|n| sum[n] + scaled[n]);
        }
    }

    /// `block` at this level.
    #[inline(always)]
    pub fn scale(&self, block: &Block) -> Block {
        match self {
            Steady(level) => array(|n| block[n] * level),
            Smooth(levels) => array(|n| block[n] * levels.point(n + 1)),
            Moving(levels) => array(|n| block[n] * levels.0[n + 1]),
        }
    }

    /// Assigns `new`. While the form stays the same this writes only its numbers, where `=` would
    /// copy the space for a whole polyline.
    #[inline(always)]
    pub fn set(&mut self, new: &Self) {
        match (self, new) {
            (Steady(own), Steady(value)) => *own = *value,
            (Smooth(own), Smooth(cubic)) => *own = *cubic,
            (own, Steady(value)) => *own = Steady(*value),
            (own, Smooth(cubic)) => *own = Smooth(*cubic),
            (own, Moving(polyline)) => own.set_polyline(polyline),
        }
    }

    #[inline(never)]
    fn set_polyline(&mut self, polyline: &Polyline) {
        vectorized!(_ => *self = Moving(*polyline));
    }

    /// A copy that writes only one number while it is steady.
    #[inline(always)]
    pub fn copied(&self) -> Self {
        self.map(|value| value)
    }

    /// [`Control::map`] for the functions of [`crate::simd`].
    #[inline(always)]
    pub fn map_vectors<S: Simd>(&self, simd: S, new: impl Fn(Vector<S>) -> Vector<S>) -> Self {
        if let Smooth(cubic) = self {
            return Smooth(Cubic(*new(Vector::from_slice(simd, &cubic.0))));
        }
        let last = new(Vector::splat(simd, self.last()))[0];
        let Moving(polyline) = self else { return Steady(last) };
        by_frames(
            #[inline(always)]
            move || {
                let mut points = [last; CHUNK + 1];
                for start in (0..CHUNK).step_by(LANES) {
                    new(simd::load(simd, &polyline.0, start))
                        .store_slice(&mut points[start..start + LANES]);
                }
                Polyline(points)
            },
        )
    }
}

/// Builds the slowest form out of line. Inlined, it makes the compiler carry a whole polyline through
/// every quicker case too.
#[inline(never)]
fn by_frames(polyline: impl FnOnce() -> Polyline) -> Control {
    vectorized!(_ => Moving(polyline()))
}

impl From<&Polyline> for Control {
    fn from(polyline: &Polyline) -> Self {
        if polyline.is_flat() { Steady(polyline.first()) } else { Moving(*polyline) }
    }
}

impl Readable for Control {
    #[inline(always)]
    fn read<S: Simd>(&self, now: Instant<S>) -> Vector<S> {
        match self {
            Steady(value) => now.splat(*value),
            Smooth(cubic) => cubic.polynomial().read(now),
            Moving(polyline) => polyline.read(now),
        }
    }
}
