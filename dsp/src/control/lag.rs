//! Low-pass filters for controls.

use crate::filter::feed_back;
use crate::signal::{Block, CHUNK, Control, Cubic, Polyline, array, flushed};
use crate::simd::{self, LANES, Simd, SimdBase, Vector, vectorized};

/// What a one-pole low-pass with a time constant of `seconds` keeps of its state at each step.
pub fn pole_coefficient(seconds: f64, steps_per_second: f64) -> f64 {
    (-1.0 / (seconds * steps_per_second)).exp()
}

/// A control is given as a cubic if that is within 120 dB of its unit.
pub const CUBIC_TOLERANCE: f64 = 1e-6;
/// A lag this near a steady input has arrived.
const ARRIVED: f64 = 1e-9;

/// Three equal one-poles in a row, stepped at every frame. A step comes out with no corner in its
/// value, slope or curvature, which keeps it out of the treble even after a folder has multiplied it.
#[derive(Clone, Copy, Default)]
pub struct Lag {
    output: Control,
    states: [f64; 3],
}

impl Lag {
    pub fn at(value: f64) -> Self {
        Self { states: [value; 3], output: Control::Steady(value) }
    }

    /// Moves its state and its last output at once, with no glide.
    pub fn remap(&mut self, new: impl Fn(f64) -> f64) {
        self.states = self.states.map(&new);
        self.output = self.output.map(&new);
    }

    /// Filters one chunk. `pole` is from [`pole_coefficient`].
    pub fn run(&mut self, input: &Block, pole: f64) -> &Control {
        self.run_within(input, pole, CUBIC_TOLERANCE)
    }

    /// The same, with the error that is allowed in giving the output as a cubic.
    pub fn run_within(&mut self, input: &Block, pole: f64, tolerance: f64) -> &Control {
        vectorized!(simd => {
            self.filter(simd, input, pole);
            self.output.simplify(tolerance);
        });
        &self.output
    }

    /// Runs a chunk without filtering it, for an input that has long been one exponential. Each
    /// state's distance from such an input shrinks just as the exponential does.
    ///
    /// The input begins at `start`. `inputs` are its values at a cubic's three later nodes, and `kept`
    /// is the share of the exponential that is left at each.
    #[inline(always)]
    pub fn trail(&mut self, start: f64, inputs: [f64; 3], kept: [f64; 3]) {
        let first = self.states[2];
        let distances = self.states.map(|state| state - start);
        let later: [f64; 3] = array(|node| inputs[node] + distances[2] * kept[node]);
        self.states = array(|pole| inputs[2] + distances[pole] * kept[2]);
        self.output = Control::Smooth(Cubic([first, later[0], later[1], later[2]]));
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, input: &Block, pole: f64) {
        let goal = input[CHUNK - 1];
        let has_arrived = self.states.iter().all(|state| (state - goal).abs() < ARRIVED);
        if has_arrived && input.iter().fold(true, |all, &value| all & (value == goal)) {
            *self = Self::at(goal);
            return;
        }
        let mut output = Polyline::flat(self.states[2]);
        let mut states = [Vector::splat(simd, 0.0); 3];
        for (vector, state) in states.iter_mut().zip(self.states) {
            *vector += state;
        }
        simd::update(
            simd,
            &mut output.0[1..],
            #[inline(always)]
            |start, _| {
                let mut value = simd::load(simd, input, start);
                for state in &mut states {
                    value = feed_back(value * (1.0 - pole), pole, *state);
                    *state = value;
                }
                value
            },
        );
        self.states = array(|pole| states[pole][LANES - 1]);
        self.output = Control::Moving(output);
    }

    /// The chunk that was last run.
    #[inline(always)]
    pub fn control(&self) -> &Control {
        &self.output
    }
}

/// One-poles in a row, stepped once in each chunk.
#[derive(Clone, Copy)]
pub struct Average<const POLES: usize> {
    poles: [f64; POLES],
    states: [f64; POLES],
}

impl<const POLES: usize> Average<POLES> {
    /// `seconds` are the time constants.
    pub fn new(seconds: [f64; POLES], rate: f64, start: f64) -> Self {
        let poles = seconds.map(|seconds| pole_coefficient(seconds, rate / CHUNK as f64));
        Self { poles, states: [start; POLES] }
    }

    pub fn jump(&mut self, value: f64) {
        self.states = [value; POLES];
    }

    #[inline(always)]
    pub fn first_pole(&self) -> f64 {
        self.states[0]
    }

    /// Brings it down to `most` at once.
    #[inline(always)]
    pub fn cap(&mut self, most: f64) {
        self.states = self.states.map(|state| state.min(most));
    }

    /// Takes one chunk's value, and returns the average.
    #[inline(always)]
    pub fn push(&mut self, mut value: f64) -> f64 {
        for (state, pole) in self.states.iter_mut().zip(self.poles) {
            value = *state + (1.0 - pole) * (value - *state);
            *state = flushed(value);
        }
        value
    }
}
