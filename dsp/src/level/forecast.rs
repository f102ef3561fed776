//! The mean and the power of the folder's output, worked out ahead of the signal.
//!
//! The curve has no memory, so both depend only on the input's amplitude distribution. The forecast
//! takes the curve's mean over each bin of that distribution, and weighs it by the time spent there.

use super::dc::Mean;
use super::overtones::{self, Overtones};
use crate::Mode;
use crate::antialias::{CurveKey, Curves, Table};
use crate::oscillator::{Distribution, KNOTS};
use crate::simd::single::{self, STRIDE};
use crate::simd::{self, LANES, Select, Simd, SimdBase, SimdFloat, Vector, previous, vectorized};

/// A signal too quiet to forecast is treated as this loud.
const QUIETEST_VOLTS: f64 = 1e-4;
/// A sine at four evenly spaced moments. A modulator is taken to spend equal times at these values.
const MODULATOR_VALUES: [f64; 4] = [-0.924, -0.383, 0.383, 0.924];

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    Distribution::peaky();
    overtones::cosines();
}

/// What is known about a signal before it is folded.
#[derive(Clone, Copy)]
pub struct Waveform<'a> {
    /// The peak, before Fold Gain. The distribution is on a scale where this is 1.
    pub amplitude: f64,
    pub distribution: &'a Distribution,
    /// The power and the peak of the unfolded sound, on the same scale. They are less than the
    /// distribution's own under Timbre Mod, which widens it.
    pub unfolded_power: f64,
    pub unfolded_peak: f64,
    /// How many half-waves of the curve, across the signal's range, make a tone at the top of
    /// hearing. Finer folds are lost in the downsampler, and add nothing to the loudness.
    pub audible_half_waves: f64,
    pub modulator: Option<Modulator<'a>>,
    /// The depth of Timbre Mod on Fold Gain, as a share of it. Zero if the distribution includes it.
    pub gain_swing: f64,
}

/// FM or Timbre Mod on a waveform.
#[derive(Clone, Copy)]
pub struct Modulator<'a> {
    /// The peak frequency deviation, as a multiple of the note's frequency.
    pub deviation: f64,
    /// The distribution without the modulator.
    pub carrier: &'a Distribution,
}

impl<'a> Waveform<'a> {
    /// With no modulator, and all of its folds counted as heard.
    #[inline(always)]
    pub fn plain(amplitude: f64, distribution: &'a Distribution) -> Self {
        Self {
            amplitude,
            distribution,
            unfolded_power: distribution.power,
            unfolded_peak: 1.0,
            audible_half_waves: f64::INFINITY,
            modulator: None,
            gain_swing: 0.0,
        }
    }
}

/// Describes a folder's input on demand. That is slow, and most chunks need no new forecast.
pub trait WaveformSource {
    /// The controls that shape the waveform, in any fixed order, each on a scale of about 1. A new
    /// forecast is made when one of them changes course.
    fn controls(&self) -> [f64; 4];

    /// The waveform as the chunk ends, `elapsed_chunks` after the last call.
    fn describe(&mut self, elapsed_chunks: f64) -> Waveform<'_>;
}

