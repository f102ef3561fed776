//! The second half of the effect's Auto Gain. The folder's forecast assumes a waveform; this measures
//! what real material makes of that, and slowly corrects it.

use crate::control::{Average, Spline, retention};
use crate::signal::{CHUNK, Track, flushed};

const RANGE: [f64; 2] = [1.0 / 8.0, 4.0];
/// The output's peak over the input's, 10.4 dB. Without this limit, a signal that is boosted on a
/// shallow stretch of the curve would spike when one of its peaks met a cliff.
const MOST_CREST: f64 = 3.3;

/// Mean squares over one chunk, summed over the channels.
#[derive(Clone, Copy, Default)]
pub struct Powers {
    pub input: f64,
    pub output: f64,
    /// That of the waveform which the forecast assumed.
    pub assumed: f64,
}

#[derive(Clone, Copy)]
pub struct Trim {
    /// The highest recent power, and what it keeps of itself from chunk to chunk.
    loudest: f64,
    retention: f64,
    input: Average<3>,
    output: Average<3>,
    recent_output: Average<2>,
    /// Of the gain less 1.
    rounding: Average<1>,
    spline: Spline,
    /// The falling peak of the crest after each chunk that the downsampler holds, newest first.
    crests: [f64; 3],
    /// The gain that keeps within [`MOST_CREST`].
    limiter: f64,
}

impl Trim {
    pub fn new(rate: f64) -> Self {
        let slow = Average::new([0.025, 0.025, 0.008], rate, 0.0);
        let (recent_output, rounding) =
            (Average::new([0.002; 2], rate, 0.0), Average::new([0.001], rate, 0.0));
        Self {
            loudest: 0.0,
            retention: retention(0.05, rate / CHUNK as f64),
            input: slow,
            output: slow,
            recent_output,
            rounding,
            spline: Spline::default(),
            crests: [0.0; 3],
            limiter: 1.0,
        }
    }

    /// `crest` is that of the chunk which is entering the downsampler.
    #[inline(always)]
    pub fn advance(&mut self, powers: Powers, crest: f64) -> Track {
        /// In silence the gain returns to 1.
        const FLOOR: f64 = 2e-3;
        let now = powers.assumed.max(0.25 * powers.input) + 1e-12;
        self.loudest = flushed(now.max(self.loudest * self.retention));
        // Relative powers, so that a loud passage is soon forgotten, but not so soon that the filters'
        // tail in a gap counts as sound.
        let scale = 1.0 / self.loudest;
        // Time slows in a gap, so that what one drum hit teaches serves the next.
        let pace = (4.0 * now * scale).clamp(0.15, 1.0);
        let input = self.input.push_partly(powers.input * scale, pace) + FLOOR;
        let output = self.output.push_partly((powers.output * scale).min(16.0), pace) + FLOOR;
        let relative_output = (powers.output / now).min(16.0);
        // A boost earned by one sound must not make the next one burst.
        let headroom = (2.0 / (self.recent_output.push(relative_output) + FLOOR)).max(1.0);
        let gain = (input / output).min(headroom).sqrt().clamp(RANGE[0], RANGE[1]);
        let trim = self.spline.reach(1.0 + self.rounding.push(gain - 1.0));
        let [last, before, _] = self.crests;
        self.crests = [flushed(crest.max(last * self.retention)), last, before];
        let limiter = (3.0 * MOST_CREST / (self.crests.iter().sum::<f64>() * trim.last())).min(1.0);
        let before = std::mem::replace(&mut self.limiter, limiter);
        trim.times(&Track::from_fn(|point| {
            before + (limiter - before) * (point as f64 / CHUNK as f64)
        }))
    }
}
