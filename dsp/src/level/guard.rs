//! The guard: a limiter on what the folder really put out, for when the forecast is wrong.
//!
//! It runs at the folder's rate, so the downsampler removes the aliases of what it does. While the
//! peak and the power are within their limits it leaves the signal untouched.
//!
//! On a high key most of the folded signal lies above hearing, and is meant to be large. So a chunk
//! that exceeds a limit is measured again without that part: see `passed_peak` and `audible_power`.

use super::gain_hold::{GainHold, LONGEST_HOLD_SECONDS};
use crate::signal::{CHUNK, Control, Signal, flushed, smoothstep};
use crate::simd::{LANES, Simd, SimdBase, SimdFloat, Vector, vectorized};

/// The highest peak, over the input's: 9.8 dB. The rest of the promised 12 dB is left for the
/// overshoot of the downsampler and of the DC blocker.
pub const PEAK_LIMIT: f64 = 3.1;
/// The highest mean power, over the input's: 4.8 dB.
const POWER_LIMIT: f64 = 3.0;
/// The time constant of that mean. It is also the DC blocker's, so what that removes is not counted.
const POWER_SECONDS: f64 = 0.02;
/// The frames in which the gain falls to a new value. What exceeds the limit until then is clipped.
const ATTACK_FRAMES: f64 = CHUNK as f64 / 4.0;
/// The lowest rate that carries all of hearing.
const AUDIBLE_RATE: f64 = 44_100.0;
/// Keeps the ratios finite in silence: −180 dBFS.
const SILENCE: f64 = 1e-9;

/// The input's level, which sets the limits.
#[derive(Clone, Copy)]
pub struct Reference {
    pub peak: f64,
    /// The power over the square of the peak.
    pub relative_power: f64,
}

#[derive(Clone, Copy)]
pub struct Guard {
    chunk_seconds: f64,
    /// Both as the last chunk ended.
    input_peak: f64,
    gain: f64,
    peak_gain: GainHold,
    /// The DC that the forecast has left in the signal.
    dc: f64,
    /// The mean power after `peak_gain`, as a share of its limit.
    power_share: f64,
    power_gain: GainHold,
    /// How long the gain has been below 1. It is held for as long again, so that a lasting fault
    /// gets a steady gain, and a single burst leaves no hole behind it.
    acting_seconds: f64,
}

struct Limits {
    peak: f64,
    power: f64,
}

/// A chunk's peak magnitude, its mean, and its mean square.
struct Measured {
    peak: f64,
    mean: f64,
    power: f64,
}

impl Guard {
    pub fn new(rate: f64) -> Self {
        Self {
            chunk_seconds: CHUNK as f64 / rate,
            input_peak: SILENCE,
            gain: 1.0,
            peak_gain: GainHold::resting_at(1.0),
            dc: 0.0,
            power_share: 0.0,
            power_gain: GainHold::resting_at(1.0),
            acting_seconds: 0.0,
        }
    }

    /// Bounds `signal`. Returns its peak afterwards, as a share of the limit. That figure may include
    /// what lies above hearing, and so errs on the high side.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, input: Reference, signal: &mut Signal) -> f64 {
        self.follow_input(input.peak.max(SILENCE));
        let limits = Limits {
            peak: PEAK_LIMIT * self.input_peak,
            power: POWER_LIMIT * input.relative_power * self.input_peak * self.input_peak,
        };
        let whole = measure(simd, signal);
        self.dc = flushed(self.dc + self.power_step() * (whole.mean - self.dc));

