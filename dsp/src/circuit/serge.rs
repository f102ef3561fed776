//! The six stages of the Serge wave multiplier (Esqueda, Pöntynen, Parker and Bilbao, 2017).

use super::{Cascade, Stage, THERMAL_VOLTS};

const SERIES_OHMS: f64 = 33e3;
// The 1N4148 diode.
const SATURATION_AMPS: f64 = 2.52e-9;
const IDEALITY: f64 = 1.752;
pub const STAGES: usize = 6;

pub fn cascade() -> Cascade<f64> {
    let diode_volts = IDEALITY * THERMAL_VOLTS;
    // The paper neglects this drop, which leaves a step at zero that mutes quiet signals.
    let leak_volts = SERIES_OHMS * SATURATION_AMPS;
    let leak = leak_volts / diode_volts;
    let stage = Stage {
        gain: 1.0,
        bias: 2.0 * leak_volts,
        depth: 2.0 * diode_volts,
        origin: leak.ln() + leak,
        sharpness: 1.0 / diode_volts,
    };
    Cascade { input_gain: 1.0, stage, stages: STAGES, output_gain: 4.0 }
}
