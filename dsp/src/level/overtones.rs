//! Estimates how much of a folded note's power lies below the top of hearing, for Auto Gain.
//!
//! The curve, across the signal's range, is split into cosines. A wave that crosses that range turns
//! the cosine of `n` half-waves into a tone at about `n` times its pitch, so the finest cosines lie
//! above hearing.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::oscillator::KNOTS;
use crate::signal::array;
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector};

/// The cosines that are worked out. They have 1 to this many half-waves.
const COSINES: usize = 32;
/// The least share of the power that counts as heard. Making up for more than these 12 dB would
/// only magnify what is left.
const LEAST_SHARE: f64 = 1.0 / 16.0;

#[derive(Clone)]
pub struct Overtones {
    /// The output's level in each bin of the distribution, times the bin's weight.
    weighted_levels: [f64; KNOTS],
    /// The power in each cosine, once it has been needed for these levels.
    powers: Option<[f64; COSINES]>,
}

impl Default for Overtones {
    fn default() -> Self {
        Self { weighted_levels: [0.0; KNOTS], powers: None }
    }
}

impl Overtones {
    /// Forgets the last output, and gives the place for the next one's weighted levels.
    #[inline(always)]
    pub fn start_over(&mut self) -> &mut [f64; KNOTS] {
        self.powers = None;
        &mut self.weighted_levels
    }

    /// The part of the output's `whole_power` that is in cosines of up to `half_waves`.
    #[inline(always)]
    pub fn audible<S: Simd>(&mut self, simd: S, whole_power: f64, half_waves: f64) -> f64 {
        // What is finer than the last cosine is taken to fill the octave above it evenly.
        let share_of_rest = (half_waves / COSINES as f64 - 1.0).clamp(0.0, 1.0);
        if share_of_rest == 1.0 {
            return whole_power;
        }
        let powers = match &self.powers {
            Some(powers) => powers,
            None => self.powers.insert(cosine_powers(simd, &self.weighted_levels)),
        };
        let mut counted = Vector::splat(simd, 0.0);
        let mut heard = Vector::splat(simd, 0.0);
        for start in (0..COSINES).step_by(LANES) {
            let numbers = Vector::from_fn(simd, |lane| (start + lane + 1) as f64);
            let powers = simd::load(simd, powers, start);
            let shares = ((half_waves - numbers) * 0.5 + 0.5).max(0.0).min(1.0);
            counted += powers;
            heard += powers * shares;
        }
        let rest = whole_power - counted.reduce_sum();
        (heard.reduce_sum() + rest * share_of_rest).max(whole_power * LEAST_SHARE)
    }
}

/// Each cosine's value in each bin.
pub fn cosines() -> &'static [[f64; COSINES]; KNOTS] {
    static VALUES: LazyLock<[[f64; COSINES]; KNOTS]> = LazyLock::new(|| {
        let value = |bin: usize, cosine: usize| {
            let radians_per_bin = PI * (cosine + 1) as f64 / (KNOTS - 1) as f64;
            // The levels are means over a bin, which has lowered each cosine in them by a sinc.
            let sinc = (0.5 * radians_per_bin).sin() / (0.5 * radians_per_bin);
            (radians_per_bin * (bin as f64 - 0.5)).cos() / sinc
        };
        array(|bin| array(|cosine| value(bin, cosine)))
    });
    &VALUES
}

#[inline(always)]
fn cosine_powers<S: Simd>(simd: S, weighted_levels: &[f64; KNOTS]) -> [f64; COSINES] {
    let mut products = [Vector::splat(simd, 0.0); COSINES / LANES];
    for (&level, cosines) in weighted_levels.iter().zip(cosines()) {
        for (group, sum) in products.iter_mut().enumerate() {
            *sum = simd::load(simd, cosines, group * LANES).mul_add(level, *sum);
        }
    }
    array(|cosine| 2.0 * products[cosine / LANES][cosine % LANES].powi(2))
}