/// The folder's knobs at one moment.
#[derive(Clone, Copy, PartialEq)]
pub struct OperatingPoint {
    pub fold_gain: f64,
    pub offset_volts: f64,
    /// The Load knob's position.
    pub load: f64,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Forecast {
    pub mean: Mean,
    /// Of the unfolded sound, which Auto Gain restores.
    pub input_power: f64,
    pub input_peak: f64,
    /// Of the audible part of the output, less its mean.
    pub output_power: f64,
    pub output_peak: f64,
    /// Of the output with the input, from −1 to 1.
    pub correlation: f64,
}

impl Forecast {
    /// For an output that is each of `parts` in turn.
    fn of_equal_times(parts: &[Self; 4]) -> Self {
        let mut whole = Self { output_power: 0.0, output_peak: 0.0, ..parts[0] };
        let share = 1.0 / parts.len() as f64;
        whole.mean.of_signal = parts.iter().map(|part| share * part.mean.of_signal).sum();
        for part in parts {
            let shift = part.mean.of_signal - whole.mean.of_signal;
            whole.output_power += share * (part.output_power + shift * shift);
            whole.output_peak = whole.output_peak.max(part.output_peak + shift.abs());
        }
        whole
    }
}

/// The key of the cached forecast.
#[derive(Clone, Copy, PartialEq)]
struct Question {
    curve: CurveKey,
    fold_gain: f64,
    offset_volts: f64,
    amplitude: f64,
    /// The distribution's power. Two distributions of equal power are taken to be the same.
    power: f64,
}

/// Makes forecasts. It remembers the last one, which the next voice or channel often needs too.
#[derive(Clone, Default)]
pub struct Forecaster {
    question: Option<Question>,
    /// The answer, with all of the output's power, audible or not.
    whole: Forecast,
    overtones: Overtones,
}

/// The curve, read across a distribution.
struct Bins {
    /// The curve's mean in each bin. The bin before the first knot has no weight.
    means: [f64; KNOTS],
    /// The curve at the offset.
    at_offset: f64,
}

impl Forecaster {
    pub fn forecast(
        &mut self,
        mode: &Mode,
        point: OperatingPoint,
        waveform: &Waveform,
    ) -> Forecast {
        if waveform.gain_swing == 0.0 {
            return self.at_one_gain(mode, point, waveform);
        }
        let parts = MODULATOR_VALUES.map(|value| {
            let fold_gain = point.fold_gain * (1.0 + waveform.gain_swing * value);
            self.at_one_gain(mode, OperatingPoint { fold_gain, ..point }, waveform)
        });
        Forecast::of_equal_times(&parts)
    }

    fn at_one_gain(&mut self, mode: &Mode, point: OperatingPoint, waveform: &Waveform) -> Forecast {
        let question = Question {
            curve: CurveKey::new(mode, point.load),
            fold_gain: point.fold_gain,
            offset_volts: point.offset_volts,
            amplitude: waveform.amplitude,
            power: waveform.distribution.power,
        };
        vectorized!(simd => {
            if self.question.replace(question) != Some(question) {
                self.whole = self.fold(simd, &question, waveform);
            }
            let output_power = self.audible_power(simd, waveform);
            let audible_share = output_power / (self.whole.output_power + f64::MIN_POSITIVE);
            let output_peak = self.whole.output_peak * audible_share.sqrt();
            Forecast { output_power, output_peak, ..self.whole }
        })
    }

    #[inline(always)]
    fn audible_power<S: Simd>(&mut self, simd: S, waveform: &Waveform) -> f64 {
        let whole_power = self.whole.output_power;
        let Some(modulator) = waveform.modulator else {
            return self.overtones.audible(simd, whole_power, waveform.audible_half_waves);
        };
        let mut sum = 0.0;
        for value in MODULATOR_VALUES {
            let speed = (1.0 + modulator.deviation * value).abs();
            sum += self.overtones.audible(simd, whole_power, waveform.audible_half_waves / speed);
        }
        sum / MODULATOR_VALUES.len() as f64
    }

