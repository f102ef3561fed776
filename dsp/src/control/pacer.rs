//! Follows a dear, smooth function of a few controls, and works it out no more often than it must.

use crate::signal::array;

const LONGEST_CHUNKS: f64 = 32.0;

/// Between evaluations the outputs run on in a straight line. The interval doubles while that line
/// proves right, and an input that leaves its own line ends it.
#[derive(Clone, Copy)]
pub struct Pacer<const IN: usize, const OUT: usize> {
    pub outputs: [f64; OUT],
    /// Per chunk, as the inputs' are.
    slopes: [f64; OUT],
    /// As last evaluated.
    exact: [f64; OUT],
    inputs: [f64; IN],
    input_slopes: [f64; IN],
    /// Chunks: since that evaluation, and from it to the next. There has been none while that is 0.
    pub age: f64,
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
        let is_due =
            (0..IN).fold(self.age >= self.interval, |any, n| any | (strays(n) > leeway[n]));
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
        // The error grows as the square of the interval.
        self.interval = match is_within(1.0) {
            true if is_within(0.25) => (2.0 * self.age).min(LONGEST_CHUNKS),
            true => self.age,
            false => (0.5 * self.age).floor().clamp(1.0, 2.0),
        };
        let mut catching_up = 1.0 / self.interval;
        if !is_within(4.0) || is_within(1e-6) || self.age == 1.0 {
            (self.outputs, catching_up) = (exact, 0.0);
        }
        self.slopes = array(|n| (exact[n] - self.exact[n]) * per_chunk + errors[n] * catching_up);
        (self.exact, self.age) = (exact, 0.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_near_a_moving_function_meets_a_jump_at_once_and_comes_to_rest_exactly() {
        let (mut pacer, mut evaluations) = (Pacer::<1, 1>::NEW, 0);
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
