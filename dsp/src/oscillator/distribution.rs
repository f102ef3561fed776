//! A waveform's amplitude distribution: the share of its time that it spends at each value. That is
//! all that is needed to predict the mean and the power of a memoryless curve's output.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::signal::{self, array};

/// The edges of the bins.
pub const KNOTS: usize = 64;

/// A histogram with bins of uneven width.
#[derive(Clone)]
pub struct Distribution {
    /// The edges of the bins, rising, within about ±1.
    pub knots: [f64; KNOTS],
    /// The share of the time spent in the bin that ends at each knot. The first is zero.
    pub weights: [f64; KNOTS],
    /// The mean square.
    pub power: f64,
    /// The share of a cycle that the slower way across the range takes: ½ for a sine, near 1 for a
    /// sawtooth.
    pub sweep: f64,
    /// Its lower half mirrors its upper half.
    pub is_symmetric: bool,
}

impl Distribution {
    pub fn sine() -> &'static Self {
        static SINE: LazyLock<Distribution> = LazyLock::new(|| {
            let bins = (KNOTS - 1) as f64;
            let knots = from_fn(|knot| -(PI * knot as f64 / bins).cos());
            let weights = from_fn(|knot| if knot == 0 { 0.0 } else { 1.0 / bins });
            Distribution { knots, weights, power: 0.5, sweep: 0.5, is_symmetric: true }
        });
        &SINE
    }

    /// A waveform that spends most of its time far below its peaks, as chords and drums do.
    pub fn peaky() -> &'static Self {
        static PEAKY: LazyLock<Distribution> = LazyLock::new(|| {
            let time = |knot: usize| 2.0 * knot as f64 / (KNOTS - 1) as f64 - 1.0;
            let knots = from_fn(|knot| 0.25 * time(knot) + 0.75 * time(knot).powi(7));
            Distribution { knots, power: 0.1, ..Distribution::sine().clone() }
        });
        &PEAKY
    }

    /// The nearest power that a blend of the sine and the peaky waveform can have.
    #[inline(always)]
    pub fn nearest_power(power: f64) -> f64 {
        power.clamp(0.1, 0.5)
    }

    /// Turns a copy of the sine into its blend with the peaky waveform that is nearest to `power`.
    #[inline(always)]
    pub fn set_power(&mut self, power: f64) {
        /// The mean product of the two.
        const SHARED: f64 = 0.1935;
        let sine = Self::sine();
        let peaky = Self::peaky();
        let power = Self::nearest_power(power);
        if power == self.power {
            return;
        }
        // A blend's power is quadratic in its share of each.
        let a = sine.power + peaky.power - 2.0 * SHARED;
        let b = sine.power - SHARED;
        let share = (b - (b * b - a * (sine.power - power)).sqrt()) / a;
        self.knots =
            array(|knot| sine.knots[knot] + share * (peaky.knots[knot] - sine.knots[knot]));
        self.power = power;
    }

    /// From one cycle of a note at `hz`. Knots are even in time, but on low notes a share of their
    /// spacing is even in value, which catches narrow pulses.
    pub fn of_note(cycle: &[f64], hz: f64) -> Self {
        /// Bins any narrower would average rounding errors.
        const NARROWEST: f64 = 1e-4;
        let amplitude_share = 0.5 * (1.0 - hz / 1200.0).max(0.0);
        let steps = cycle.array_windows().map(|[a, b]| b - a);
        // The steepest step each way.
        let mut rise = 0.0;
        let mut fall = 0.0;
        for step in steps {
            rise = step.max(rise);
            fall = step.min(fall);
        }
        let mut sorted = cycle.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let last = (sorted.len() - 1) as f64;
        let low = sorted[0];
        let high = sorted[sorted.len() - 1];
        let progress = |index: usize| {
            let time = index as f64 / last;
            let value = (sorted[index] - low) / (high - low);
            time + amplitude_share * (value - time)
        };

        let mut knots = [low; KNOTS];
        let mut weights = [0.0; KNOTS];
        let mut index = 0;
        let mut time_before = 0.0;
        for knot in 1..KNOTS {
            let wanted = knot as f64 / (KNOTS - 1) as f64;
            while index + 2 < sorted.len() && progress(index + 1) < wanted {
                index += 1;
            }
            let part = (wanted - progress(index)) / (progress(index + 1) - progress(index));
            let value = sorted[index] + part * (sorted[index + 1] - sorted[index]);
            let time = (index as f64 + part) / last;
            knots[knot] = value.max(knots[knot - 1] + NARROWEST);
            weights[knot] = time - std::mem::replace(&mut time_before, time);
        }
        let mean: f64 = (1..KNOTS).map(|k| weights[k] * 0.5 * (knots[k - 1] + knots[k])).sum();
        Self {
            // The waveform has no DC, so its summary must have none.
            knots: knots.map(|knot| knot - mean),
            weights,
            power: cycle.iter().map(|x| x * x).sum::<f64>() / cycle.len() as f64,
            sweep: rise.max(-fall) / (rise - fall),
            is_symmetric: false,
        }
    }

    /// Becomes `plain` with `shifts` added to its weights.
    #[inline(always)]
    pub fn reweigh(&mut self, plain: &Self, shifts: &[f32; KNOTS]) {
        self.weights = array(|knot| (plain.weights[knot] + f64::from(shifts[knot])).max(0.0));
        let scale = 1.0 / total(|knot| self.weights[knot]);
        self.weights = array(|knot| self.weights[knot] * scale);
        let mut middles = plain.knots;
        for (middle, [low, high]) in middles[1..].iter_mut().zip(plain.knots.array_windows()) {
            *middle = 0.5 * (low + high);
        }
        let shift = |knot: usize| (self.weights[knot] - plain.weights[knot]) * middles[knot];
        let mean = total(shift);
        let power = plain.power + total(|knot| shift(knot) * middles[knot]);
        self.knots = plain.knots;
        self.sweep = plain.sweep;
        self.is_symmetric = false;
        self.power = (power - mean * mean).max(0.1 * plain.power);
    }

    /// Becomes the distribution `part` of the way from `from` to `to`.
    #[inline(always)]
    pub fn blend(&mut self, from: &Self, to: &Self, part: f64) {
        let mix = |a: f64, b: f64| a + part * (b - a);
        for knot in 0..KNOTS {
            self.knots[knot] = mix(from.knots[knot], to.knots[knot]);
            self.weights[knot] = mix(from.weights[knot], to.weights[knot]);
        }
        self.power = mix(from.power, to.power);
        self.sweep = mix(from.sweep, to.sweep);
        self.is_symmetric = false;
    }
}

/// The sum over the knots, in an order that can be vectorised.
#[inline(always)]
fn total(term: impl Fn(usize) -> f64) -> f64 {
    let terms: [f64; KNOTS] = array(term);
    signal::sum(&array(|n| (terms[n] + terms[n + 16]) + (terms[n + 32] + terms[n + 48])))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blend_has_the_power_that_was_asked_for() {
        let mut distribution = Distribution::sine().clone();
        for wanted in [0.1, 0.2, 0.35, 0.5] {
            distribution.set_power(wanted);
            let bins = distribution.knots.array_windows().zip(&distribution.weights[1..]);
            let power: f64 =
                bins.map(|([a, b], weight)| weight * (a * a + a * b + b * b) / 3.0).sum();
            assert!((power / wanted - 1.0).abs() < 0.01, "{power} for {wanted}");
        }
    }
}
