//! The form of a control that moves smoothly through a chunk: a cubic in time.

use super::{Block, CHUNK, Instant, Polyline, Readable, Span, array};
use crate::simd::{Simd, SimdFloat, Vector, vectorized};

/// The points of a [`Polyline`] that a cubic goes through. They are the Chebyshev–Lobatto nodes, which
/// keep the interpolation error near its least.
pub const NODES: [usize; 4] = [0, CHUNK / 4, 3 * CHUNK / 4, CHUNK];

/// A control's values at the [`NODES`]. They are one vector, where a [`Polyline`] is five.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cubic(pub [f64; 4]);

/// The same curve as powers of the time in frames, constant term first.
#[derive(Clone, Copy)]
pub struct Polynomial(pub [f64; 4]);

/// For each node, Lagrange's weight at each point of a chunk.
const WEIGHTS: [[f64; CHUNK + 1]; 4] = [weights(0), weights(1), weights(2), weights(3)];

/// The cubic that is 1 at `node` and 0 at the other three.
const fn weights(node: usize) -> [f64; CHUNK + 1] {
    let mut weights = [1.0; CHUNK + 1];
    let mut point = 0;
    while point <= CHUNK {
        let mut other = 0;
        while other < NODES.len() {
            if other != node {
                let zero_at = NODES[other] as f64;
                weights[point] *= (point as f64 - zero_at) / (NODES[node] as f64 - zero_at);
            }
            other += 1;
        }
        point += 1;
    }
    weights
}

impl Cubic {
    #[inline(always)]
    pub fn point(&self, point: usize) -> f64 {
        let weighted = |node: usize| self.0[node] * WEIGHTS[node][point];
        (weighted(0) + weighted(1)) + (weighted(2) + weighted(3))
    }

    /// The value at the end of each frame.
    #[inline(always)]
    pub fn frames(&self) -> Block {
        array(|frame| self.point(frame + 1))
    }

    pub fn polyline(&self) -> Polyline {
        vectorized!(_ => Polyline::from_fn(|point| self.point(point)))
    }

    /// By Newton's divided differences.
    #[inline(always)]
    pub fn polynomial(&self) -> Polynomial {
        let [a, b, c, d] = self.0;
        let [_, t1, t2, t3] = NODES.map(|node| node as f64);
        let slopes =
            [(b - a) * (1.0 / t1), (c - b) * (1.0 / (t2 - t1)), (d - c) * (1.0 / (t3 - t2))];
        let bends =
            [(slopes[1] - slopes[0]) * (1.0 / t2), (slopes[2] - slopes[1]) * (1.0 / (t3 - t1))];
        let cube = (bends[1] - bends[0]) * (1.0 / t3);
        Polynomial([
            a,
            slopes[0] - t1 * bends[0] + t1 * t2 * cube,
            bends[0] - (t1 + t2) * cube,
            cube,
        ])
    }

    /// The lowest and the highest node.
    #[inline(always)]
    pub fn span(&self) -> Span {
        let mut span = Span { low: self.0[0], high: self.0[0] };
        for &value in &self.0[1..] {
            // Unlike `min` and `max`, these are one instruction each.
            span.low = if value < span.low { value } else { span.low };
            span.high = if value > span.high { value } else { span.high };
        }
        span
    }
}

impl Polynomial {
    #[inline(always)]
    pub fn at(&self, frames: f64) -> f64 {
        let [a, b, c, d] = self.0;
        (a + b * frames) + (c + d * frames) * (frames * frames)
    }
}

impl Readable for Polynomial {
    #[inline(always)]
    fn read<S: Simd>(&self, now: Instant<S>) -> Vector<S> {
        let [a, b, c, d] = self.0;
        let time = now.frames();
        time.mul_add(d, c).mul_add(time, b).mul_add(time, a)
    }
}
