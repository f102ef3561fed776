//! Linear extrapolation with an adaptive step, for an expensive, smooth function of a few controls.

use crate::signal::array;

/// The longest interval between evaluations.
const LONGEST_CHUNKS: f64 = 32.0;
/// Errors, in tolerances. Within the first the interval doubles: the error grows as its square.
const SMALL_ERROR: f64 = 0.25;
/// Beyond this the outputs jump to their exact values.
const LARGE_ERROR: f64 = 4.0;
/// Within this they do too, so that they come to rest exactly.
const NEGLIGIBLE_ERROR: f64 = 1e-6;

/// Sets the pace at which the caller evaluates a function from `IN` values to `OUT` values, and
/// stands in for it in between.
///
/// Call [`Pacer::is_due`] in every chunk, and give [`Pacer::correct`] the function's result when it
/// says so. Between evaluations the outputs run on in a straight line. The interval doubles while
/// that line proves right, and ends early if an input leaves its own straight line.
#[derive(Clone, Copy)]
pub struct Pacer<const IN: usize, const OUT: usize> {
    /// The estimate for this chunk.
    pub outputs: [f64; OUT],
    /// What is added to the outputs in each chunk.
    slopes: [f64; OUT],
    /// The outputs and the inputs at the last evaluation.
    exact: [f64; OUT],
    inputs: [f64; IN],
    /// Per chunk, between the last two evaluations.
    input_slopes: [f64; IN],
    /// The chunks since the last evaluation.
    pub age: f64,
    /// The chunks from it to the next, or 0 before the first.
    interval: f64,
}

impl<const IN: usize, const OUT: usize> Pacer<IN, OUT> {
    pub const NEW: Self = Self {
        outputs: [0.0; _],
        slopes: [0.0; _],
        exact: [0.0; _],
        inputs: [0.0; _],
        input_slopes: [0.0; _],
        age: 0.0,
        interval: 0.0,
    };

    /// Moves on by a chunk, and says whether [`Pacer::correct`] must follow. Each input may stray
    /// from its line by its `leeway`.
    #[inline(always)]
    pub fn is_due(&mut self, inputs: [f64; IN], leeway: [f64; IN]) -> bool {
        self.age += 1.0;
        self.outputs = array(|n| self.outputs[n] + self.slopes[n]);
        let strays =
            |n: usize| (self.inputs[n] + self.age * self.input_slopes[n] - inputs[n]).abs();
        let has_strayed = (0..IN).fold(false, |any, n| any | (strays(n) > leeway[n]));
        let is_due = has_strayed | (self.age >= self.interval);
        if is_due {
            let per_chunk = if self.interval > 0.0 { 1.0 / self.age } else { 0.0 };
            self.input_slopes = array(|n| (inputs[n] - self.inputs[n]) * per_chunk);
            self.inputs = inputs;
        }
        is_due
    }

    /// Takes the function's `exact` outputs. Errors within the `tolerances` are taken out gradually.
    #[inline(always)]
    pub fn correct(&mut self, exact: [f64; OUT], tolerances: [f64; OUT]) {
        let errors: [f64; OUT] = array(|n| exact[n] - self.outputs[n]);
        let is_within = |share: f64| (0..OUT).all(|n| errors[n].abs() <= share * tolerances[n]);
        let per_chunk = if self.interval > 0.0 { 1.0 / self.age } else { 0.0 };
        self.interval = if !is_within(1.0) {
            (0.5 * self.age).floor().clamp(1.0, 2.0)
        } else if is_within(SMALL_ERROR) {
            (2.0 * self.age).min(LONGEST_CHUNKS)
        } else {
            self.age
        };
        let jumps = !is_within(LARGE_ERROR) || is_within(NEGLIGIBLE_ERROR) || self.age == 1.0;
        if jumps {
            self.outputs = exact;
        }
        // The share of the errors that is taken out in each chunk.
        let catching_up = if jumps { 0.0 } else { 1.0 / self.interval };
        self.slopes = array(|n| (exact[n] - self.exact[n]) * per_chunk + errors[n] * catching_up);
        self.exact = exact;
        self.age = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_near_a_moving_function_meets_a_jump_at_once_and_comes_to_rest_exactly() {
        let mut pacer = Pacer::<1, 1>::NEW;
        let mut evaluations = 0;
        for chunk in 0..3000_u32 {
            let input = 4.0 * (-f64::from(chunk.min(2000) % 1007) / 400.0).exp();
            if pacer.is_due([input], [2e-3]) {
                pacer.correct([input.sin()], [2e-4]);
                evaluations += 1;
            }
            assert!((pacer.outputs[0] - input.sin()).abs() < 2.5e-3, "at chunk {chunk}");
            assert!(chunk < 2200 || pacer.outputs[0] == input.sin());
        }
        assert!(evaluations < 750, "{evaluations}");
    }
}
