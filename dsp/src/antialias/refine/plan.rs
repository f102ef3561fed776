//! Decides how short the steps must be in each part of a batch.

use std::ops::Range;

use fearless_simd::u8x16;

use crate::antialias::steps::BATCH;
use crate::bits;
use crate::signal::array;
use crate::simd::single::{STRIDE, Singles};
use crate::simd::{LANES, Simd, SimdBase, SimdFloat, SimdMask};

/// The most times that a step is halved.
pub const FINEST: u8 = 5;
/// A cell is one vector of whole steps, which are all halved alike. At 4x it is a frame.
pub const CELLS: usize = BATCH / LANES;

/// A batch whose squared misfits add up to less than this is left whole.
const IGNORED_POWER: f32 = 40.0;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Plan {
    /// Of the steps in each cell.
    halvings: [u8; CELLS],
    /// A bit for each cell whose steps are halved, and for each that is halved as the next is.
    halved: u32,
    joined: u32,
}

impl Plan {
    /// `misfits` are at each end of each whole step, as multiples of what is tolerated. At most
    /// `allowance` short steps are planned.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, misfits: &[f32; BATCH + STRIDE], allowance: usize) -> Self {
        // Few and small misfits are not worth a change of length.
        let mut power = Singles::splat(simd, 0.0);
        for misfits in misfits[..BATCH].as_chunks::<STRIDE>().0 {
            let misfits = Singles::from_slice(simd, misfits);
            power = misfits.mul_add(misfits, power);
        }
        if power.reduce_sum() + misfits[BATCH].powi(2) < IGNORED_POWER {
            return Self::default();
        }
        // Positive numbers order as their bits do.
        let misfit_bits: [u32; CELLS] = array(|cell| {
            (0..=LANES).fold(0, |most, end| misfits[cell * LANES + end].to_bits().max(most))
        });
        // The exponent is the logarithm. The margins stand for the batches before and after.
        let mut octaves = [i16::MAX; CELLS + 4];
        for (octaves, bits) in octaves[2..].iter_mut().zip(misfit_bits) {
            *octaves = (bits >> 23) as i16 - (1f32.to_bits() >> 23) as i16;
        }
        // A change of length costs time and a little cleanliness, so short dips are filled in.
        let mut octaves: [i16; CELLS] = array(|cell| {
            let [a, b, own, c, d] = array(|near| octaves[cell + near]);
            own.max(a.max(b).min(c.max(d)))
        });
        // Short of steps, tolerate more everywhere, which costs the least cleanliness.
        loop {
            // Halving the steps divides the misfit by eight.
            let halvings =
                array(|cell| ((octaves[cell] + 3).clamp(0, 3 * i16::from(FINEST)) / 3) as u8);
            if short_steps(&halvings) <= allowance {
                let cells = u8x16::from_slice(simd, &halvings);
                let halved = cells.simd_gt(0).to_bitmask() as u32;
                let joined =
                    cells.simd_eq(cells.slide::<1>(u8x16::splat(simd, 0))).to_bitmask() as u32;
                return Self { halvings, halved, joined };
            }
            octaves = array(|cell| octaves[cell].min(3 * i16::from(FINEST)) - 1);
        }
    }

    #[inline(always)]
    pub fn halved_cells(&self) -> impl Iterator<Item = usize> + use<> {
        bits(self.halved)
    }

    /// Each run of whole steps that are halved alike and make one batch at most, and its halvings.
    #[inline(always)]
    pub fn runs(&self) -> impl Iterator<Item = (Range<usize>, u8)> + use<> {
        let (Self { halvings: cells, halved, joined }, mut step) = (*self, 0);
        std::iter::from_fn(move || {
            let cell = step / LANES + (halved >> (step / LANES)).trailing_zeros() as usize;
            let halvings = *cells.get(cell)?;
            let first = step.max(cell * LANES);
            let end = (cell + 1 + (joined >> cell).trailing_ones() as usize) * LANES;
            step = end.min(first + (BATCH >> halvings));
            Some((first..step, halvings))
        })
    }
}

#[inline(always)]
fn short_steps(halvings: &[u8; CELLS]) -> usize {
    let steps = |&halvings: &u8| ((LANES as u32) << halvings) & !(LANES as u32);
    halvings.iter().map(steps).sum::<u32>() as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::vectorized;

    #[test]
    fn a_plan_keeps_to_its_allowance_and_its_runs_cover_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (busy, allowance) = (random.f64(), random.usize(..2500));
            let misfits = std::array::from_fn(|_| {
                f32::from(random.f64() < busy) * (20.0 * random.f32()).exp2()
            });
            let plan = vectorized!(simd => Plan::new(simd, &misfits, allowance));
            let mut halvings = [0; BATCH];
            for (steps, times) in plan.runs() {
                assert!(
                    steps.len() << times <= BATCH
                        && halvings[steps.clone()].iter().all(|&old| old == 0)
                );
                halvings[steps].fill(times);
            }
            assert_eq!(halvings, std::array::from_fn(|step| plan.halvings[step / LANES]));
            let steps: usize =
                halvings.iter().filter(|&&times| times > 0).map(|times| 1 << times).sum();
            assert!(steps <= allowance, "{steps} of {allowance}");
        }
    }
}
