//! Classic antialiasing for the Buchla 259: a two-point polyBLAMP at every corner that the signal
//! crosses. The output is one sample late.

use crate::circuit::buchla::{CELLS, DIRECT_SLOPE};
use crate::signal::Signal;
use crate::simd::{self, LANES, Select, Simd, SimdBase, SimdFloat, SimdMask, Vector, vectorized};

/// What it does to a signal too small to bend.
pub const SMALL_SIGNAL: [f64; 2] = [0.0, 1.0];

#[derive(Clone, Copy, Default)]
pub struct Blamp {
    last_input: f64,
    last_step: f64,
    /// The next output, still to be corrected for the step after it.
    pending: f64,
}

impl Blamp {
    pub fn process(&mut self, signal: &mut Signal) {
        vectorized!(simd => {
            let zero = Vector::splat(simd, 0.0);
            let mut old = zero + self.last_input;
            let mut old_step = zero + self.last_step;
            let mut pending = zero + self.pending;
            simd::update(simd, signal, #[inline(always)] |_, b| {
                let a = simd::previous(old, b);
                let step = b - a;
                let mut now = b * DIRECT_SLOPE;
                let mut before = zero;
                let curvature = step - simd::previous(old_step, step);
                for cell in CELLS {
                    now += (b.abs() - cell.threshold_volts).max(0.0).copysign(b) * cell.slope;
                    for side in [1.0, -1.0] {
                        let corner = side * cell.threshold_volts;
                        let crossed = a.simd_gt(corner) ^ b.simd_gt(corner);
                        if crossed.any_true() {
                            let Crossing { samples_ago, speed } = crossing(b - corner, step, curvature);
                            let bend = speed * (side * cell.slope / 6.0);
                            let rest = 1.0 - samples_ago;
                            let ramp_before = bend * samples_ago * samples_ago * samples_ago;
                            before += crossed.select(ramp_before, zero);
                            now += crossed.select(bend * rest * rest * rest, zero);
                        }
                    }
                }
                let output = simd::previous(pending, now) + before;
                old = b;
                old_step = step;
                pending = now;
                output
            });
            self.last_input = old[LANES - 1];
            self.last_step = old_step[LANES - 1];
            self.pending = pending[LANES - 1];
        });
    }
}

struct Crossing<S: Simd> {
    samples_ago: Vector<S>,
    /// In volts a sample.
    speed: Vector<S>,
}

/// Where the parabola through the last three samples crosses a corner. The last sample lies `past`
/// volts beyond that corner.
///
/// A parabola that would turn round within the step is flattened until it does not. So there is one
/// crossing, at no more than twice the step's own speed, whatever the input.
#[inline(always)]
fn crossing<S: Simd>(past: Vector<S>, step: Vector<S>, curvature: Vector<S>) -> Crossing<S> {
    let share = past / step;
    let bow = (0.5 * curvature / step).max(-1.0).min(1.0);
    // The root of d + bow·d·(1 − d) = share, in the form that holds as the bow vanishes.
    let speed = ((1.0 + bow) * (1.0 + bow) - 4.0 * bow * share).max(0.0).sqrt();
    Crossing {
        samples_ago: 2.0 * share / (1.0 + bow + speed).max(f64::MIN_POSITIVE),
        speed: speed * step.abs(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::buchla;

    /// What the corners add to each sample of `input`, from the second to the last but one.
    fn corrections(input: &[f64]) -> Vec<f64> {
        let mut blamp = Blamp::default();
        let mut signal = Signal::silent(1);
        let mut output = Vec::new();
        for chunk in input.chunks_exact(signal.len()) {
            signal.copy_from_slice(chunk);
            blamp.process(&mut signal);
            output.extend_from_slice(&signal);
        }
        output[2..].iter().zip(&input[1..]).map(|(y, &x)| y - buchla::at(x).volts).collect()
    }

    #[test]
    fn a_corner_on_a_parabola_is_found_exactly() {
        // It crosses the first threshold at sample 7.3, at 0.04 V a sample.
        let cell = CELLS[0];
        let since = |n: usize| n as f64 - 7.3;
        let input: [f64; 16] =
            std::array::from_fn(|n| cell.threshold_volts + since(n) * (0.04 + 0.002 * since(n)));
        let wanted = [0.7_f64, 0.3].map(|d| 0.04 * cell.slope * d.powi(3) / 6.0);
        for (got, wanted) in corrections(&input)[6..].iter().zip(wanted) {
            assert!((got - wanted).abs() < 1e-12, "{got} for {wanted}");
        }
    }

    #[test]
    fn noise_grazing_and_leaps_are_corrected_by_no_more_than_their_steps() {
        let mut random = fastrand::Rng::with_seed(1);
        let slopes: f64 = CELLS.iter().map(|cell| cell.slope.abs()).sum();
        for size in [0.0, 1e-15, 1e-9, 1e-3, 1.0, 15.0] {
            for centre in
                CELLS.iter().flat_map(|cell| [cell.threshold_volts, -cell.threshold_volts])
            {
                // Noise, and then three levels, so that samples repeat and land on the threshold.
                let mut noise =
                    |n| if n < 800 { 2.0 * random.f64() - 1.0 } else { random.i8(-1..=1).into() };
                let input: Vec<f64> = (0..1600).map(|n| centre + size * noise(n)).collect();
                for (added, near) in corrections(&input).iter().zip(input.windows(3)).skip(1) {
                    let steps = (near[1] - near[0]).abs() + (near[2] - near[1]).abs();
                    assert!(added.abs() <= slopes * steps / 1.5 + 1e-13, "{added} at {near:?}");
                }
            }
        }
    }
}
