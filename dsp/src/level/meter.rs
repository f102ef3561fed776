//! The level of one channel of the effect's input, known while the sound is still in the upsampler.

use std::f64::consts::TAU;

use super::Waveform;
use super::hold::PeakHold;
use crate::control::{Average, retention};
use crate::oscillator::Profile;
use crate::signal::{self, Block, CHUNK, flushed};
use crate::simd::Simd;

/// The fullness stays still until it is this far out, so that a steady tone keeps one forecast.
const SLACK: f64 = 1.004;

#[derive(Clone, Copy)]
pub struct Reading {
    pub peak: f64,
    /// The power over the square of the peak: ½ for a sine.
    pub fullness: f64,
    /// Roughly the period of the lowest strong partial.
    pub period_seconds: f64,
}

impl Default for Reading {
    fn default() -> Self {
        Self { peak: 0.0, fullness: 0.5, period_seconds: 0.0 }
    }
}

impl Reading {
    /// A waveform of this fullness with a peak of `peak`, whose profile is kept in `profile`.
    #[inline(always)]
    pub fn waveform<'a>(&self, peak: f64, profile: &'a mut Profile) -> Waveform<'a> {
        profile.set_power(self.fullness);
        // Beyond the profiles' range the power is matched, and not the peak.
        let is_matched = self.fullness == profile.power;
        let amplitude =
            if is_matched { peak } else { peak * (self.fullness / profile.power).sqrt() };
        Waveform::plain(amplitude, profile)
    }
}

#[derive(Clone, Copy)]
pub struct Meter {
    reading: Reading,
    chunk_seconds: f64,
    hold: PeakHold,
    fullness: Average<3>,
    /// The input's integral and its recent peak, which over the input's own gives the period.
    area: f64,
    area_peak: f64,
    /// A peak that falls slowly, against which a tail or a gap counts for little.
    pub loudest: f64,
    /// What the last three keep of themselves from chunk to chunk.
    retentions: [f64; 3],
}

impl Meter {
    pub fn new(rate: f64) -> Self {
        let (reading, chunk_rate) = (Reading::default(), rate / CHUNK as f64);
        Self {
            reading,
            chunk_seconds: 1.0 / chunk_rate,
            hold: PeakHold::new(rate),
            fullness: Average::new([0.03, 0.03, 0.01], rate, reading.fullness),
            area: 0.0,
            area_peak: 0.0,
            loudest: 0.0,
            retentions: [0.005, 0.03, 0.2].map(|seconds| retention(seconds, chunk_rate)),
        }
    }

    /// The peak has risen to that of `input` by the time that it leaves the upsampler.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, input: &Block) -> Reading {
        let mean = signal::sum(input) / CHUNK as f64;
        self.area = flushed(self.area * self.retentions[0] + mean * self.chunk_seconds);
        self.area_peak = flushed(self.area.abs().max(self.area_peak * self.retentions[1]));
        let peak = self.hold.advance(signal::peak(simd, input), self.reading.period_seconds);
        self.loudest = flushed(peak.max(self.loudest * self.retentions[2]));
        let Reading { fullness, period_seconds, .. } = &mut self.reading;
        if peak > 1e-7 {
            let per_peak = 1.0 / peak;
            *period_seconds = TAU * self.area_peak * per_peak;
            let now = self
                .fullness
                .push_partly(signal::power(input) * per_peak * per_peak, peak / self.loudest);
            *fullness = fullness.max(now * (1.0 / SLACK)).min(now * SLACK);
        }
        self.reading.peak = self.hold.ramped();
        self.reading
    }
}
