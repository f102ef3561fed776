//! A delay line of whole chunks.

use crate::resample;
use crate::signal::CHUNK;

/// The chunks that a sound takes through each resampler.
pub const STAGE: usize = resample::DELAY / CHUNK;
/// The chunks in both resamplers and the one that enters them, rounded up to a power of two.
const LENGTH: usize = (2 * STAGE + 1).next_power_of_two();

/// Holds something for each chunk that is on its way through the effect.
#[derive(Clone, Default)]
pub struct Pipeline<T> {
    chunks: [T; LENGTH],
    newest: usize,
}

impl<T: Copy> Pipeline<T> {
    /// Makes room for a new chunk, in place of the oldest.
    #[inline(always)]
    pub fn push(&mut self) -> &mut T {
        self.newest = (self.newest + 1) % LENGTH;
        &mut self.chunks[self.newest]
    }

    #[inline(always)]
    pub fn ago(&self, chunks: usize) -> &T {
        &self.chunks[(self.newest + LENGTH - chunks) % LENGTH]
    }

    /// Makes it as if the newest chunk had always been.
    pub fn fill_with_newest(&mut self) {
        self.chunks = [*self.ago(0); LENGTH];
    }
}
