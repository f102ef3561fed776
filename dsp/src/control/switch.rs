//! Changes of [`Mode`] without a click: a second signal path warms up, then takes over.
//!
//! Whatever depends on the mode exists twice, and each of the two signal paths is a [`Lane`]. (These
//! are not SIMD lanes.) Usually one runs. On a change the other starts in the new mode, runs unheard
//! until its filters are full, and is then crossfaded in.

use crate::signal::{CHUNK, Control, smoothstep};
use crate::{Mode, OscillatorMethod, Settings};

/// How long a new lane runs unheard: long enough to fill both resampling filters.
const WARM_UP_FRAMES: usize = 13 * CHUNK;
const FADE_SECONDS: f64 = 0.02;

/// One of the two signal paths, for one chunk.
#[derive(Clone, Copy)]
pub struct Lane {
    /// 0 or 1: which of the caller's two sets of state it uses.
    pub index: usize,
    pub mode: Mode,
    pub method: OscillatorMethod,
    /// Its share of the output.
    pub weight: Control,
    /// It has just been given this mode, and must forget its past.
    pub is_new: bool,
}

/// The settings that can change only by a crossfade.
#[derive(Clone, Copy, PartialEq)]
struct Setup {
    mode: Mode,
    method: OscillatorMethod,
}

impl Setup {
    fn of(settings: &Settings) -> Self {
        Self { mode: settings.mode, method: settings.oscillator_method }
    }
}

impl Lane {
    fn new(index: usize, Setup { mode, method }: Setup) -> Self {
        Self { index, mode, method, weight: Control::Steady(1.0), is_new: true }
    }

    #[inline(always)]
    fn setup(&self) -> Setup {
        Setup { mode: self.mode, method: self.method }
    }
}

/// A lane that is warming up or fading in.
struct Incoming {
    lane: Lane,
    age_frames: usize,
}

pub struct Switch {
    wanted: Setup,
    current: Lane,
    /// A further change waits until this has taken over.
    incoming: Option<Incoming>,
    fade_frames: f64,
    /// The current lane has been replaced, and has not yet run.
    has_jumped: bool,
}

impl Switch {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let wanted = Setup::of(settings);
        Self {
            wanted,
            current: Lane::new(0, wanted),
            incoming: None,
            fade_frames: FADE_SECONDS * rate,
            has_jumped: true,
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.wanted = Setup::of(settings);
    }

    /// Starts afresh in the wanted mode, for when nothing is sounding.
    pub fn jump(&mut self) {
        self.current = Lane::new(0, self.wanted);
        self.incoming = None;
        self.has_jumped = true;
    }

    /// Moves on to the next chunk.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.current.is_new = self.has_jumped;
        self.has_jumped = false;
        if self.incoming.is_some() || self.wanted != self.current.setup() {
            self.crossfade();
        }
    }

    /// Ends a crossfade that is complete, starts one that is wanted, and sets this chunk's weights.
    fn crossfade(&mut self) {
        if let Some(Incoming { lane, .. }) = &self.incoming
            && lane.weight.last() == 1.0
        {
            self.current = Lane { weight: Control::Steady(1.0), ..*lane };
            self.incoming = None;
        }
        if self.incoming.is_none() && self.wanted != self.current.setup() {
            let lane = Lane::new(1 - self.current.index, self.wanted);
            self.incoming = Some(Incoming { lane, age_frames: 0 });
        }
        if let Some(Incoming { lane, age_frames }) = &mut self.incoming {
            let progress =
                |point| ((*age_frames + point) as f64 - WARM_UP_FRAMES as f64) / self.fade_frames;
            lane.weight = Control::from_fn(|point| smoothstep(progress(point)));
            lane.is_new = *age_frames == 0;
            self.current.weight = lane.weight.map(|weight| 1.0 - weight);
            *age_frames += CHUNK;
        }
    }

    /// The lanes to run for this chunk.
    #[inline(always)]
    pub fn lanes(&self) -> impl Iterator<Item = &Lane> {
        let incoming = self.incoming.as_ref().map(|incoming| &incoming.lane);
        [Some(&self.current), incoming].into_iter().flatten()
    }

    /// How much of the last chunk came from lanes whose mode passes `test`.
    #[inline(always)]
    pub fn share(&self, test: impl Fn(&Mode) -> bool) -> Control {
        let current_passes = test(&self.current.mode);
        if let Some(Incoming { lane, .. }) = &self.incoming
            && test(&lane.mode) != current_passes
        {
            let passing = if current_passes { &self.current } else { lane };
            return passing.weight.copied();
        }
        Control::Steady(f64::from(current_passes))
    }
}
