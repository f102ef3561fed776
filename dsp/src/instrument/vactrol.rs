//! The low-pass gate's lamp and photoresistor. A model of its behaviour, not of its circuit: a
//! one-pole lag that rises quickly, and falls more slowly the darker it gets.

use crate::control::pole_coefficient;
use crate::signal::{Control, Cubic, NODES, Polyline, Polynomial, array};

/// The time constant of a rise.
const RISE_SECONDS: f64 = 0.0015;
/// The rate of fall, per second, in the dark and what full light adds to it: from fully open the
/// gate loses 20 dB in 140 ms, and the next 20 dB in 370 ms.
const DARK_FALL: f64 = 5.0;
const LIGHT_FALL: f64 = 40.0;
/// Below this the gate is shut.
const SHUT: f64 = 1e-3;

#[derive(Clone, Copy, Default)]
pub struct Vactrol {
    /// The light as the photoresistor has followed it, from 0 to 1.
    light: f64,
}

impl Vactrol {
    /// Runs one chunk of the lamp's `drive`. Returns how far the gate is open, from 0 to 1. A fall
    /// takes `ring` times as long as usual.
    #[inline(always)]
    pub fn advance(&mut self, drive: &Control, ring: f64, rate: f64) -> Control {
        let start = self.light;
        // The share of the way down to the drive that the light falls in a frame.
        let fall = (DARK_FALL + LIGHT_FALL * start) / (ring * rate);
        let lights = match drive.polynomial() {
            _ if drive.is_steady() && (start - drive.last()).abs() < 1e-9 => Control::Steady(start),
            // The drive stays below the light. A fall is so slow that the lag's response to that
            // ramp is given by the first terms of its power series in `fall`.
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

    /// Runs the lag on every frame, for a chunk in which the light may rise.
    fn by_frames(&self, drive: &Polyline, fall: f64, rate: f64) -> Control {
        let rise = 1.0 - pole_coefficient(RISE_SECONDS, rate);
        let mut light = self.light;
        let mut lights = Control::from_fn(|point| {
            if point > 0 {
                let step = |speed: f64| (1.0 - speed) * light + speed * drive.0[point];
                let risen = step(rise);
                let fallen = step(fall);
                // A rise is faster than a fall, so in either direction the higher is the right one.
                light = if risen > fallen { risen } else { fallen };
            }
            light
        });
        lights.simplify(1e-6);
        lights
    }

    /// Sets the light at once, as when the gate is not in use and must be ready to take over.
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

/// The cutoff of the gate's filter: 20 Hz when it is shut, and about 20 kHz when it is open.
#[inline(always)]
pub fn cutoff_hz(opening: &Control) -> Control {
    opening.map(|opening| 20.0 + 20_000.0 * opening * opening)
}
