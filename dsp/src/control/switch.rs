//! Changes of [`Mode`] without a click: a second signal path warms up, then takes over.

use crate::Mode;
use crate::signal::{CHUNK, Track, smoothstep};

/// Long enough to fill both resampling filters.
const WARM_UP_FRAMES: usize = 13 * CHUNK;
const FADE_SECONDS: f64 = 0.02;

/// One of the two signal paths, for one chunk.
#[derive(Clone, Copy)]
pub struct Lane {
    pub index: usize,
    pub mode: Mode,
    /// Its share of the output.
    pub weight: Track,
    /// It has just been given this mode, and must forget its past.
    pub is_new: bool,
}

pub struct Switch {
    wanted: Mode,
    current: Lane,
    /// The lane that is taking over, and its age in frames. A further change waits for it.
    next: Option<(Lane, usize)>,
    fade_frames: f64,
}

impl Switch {
    pub fn new(rate: f64, mode: Mode) -> Self {
        let current = Lane { index: 0, mode, weight: Track::flat(1.0), is_new: true };
        Self { wanted: mode, current, next: None, fade_frames: FADE_SECONDS * rate }
    }

    pub fn set(&mut self, mode: Mode) {
        self.wanted = mode;
    }

    /// Starts afresh in the wanted mode, for when nothing is sounding.
    pub fn jump(&mut self) {
        self.current = Lane { index: 0, mode: self.wanted, weight: Track::flat(1.0), is_new: true };
        self.next = None;
    }

    /// The lanes to run for the next chunk.
    pub fn advance(&mut self) -> [Option<Lane>; 2] {
        if let Some((lane, _)) = self.next.take_if(|(lane, _)| lane.weight.last() == 1.0) {
            self.current = Lane { weight: Track::flat(1.0), ..lane };
        }
        if self.next.is_none() && self.wanted != self.current.mode {
            let index = 1 - self.current.index;
            self.next = Some((Lane { index, mode: self.wanted, is_new: true, ..self.current }, 0));
        }
        let next = self.next.as_mut().map(|(lane, age)| {
            let faded = |point| ((*age + point) as f64 - WARM_UP_FRAMES as f64) / self.fade_frames;
            lane.weight = Track::from_fn(|point| smoothstep(faded(point)));
            self.current.weight = lane.weight.map(|weight| 1.0 - weight);
            *age += CHUNK;
            lane
        });
        [Some(&mut self.current), next]
            .map(|lane| lane.map(|lane| Lane { is_new: std::mem::take(&mut lane.is_new), ..*lane }))
    }

    /// How much of the last chunk came from lanes whose mode passes `test`.
    pub fn share(&self, test: impl Fn(&Mode) -> bool) -> Track {
        match (
            test(&self.current.mode),
            self.next.as_ref().map(|(lane, _)| (test(&lane.mode), lane)),
        ) {
            (true, Some((false, _))) => self.current.weight,
            (false, Some((true, lane))) => lane.weight,
            (passes, _) => Track::flat(f64::from(passes)),
        }
    }
}
