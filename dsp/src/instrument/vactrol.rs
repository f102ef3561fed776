//! The low-pass gate's lamp and photoresistor. A model of its behaviour, not of its circuit.

use crate::control::pole_coefficient;
use crate::signal::{Control, Cubic, NODES, Polyline, Polynomial, array};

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
        let (fall, start) = ((DARK_FALL + LIGHT_FALL * self.light) / rate, self.light);
        let lights = match drive.polynomial() {
            _ if drive.is_steady() && (start - drive.last()).abs() < 1e-9 => Control::Steady(start),
            // A fall is so slow that the start of its series is enough.
            Some(Polynomial([first, slope, ..])) if first <= start && slope <= 0.0 => {
                Control::Smooth(Cubic(array(|node| {
                    let frames = NODES[node] as f64;
                    let gap = (first - start) * (1.0 - 0.5 * (frames - 1.0) * fall);
                    start + frames * fall * (gap + 0.5 * (frames + 1.0) * slope)
                })))
            }
            _ => self.by_frames(&drive.polyline(), fall, rate),
        };
        self.light = lights.last();
        lights.map(|light| light - SHUT).clamp(0.0, f64::MAX)
    }

    fn by_frames(&self, drive: &Polyline, fall: f64, rate: f64) -> Control {
        let (rise, mut light) = (1.0 - pole_coefficient(RISE_SECONDS, rate), self.light);
        let mut lights = Control::from_fn(|point| {
            if point > 0 {
                // Whichever way the light is going, the right speed leaves it higher.
                let [risen, fallen] =
                    [rise, fall].map(|speed| (1.0 - speed) * light + speed * drive.0[point]);
                light = if risen > fallen { risen } else { fallen };
            }
            light
        });
        lights.simplify(1e-6);
        lights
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

#[inline(always)]
pub fn cutoff_hz(opening: &Control) -> Control {
    opening.map(|opening| 20.0 + 20_000.0 * opening * opening)
}
