//! Controls that move smoothly through a chunk.

use super::{Block, CHUNK, Instant, Polyline, Readable, array};
use crate::simd::{Simd, SimdFloat, Vector, vectorized};

/// The points of a [`Polyline`] that a cubic goes through. With these, Chebyshev's, it strays least.
pub const NODES: [usize; 4] = [0, CHUNK / 4, 3 * CHUNK / 4, CHUNK];

/// A control's values at the [`NODES`]. They are one vector, where a [`Polyline`] is five.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cubic(pub [f64; 4]);

/// The same curve as powers of the time in frames, constant term first.
#[derive(Clone, Copy)]
pub struct Polynomial(pub [f64; 4]);

/// For each node, Lagrange's weight at each point of a polyline.
const WEIGHTS: [[f64; CHUNK + 1]; 4] = {
    let (mut weights, mut index) = ([[1.0; CHUNK + 1]; 4], 0);
    while index < 4 * 4 * (CHUNK + 1) {
        let (node, other, point) = (index % 4, index / 4 % 4, index / 16);
        if other != node {
            let (own, other) = (NODES[node] as f64, NODES[other] as f64);
            weights[node][point] *= (point as f64 - other) / (own - other);
        }
        index += 1;
    }
    weights
};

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
        let ([a, b, c, d], [_, t1, t2, t3]) = (self.0, NODES.map(|node| node as f64));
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

    /// Compared so, each is one instruction.
    #[inline(always)]
    pub fn extremes(&self) -> [f64; 2] {
        let widen = |[low, high]: [f64; 2], &x: &f64| {
            [if x < low { x } else { low }, if x > high { x } else { high }]
        };
        self.0[1..].iter().fold([self.0[0]; 2], widen)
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
        let ([a, b, c, d], time) = (self.0, now.frames());
        time.mul_add(d, c).mul_add(time, b).mul_add(time, a)
    }
}
