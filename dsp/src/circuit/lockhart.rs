//! Four Lockhart stages (Esqueda, Pöntynen, Parker and Bilbao, 2017).

use super::number::Number;
use super::{Cascade, Stage, THERMAL_VOLTS};

const EMITTER_KOHMS: f64 = 15.0;
const SATURATION_AMPS: f64 = 1e-17;
pub const STAGES: usize = 4;

/// The cascade at a load of `load_kohms`, whose natural logarithm is `ln_load`.
#[inline(always)]
pub fn cascade<T: Number>(load_kohms: T, ln_load: T) -> Cascade<T> {
    let gain = load_kohms * (2.0 / EMITTER_KOHMS);
    let stage = Stage {
        gain,
        bias: 0.0,
        depth: THERMAL_VOLTS,
        origin: ln_load + (1e3 * SATURATION_AMPS / THERMAL_VOLTS).ln(),
        // The paper's Eq. 40 drops a factor of two here; SPICE agrees with this form.
        sharpness: (gain + 1.0) * (1.0 / THERMAL_VOLTS),
    };
    Cascade { input_gain: 1.0 / 3.0, stage, stages: STAGES, output_gain: 3.0 }
}
