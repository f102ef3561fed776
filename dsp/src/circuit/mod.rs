//! The three circuits as pure functions of volts.

pub mod buchla;
pub mod lockhart;
mod number;
pub mod serge;
mod stage;
mod wright_omega;

pub use number::Number;
pub use stage::{Cascade, Stage};
pub use wright_omega::wright_omega;
pub(crate) use wright_omega::wright_omega_vector;

use crate::Engine;

/// The supply voltage, at which the folder's input clips.
pub const RAIL_VOLTS: f64 = 15.0;

/// The thermal voltage at 27 °C, SPICE's default.
const THERMAL_VOLTS: f64 = 0.025_864;

/// A point on a transfer curve.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub volts: f64,
    pub slope: f64,
}

impl Point {
    /// The same point after the tanh output buffer.
    pub fn saturated(self) -> Self {
        let volts = self.volts.tanh();
        Self { volts, slope: self.slope * (1.0 - volts * volts) }
    }
}

/// One engine at one load.
#[derive(Clone, Copy, Debug)]
pub enum Circuit {
    Cascade(Cascade<f64>),
    Buchla,
}

impl Circuit {
    pub fn new(engine: Engine, load_kohms: f64) -> Self {
        match engine {
            Engine::Lockhart => Self::Cascade(lockhart::cascade(load_kohms, load_kohms.ln())),
            Engine::Serge => Self::Cascade(serge::cascade()),
            Engine::Buchla => Self::Buchla,
        }
    }

    /// The circuit's response to an input between the rails.
    pub fn at(&self, volts: f64) -> Point {
        match self {
            Self::Cascade(cascade) => cascade.at(volts),
            Self::Buchla => buchla::at(volts),
        }
    }

    /// The folder's whole curve: the rails, the circuit and, if `saturation`, the tanh buffer.
    pub fn output(&self, volts: f64, saturation: bool) -> f64 {
        let point = self.at(volts.clamp(-RAIL_VOLTS, RAIL_VOLTS));
        if saturation { point.saturated() } else { point }.volts
    }
}
