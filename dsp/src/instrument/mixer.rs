//! Sums the voices of one mode at the oversampled rate, and downsamples the sum.

use crate::control::Lane;
use crate::resample::Downsampler;
use crate::signal::{Block, Control, Signal};
use crate::simd::Simd;

#[derive(Default)]
pub struct Mixer {
    /// A voice that is in the centre is added only here, which halves its work.
    pub centre: Signal,
    /// Left and right.
    pub sides: [Signal; 2],
    downsamplers: [Downsampler; 2],
}

impl Mixer {
    /// Gets ready for a chunk of `lane`.
    pub fn clear(&mut self, lane: &Lane) {
        if lane.is_new {
            self.downsamplers = Default::default();
        }
        for bus in self.sides.iter_mut().chain([&mut self.centre]) {
            bus.set_factor(lane.mode.oversampling.factor());
            bus.fill(0.0);
        }
    }

    /// Adds the lane's share of the voices to `output`, left and right.
    #[inline(always)]
    pub fn finish<S: Simd>(&mut self, simd: S, lane: &Lane, output: &mut [Block; 2]) {
        for ((bus, downsampler), output) in
            self.sides.iter_mut().zip(&mut self.downsamplers).zip(output)
        {
            bus.mix_in(simd, &self.centre, &Control::Steady(1.0));
            lane.weight.mix(&downsampler.process(&lane.mode, bus), output);
        }
    }
}
