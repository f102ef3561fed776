//! Controls at the host's rate: smoothing, switching and modulation.

mod delay;
mod envelope;
mod follower;
mod hermite;
mod lfo;
mod matrix;
mod pacer;
mod smoother;
mod switch;

pub use delay::Delay;
pub use envelope::{Envelope, Timing};
pub use follower::Follower;
pub use hermite::Hermite;
pub use lfo::{Lfo, NoteLfo, Transport};
pub use matrix::{Matrix, Modulation};
pub use pacer::Pacer;
pub use smoother::{Average, Lag, Smoother, advance_all, jump_all, pole_coefficient};
pub use switch::{Lane, Switch};

use crate::signal::{Control, gain_of_db};
use crate::simd::{self, Simd};
use crate::{Settings, Target, range};

/// The folder's controls over one chunk.
#[derive(Clone, Copy, Default)]
pub struct Drive {
    pub gain: Control,
    pub offset: Control,
    /// The Load knob's position.
    pub load: Control,
}

/// The controls that both plugins have.
pub struct CommonControls {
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

impl CommonControls {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let knob = Smoother::knob(rate);
        let mut common = Self {
            fold_gain: knob,
            offset_volts: knob,
            load: knob,
            tone: knob,
            output_gain: knob.exact(),
            lfo: Lfo::new(rate, settings.lfo),
            matrix: Matrix::new(rate),
            switch: Switch::new(rate, settings),
        };
        common.set(settings, 0);
        common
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
        self.switch.set(settings);
    }

    /// See [`jump_all`]. The switch has a jump of its own.
    pub fn jump(&mut self) -> bool {
        let Self { fold_gain, offset_volts, load, tone, output_gain, matrix, .. } = self;
        jump_all([fold_gain, offset_volts, load, tone, output_gain]) | jump_all(matrix.amounts())
    }

    /// Runs the gathered chunk. Says whether the knobs were steady, and whether the routes' amounts were.
    #[inline(always)]
    pub fn advance(&mut self) -> [bool; 2] {
        let Self { fold_gain, offset_volts, load, tone, output_gain, .. } = self;
        let is_steady = [
            advance_all([fold_gain, offset_volts, load, tone, output_gain]),
            self.matrix.advance(),
        ];
        self.lfo.advance(self.matrix.uses(crate::Source::Lfo));
        is_steady
    }

    #[inline(always)]
    pub fn drive(&self, modulation: &Modulation, drive: &mut Drive) {
        drive.gain.set(&modulation.moved(Target::FoldGain, self.fold_gain.control()));
        drive.offset.set(&modulation.moved(Target::DcOffset, self.offset_volts.control()));
        drive.load.set(&modulation.moved(Target::Load, self.load.control()));
    }

    /// The Tone knob's position.
    #[inline(always)]
    pub fn tone(&self, modulation: &Modulation) -> Control {
        modulation.moved(Target::Tone, self.tone.control())
    }
}

/// The cutoff for the Tone knob's position.
#[inline(always)]
pub fn tone_hz<S: Simd>(simd: S, position: &Control) -> Control {
    let (low, high) = (range::TONE_HZ.min.ln(), range::TONE_HZ.max.ln());
    position.map_vectors(
        simd,
        #[inline(always)]
        |at| simd::exp(at * (high - low) + low),
    )
}
