//! Reads a band-limited, oversampled signal between its samples.

use std::sync::LazyLock;

use super::plan::FINEST;
use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{LANES, Simd, SimdBase, SimdFloat};

/// Each point is on the quintic through the six nearest samples.
const NEAREST: usize = 6;
/// At twice the rate a vector of points spans four samples, and at higher rates two.
const MOST_TAPS: usize = NEAREST + 3;
const USUAL_TAPS: usize = NEAREST + 1;
/// The samples that are read before a point's own.
pub const BEHIND: usize = NEAREST / 2 - 1;

/// A Lagrange interpolator. The weights for the vector from point `n` of a sample that is split
/// into `parts` are at `(parts + n) / LANES`.
pub struct Interpolator([[[f32; STRIDE]; MOST_TAPS]; (2 << FINEST) / LANES]);

impl Interpolator {
    pub fn shared() -> &'static Self {
        static INTERPOLATOR: LazyLock<Interpolator> = LazyLock::new(|| {
            Interpolator(std::array::from_fn(|index| {
                let parts = 1 << (index * LANES).max(2).ilog2();
                let time = |lane: usize| ((index * LANES) % parts + lane) as f64 / parts as f64;
                std::array::from_fn(|tap| {
                    std::array::from_fn(|lane| lagrange(tap, time(lane)) as f32)
                })
            }))
        });
        &INTERPOLATOR
    }

    /// Fills `out` with points `1/2^halvings` of a sample apart, from point `first` of `samples`.
    #[inline(always)]
    pub fn fill<S: Simd>(
        &self,
        simd: S,
        samples: &[f32],
        halvings: u8,
        first: usize,
        out: &mut [f32],
    ) {
        match halvings {
            1 => self.filter::<_, MOST_TAPS>(simd, samples, 1, first, out),
            _ => self.filter::<_, USUAL_TAPS>(simd, samples, halvings, first, out),
        }
    }

    #[inline(always)]
    fn filter<S: Simd, const TAPS: usize>(
        &self,
        simd: S,
        samples: &[f32],
        halvings: u8,
        first: usize,
        out: &mut [f32],
    ) {
        let parts = 1 << halvings;
        single::update(
            simd,
            out,
            #[inline(always)]
            |start, _| {
                let point = first + start;
                let weights = &self.0[(parts | point & (parts - 1)) / LANES];
                let samples = &samples[(point >> halvings) - BEHIND..][..TAPS];
                // Two independent sums halve the latency.
                let mut sums = [Singles::splat(simd, 0.0); 2];
                for (tap, (weights, &sample)) in weights.iter().zip(samples).enumerate() {
                    sums[tap % 2] =
                        Singles::from_slice(simd, weights).mul_add(sample, sums[tap % 2]);
                }
                sums[0] + sums[1]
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
