//! The profile of an oscillator under FM or Timbre Mod.
//!
//! At a simple ratio the modulator lingers on the same parts of every cycle, which changes the share
//! of the time spent at each value. Sampling one period of the modulated wave measures that.

use std::f64::consts::TAU;

use super::{KNOTS, Motion, Profile, Timbre, Wave};
use crate::signal::{CHUNK, Continuous, Control, MAX_FACTOR, Phase, Signal, smoothstep};

const POINTS: usize = CHUNK * MAX_FACTOR;
/// The longest pattern that counts, in cycles of the note.
const MOST_CYCLES: u8 = 4;
/// A ratio locks to a simple one unless it beats faster than this against it, or slips by more than
/// this share of a cycle in each pattern. Then it evens out by itself.
const FASTEST_BEAT_HZ: f64 = 24.0;
const MOST_SLIP: f64 = 0.08;
/// Sampling is dear, so while FM moves it is done this seldom, and the weights glide in between.
const CHUNKS_PER_SAMPLING: u8 = 8;
const GLIDE: f32 = 0.3;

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
pub struct ModulatedProfile {
    /// What was sampled last: the pattern and the plain profile, in a few numbers.
    sampled: Option<[f64; 9]>,
    chunks_to_wait: u8,
    /// How far the weights differ from the plain profile's: now, and once they have arrived.
    pub shifts: [f32; KNOTS],
    wanted: [f32; KNOTS],
}

impl ModulatedProfile {
    pub const NEW: Self =
        Self { sampled: None, chunks_to_wait: 0, shifts: [0.0; _], wanted: [0.0; _] };

    /// Follows `wave`, whose profile without FM is `plain`.
    #[inline(always)]
    pub fn advance(&mut self, wave: &Wave, plain: &Profile, sweep: f64) {
        self.chunks_to_wait = self.chunks_to_wait.saturating_sub(1);
        if self.chunks_to_wait == 0 {
            self.chunks_to_wait = CHUNKS_PER_SAMPLING;
            self.sample(wave, plain, sweep);
        }
        for (shift, wanted) in self.shifts.iter_mut().zip(self.wanted) {
            let gap = wanted - *shift;
            *shift = if gap.abs() < 1e-7 { wanted } else { *shift + GLIDE * gap };
        }
    }

    fn sample(&mut self, wave: &Wave, plain: &Profile, sweep: f64) {
        let pattern = Pattern::of(wave.motion);
        let Pattern { cycles: [carrier, modulator], lead, depth_cycles, lock } = pattern;
        let (sin, cos) = (TAU * lead * carrier).sin_cos();
        let timbre = wave.motion.timbre.last();
        let now = [carrier, modulator, sin, cos, depth_cycles, lock, plain.power, sweep, timbre];
        let is_same =
            |then: [f64; 9]| now.iter().zip(then).all(|(now, then)| (now - then).abs() < 1e-6);
        if !self.sampled.is_some_and(is_same) {
            self.wanted = [0.0; KNOTS];
            // FM that does not lock evens out to the plain profile. Timbre Mod does not.
            let even = Pattern { cycles: EVEN, lead: 0.0, depth_cycles: 0.0, lock: 1.0 - lock };
            for pattern in [pattern, even] {
                pattern.add_shifts(wave, plain, &mut self.wanted);
            }
            if self.sampled.replace(now).is_none() {
                self.shifts = self.wanted;
            }
        }
    }

    /// For a chunk without modulation.
    pub fn rest(&mut self) {
        (self.sampled, self.chunks_to_wait) = (None, 0);
    }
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
    fn add_shifts(&self, wave: &Wave, plain: &Profile, shifts: &mut [f32; KNOTS]) {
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
        let mut weights = [0.0; KNOTS];
        for value in values.iter().map(|value| value / (1.0 + timbre)) {
            // Each value is shared between the two nearest boxes, so that the weights move smoothly.
            let above = plain.knots.partition_point(|&knot| knot < value).clamp(1, KNOTS - 1);
            let (low, high) = (plain.knots[above - 1], plain.knots[above]);
            let lean = ((value - low) / (high - low)).clamp(0.0, 1.0) - 0.5;
            let beside = if lean < 0.0 { above - 1 } else { above + 1 };
            weights[above] += 1.0 - lean.abs();
            weights[beside.clamp(1, KNOTS - 1)] += lean.abs();
        }
        // The wave passes every value at a bounded speed, even a spike that falls between the points.
        let least = (1.0 - Timbre::share(wave.motion)) / wave.motion.fm_reach.last();
        for ((shift, weight), plain) in shifts.iter_mut().zip(weights).zip(plain.weights) {
            *shift += (trust * ((weight / POINTS as f64).max(plain * least) - plain)) as f32;
        }
    }
}