        let power = self.without_dc(whole.power, &whole);
        let is_within = whole.peak <= limits.peak && power <= limits.power;
        if is_within && self.gain == 1.0 && self.power_share <= 1.0 {
            self.average_power(power / limits.power);
            return whole.peak / limits.peak;
        }
        self.limit(&limits, &whole, signal)
    }

    /// A louder input raises the limits at once, so a hit is not held down by the hush before it.
    #[inline(always)]
    fn follow_input(&mut self, input_peak: f64) {
        if input_peak > self.input_peak {
            let rise = input_peak / self.input_peak;
            self.peak_gain.raise(rise);
            self.power_gain.raise(rise);
            self.power_share /= rise * rise;
        }
        self.input_peak = input_peak;
    }

    /// The share of the way that the two means move in a chunk.
    #[inline(always)]
    fn power_step(&self) -> f64 {
        self.chunk_seconds * (1.0 / POWER_SECONDS)
    }

    #[inline(always)]
    fn without_dc(&self, power: f64, whole: &Measured) -> f64 {
        (power + self.dc * (self.dc - 2.0 * whole.mean)).max(0.0)
    }

    #[inline(always)]
    fn average_power(&mut self, power_share: f64) {
        let moved = self.power_step() * (power_share - self.power_share);
        self.power_share = flushed(self.power_share + moved);
    }

    #[cold]
    fn limit(&mut self, limits: &Limits, whole: &Measured, signal: &mut Signal) -> f64 {
        let ceiling = limits.peak;
        let hold_seconds = self.acting_seconds.min(LONGEST_HOLD_SECONDS);

        let peak = passed_peak(signal);
        let peak_gain = self.peak_gain.advance(ceiling / peak, hold_seconds, self.chunk_seconds);

        let power = self.without_dc(self.audible_power(signal), whole);
        self.average_power(power * peak_gain * peak_gain / limits.power);
        let most = self.power_share.sqrt().recip();
        let power_gain = self.power_gain.advance(most, hold_seconds, self.chunk_seconds);

        let gain = peak_gain * power_gain;
        let old_gain = std::mem::replace(&mut self.gain, gain);
        if gain < old_gain {
            // The chunk's own peak is above the ceiling only by what the downsampler will remove.
            attack(old_gain, gain, ceiling.max(whole.peak * gain), signal);
        } else if old_gain < 1.0 {
            vectorized!(simd => signal.amplify(simd, &Control::line(old_gain, gain)));
        }
        self.acting_seconds =
            if gain < 1.0 { self.acting_seconds + self.chunk_seconds } else { 0.0 };
        peak * gain / ceiling
    }

    /// The power of the signal's means over one sample at 44.1 kHz.
    fn audible_power(&self, signal: &Signal) -> f64 {
        let samples_per_second = signal.len() as f64 / self.chunk_seconds;
        let width = 1 << (samples_per_second / AUDIBLE_RATE).log2().round().max(0.0) as u32;
        let squares = signal.chunks_exact(width).map(|span| span.iter().sum::<f64>().powi(2));
        squares.sum::<f64>() / (width * signal.len()) as f64
    }
}

#[inline(always)]
fn measure<S: Simd>(simd: S, signal: &Signal) -> Measured {
    // Two of each, so that no step waits for the one before.
    let mut peaks = [Vector::splat(simd, 0.0); 2];
    let mut sums = [Vector::splat(simd, 0.0); 2];
    let mut squares = [Vector::splat(simd, 0.0); 2];
    for pair in signal.as_chunks::<{ 2 * LANES }>().0 {
        for (half, samples) in pair.as_chunks::<LANES>().0.iter().enumerate() {
            let samples = Vector::from_slice(simd, samples);
            peaks[half] = peaks[half].max(samples.abs());
            sums[half] += samples;
            squares[half] = samples.mul_add(samples, squares[half]);
        }
    }
    let per_sample = 1.0 / signal.len() as f64;
    Measured {
        peak: peaks[0].max(peaks[1]).reduce_max(),
        mean: (sums[0] + sums[1]).reduce_sum() * per_sample,
        power: (squares[0] + squares[1]).reduce_sum() * per_sample,
    }
}

/// About the peak that the downsampler will pass: that of the mean over three quarters of a frame.
fn passed_peak(signal: &Signal) -> f64 {
    let width = (3 * signal.factor() / 4).max(1);
    let mut sum: f64 = signal[..width].iter().sum();
    let mut peak = sum.abs();
    for (leaving, entering) in signal.iter().zip(&signal[width..]) {
        sum += entering - leaving;
        peak = peak.max(sum.abs());
    }
    peak / width as f64
}

/// Lowers the gain from `old_gain` to `gain` at the start of the chunk, and clips at `ceiling`.
fn attack(old_gain: f64, gain: f64, ceiling: f64, signal: &mut Signal) {
    let attack_samples = ATTACK_FRAMES * signal.factor() as f64;
    for (index, sample) in signal.iter_mut().enumerate() {
        let progress = smoothstep(index as f64 / attack_samples);
        let lowered = *sample * (old_gain + progress * (gain - old_gain));
        *sample = lowered.clamp(-ceiling, ceiling);
    }
}
