//! A one-pole recursion whose delay is one sample at 44.1 kHz, at any rate. The Moog equalisers and
//! the allpass are defined only at that rate.

use crate::oscillator::MODEL_RATE;

const LENGTH: usize = 32;

#[derive(Clone, Copy, Default)]
pub struct Feedback {
    /// Past outputs, as a ring. At very high rates only one in every few is kept.
    past: [f64; LENGTH],
    samples: usize,
}

impl Feedback {
    /// Gives `step` each sample's index and the delayed output, and keeps the output that it returns.
    /// Below 44.1 kHz the delay is one sample.
    #[inline(always)]
    pub fn run(&mut self, rate: f64, count: usize, mut step: impl FnMut(usize, f64) -> f64) {
        let delay = (rate / MODEL_RATE).max(1.0);
        // One output in 2^this is kept, so that the delay fits the ring.
        let decimation_bits = (delay as usize / (LENGTH - 2) + 1).next_power_of_two().ilog2();
        let whole = delay.ceil() as usize;
        let skipped = (1 << decimation_bits) - 1;
        let early = whole as f64 - delay;
        let per_place = 1.0 / (skipped + 1) as f64;
        let mut samples = self.samples;
        for index in 0..count {
            let then = samples.wrapping_sub(whole);
            let (place, part) = match decimation_bits {
                0 => (then, early),
                _ => (then >> decimation_bits, ((then & skipped) as f64 + early) * per_place),
            };
            let before = self.past[place % LENGTH];
            let after = self.past[place.wrapping_add(1) % LENGTH];
            let output = step(index, before + part * (after - before));
            if samples & skipped == 0 {
                self.past[(samples >> decimation_bits) % LENGTH] = output;
            }
            samples = samples.wrapping_add(1);
        }
        self.samples = samples;
    }
}
