//! Rounds off steps in a control.

use crate::filter::feed_back;
use crate::signal::{Block, CHUNK, Control, Cubic, Polyline, array, flushed};
use crate::simd::{self, LANES, Simd, SimdBase, Vector, vectorized};

/// What a one-pole lag with a time constant of `seconds` keeps of its state at each step.
pub fn pole_coefficient(seconds: f64, steps_per_second: f64) -> f64 {
    (-1.0 / (seconds * steps_per_second)).exp()
}

/// A control is given as a cubic if that is within 120 dB of its unit.
const CUBIC_TOLERANCE: f64 = 1e-6;

/// Three one-poles in a row. A step comes out with no corner in its value, slope or curvature,
/// which keeps it out of the top of the spectrum even after a folder has multiplied it.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Lag {
    output: Control,
    states: [f64; 3],
}

impl Lag {
    pub fn at(value: f64) -> Self {
        Self { states: [value; 3], output: Control::Steady(value) }
    }

    /// Changes its past and its present, which stay where `new` puts them until it is run.
    pub fn remap(&mut self, new: impl Fn(f64) -> f64) {
        (self.states, self.output) = (self.states.map(&new), self.output.map(&new));
    }

    pub fn run(&mut self, input: &Block, retention: f64) -> &Control {
        self.run_within(input, retention, CUBIC_TOLERANCE)
    }

    fn run_within(&mut self, input: &Block, retention: f64, tolerance: f64) -> &Control {
        vectorized!(simd => {
            self.filter(simd, input, retention);
            self.output.simplify(tolerance);
        });
        &self.output
    }

    /// For an input that has long been one exponential, from `start` through `inputs` at the later
    /// nodes. Each state's distance from it then shrinks as the exponential does, to `kept`.
    #[inline(always)]
    pub fn trail(&mut self, start: f64, inputs: [f64; 3], kept: [f64; 3]) {
        let (first, behind) = (self.states[2], self.states.map(|state| state - start));
        let [a, b, c] = array(|node| inputs[node] + behind[2] * kept[node]);
        self.states = array(|pole| inputs[2] + behind[pole] * kept[2]);
        self.output = Control::Smooth(Cubic([first, a, b, c]));
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, input: &Block, retention: f64) {
        let target = input[CHUNK - 1];
        let near = |value: &f64| (value - target).abs() < 1e-9;
        if self.states.iter().all(near)
            && input.iter().fold(true, |all, &value| all & (value == target))
        {
            (self.states, self.output) = ([target; 3], Control::Steady(target));
            return;
        }
        let (mut polyline, mut states) =
            (Polyline::flat(self.states[2]), [Vector::splat(simd, 0.0); 3]);
        for (vector, state) in states.iter_mut().zip(self.states) {
            *vector += state;
        }
        simd::update(
            simd,
            &mut polyline.0[1..],
            #[inline(always)]
            |start, _| {
                let mut value = simd::load(simd, input, start);
                for state in &mut states {
                    value = feed_back(value * (1.0 - retention), retention, *state);
                    *state = value;
                }
                value
            },
        );
        (self.states, self.output) =
            (array(|pole| states[pole][LANES - 1]), Control::Moving(polyline));
    }

    pub fn control(&self) -> &Control {
        &self.output
    }
}

/// One-pole lags in a row, stepped once per chunk.
#[derive(Clone, Copy)]
pub struct Average<const POLES: usize> {
    retentions: [f64; POLES],
    states: [f64; POLES],
}

impl<const POLES: usize> Average<POLES> {
    pub fn new(seconds: [f64; POLES], rate: f64, start: f64) -> Self {
        let retentions = seconds.map(|seconds| pole_coefficient(seconds, rate / CHUNK as f64));
        Self { retentions, states: [start; POLES] }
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

    #[inline(always)]
    pub fn push(&mut self, mut value: f64) -> f64 {
        for (state, retention) in self.states.iter_mut().zip(self.retentions) {
            value = *state + (1.0 - retention) * (value - *state);
            *state = flushed(value);
        }
        value
    }
}

/// Runs a chunk of each, and says whether all were steady.
#[inline(always)]
pub fn advance_all<'a>(smoothers: impl IntoIterator<Item = &'a mut Smoother>) -> bool {
    smoothers.into_iter().fold(true, |all, smoother| all & smoother.advance().is_steady())
}

/// Puts each at its target, for when nothing is sounding. Says whether any was on its way.
pub fn jump_all<'a>(smoothers: impl IntoIterator<Item = &'a mut Smoother>) -> bool {
    smoothers.into_iter().fold(false, |any, smoother| {
        let (was_gliding, target) = (!smoother.settled, smoother.target());
        smoother.rest_at(target);
        any | was_gliding
    })
}

/// A value that can be set at any frame and glides there.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Smoother {
    // At rest only the first cache line is read.
    settled: bool,
    /// A value set at this frame is the starting value, with nothing to glide from.
    birth_frame: Option<usize>,
    lag: Lag,
    retention: f64,
    tolerance: f64,
    targets: Block,
}

impl Smoother {
    pub fn new(seconds: f64, rate: f64) -> Self {
        Self {
            targets: [0.0; CHUNK],
            lag: Lag::default(),
            retention: pole_coefficient(seconds, rate),
            tolerance: CUBIC_TOLERANCE,
            birth_frame: Some(0),
            settled: true,
        }
    }

    /// For a parameter: nine tenths of a step take 16 ms.
    pub fn knob(rate: f64) -> Self {
        Self::new(0.003, rate)
    }

    /// For a plain gain, which is then the same to the bit wherever in a chunk it is set.
    pub fn exact(self) -> Self {
        Self { tolerance: 0.0, ..self }
    }

    /// Forgets the past, as of `frame`.
    pub fn restart(&mut self, frame: usize) {
        self.birth_frame = Some(frame);
    }

    pub fn set(&mut self, value: f64, frame: usize) {
        if self.birth_frame == Some(frame) {
            self.rest_at(value);
        } else if value != self.target() {
            self.targets[frame..].fill(value);
            self.settled = false;
        }
    }

    fn rest_at(&mut self, value: f64) {
        (self.targets, self.lag, self.settled) = ([value; CHUNK], Lag::at(value), true);
    }

    /// Moves the whole glide by `amount`, at once.
    pub fn shift(&mut self, amount: f64) {
        self.lag.remap(|value| value + amount);
        self.targets = self.targets.map(|value| value + amount);
    }

    pub fn set_time(&mut self, seconds: f64, rate: f64) {
        self.retention = pole_coefficient(seconds, rate);
    }

    pub fn target(&self) -> f64 {
        self.targets[CHUNK - 1]
    }

    /// Whether it rests at zero, and will through the next chunk.
    pub fn is_off(&self) -> bool {
        self.settled && self.control().is(0.0)
    }

    #[inline(always)]
    pub fn advance(&mut self) -> &Control {
        if !self.settled || self.birth_frame.is_some() {
            self.glide();
        }
        self.control()
    }

    /// Runs a chunk, and says whether it has come to rest.
    pub fn advance_and_rest(&mut self) -> bool {
        self.advance();
        self.settled
    }

    fn glide(&mut self) {
        self.birth_frame = None;
        let target = self.target();
        self.settled =
            self.lag.run_within(&self.targets, self.retention, self.tolerance).is(target);
        self.settled &= self.lag.states == [target; 3];
        self.targets = [target; CHUNK];
    }

    /// The chunk that was last run.
    pub fn control(&self) -> &Control {
        self.lag.control()
    }
}
