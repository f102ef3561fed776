//! The amplitude distribution of an oscillator under FM or Timbre Mod.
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
/// The wave is sampled again once its [`Fingerprint`] has moved this far, but not too often, since
/// that is expensive. The weights glide to each result for as long as it took to come.
const LEAST_MOVE: f32 = 0.02;
const SECONDS_PER_SAMPLING: std::ops::RangeInclusive<f32> = 0.0026..=0.0319;

/// With one cycle of the carrier, this many of the modulator cover all pairs of phases evenly.
const EVEN_MODULATOR_CYCLES: f64 = 99.0;

/// One period of a modulated wave.
#[derive(Clone, Copy, Default)]
struct Pattern {
    carrier_cycles: f64,
    modulator_cycles: f64,
    /// The modulator's phase as the carrier's is zero.
    lead: f64,
    depth_cycles: f64,
    /// From 1 at the simple ratio itself to 0 far from it.
    lock: f64,
}

/// All that a sampling depends on, in a few numbers. Each is scaled by how much it moves the level.
#[derive(Clone, Copy)]
struct Fingerprint([f32; 9]);

impl Fingerprint {
    #[inline(always)]
    fn new(pattern: &Pattern, timbre: f64, plain_power: f64, sweep: f64) -> Self {
        let depth = pattern.depth_cycles * pattern.modulator_cycles;
        // The lead is an angle, so it takes two numbers. It matters in proportion to the depth.
        let lead = |turn: f64| {
            triangle(pattern.lead * pattern.carrier_cycles + turn) * (depth + timbre).min(1.0)
        };
        let numbers = [
            pattern.carrier_cycles,
            pattern.modulator_cycles,
            lead(0.0),
            lead(0.25),
            2.0 * depth,
            pattern.lock,
            200.0 * plain_power,
            20.0 * sweep,
            2.0 * timbre,
        ];
        Self(numbers.map(|number| number as f32))
    }

    /// The largest difference in any of the numbers.
    #[inline(always)]
    fn distance(&self, other: Self) -> f32 {
        self.0.iter().zip(other.0).fold(0.0, |most, (a, b)| (a - b).abs().max(most))
    }
}

/// Follows how modulation shifts the weights of a [`Distribution`].
#[derive(Clone)]
pub struct ModulatedDistribution {
    /// What was sampled last.
    sampled: Option<Fingerprint>,
    age_seconds: f32,
    glide_left_seconds: f32,
    /// How far the weights differ from the plain distribution's: now, and once they have arrived.
    pub shifts: [f32; KNOTS],
    wanted: [f32; KNOTS],
}

impl ModulatedDistribution {
    pub const NEW: Self = Self {
        sampled: None,
        age_seconds: 0.0,
        glide_left_seconds: 0.0,
        shifts: [0.0; _],
        wanted: [0.0; _],
    };

    /// Follows `wave` by some `seconds`. Its distribution without modulation is `plain`.
    #[inline(always)]
    pub fn advance(&mut self, wave: &Wave, plain: &Distribution, sweep: f64, seconds: f32) {
        self.age_seconds += seconds;
        if self.sampled.is_none() || self.age_seconds >= *SECONDS_PER_SAMPLING.start() {
            self.sample(wave, plain, sweep);
        }
        let left = (1.0 - seconds / self.glide_left_seconds).max(0.0);
        self.glide_left_seconds *= left;
        for (shift, wanted) in self.shifts.iter_mut().zip(self.wanted) {
            *shift = wanted + left * (*shift - wanted);
        }
    }

