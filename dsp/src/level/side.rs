//! Keeps the side signal of Mid/Side from vanishing.
//!
//! The side goes through only the odd part of the curve, and around a corner or a crest of the curve
//! there is hardly any. What the trim then cannot restore is filled with the dry side.

use super::trim::Powers;
use crate::control::pole_coefficient;
use crate::signal::CHUNK;

/// The fill's polarity is inverted when the wet sound's correlation with the dry, times the share of
/// its amplitude that is present, is below minus this.
const INVERTED_SHARE: f64 = 0.1;
/// The time constant with which the fill follows.
const FADE_SECONDS: f64 = 0.005;

#[derive(Clone)]
pub struct SideFill {
    amount: f64,
    pole: f64,
}

impl SideFill {
    pub fn new(rate: f64) -> Self {
        Self { amount: 0.0, pole: pole_coefficient(FADE_SECONDS, rate / CHUNK as f64) }
    }

    /// The multiple of the dry sound to add to a wet one that lacks the `missing` share of its
    /// amplitude. It has the polarity of what is there, so that the two do not cancel.
    #[inline(always)]
    pub fn advance(&mut self, missing: f64, powers: &Powers) -> f64 {
        if missing == 0.0 && self.amount.abs() < 1e-6 {
            self.amount = 0.0;
            return 0.0;
        }
        let is_inverted = powers.correlation() * (1.0 - missing) < -INVERTED_SHARE;
        let goal = if is_inverted { -missing } else { missing };
        self.amount = goal + self.pole * (self.amount - goal);
        self.amount
    }
}
