//! Changes of [`Mode`] without a click: a second signal path warms up, then takes over.

use crate::signal::{CHUNK, Control, smoothstep};
use crate::{Mode, OscillatorMethod, Settings};

/// Long enough to fill both resampling filters.
const WARM_UP_FRAMES: usize = 13 * CHUNK;
const FADE_SECONDS: f64 = 0.02;

/// One of the two signal paths, for one chunk.
#[derive(Clone, Copy)]
pub struct Lane {
    pub index: usize,
    pub mode: Mode,
    pub method: OscillatorMethod,
    /// Its share of the output.
    pub weight: Control,
    /// It has just been given this mode, and must forget its past.
    pub is_new: bool,
}

impl Lane {
    fn new(index: usize, (mode, method): (Mode, OscillatorMethod)) -> Self {
        Self { index, mode, method, weight: Control::Steady(1.0), is_new: true }
    }
}

pub struct Switch {
    wanted: (Mode, OscillatorMethod),
    current: Lane,
    /// The lane that is taking over, and its age in frames. A further change waits for it.
    next: Option<(Lane, usize)>,
    fade_frames: f64,
    has_jumped: bool,
}

impl Switch {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let wanted = (settings.mode, settings.oscillator_method);
        Self {
            wanted,
            current: Lane::new(0, wanted),
            next: None,
            fade_frames: FADE_SECONDS * rate,
            has_jumped: true,
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.wanted = (settings.mode, settings.oscillator_method);
    }

    /// Starts afresh in the wanted mode, for when nothing is sounding.
    pub fn jump(&mut self) {
        (self.current, self.next, self.has_jumped) = (Lane::new(0, self.wanted), None, true);
    }

    /// Moves on to the next chunk.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.current.is_new = std::mem::take(&mut self.has_jumped);
        if self.next.is_some() || self.wanted != (self.current.mode, self.current.method) {
            self.fade();
        }
    }

    fn fade(&mut self) {
        if let Some((lane, _)) = self.next.take_if(|(lane, _)| lane.weight.last() == 1.0) {
            self.current = Lane { weight: Control::Steady(1.0), ..lane };
        }
        if self.next.is_none() && self.wanted != (self.current.mode, self.current.method) {
            self.next = Some((Lane::new(1 - self.current.index, self.wanted), 0));
        }
        if let Some((lane, age)) = &mut self.next {
            let faded = |point| ((*age + point) as f64 - WARM_UP_FRAMES as f64) / self.fade_frames;
            (lane.weight, lane.is_new) =
                (Control::from_fn(|point| smoothstep(faded(point))), *age == 0);
            self.current.weight = lane.weight.map(|weight| 1.0 - weight);
            *age += CHUNK;
        }
    }

    /// The lanes to run for this chunk.
    #[inline(always)]
    pub fn lanes(&self) -> impl Iterator<Item = &Lane> {
        [Some(&self.current), self.next.as_ref().map(|(lane, _)| lane)].into_iter().flatten()
    }

    /// How much of the last chunk came from lanes whose mode passes `test`.
    #[inline(always)]
    pub fn share(&self, test: impl Fn(&Mode) -> bool) -> Control {
        match (
            test(&self.current.mode),
            self.next.as_ref().map(|(lane, _)| (test(&lane.mode), lane)),
        ) {
            (true, Some((false, _))) => self.current.weight.copied(),
            (false, Some((true, lane))) => lane.weight.copied(),
            (passes, _) => Control::Steady(f64::from(passes)),
        }
    }
}
