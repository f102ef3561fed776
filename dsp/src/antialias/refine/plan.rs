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
/// A group is one vector of whole steps, which are all halved alike. At 4x it is a frame.
pub const GROUPS: usize = BATCH / LANES;

/// A batch whose squared misfits add up to less than this is left whole.
const IGNORED_POWER: f32 = 40.0;

/// Neighbouring whole steps that are halved alike, into one batch of short steps at most.
pub struct Run {
    pub steps: Range<usize>,
    pub halvings: u8,
}

impl Run {
    #[inline(always)]
    pub fn short_steps(&self) -> usize {
        self.steps.len() << self.halvings
    }
}

/// How often each whole step of a batch is to be halved.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Plan {
    /// Of the steps in each group.
    halvings: [u8; GROUPS],
    /// A bit for each group whose steps are halved.
    halved: u32,
    /// A bit for each group that is halved as often as the next.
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
        // The largest misfit in each group. Positive floats are in the same order as their bits.
        let misfit_bits: [u32; GROUPS] = array(|group| {
            (0..=LANES).fold(0, |most, end| misfits[group * LANES + end].to_bits().max(most))
        });
        // A float's exponent is its base-2 logarithm. The margins stand for the neighbouring batches.
        let mut octaves = [i16::MAX; GROUPS + 4];
        for (octaves, bits) in octaves[2..].iter_mut().zip(misfit_bits) {
            *octaves = (bits >> 23) as i16 - (1f32.to_bits() >> 23) as i16;
        }
        // A change of length costs time and adds a little aliasing, so short dips are filled in.
        let mut octaves: [i16; GROUPS] = array(|group| {
            let [a, b, own, c, d] = array(|near| octaves[group + near]);
            own.max(a.max(b).min(c.max(d)))
        });
        // Short of steps, tolerate more everywhere, which adds the least aliasing.
        loop {
            // Halving the steps divides the misfit by eight.
            let halvings =
                array(|group| ((octaves[group] + 3).clamp(0, 3 * i16::from(FINEST)) / 3) as u8);
            if short_steps(&halvings) <= allowance {
                let groups = u8x16::from_slice(simd, &halvings);
                let halved = groups.simd_gt(0).to_bitmask() as u32;
                let joined =
                    groups.simd_eq(groups.slide::<1>(u8x16::splat(simd, 0))).to_bitmask() as u32;
                return Self { halvings, halved, joined };
            }
            octaves = array(|group| octaves[group].min(3 * i16::from(FINEST)) - 1);
        }
    }

    #[inline(always)]
    pub fn halved_groups(&self) -> impl Iterator<Item = usize> + use<> {
        bits(self.halved)
    }

    /// The runs that cover the halved steps, in order.
    #[inline(always)]
    pub fn runs(&self) -> impl Iterator<Item = Run> + use<> {
        let Self { halvings: groups, halved, joined } = *self;
        let mut step = 0;
        std::iter::from_fn(move || {
            let group = step / LANES + (halved >> (step / LANES)).trailing_zeros() as usize;
            let halvings = *groups.get(group)?;
            let first = step.max(group * LANES);
            let end = (group + 1 + (joined >> group).trailing_ones() as usize) * LANES;
            step = end.min(first + (BATCH >> halvings));
            Some(Run { steps: first..step, halvings })
        })
    }
}

/// The short steps in all groups. The mask leaves out a group that is not halved.
#[inline(always)]
fn short_steps(halvings: &[u8; GROUPS]) -> usize {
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
            let busy = random.f64();
            let allowance = random.usize(..2500);
            let misfits = std::array::from_fn(|_| {
                f32::from(random.f64() < busy) * (20.0 * random.f32()).exp2()
            });
            let plan = vectorized!(simd => Plan::new(simd, &misfits, allowance));
            let mut halvings = [0; BATCH];
            for Run { steps, halvings: times } in plan.runs() {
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
