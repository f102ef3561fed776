//! Controls at the host's rate: smoothing, switching and modulation.

mod envelope;
mod follower;
mod lfo;
mod matrix;
mod smoother;
mod spline;
mod switch;

pub use envelope::{Envelope, Timing};
pub use follower::Follower;
pub use lfo::{Lfo, Transport};
pub use matrix::{Matrix, Modulation};
pub use smoother::{Average, Lag, Smoother, retention};
pub use spline::Spline;
pub use switch::{Lane, Switch};

use crate::folder::Drive;
use crate::signal::{Track, gain_of_db};
use crate::{Settings, Target, range, simd::exp_all};

/// The controls that both plugins have.
pub struct Shared {
    fold_gain: Smoother,
    offset_volts: Smoother,
    /// These two are knob positions, so that they glide and modulate logarithmically.
    load: Smoother,
    tone: Smoother,
    pub output_gain: Smoother,
    pub lfo: Lfo,
    pub matrix: Matrix,
    pub switch: Switch,
}

impl Shared {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let knob = Smoother::knob(rate);
        let mut shared = Self {
            fold_gain: knob,
            offset_volts: knob,
            load: knob,
            tone: knob,
            output_gain: knob,
            lfo: Lfo::new(rate, settings.lfo),
            matrix: Matrix::new(rate),
            switch: Switch::new(rate, settings.mode),
        };
        shared.set(settings, 0);
        shared
    }

    /// Takes effect from `frame` of the chunk being gathered.
    pub fn set(&mut self, settings: &Settings, frame: usize) {
        self.fold_gain.set(settings.fold_gain, frame);
        self.offset_volts.set(settings.offset_volts, frame);
        self.load.set(range::LOAD_KOHMS.position(settings.load_kohms), frame);
        self.tone.set(range::TONE_HZ.position(settings.tone_hz), frame);
        self.output_gain.set(gain_of_db(settings.output_db), frame);
        self.lfo.set(settings.lfo, frame);
        self.matrix.set(&settings.routes, frame);
        self.switch.set(settings.mode);
    }

    /// Runs the gathered chunk.
    pub fn advance(&mut self) {
        for knob in [&mut self.fold_gain, &mut self.offset_volts, &mut self.load] {
            knob.advance();
        }
        self.tone.advance();
        self.output_gain.advance();
        self.matrix.advance();
        self.lfo.advance(self.matrix.uses(crate::Source::Lfo));
    }

    #[inline(always)]
    pub fn drive(&self, modulation: &Modulation) -> Drive {
        Drive {
            gain: modulation.moved(Target::FoldGain, self.fold_gain.track()),
            offset: modulation.moved(Target::DcOffset, self.offset_volts.track()),
            load: modulation.moved(Target::Load, self.load.track()),
        }
    }

    /// The Tone knob's position.
    #[inline(always)]
    pub fn tone(&self, modulation: &Modulation) -> Track {
        modulation.moved(Target::Tone, self.tone.track())
    }
}

/// The cutoff for each frame of the Tone knob's position.
pub fn tone_hz(position: &Track) -> crate::signal::Block {
    let (low, high) = (range::TONE_HZ.min.ln(), range::TONE_HZ.max.ln());
    exp_all(position.map(|at| low + at * (high - low)).frames())
}
