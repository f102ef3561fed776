//! Adds the lines along steps of any length to the oversampled signal, through one B-spline of
//! order 6. Since all lengths share that filter, they join without a seam.

use std::sync::LazyLock;

use fearless_simd::{SimdSplit, f32x4};

use super::plan::FINEST;
use crate::antialias::curve::Lines;
use crate::antialias::steps::BATCH;
use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{Simd, SimdBase, SimdFloat};

/// The samples that a step reaches.
pub const ORDER: usize = 6;

/// The spline at whole samples: what it does to a signal too small to bend.
pub const SMALL_SIGNAL: [f64; 5] =
    [1.0 / 120.0, 26.0 / 120.0, 66.0 / 120.0, 26.0 / 120.0, 1.0 / 120.0];

/// What a unit mean and a unit tilt add to each sample that a step reaches. Both start with a zero,
/// so that they can be read a sample late.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Weights {
    mean: [f32; 2 * STRIDE],
    tilt: [f32; 2 * STRIDE],
}

/// The weights for steps of every length. Step `n` of a sample that is split into `parts` is at
/// `parts + n`.
pub struct BSpline([Weights; 2 << FINEST]);

impl BSpline {
    pub fn shared() -> &'static Self {
        static B_SPLINE: LazyLock<BSpline> = LazyLock::new(|| {
            BSpline(std::array::from_fn(|index| {
                let parts = 1 << index.max(1).ilog2();
                Weights::new(index % parts, parts)
            }))
        });
        &B_SPLINE
    }

    /// Fills `out` from whole steps. The first, at `first` in `lines`, reaches `out[..ORDER]`.
    #[inline(always)]
    pub fn spread_whole<S: Simd>(
        &self,
        simd: S,
        lines: &Lines,
        first: usize,
        out: &mut [f32; BATCH + STRIDE],
    ) {
        let Weights { mean, tilt } = self.0[1];
        single::update(
            simd,
            out,
            #[inline(always)]
            |start, _| {
                let mut by_means = Singles::splat(simd, 0.0);
                let mut by_tilts = Singles::splat(simd, 0.0);
                // The weights mirror about the middle of the step.
                for tap in 0..ORDER / 2 {
                    let near = first + start - tap;
                    let far = first + start + tap + 1 - ORDER;
                    let means = single::load(simd, &lines.means, near)
                        + single::load(simd, &lines.means, far);
                    let tilts = single::load(simd, &lines.tilts, near)
                        - single::load(simd, &lines.tilts, far);
                    by_means = means.mul_add(mean[tap + 1], by_means);
                    by_tilts = tilts.mul_add(tilt[tap + 1], by_tilts);
                }
                by_means + by_tilts
            },
        );
    }

    /// Adds steps to `out`, `PARTS` of them to each of an even number of samples.
    #[inline(always)]
    pub fn spread_parts<S: Simd, const PARTS: usize>(
        &self,
        simd: S,
        means: &[f32],
        tilts: &[f32],
        out: &mut [f32],
    ) {
        let weights = &self.0[PARTS..2 * PARTS];
        let zero = f32x4::splat(simd, 0.0);
        let means = means.as_chunks::<PARTS>().0;
        let tilts = tilts.as_chunks::<PARTS>().0;
        let pairs = means.as_chunks::<2>().0.iter().zip(tilts.as_chunks::<2>().0);
        let (out, tail) = out.split_at_mut(2 * pairs.len());
        // The samples that earlier steps have reached and later ones still will.
        let mut near = zero;
        let mut far = zero;
        for ((means, tilts), out) in pairs.zip(out.as_chunks_mut::<2>().0) {
            let mut sums = [Singles::splat(simd, 0.0); 4];
            for (part, Weights { mean, tilt }) in weights.iter().enumerate() {
                for sample in 0..2 {
                    let mean = single::load(simd, mean, 1 - sample);
                    let tilt = single::load(simd, tilt, 1 - sample);
                    sums[sample] = mean.mul_add(means[sample][part], sums[sample]);
                    sums[2 + sample] = tilt.mul_add(tilts[sample][part], sums[2 + sample]);
                }
            }
            let (low, high) = ((sums[0] + sums[1]) + (sums[2] + sums[3])).split();
            near += low;
            far += high;
            out[0] += near[0];
            out[1] += near[1];
            near = near.slide::<2>(far);
            far = far.slide::<2>(zero);
        }
        for (out, rest) in tail.iter_mut().zip([near[0], near[1], near[2], near[3], far[0]]) {
            *out += rest;
        }
    }
}

impl Weights {
    fn new(part: usize, parts: usize) -> Self {
        // Four-point Gauss-Legendre quadrature, from −½ to ½, is exact for a quintic times a line.
        let nodes = [-1.0, 1.0].map(|sign: f64| {
            let place = 0.5 * ((3.0 + sign * 2.0 * 1.2_f64.sqrt()) / 7.0).sqrt();
            let weight = (18.0 - sign * 30.0_f64.sqrt()) / 72.0;
            [(-place, weight), (place, weight)]
        });
        let width = 1.0 / parts as f64;
        let mut weights = Self::default();
        for tap in 0..ORDER {
            let mut mean = 0.0;
            let mut tilt = 0.0;
            for &(u, weight) in nodes.as_flattened() {
                let time = width * (part as f64 + 0.5 + u);
                let share = width * weight * b_spline(ORDER, (tap + 1) as f64 - time);
                mean += share;
                tilt += share * 12.0 * u;
            }
            weights.mean[tap + 1] = mean as f32;
            weights.tilt[tap + 1] = tilt as f32;
        }
        weights
    }
}

/// The B-spline that lies between 0 and `order`, by de Boor's recurrence.
fn b_spline(order: usize, x: f64) -> f64 {
    if order == 1 {
        return f64::from((0.0..1.0).contains(&x));
    }
    let left = b_spline(order - 1, x);
    let right = b_spline(order - 1, x - 1.0);
    (x * left + (order as f64 - x) * right) / (order - 1) as f64
}
