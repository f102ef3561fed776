//! The mean and power of the folder's output, worked out ahead of the signal.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use super::profile::{KNOTS, Profile};
use crate::Mode;
use crate::antialias::Curves;
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, vectorized};

/// A signal too quiet to forecast is treated as this loud.
const QUIETEST_VOLTS: f64 = 1e-4;
const OVERTONES: usize = 32;

/// What is known about a signal before it is folded.
#[derive(Clone, Copy)]
pub struct Swing<'a> {
    pub amplitude: f64,
    pub profile: &'a Profile,
    /// How many half-waves across the signal's range make a tone at the top of hearing. Finer
    /// folds are lost in the downsampler, and add nothing to the loudness.
    pub audible_half_waves: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Forecast {
    pub mean: f64,
    /// The output for the offset alone.
    pub rest: f64,
    pub input_power: f64,
    pub output_power: f64,
}

impl Forecast {
    /// `load` is the Load knob's position.
    pub fn new(mode: &Mode, gain: f64, offset: f64, load: f64, swing: &Swing) -> Self {
        vectorized!(simd => Self::work_out(simd, mode, [gain, offset, load], swing))
    }

    #[inline(always)]
    fn work_out<S: Simd>(
        simd: S,
        mode: &Mode,
        [gain, offset, load]: [f64; 3],
        swing: &Swing,
    ) -> Self {
        let (curves, profile) = (Curves::shared(), swing.profile);
        let position = curves.position(mode.engine, load);
        let (lower, upper_share) = (position as usize, position - (position as usize) as f64);
        let volts = (gain * swing.amplitude).max(QUIETEST_VOLTS);

        // The curve's mean between each pair of knots. Unlike its values at the knots, these move
        // smoothly even where the curve has cliffs.
        let (mut means, mut rest) = ([0.0; KNOTS], 0.0);
        let zero = Vector::splat(simd, 0.0);
        for (index, share) in [(lower, 1.0 - upper_share), (lower + 1, upper_share)] {
            if share < 1e-9 {
                continue;
            }
            let table = curves.table(mode.engine, mode.saturation, index);
            // The offset itself stands in as the knot before the first, whose box has no weight.
            let mut old_volts = zero + offset;
            let at_rest = table.read(old_volts);
            let mut old_area = at_rest.first;
            rest += share * at_rest.value[0];
            for start in (0..KNOTS).step_by(LANES) {
                let knots = simd::load(simd, &profile.knots, start).mul_add(volts, offset);
                let area = table.read(knots).first;
                let mean =
                    (area - old_area.slide::<7>(area)) / (knots - old_volts.slide::<7>(knots));
                let sum = mean.mul_add(share, simd::load(simd, &means, start));
                sum.store_slice(&mut means[start..start + LANES]);
                (old_volts, old_area) = (knots, area);
            }
        }
        means[0] = means[1];

        let mut sum = zero;
        for start in (0..KNOTS).step_by(LANES) {
            sum += simd::load(simd, &means, start) * simd::load(simd, &profile.weights, start);
        }
        let mean = sum.reduce_sum();
        let (mut power, mut old) = (zero, zero + (means[0] - mean));
        for start in (0..KNOTS).step_by(LANES) {
            let level = simd::load(simd, &means, start) - mean;
            // The second term is the power of the slope within a box.
            let rise = level - old.slide::<7>(level);
            let weights = simd::load(simd, &profile.weights, start);
            power += (level * level + rise * rise * (1.0 / 12.0)) * weights;
            (level * weights).store_slice(&mut means[start..start + LANES]);
            old = level;
        }
        Self {
            mean: rest + (mean - rest) * (gain * swing.amplitude / volts),
            rest,
            input_power: profile.power * (volts / gain).powi(2),
            output_power: audible(simd, power.reduce_sum(), &means, swing.audible_half_waves),
        }
    }
}

/// Cosines across the range, by knot and then by their number of half-waves, from 1.
pub(super) fn cosines() -> &'static [[f64; OVERTONES]; KNOTS] {
    static COSINES: LazyLock<[[f64; OVERTONES]; KNOTS]> = LazyLock::new(|| {
        let angle = |n: usize| PI * (n + 1) as f64 / (KNOTS - 1) as f64;
        // Averaging over a box has dulled each cosine by a sinc.
        let undull = |n| 0.5 * angle(n) / (0.5 * angle(n)).sin();
        from_fn(|knot| from_fn(|n| (angle(n) * (knot as f64 - 0.5)).cos() * undull(n)))
    });
    &COSINES
}

/// The part of `power` in folds no finer than `half_waves`, from the weighted level in each box.
#[inline(always)]
fn audible<S: Simd>(simd: S, power: f64, levels: &[f64; KNOTS], half_waves: f64) -> f64 {
    /// Making up for more than 12 dB would only magnify what is left.
    const LEAST_SHARE: f64 = 1.0 / 16.0;
    let finest_audible = (half_waves / OVERTONES as f64 - 1.0).clamp(0.0, 1.0);
    if finest_audible == 1.0 {
        return power;
    }
    let mut overtones = [Vector::splat(simd, 0.0); OVERTONES / LANES];
    for (&level, cosines) in levels.iter().zip(cosines()) {
        for (group, sum) in overtones.iter_mut().enumerate() {
            *sum = simd::load(simd, cosines, group * LANES).mul_add(level, *sum);
        }
    }
    let (mut counted, mut heard) = (0.0, 0.0);
    for (group, size) in overtones.into_iter().enumerate() {
        let number = Vector::from_fn(simd, |lane| (group * LANES + lane + 1) as f64);
        let power = size * size * 2.0;
        counted += power.reduce_sum();
        heard += (power * ((half_waves - number) * 0.5 + 0.5).max(0.0).min(1.0)).reduce_sum();
    }
    (heard + (power - counted) * finest_audible).max(power * LEAST_SHARE)
}
