//! Values that can be set at any frame, and glide there.

use super::lag::{CUBIC_TOLERANCE, Lag, pole_coefficient};
use super::stream::Stream;
use crate::signal::{Block, CHUNK, Control};
use crate::{Settings, bits};

/// The time constant of each of a knob's three poles. Nine tenths of a step take 16 ms.
const KNOB_SECONDS: f64 = 0.003;

/// When and how quickly a new setting takes effect.
#[derive(Clone, Copy)]
pub struct Change {
    /// In frames since the reset.
    pub time: u64,
    /// Smoothing, over its default.
    pub slowness: f64,
    /// The pole coefficient of a knob at that Smoothing.
    knob_pole: f64,
}

impl Change {
    pub fn new(settings: &Settings, rate: f64, time: u64) -> Self {
        let slowness = settings.smoothing_ms / Settings::INSTRUMENT.smoothing_ms;
        Self { time, slowness, knob_pole: pole_coefficient(KNOB_SECONDS * slowness, rate) }
    }

    /// The frame of the chunk being gathered.
    pub fn frame(&self) -> usize {
        (self.time % CHUNK as u64) as usize
    }
}

/// A smoothed value. Set it while a chunk's events are gathered, then advance it to get that chunk.
#[derive(Clone, Copy)]
pub struct Smoother {
    is_at_rest: bool,
    /// A value that is set at this frame of the coming chunk is taken at once, with no glide.
    start_frame: Option<usize>,
    lag: Lag,
    pole: f64,
    cubic_tolerance: f64,
    /// The value that was last set.
    goal: f64,
    /// The lag's input at each frame of the coming chunk, and at the frame before it.
    inputs: Block,
    last_input: f64,
    /// The frames after the coming chunk that a ramp still needs to reach the goal.
    ramp_frames: u32,
    stream: Stream,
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
            goal: 0.0,
            inputs: [0.0; CHUNK],
            last_input: 0.0,
            ramp_frames: 0,
            stream: Stream::new(rate),
        }
    }

    /// For a parameter. It keeps the default Smoothing unless it is set by [`Smoother::turn`].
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

    /// Steps to `value` at `frame`.
    pub fn set(&mut self, value: f64, frame: usize) {
        if self.start_frame == Some(frame) {
            self.rest_at(value);
        } else if value != self.goal {
            self.goal = value;
            self.ramp(frame, 1);
        }
    }

    /// Follows automation: a step stays a step, and the points of a curve are joined.
    pub fn follow(&mut self, value: f64, time: u64) {
        let frame = (time % CHUNK as u64) as usize;
        if self.start_frame == Some(frame) {
            self.rest_at(value);
        } else if value != self.goal {
            let frames = self.stream.interval_to_join(value - self.goal, time).unwrap_or(1);
            self.goal = value;
            self.ramp(frame, frames);
        }
    }

    /// Follows a knob, at the speed that Smoothing sets.
    pub fn turn(&mut self, value: f64, change: Change) {
        self.pole = change.knob_pole;
        self.follow(value, change.time);
    }

    /// Takes the input from where it is before `frame` to the goal, in a straight line of `frames`.
    fn ramp(&mut self, frame: usize, frames: u32) {
        let start = if frame == 0 { self.last_input } else { self.inputs[frame - 1] };
        let per_frame = (self.goal - start) / f64::from(frames.max(1));
        self.ramp_frames = frames;
        for input in &mut self.inputs[frame..] {
            self.ramp_frames = self.ramp_frames.saturating_sub(1);
            *input = self.goal - per_frame * f64::from(self.ramp_frames);
        }
        self.is_at_rest = false;
    }

    /// Takes the set value at once, for when nothing is sounding. Says whether it was on its way.
    pub fn jump(&mut self) -> bool {
        let was_gliding = !self.is_at_rest;
        if was_gliding {
            self.rest_at(self.goal);
        }
        was_gliding
    }

    fn rest_at(&mut self, value: f64) {
        self.goal = value;
        self.inputs = [value; CHUNK];
        self.last_input = value;
        self.ramp_frames = 0;
        self.lag = Lag::at(value);
        self.is_at_rest = true;
    }

    /// Moves the whole glide by `amount`, at once.
    pub fn shift(&mut self, amount: f64) {
        self.lag.remap(|value| value + amount);
        self.goal += amount;
        self.inputs = self.inputs.map(|input| input + amount);
        self.last_input += amount;
    }

    pub fn set_time(&mut self, seconds: f64, rate: f64) {
        self.pole = pole_coefficient(seconds, rate);
    }

    /// The value that was last set.
    pub fn goal(&self) -> f64 {
        self.goal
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
        let output = self.lag.run_within(&self.inputs, self.pole, self.cubic_tolerance);
        let has_arrived = output.is(self.goal);
        self.last_input = self.inputs[CHUNK - 1];
        self.ramp(0, self.ramp_frames);
        self.is_at_rest = has_arrived;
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
