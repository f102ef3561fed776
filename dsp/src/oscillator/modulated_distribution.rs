//! The distribution of an oscillator under FM or Timbre Mod.
//!
//! At a simple ratio the modulator lingers on the same parts of every cycle, which changes the share
//! of the time spent at each value. Sampling one period of the modulated wave measures that.

use super::{Distribution, KNOTS, Motion, Timbre, Wave};
use crate::signal::{CHUNK, Continuous, Control, MAX_FACTOR, Phase, Signal, array, smoothstep};
use crate::simd::vectorized;

const POINTS: usize = CHUNK * MAX_FACTOR;
/// The longest pattern that counts, in cycles of the note.
const MOST_CYCLES: u8 = 4;
/// A ratio locks to a simple one unless it beats faster than this against it, or slips by more than
/// this share of a cycle in each pattern. Then it evens out by itself.
const FASTEST_BEAT_HZ: f64 = 24.0;
const MOST_SLIP: f64 = 0.08;
/// Sampling is dear. It is done again once the pattern has moved this far, but not too often, and
/// the weights glide to each result for as long as it took to come.
const LEAST_MOVE: f32 = 0.02;
const SECONDS_PER_SAMPLING: std::ops::RangeInclusive<f32> = 0.0026..=0.0319;

/// Cycles of the carrier and of the modulator whose points cover all pairs of their phases evenly.
const EVEN: [f64; 2] = [1.0, 99.0];

/// One period of a modulated wave.
#[derive(Clone, Copy, Default)]
struct Pattern {
    /// The cycles of the carrier and of the modulator in it.
    cycles: [f64; 2],
    /// The modulator's phase as the carrier's is zero.
    lead: f64,
    depth_cycles: f64,
    /// From 1 at the simple ratio itself to 0 far from it.
    lock: f64,
}

#[derive(Clone)]
pub struct ModulatedDistribution {
    /// What was sampled last: the pattern and the plain distribution, in a few numbers.
    sampled: Option<[f32; 9]>,
    /// Seconds: since then, and those that the glide has left.
    age: f32,
    gliding: f32,
    /// How far the weights differ from the plain distribution's: now, and once they have arrived.
    pub shifts: [f32; KNOTS],
    wanted: [f32; KNOTS],
}

impl ModulatedDistribution {
    pub const NEW: Self =
        Self { sampled: None, age: 0.0, gliding: 0.0, shifts: [0.0; _], wanted: [0.0; _] };

    /// Follows `wave` by some `seconds`. Its distribution without modulation is `plain`.
    #[inline(always)]
    pub fn advance(&mut self, wave: &Wave, plain: &Distribution, sweep: f64, seconds: f32) {
        self.age += seconds;
        if self.sampled.is_none() || self.age >= *SECONDS_PER_SAMPLING.start() {
            self.sample(wave, plain, sweep);
        }
        let left = (1.0 - seconds / self.gliding).max(0.0);
        self.gliding *= left;
        for (shift, wanted) in self.shifts.iter_mut().zip(self.wanted) {
            *shift = wanted + left * (*shift - wanted);
        }
    }

    fn sample(&mut self, wave: &Wave, plain: &Distribution, sweep: f64) {
        let (pattern, timbre) = (Pattern::of(wave.motion), wave.motion.timbre.last());
        let Pattern { cycles: [carrier, modulator], lead, depth_cycles, lock } = pattern;
        let depth = depth_cycles * modulator;
        // The lead matters in proportion to the depth.
        let [sin, cos] =
            [0.0, 0.25].map(|turn| triangle(lead * carrier + turn) * (depth + timbre).min(1.0));
        // Each is weighted by how much it moves the level.
        let [power, sweep] = [200.0 * plain.power, 20.0 * sweep];
        let now = [carrier, modulator, sin, cos, 2.0 * depth, lock, power, sweep, 2.0 * timbre];
        let now = now.map(|number| number as f32);
        let moved =
            |then: [f32; 9]| now.iter().zip(then).fold(0.0, |most, (a, b)| (a - b).abs().max(most));
        let is_stale = self.age >= *SECONDS_PER_SAMPLING.end();
        if self.sampled.is_some_and(|then| moved(then) < if is_stale { 1e-5 } else { LEAST_MOVE }) {
            // A pattern that has been at rest must not be slow to follow its next move.
            self.age *= f32::from(!is_stale);
            return;
        }
        self.wanted = [0.0; KNOTS];
        // FM that does not lock evens out to the plain distribution. Timbre Mod does not.
        let even = Pattern { cycles: EVEN, lead: 0.0, depth_cycles: 0.0, lock: 1.0 - lock };
        for pattern in [pattern, even] {
            pattern.add_shifts(wave, plain, &mut self.wanted);
        }
        // After a jump they must be quick.
        let pace =
            self.sampled.replace(now).map_or(0.0, |then| (2.0 * LEAST_MOVE / moved(then)).min(1.0));
        (self.gliding, self.age) = (self.age * pace.sqrt(), 0.0);
    }

