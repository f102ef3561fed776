//! Keep Lows: `dry + H(wet − dry)`, where `H` is two one-pole high-passes.
//!
//! It filters only what the folder has added, so it is flat wherever the fold is clean, and is safe
//! under Mix and on a parallel bus. A steeper `H` would make a bump of 5 dB.

use crate::filter::{StateVariable, SvfTuning, prewarped};
use crate::signal::{Block, Control};

/// 1/Q of two equal one-poles.
const DAMPING: f64 = 2.0;

#[derive(Clone, Copy, Default)]
pub struct KeepLows {
    filter: StateVariable,
}

impl KeepLows {
    /// Makes the lows of `wet` those of `dry`, as far as `share` says, from 0 to 1.
    pub fn process(
        &mut self,
        hz: &Control,
        share: &Control,
        rate: f64,
        dry: &Block,
        wet: &mut Block,
    ) {
        let cutoffs = hz.map(|hz| prewarped(hz / rate)).frames();
        let shares = share.frames();
        for (frame, sample) in wet.iter_mut().enumerate() {
            let bands =
                self.filter.step(SvfTuning::new(cutoffs[frame], DAMPING), *sample - dry[frame]);
            // All but the high-pass.
            *sample -= shares[frame] * (bands.low + DAMPING * bands.band);
        }
        self.filter.flush();
    }
}
