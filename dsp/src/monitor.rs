//! What a processor tells its host and its editor about itself.

use crate::control::{Drive, Modulation};
use crate::{Choice, Target, range};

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
    modulation: [f64; Target::ALL.len()],
}

impl Monitor {
    pub(crate) fn new(drive: &Drive, swing: [f64; 2], modulation: &Modulation) -> Self {
        Self {
            sounding: swing[1] > 1e-5,
            swing_volts: swing.map(|x| x * drive.gain.last() + drive.offset.last()),
            load: drive.load.last(),
            input_peak: 0.0,
            modulation: modulation.latest(),
        }
    }

    /// The recent peak of what the effect folds, before Input, in its louder channel. Full scale is 1.
    pub fn input_peak(&self) -> f64 {
        self.input_peak
    }

    pub fn load_kohms(&self) -> f64 {
        range::LOAD_KOHMS.value(self.load)
    }

    /// How far `target` is moved, as a share of what a route at 100 % does.
    pub fn modulation(&self, target: Target) -> f64 {
        self.modulation[target as usize] / target.reach()
    }
}
