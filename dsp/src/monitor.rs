//! What a processor tells its host and its editor about itself.

use crate::control::{Drive, Modulation};
use crate::signal::array;
use crate::{Choice, ModSource, ModTarget, Target, range};

/// Whether a processor still has something to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    /// Silent until it gets input.
    Idle,
    /// Silent at most this many frames after its input ends.
    Ringing(usize),
    /// Sounds with no input: a held note, or DC.
    Endless,
}

/// The folder's state now, modulation included. In the instrument, that of the newest voice.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Monitor {
    /// Whether a signal is passing through.
    pub sounding: bool,
    /// The lowest and highest voltage at the folder's input.
    pub swing_volts: [f64; 2],
    /// The Load knob's position.
    load: f64,
    pub(crate) input_peak: f64,
    /// How far each target is from its knob, in its own unit.
    offsets: [f64; ModTarget::COUNT],
    sources: [f64; ModSource::COUNT],
}

impl Monitor {
    /// `amplitude` is that of the folder's input, before Fold Gain.
    pub(crate) fn new(drive: &Drive, amplitude: f64, modulation: &Modulation) -> Self {
        let volts = amplitude * drive.gain.last();
        Self {
            sounding: amplitude > 1e-5,
            swing_volts: [drive.offset.last() - volts, drive.offset.last() + volts],
            load: drive.load.last(),
            input_peak: 0.0,
            offsets: array(|target| modulation.offset(ModTarget::ALL[target])),
            sources: [0.0; _],
        }
    }

    pub(crate) fn with_sources(self, value_of: impl Fn(ModSource) -> f64) -> Self {
        Self { sources: array(|source| value_of(ModSource::ALL[source])), ..self }
    }

    /// A source's present value, whether or not a route uses it: from 0 to 1, or from −1 if it is
    /// bipolar. In the effect it is the left channel's.
    pub fn source(&self, source: ModSource) -> f64 {
        self.sources[source as usize]
    }

    /// The recent peak of what the effect folds, before Input, in its louder channel. Full scale is 1.
    pub fn input_peak(&self) -> f64 {
        self.input_peak
    }

    pub fn load_kohms(&self) -> f64 {
        range::LOAD_KOHMS.value(self.load)
    }

    /// How far `target` is moved, as a share of what a route at 100 % does.
    pub fn moved(&self, target: ModTarget) -> f64 {
        self.offsets[target as usize] / target.info().reach
    }

    /// [`Monitor::moved`] for a released target.
    pub fn modulation(&self, target: Target) -> f64 {
        self.moved(target.into())
    }
}