    #[inline(always)]
    fn fold<S: Simd>(&mut self, simd: S, question: &Question, waveform: &Waveform) -> Forecast {
        let Question { curve, fold_gain, offset_volts, .. } = *question;
        let distribution = waveform.distribution;
        let true_volts = fold_gain * waveform.amplitude;
        let volts = true_volts.max(QUIETEST_VOLTS);
        let bins = read_curve(simd, curve, offset_volts, distribution, volts);

        let zero = Vector::splat(simd, 0.0);
        let mut sum = zero;
        for start in (0..KNOTS).step_by(LANES) {
            sum += simd::load(simd, &bins.means, start)
                * simd::load(simd, &distribution.weights, start);
        }
        let mean = sum.reduce_sum();

        let mut power = zero;
        let mut peak = zero;
        let mut cross = zero;
        let mut earlier_levels = zero;
        let weighted_levels = self.overtones.start_over();
        for start in (0..KNOTS).step_by(LANES) {
            let levels = simd::load(simd, &bins.means, start) - mean;
            let weights = simd::load(simd, &distribution.weights, start);
            // A straight rise across a bin adds a twelfth of its square to the power.
            let has_bin_before = Vector::from_fn(simd, |lane| f64::from(start + lane > 1));
            let rises = (levels - previous(earlier_levels, levels)) * has_bin_before;
            power += (levels * levels + rises * rises * (1.0 / 12.0)) * weights;
            cross += levels * weights * simd::load(simd, &distribution.knots, start);
            peak = peak.max(weights.simd_gt(0.0).select(levels.abs(), zero));
            // The overtones' cosines are orthogonal only under the carrier's own weights.
            let overtone_weights = match waveform.modulator {
                Some(it) => (weights * simd::load(simd, &it.carrier.weights, start)).sqrt(),
                None => weights,
            };
            (levels * overtone_weights).store_slice(&mut weighted_levels[start..start + LANES]);
            earlier_levels = levels;
        }

        // The curve is odd, so a symmetric input leaves no mean.
        let has_mean = !distribution.is_symmetric || offset_volts != 0.0;
        let of_signal = if has_mean { (mean - bins.at_offset) * true_volts / volts } else { 0.0 };
        let amplitude = volts / fold_gain.max(1e-9);
        let output_power = power.reduce_sum();
        let correlation = cross.reduce_sum() / (output_power * distribution.power + 1e-300).sqrt();
        Forecast {
            mean: Mean { of_offset: bins.at_offset, of_signal },
            input_power: waveform.unfolded_power * amplitude * amplitude,
            input_peak: waveform.unfolded_peak * amplitude,
            output_power,
            correlation: correlation.clamp(-1.0, 1.0),
            output_peak: peak.reduce_max(),
        }
    }
}

/// Reads the curve across `distribution`, scaled to `volts`. The means come from the curve's
/// antiderivative, so unlike its values they move smoothly even where it has cliffs.
#[inline(always)]
fn read_curve<S: Simd>(
    simd: S,
    curve: CurveKey,
    offset_volts: f64,
    distribution: &Distribution,
    volts: f64,
) -> Bins {
    let zero = Vector::splat(simd, 0.0);
    let mut knots = [zero; KNOTS / LANES];
    for (group, knots) in knots.iter_mut().enumerate() {
        *knots = simd::load(simd, &distribution.knots, group * LANES).mul_add(volts, offset_volts);
    }
    let mut cells = [0; KNOTS];
    for (&pair, cells) in knots.as_chunks().0.iter().zip(cells.chunks_exact_mut(STRIDE)) {
        Table::find(single::narrow(pair)).store_slice(cells);
    }

    // Load lies between two tables.
    let curves = Curves::shared();
    let position = curves.position(curve);
    let lower = position as usize;
    let upper_share = position - lower as f64;
    let mut areas = [zero; KNOTS / LANES];
    let mut at_offset = 0.0;
    for (index, share) in [(lower, 1.0 - upper_share), (lower + 1, upper_share)] {
        if share <= 1e-9 {
            continue;
        }
        let table = curves.table(curve.family, index);
        if offset_volts != 0.0 {
            at_offset += 2.0 * share * table.read(zero + offset_volts).half_value[0];
        }
        for ((area, &knots), &cells) in areas.iter_mut().zip(&knots).zip(cells.as_chunks().0) {
            *area = table.read_found(knots, cells).first.mul_add(share, *area);
        }
    }

    let mut means = [0.0; KNOTS];
    // Far away, so that the weightless first bin has a finite mean.
    let mut earlier_knots = zero + 1e9;
    let mut earlier_areas = zero;
    for ((means, &knots), &areas) in means.chunks_exact_mut(LANES).zip(&knots).zip(&areas) {
        let widths = knots - previous(earlier_knots, knots);
        ((areas - previous(earlier_areas, areas)) / widths).store_slice(means);
        earlier_knots = knots;
        earlier_areas = areas;
    }
    Bins { means, at_offset }
}