    fn sample(&mut self, wave: &Wave, plain: &Distribution, sweep: f64) {
        let pattern = Pattern::of(wave.motion);
        let timbre = wave.motion.timbre.last();
        let now = Fingerprint::new(&pattern, timbre, plain.power, sweep);
        let is_stale = self.age_seconds >= *SECONDS_PER_SAMPLING.end();
        let least_move = if is_stale { 1e-5 } else { LEAST_MOVE };
        if self.sampled.is_some_and(|then| now.distance(then) < least_move) {
            // A pattern that has been at rest must not be slow to follow its next move.
            self.age_seconds *= f32::from(!is_stale);
            return;
        }
        self.wanted = [0.0; KNOTS];
        // FM that does not lock evens out to the plain distribution. Timbre Mod does not.
        let even = Pattern {
            carrier_cycles: 1.0,
            modulator_cycles: EVEN_MODULATOR_CYCLES,
            lead: 0.0,
            depth_cycles: 0.0,
            lock: 1.0 - pattern.lock,
        };
        for pattern in [pattern, even] {
            pattern.add_shifts(wave, plain, &mut self.wanted);
        }
        // The further the pattern has jumped, the shorter the glide.
        let pace = self
            .sampled
            .replace(now)
            .map_or(0.0, |then| (2.0 * LEAST_MOVE / now.distance(then)).min(1.0));
        self.glide_left_seconds = self.age_seconds * pace.sqrt();
        self.age_seconds = 0.0;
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
    /// The shortest pattern that the FM ratio is near. If there is none, its `lock` is zero.
    fn of(motion: &Motion) -> Self {
        for carrier in (1..=MOST_CYCLES).map(f64::from) {
            let modulator = (motion.fm_ratio * carrier).round();
            let slip = (motion.fm_ratio * carrier - modulator).abs();
            let distance = (slip * motion.hz.last() / FASTEST_BEAT_HZ).max(slip / MOST_SLIP);
            if distance < 1.0 {
                return Self {
                    carrier_cycles: carrier,
                    modulator_cycles: modulator,
                    lead: motion.fm_phase.start() - motion.phase.start() * modulator / carrier,
                    depth_cycles: motion.fm_cycles.last(),
                    lock: smoothstep(2.0 - 2.0 * distance),
                };
            }
        }
        Self::default()
    }

    /// Adds how far each bin's share of the time differs from that in `plain`.
    fn add_shifts(&self, wave: &Wave, plain: &Distribution, shifts: &mut [f32; KNOTS]) {
        // Slight modulation must not bring the error of the sampling with it.
        let timbre = wave.motion.timbre.last();
        let trust =
            self.lock * smoothstep(50.0 * (self.depth_cycles * self.modulator_cycles + timbre));
        if trust == 0.0 {
            return;
        }
        // The whole pattern is drawn into one chunk.
        let carrier = self.carrier_cycles / CHUNK as f64;
        let modulator = self.modulator_cycles / CHUNK as f64;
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

/// How many of the scaled `values` fall in each bin. Each is shared between the two nearest bins,
/// so that the counts move smoothly.
#[inline(always)]
fn histogram(knots: &[f64; KNOTS], values: &[f64], scale: f64) -> [f64; KNOTS] {
    // A binary search for all values at once, so that no load waits for the one before.
    let values = &values[..POINTS];
    let mut belows = [0_u8; POINTS];
    for half in [32, 16, 8, 4, 2, 1] {
        for (below, value) in belows.iter_mut().zip(values) {
            *below += half * u8::from(knots[usize::from(*below + half) % KNOTS] < value * scale);
        }
    }
    // Neighbours fall in the same bin, so four histograms take turns, and no sum waits.
    let mut counts = [[0.0; KNOTS + 1]; 4];
    for (point, (&below, value)) in belows.iter().zip(values).enumerate() {
        let below = usize::from(below).min(KNOTS - 2);
        let place = (value * scale - knots[below]) / (knots[below + 1] - knots[below]);
        let lean = place.clamp(0.0, 1.0) - 0.5;
        let counts = &mut counts[point % 4];
        counts[below + 1] += 1.0 - lean.abs();
        counts[below + 2 * usize::from(lean >= 0.0)] += lean.abs();
    }
    let count = |index: usize| counts.iter().map(|counts| counts[index]).sum::<f64>();
    let mut weights: [f64; KNOTS] = array(count);
    weights[1] += std::mem::take(&mut weights[0]);
    weights[KNOTS - 1] += count(KNOTS);
    weights
}
