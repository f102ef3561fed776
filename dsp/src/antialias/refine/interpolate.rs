//! Reads a band-limited, oversampled signal between its samples.

use std::sync::LazyLock;

use super::plan::FINEST;
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector};

/// Each point is on the quintic through the six nearest samples.
const NEAREST: usize = 6;
/// At twice the rate, a vector of points spans two samples.
const TAPS: usize = NEAREST + 1;
/// The samples that are read before a point's own.
pub const BEHIND: usize = NEAREST / 2 - 1;

/// The weights for points `n..n + LANES` of a sample that is split into `parts` are at
/// `(parts + n) / LANES`.
pub struct Interpolator([[[f64; LANES]; TAPS]; (2 << FINEST) / LANES]);

impl Interpolator {
    pub fn shared() -> &'static Self {
        static INTERPOLATOR: LazyLock<Interpolator> = LazyLock::new(|| {
            Interpolator(std::array::from_fn(|index| {
                let parts = 1 << (index * LANES).max(2).ilog2();
                let time = |lane: usize| ((index * LANES) % parts + lane) as f64 / parts as f64;
                std::array::from_fn(|tap| std::array::from_fn(|lane| lagrange(tap, time(lane))))
            }))
        });
        &INTERPOLATOR
    }

    /// Fills `out` with points `1/2^halvings` of a sample apart, from point `first` of `samples`.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &self,
        simd: S,
        samples: &[f64],
        halvings: u8,
        first: usize,
        out: &mut [f64],
    ) {
        let parts = 1 << halvings;
        simd::update(
            simd,
            out,
            #[inline(always)]
            |start, _| {
                let point = first + start;
                let weights = &self.0[(parts | point & (parts - 1)) / LANES];
                let samples = &samples[(point >> halvings) - BEHIND..][..TAPS];
                let mut sum = Vector::splat(simd, 0.0);
                for (weights, &sample) in weights.iter().zip(samples) {
                    sum = Vector::from_slice(simd, weights).mul_add(sample, sum);
                }
                sum
            },
        );
    }
}

/// The weight of sample `tap` at `time` samples after sample [`BEHIND`].
fn lagrange(tap: usize, time: f64) -> f64 {
    let nearest = time as usize..time as usize + NEAREST;
    let factor = |other: usize| (time + BEHIND as f64 - other as f64) / (tap as f64 - other as f64);
    match nearest.contains(&tap) {
        true => nearest.filter(|&other| other != tap).map(factor).product(),
        false => 0.0,
    }
}
