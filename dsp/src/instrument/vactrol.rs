//! The low-pass gate's lamp and photoresistor. A model of its behaviour, not of its circuit.

use crate::control::retention;
use crate::signal::{Block, Control};

const RISE_SECONDS: f64 = 0.0015;
/// The rate of fall, per second, in the dark and what full light adds to it: from fully open the
/// gate loses 20 dB in 140 ms, and the next 20 dB in 370 ms.
const DARK_FALL: f64 = 5.0;
const LIGHT_FALL: f64 = 40.0;
/// Below this the gate is shut.
const SHUT: f64 = 1e-3;

#[derive(Clone, Copy, Default)]
pub struct Vactrol {
    light: f64,
}

impl Vactrol {
    /// How far the gate is open, from the lamp's drive.
    #[inline(always)]
    pub fn advance(&mut self, drive: &Control, rate: f64) -> Control {
        let rise = 1.0 - retention(RISE_SECONDS, rate);
        let (fall, mut light) = ((DARK_FALL + LIGHT_FALL * self.light) / rate, self.light);
        let lights = Control::from_fn(|point| {
            if point > 0 {
                // Whichever way the light is going, the right speed leaves it higher.
                let [risen, fallen] =
                    [rise, fall].map(|speed| (1.0 - speed) * light + speed * drive.point(point));
                light = if risen > fallen { risen } else { fallen };
            }
            light
        });
        self.light = light;
        lights.map(|light| (light - SHUT).max(0.0))
    }

    /// Keeps up while the gate is not in use.
    pub fn rest_at(&mut self, light: f64) {
        self.light = light;
    }

    pub fn light(&self) -> f64 {
        self.light
    }

    pub fn is_shut(&self) -> bool {
        self.light <= SHUT
    }
}

pub fn cutoff_hz(opening: &Control) -> Block {
    opening.map(|opening| 20.0 + 20_000.0 * opening * opening).frames()
}
