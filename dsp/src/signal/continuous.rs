//! Signals that are known between their samples too.

use super::{Control, Grid, Signal};
use crate::simd::single::{self, STRIDE};
use crate::simd::vectorized;

/// The most points that are asked for at once.
pub const MOST_POINTS: usize = 9 * STRIDE;

/// A signal that can be read at any moments of a chunk, such as an oscillator. Refinement uses that
/// to take shorter steps.
pub trait Continuous {
    /// Fills `out`, a whole number of [`STRIDE`]s, with the signal at the points of `grid`.
    fn fill(&self, grid: Grid, out: &mut [f32]);

    /// Fills `signal` with one chunk.
    fn draw(&self, signal: &mut Signal) {
        let grid = Grid::chunk(signal.factor());
        let mut singles = [0.0; MOST_POINTS];
        for (piece, out) in signal.chunks_mut(MOST_POINTS).enumerate() {
            self.fill(grid.from(piece * MOST_POINTS), &mut singles[..out.len()]);
            vectorized!(_ => single::widen_all(&singles, out));
        }
    }

    /// Multiplies one chunk of `signal` by this one.
    fn scale(&self, signal: &mut Signal) {
        let mut factors = Signal::silent(signal.factor());
        self.draw(&mut factors);
        signal.iter_mut().zip(factors.iter()).for_each(|(sample, factor)| *sample *= factor);
    }
}

impl Continuous for Control {
    fn fill(&self, grid: Grid, out: &mut [f32]) {
        vectorized!(simd => grid.update_singles(simd, self, out, #[inline(always)] |_, value, _| value));
    }
}
