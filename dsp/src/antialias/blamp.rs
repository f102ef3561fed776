//! Classic antialiasing for the Buchla 259: a two-point polyBLAMP at every corner that the signal
//! crosses. The output is one sample late.

use crate::circuit::buchla::{CELLS, DIRECT_SLOPE};
use crate::signal::Signal;
use crate::simd::{self, LANES, Select, SimdBase, SimdFloat, Vector, vectorized};

pub const SMALL_SIGNAL: [f64; 2] = [0.0, 1.0];

#[derive(Clone, Copy, Default)]
pub struct Blamp {
    last_input: f64,
    /// The next output, still to be corrected for the step after it.
    pending: f64,
}

impl Blamp {
    pub fn process(&mut self, signal: &mut Signal) {
        vectorized!(simd => {
            let zero = Vector::splat(simd, 0.0);
            let (mut old, mut pending) = (zero + self.last_input, zero + self.pending);
            simd::update(simd, signal, #[inline(always)] |_, b| {
                let step = b - simd::previous(old, b);
                let (mut now, mut before) = (b * DIRECT_SLOPE, zero);
                for cell in CELLS {
                    now += (b.abs() - cell.threshold_volts).max(0.0).copysign(b) * cell.slope;
                    for side in [1.0, -1.0] {
                        // Samples from the corner to b. With no step this fails both tests.
                        let d = (b - side * cell.threshold_volts) / step;
                        let crossed = d.simd_gt(0.0) & d.simd_le(1.0);
                        let (bend, e) = (step.abs() * (side * cell.slope / 6.0), 1.0 - d);
                        before += crossed.select(bend * d * d * d, zero);
                        now += crossed.select(bend * e * e * e, zero);
                    }
                }
                let output = simd::previous(pending, now) + before;
                (old, pending) = (b, now);
                output
            });
            (self.last_input, self.pending) = (old[LANES - 1], pending[LANES - 1]);
        });
    }
}