    /// For a chunk without modulation.
    pub fn rest(&mut self) {
        self.sampled = None;
    }
}

/// From −1 to 1, with a period of 1.
fn triangle(cycles: f64) -> f64 {
    4.0 * (cycles - cycles.round()).abs() - 1.0
}

impl Pattern {
    fn of(motion: &Motion) -> Self {
        for carrier in (1..=MOST_CYCLES).map(f64::from) {
            let modulator = (motion.fm_ratio * carrier).round();
            let slip = (motion.fm_ratio * carrier - modulator).abs();
            let distance = (slip * motion.hz.last() / FASTEST_BEAT_HZ).max(slip / MOST_SLIP);
            if distance < 1.0 {
                return Self {
                    cycles: [carrier, modulator],
                    lead: motion.fm_phase.start() - motion.phase.start() * modulator / carrier,
                    depth_cycles: motion.fm_cycles.last(),
                    lock: smoothstep(2.0 - 2.0 * distance),
                };
            }
        }
        Self::default()
    }

    /// Adds how far each box's share of the time differs from that in `plain`.
    fn add_shifts(&self, wave: &Wave, plain: &Distribution, shifts: &mut [f32; KNOTS]) {
        // Slight modulation must not bring the error of the sampling with it.
        let timbre = wave.motion.timbre.last();
        let trust = self.lock * smoothstep(50.0 * (self.depth_cycles * self.cycles[1] + timbre));
        if trust == 0.0 {
            return;
        }
        let [carrier, modulator] = self.cycles.map(|cycles| cycles / CHUNK as f64);
        let motion = Motion {
            phase: Phase::Even { start: 0.0, per_frame: carrier },
            fm_phase: Phase::Even { start: self.lead, per_frame: modulator },
            fm_cycles: Control::Steady(self.depth_cycles),
            timbre: Control::Steady(timbre),
            ..*wave.motion
        };
        let mut values = Signal::silent(MAX_FACTOR);
        Wave { motion: &motion, form: wave.form }.draw(&mut values);
        if let Some(factor) = Timbre::of(&motion) {
            factor.scale(&mut values);
        }
        let weights = vectorized!(_ => histogram(&plain.knots, &values, 1.0 / (1.0 + timbre)));
        // The wave passes every value at a bounded speed, even a spike that falls between the points.
        let least = (1.0 - Timbre::share(wave.motion)) / wave.motion.fm_reach.last();
        for ((shift, weight), plain) in shifts.iter_mut().zip(weights).zip(plain.weights) {
            *shift += (trust * ((weight / POINTS as f64).max(plain * least) - plain)) as f32;
        }
    }
}

/// How many of the scaled `values` fall in each box. Each is shared between the two nearest boxes,
/// so that the counts move smoothly.
#[inline(always)]
fn histogram(knots: &[f64; KNOTS], values: &[f64], scale: f64) -> [f64; KNOTS] {
    // Searching for all at once, a halving at a time, leaves no step waiting for the one before.
    let (values, mut belows) = (&values[..POINTS], [0_u8; POINTS]);
    for half in [32, 16, 8, 4, 2, 1] {
        for (below, value) in belows.iter_mut().zip(values) {
            *below += half * u8::from(knots[usize::from(*below + half) % KNOTS] < value * scale);
        }
    }
    // Neighbours fall in the same box, so four counts in turn spare them the wait.
    let mut counts = [[0.0; KNOTS + 1]; 4];
    for (point, (&below, value)) in belows.iter().zip(values).enumerate() {
        let below = usize::from(below).min(KNOTS - 2);
        let place = (value * scale - knots[below]) / (knots[below + 1] - knots[below]);
        let (lean, counts) = (place.clamp(0.0, 1.0) - 0.5, &mut counts[point % 4]);
        counts[below + 1] += 1.0 - lean.abs();
        counts[below + 2 * usize::from(lean >= 0.0)] += lean.abs();
    }
    let count = |index: usize| counts.iter().map(|counts| counts[index]).sum::<f64>();
    let mut weights: [f64; KNOTS] = array(count);
    weights[1] += std::mem::take(&mut weights[0]);
    weights[KNOTS - 1] += count(KNOTS);
    weights
}
