//! What makes and moves [`Control`]s, at the host's rate: smoothers, envelopes, the LFO, the
//! modulation matrix, and the crossfade between modes. [`CommonPatch`] holds those that both plugins
//! have.

mod delay;
mod envelope;
mod follower;
mod hermite;
mod lag;
mod lfo;
mod matrix;
mod pacer;
mod smoother;
mod stream;
mod switch;

pub use delay::Delay;
pub use envelope::{Envelope, Stages, Timing};
pub use follower::Follower;
pub use hermite::Hermite;
pub use lag::{Average, Lag, pole_coefficient};
pub use lfo::{LFOS, Lfo, LfoId, Transport};
pub use matrix::{Matrix, Modulation};
pub use pacer::Pacer;
pub use smoother::{Change, Smoother, SmootherBank};
pub use switch::{Lane, Switch};

use crate::signal::{Control, gain_of_db};
use crate::simd::{self, Simd};
use crate::{Settings, range};

/// The folder's knobs over one chunk, modulation included.
#[derive(Clone, Copy)]
pub struct Drive<'a> {
    /// Fold Gain.
    pub gain: &'a Control,
    /// DC Offset, in volts.
    pub offset: &'a Control,
    /// The Load knob's position.
    pub load: &'a Control,
}

/// The part of a patch that both plugins have.
pub struct CommonPatch {
    pub matrix: Matrix,
    pub lfos: [Lfo; LFOS.len()],
    pub output_gain: Smoother,
    pub switch: Switch,
}

impl CommonPatch {
    pub fn new(rate: f64, settings: &Settings) -> Self {
        let mut common = Self {
            matrix: Matrix::new(rate),
            lfos: LFOS.map(|id| Lfo::new(id, rate, settings)),
            output_gain: Smoother::knob(rate).exact(),
            switch: Switch::new(rate, settings),
        };
        common.set(settings, Change::new(settings, rate, 0));
        common
    }

    pub fn set(&mut self, settings: &Settings, change: Change) {
        self.matrix.set(settings, change);
        for lfo in &mut self.lfos {
            lfo.set(settings, change);
        }
        self.output_gain.turn(gain_of_db(settings.output_db), change);
        self.switch.set(settings);
    }

    pub fn follow(&mut self, transport: Transport, frame: usize) {
        for lfo in &mut self.lfos {
            lfo.follow(transport, frame);
        }
    }

    /// See [`Smoother::jump`]. The switch has a jump of its own.
    pub fn jump(&mut self) -> bool {
        self.matrix.jump() | self.output_gain.jump()
    }

    /// Runs the gathered chunk. The switch is advanced apart, only while there is sound.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.matrix.advance();
        for lfo in &mut self.lfos {
            lfo.advance(self.matrix.uses(lfo.id.source));
        }
        self.output_gain.advance();
    }
}

/// The cutoff for the Tone knob's position.
#[inline(always)]
pub fn tone_hz<S: Simd>(simd: S, position: &Control) -> Control {
    let ln_lowest = range::TONE_HZ.min.ln();
    let ln_span = range::TONE_HZ.max.ln() - ln_lowest;
    position.map_vectors(
        simd,
        #[inline(always)]
        |position| simd::exp(position * ln_span + ln_lowest),
    )
}
