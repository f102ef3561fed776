//! How much of a folded note can be heard. Folds that are crossed too fast lie above 20 kHz.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::oscillator::KNOTS;
use crate::signal::array;
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector};

const OVERTONES: usize = 32;

#[derive(Clone, Default)]
pub struct Overtones {
    /// The output's level in each box of the profile, times the box's weight.
    pub levels: [[f64; LANES]; KNOTS / LANES],
    /// The power in folds of each fineness, once it has been asked for with these levels.
    pub powers: Option<[f64; OVERTONES]>,
}

impl Overtones {
    /// The part of the output's `power` that is in folds no finer than `half_waves`.
    #[inline(always)]
    pub fn audible<S: Simd>(&mut self, simd: S, power: f64, half_waves: f64) -> f64 {
        /// Making up for more than 12 dB would only magnify what is left.
        const LEAST_SHARE: f64 = 1.0 / 16.0;
        let finest_audible = (half_waves / OVERTONES as f64 - 1.0).clamp(0.0, 1.0);
        if finest_audible == 1.0 {
            return power;
        }
        let overtones = match &self.powers {
            Some(overtones) => overtones,
            None => self.powers.insert(overtones(simd, self.levels.as_flattened())),
        };
        let (mut counted, mut heard) = (Vector::splat(simd, 0.0), Vector::splat(simd, 0.0));
        for start in (0..OVERTONES).step_by(LANES) {
            let number = Vector::from_fn(simd, |lane| (start + lane + 1) as f64);
            let part = simd::load(simd, overtones, start);
            counted += part;
            heard += part * ((half_waves - number) * 0.5 + 0.5).max(0.0).min(1.0);
        }
        (heard.reduce_sum() + (power - counted.reduce_sum()) * finest_audible)
            .max(power * LEAST_SHARE)
    }
}

/// Cosines across the range, by knot and then by their number of half-waves, from 1.
pub fn cosines() -> &'static [[f64; OVERTONES]; KNOTS] {
    static COSINES: LazyLock<[[f64; OVERTONES]; KNOTS]> = LazyLock::new(|| {
        let angle = |n: usize| PI * (n + 1) as f64 / (KNOTS - 1) as f64;
        // Averaging over a box has dulled each cosine by a sinc.
        let undull = |n| 0.5 * angle(n) / (0.5 * angle(n)).sin();
        array(|knot| array(|n| (angle(n) * (knot as f64 - 0.5)).cos() * undull(n)))
    });
    &COSINES
}

/// The power in each cosine, from the weighted level in each box.
#[inline(always)]
fn overtones<S: Simd>(simd: S, levels: &[f64]) -> [f64; OVERTONES] {
    let mut sizes = [Vector::splat(simd, 0.0); OVERTONES / LANES];
    for (&level, cosines) in levels.iter().zip(cosines()) {
        for (group, sum) in sizes.iter_mut().enumerate() {
            *sum = simd::load(simd, cosines, group * LANES).mul_add(level, *sum);
        }
    }
    array(|n| 2.0 * sizes[n / LANES][n % LANES].powi(2))
}
