//! The gain of a limiter: it falls at once, holds, and then recovers.

/// A hold this long spans a cycle of the lowest note, so a steady sound gets one gain.
pub const LONGEST_HOLD_SECONDS: f64 = 0.05;
/// The time constant of the recovery.
const RECOVERY_SECONDS: f64 = 0.02;
/// A request within this factor of the held gain, 0.5 dB, starts the hold again. The peaks of a
/// steady wave differ a little with where its samples fall.
const HYSTERESIS: f64 = 1.06;
/// A recovery ends when it is this near its goal.
const ARRIVED: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct GainHold {
    gain: f64,
    /// The gain that it recovers to.
    rest: f64,
    hold_left_seconds: f64,
}

impl GainHold {
    pub fn resting_at(rest: f64) -> Self {
        Self { gain: rest, rest, hold_left_seconds: 0.0 }
    }

    /// Moves on by `step_seconds`, and returns a gain that is no higher than `limit`.
    #[inline(always)]
    pub fn advance(&mut self, limit: f64, hold_seconds: f64, step_seconds: f64) -> f64 {
        if limit < self.rest.min(HYSTERESIS * self.gain) {
            self.hold_left_seconds = hold_seconds;
        } else if self.hold_left_seconds > 0.0 {
            self.hold_left_seconds -= step_seconds;
        } else {
            let goal = self.rest.min(limit);
            let recovered = self.gain + (goal - self.gain) * (step_seconds / RECOVERY_SECONDS);
            self.gain = if goal - recovered < ARRIVED { goal } else { recovered };
        }
        self.gain = self.gain.min(limit);
        self.gain
    }

    /// Raises the gain at once by `factor`, as far as its rest.
    #[inline(always)]
    pub fn raise(&mut self, factor: f64) {
        self.gain = (self.gain * factor).min(self.rest);
    }
}
