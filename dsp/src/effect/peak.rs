//! The level of the effect's input, known while the sound is still in the upsampler.

use std::f64::consts::TAU;

use super::hold::Hold;
use crate::control::{Average, retention};
use crate::signal::{Block, CHUNK, array, flushed};

/// More would lag behind a fading note, and fewer would follow the beats of a chord.
const HELD_CYCLES: f64 = 2.5;
/// −70 dB.
const LEAST_CHANGE: f64 = 3e-4;

#[derive(Clone, Copy)]
pub struct Level {
    pub peak: f64,
    /// The power over the square of the peak: ½ for a sine. Unlike the peak, it changes little from
    /// one drum hit or chord to the next, so what one onset teaches serves the next.
    pub fullness: f64,
}

impl Default for Level {
    fn default() -> Self {
        Self { peak: 0.0, fullness: 0.5 }
    }
}

impl Level {
    pub fn power(self) -> f64 {
        self.fullness * self.peak * self.peak
    }
}

/// Finds the [`Level`] of one channel of input.
#[derive(Clone, Copy)]
pub struct Peak {
    level: Level,
    hold: Hold,
    fullness: Average<3>,
    /// The input's integral, and its recent peak, which over the input's own tells the lowest pitch.
    area: f64,
    area_peak: f64,
    /// A peak that falls slowly, against which a tail or a gap counts for little.
    loudest: f64,
    /// What the last three keep of themselves from chunk to chunk.
    retentions: [f64; 3],
    seconds_per_frame: f64,
}

impl Peak {
    pub fn new(rate: f64) -> Self {
        let fullness = Average::new([0.03, 0.03, 0.01], rate, Level::default().fullness);
        let retentions = [0.005, 0.03, 0.2].map(|seconds| retention(seconds, rate / CHUNK as f64));
        Self {
            level: Level::default(),
            hold: Hold::new(rate),
            fullness,
            area: 0.0,
            area_peak: 0.0,
            loudest: 0.0,
            retentions,
            seconds_per_frame: 1.0 / rate,
        }
    }

    #[inline(always)]
    pub fn advance(&mut self, input: &Block) -> Level {
        self.area = flushed(self.area * self.retentions[0] + sum(*input) * self.seconds_per_frame);
        self.area_peak = flushed(self.area.abs().max(self.area_peak * self.retentions[1]));
        let before = self.hold.latest();
        let peak = self
            .hold
            .advance(largest(input), || HELD_CYCLES * TAU * self.area_peak / (before + 1e-12));
        let newest = self.hold.latest();
        self.loudest = flushed(newest.max(self.loudest * self.retentions[2]));
        if newest > 1e-7 {
            self.fullness.push_partly(power(input) / (newest * newest), newest / self.loudest);
        }
        // A sustained note keeps one level, and so one forecast, however its samples fall.
        for (shown, value) in
            [(&mut self.level.peak, peak), (&mut self.level.fullness, self.fullness.value())]
        {
            if (value - *shown).abs() > LEAST_CHANGE * value {
                *shown = value;
            }
        }
        self.level
    }
}

/// The mean square.
#[inline(always)]
pub fn power(block: &Block) -> f64 {
    sum(array(|frame| block[frame] * block[frame])) / CHUNK as f64
}

/// In four parts, which can be one vector.
#[inline(always)]
fn sum(block: Block) -> f64 {
    let parts: [f64; 4] = array(|n| (block[n] + block[n + 4]) + (block[n + 8] + block[n + 12]));
    (parts[0] + parts[2]) + (parts[1] + parts[3])
}

#[inline(always)]
fn largest(values: &[f64]) -> f64 {
    // Sizes order as their bits do, and the compiler may reorder a search of integers.
    f64::from_bits(
        values.iter().fold(0, |most, value| most.max(value.abs().to_bits() as i64)) as u64
    )
}
