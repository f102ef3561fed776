//! Holds the effect's peaks near its input's. A signal that is boosted on a shallow stretch of the
//! curve would otherwise spike whenever one of its peaks met a cliff.

use super::MOST_CREST;
use super::hold::PeakHold;
use crate::control::Average;
use crate::signal::Control;

/// A sound earns the whole of [`MOST_CREST`] by lasting. A hit gets this share of it, 3.5 dB.
const ONSET_SHARE: f64 = 0.5;
const LASTING_SECONDS: f64 = 0.05;
/// The floor under the input's peak keeps near-silence from turning down the onset that follows it.
const QUIETEST_PEAK: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct Limiter {
    lasting_peak: Average<1>,
    /// Of the peak over the ceiling.
    excess: PeakHold,
    gain: f64,
}

impl Limiter {
    pub fn new(rate: f64) -> Self {
        let lasting_peak = Average::new([LASTING_SECONDS], rate, 0.0);
        Self { lasting_peak, excess: PeakHold::new(rate), gain: 1.0 }
    }

    /// From the peak of the chunk that enters the downsampler, and the held peak of its input.
    /// Returns the gain for the chunk that leaves, which is also to be multiplied by `other_gain`.
    #[inline(always)]
    pub fn advance(
        &mut self,
        [peak, input_peak]: [f64; 2],
        other_gain: f64,
        period_seconds: f64,
    ) -> Control {
        // The margin lets a lasting peak arrive, where an average would only approach it.
        let lasting = self.lasting_peak.push(1.1 * input_peak);
        let ceiling =
            MOST_CREST * (lasting.clamp(ONSET_SHARE * input_peak, input_peak) + QUIETEST_PEAK);
        self.excess.advance(peak / ceiling, period_seconds);
        let excess = self.excess.ramped() * other_gain;
        let gain = if excess > 1.0 { 1.0 / excess } else { 1.0 };
        Control::line(std::mem::replace(&mut self.gain, gain), gain)
    }
}
