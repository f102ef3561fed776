//! Values that can be set at any frame, and glide there.

use super::lag::{CUBIC_TOLERANCE, Lag, pole_coefficient};
use crate::bits;
use crate::signal::{Block, CHUNK, Control};

/// The time constant of each of a knob's three poles. Nine tenths of a step take 16 ms.
const KNOB_SECONDS: f64 = 0.003;

/// A smoothed value. Set it while a chunk's events are gathered, then advance it to get that chunk.
#[derive(Clone, Copy)]
pub struct Smoother {
    is_at_rest: bool,
    /// A value that is set at this frame of the coming chunk is taken at once, with no glide.
    start_frame: Option<usize>,
    lag: Lag,
    pole: f64,
    cubic_tolerance: f64,
    /// The set value at each frame of the coming chunk.
    goals: Block,
}

impl Smoother {
    /// `seconds` is the time constant of each of its three poles.
    pub fn new(seconds: f64, rate: f64) -> Self {
        Self {
            is_at_rest: true,
            start_frame: Some(0),
            lag: Lag::default(),
            pole: pole_coefficient(seconds, rate),
            cubic_tolerance: CUBIC_TOLERANCE,
            goals: [0.0; CHUNK],
        }
    }

    /// For a parameter.
    pub fn knob(rate: f64) -> Self {
        Self::new(KNOB_SECONDS, rate)
    }

    /// Never approximates the glide by a cubic. A plain gain is then the same to the bit, wherever in
    /// a chunk it is set.
    pub fn exact(self) -> Self {
        Self { cubic_tolerance: 0.0, ..self }
    }

    /// Forgets the past: a value that is set at `frame` is taken at once.
    pub fn restart(&mut self, frame: usize) {
        self.start_frame = Some(frame);
    }

    pub fn set(&mut self, value: f64, frame: usize) {
        if self.start_frame == Some(frame) {
            self.rest_at(value);
        } else if value != self.goal() {
            self.goals[frame..].fill(value);
            self.is_at_rest = false;
        }
    }

    /// Takes the set value at once, for when nothing is sounding. Says whether it was on its way.
    pub fn jump(&mut self) -> bool {
        let was_gliding = !self.is_at_rest;
        if was_gliding {
            self.rest_at(self.goal());
        }
        was_gliding
    }

    fn rest_at(&mut self, value: f64) {
        self.goals = [value; CHUNK];
        self.lag = Lag::at(value);
        self.is_at_rest = true;
    }

    /// Moves the whole glide by `amount`, at once.
    pub fn shift(&mut self, amount: f64) {
        self.lag.remap(|value| value + amount);
        self.goals = self.goals.map(|value| value + amount);
    }

    pub fn set_time(&mut self, seconds: f64, rate: f64) {
        self.pole = pole_coefficient(seconds, rate);
    }

    /// The value that was last set.
    pub fn goal(&self) -> f64 {
        self.goals[CHUNK - 1]
    }

    /// Whether it rests at zero, and will through the next chunk.
    #[inline(always)]
    pub fn is_off(&self) -> bool {
        self.is_at_rest && self.control().is(0.0)
    }

    /// Runs the gathered chunk.
    #[inline(always)]
    pub fn advance(&mut self) -> &Control {
        self.start_frame = None;
        if !self.is_at_rest {
            self.glide();
        }
        self.control()
    }

    fn glide(&mut self) {
        let goal = self.goal();
        self.is_at_rest =
            self.lag.run_within(&self.goals, self.pole, self.cubic_tolerance).is(goal);
        self.goals = [goal; CHUNK];
    }

    /// The chunk that was last run.
    #[inline(always)]
    pub fn control(&self) -> &Control {
        self.lag.control()
    }
}

/// Up to 32 smoothers, of which only those that have been touched cost any time.
#[derive(Clone, Copy)]
pub struct SmootherBank<const N: usize> {
    /// A bit for each that has to be advanced.
    busy: u32,
    smoothers: [Smoother; N],
}

impl<const N: usize> SmootherBank<N> {
    pub fn new(smoother: Smoother) -> Self {
        Self { busy: u32::MAX >> (32 - N), smoothers: [smoother; N] }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &Smoother {
        &self.smoothers[index]
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: usize) -> &mut Smoother {
        self.busy |= 1 << index;
        &mut self.smoothers[index]
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Smoother> {
        self.busy = u32::MAX >> (32 - N);
        self.smoothers.iter_mut()
    }

    /// See [`Smoother::jump`].
    pub fn jump(&mut self) -> bool {
        bits(self.busy).fold(false, |any, index| any | self.smoothers[index].jump())
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        for index in bits(self.busy) {
            let smoother = &mut self.smoothers[index];
            smoother.advance();
            if smoother.is_at_rest {
                self.busy &= !(1 << index);
            }
        }
    }
}
