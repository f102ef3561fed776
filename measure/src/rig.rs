//! The circuits, and how hard the measurements drive them.

use westfold_dsp::{Antialiasing, Choice, Effect, Engine, Oversampling, Settings};

pub const RATE: usize = 44_100;

/// An engine, and the peak of the signal that drives it.
#[derive(Clone, Copy)]
pub struct Case {
    pub engine: Engine,
    pub load_kohms: f64,
    pub volts: f64,
}

pub const LOCKHART: Case = Case { engine: Engine::Lockhart, load_kohms: 7.5, volts: 10.0 };
pub const STEEP: Case = Case { load_kohms: 50.0, ..LOCKHART };
pub const SERGE: Case = Case { engine: Engine::Serge, volts: 6.0, ..LOCKHART };
pub const BUCHLA: Case = Case { engine: Engine::Buchla, volts: 5.0, ..LOCKHART };

pub type Method = (Antialiasing, Oversampling);

pub fn method_name((antialiasing, oversampling): Method) -> String {
    format!("{} {}", antialiasing.name(), oversampling.name())
}

impl Case {
    pub fn name(&self) -> String {
        match self.engine {
            Engine::Lockhart => format!("Lockhart {} kΩ, {} V", self.load_kohms, self.volts),
            engine => format!("{}, {} V", engine.name(), self.volts),
        }
    }

    /// `settings` with this engine, load and Fold Gain.
    pub fn driving(&self, mut settings: Settings) -> Settings {
        settings.mode.engine = self.engine;
        Settings { fold_gain: self.volts, load_kohms: self.load_kohms, ..settings }
    }

    /// The effect, with everything after the circuit off.
    pub fn bare(&self, method: Method) -> Settings {
        let mut settings = self.driving(Settings::EFFECT);
        let mode = &mut settings.mode;
        (mode.antialiasing, mode.oversampling) = method;
        (mode.saturation, mode.auto_gain, mode.dc_filter) = (false, false, false);
        settings
    }

    /// Puts a full-scale signal through the bare effect.
    pub fn fold(&self, method: Method, input: impl Iterator<Item = f64>) -> Vec<f32> {
        let mut samples: Vec<f32> = input.map(|sample| sample as f32).collect();
        Effect::new(RATE as f64, &self.bare(method)).process(&mut [&mut samples]);
        samples
    }
}
