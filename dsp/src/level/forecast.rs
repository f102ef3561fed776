//! The mean and power of the folder's output, worked out ahead of the signal.

use super::overtones::{self, Overtones};
use crate::antialias::{Curves, Table};
use crate::oscillator::{KNOTS, Profile};
use crate::simd::single::{self, STRIDE};
use crate::simd::{self, LANES, Select, Simd, SimdBase, SimdFloat, Vector, previous, vectorized};
use crate::{Engine, Mode};

/// A signal too quiet to forecast is treated as this loud.
const QUIETEST_VOLTS: f64 = 1e-4;

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    Profile::peaky();
    overtones::cosines();
}

/// What is known about a signal before it is folded.
#[derive(Clone, Copy)]
pub struct Waveform<'a> {
    pub amplitude: f64,
    pub profile: &'a Profile,
    /// The power that Auto Gain restores, at an amplitude of 1.
    pub restored_power: f64,
    /// How many half-waves across the signal's range make a tone at the top of hearing. Finer
    /// folds are lost in the downsampler, and add nothing to the loudness.
    pub audible_half_waves: f64,
    /// Under FM or Timbre Mod: how far the speed swings, over the note's, and the profile without it.
    pub fm: Option<(f64, &'a Profile)>,
}

impl<'a> Waveform<'a> {
    /// With no FM, and all of its folds counted as heard.
    #[inline(always)]
    pub fn plain(amplitude: f64, profile: &'a Profile) -> Self {
        let (restored_power, audible_half_waves) = (profile.power, f64::INFINITY);
        Self { amplitude, profile, restored_power, audible_half_waves, fm: None }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Forecast {
    pub mean: f64,
    /// The output for the offset alone.
    pub of_offset: f64,
    pub input_power: f64,
    pub output_power: f64,
    /// The largest distance from the mean, of the input and of the output.
    pub input_peak: f64,
    pub output_peak: f64,
}

/// Remembers its last piece of work, which the next voice or channel often needs too.
#[derive(Clone, Default)]
pub struct Forecaster {
    inputs: Option<(Engine, bool, [f64; 3], [f64; 2])>,
    /// With all of the output's power, audible or not.
    whole: Forecast,
    overtones: Overtones,
}

impl Forecaster {
    /// The `knobs` are Fold Gain, DC Offset and the Load knob's position.
    pub fn forecast(&mut self, mode: &Mode, knobs: [f64; 3], waveform: &Waveform) -> Forecast {
        let inputs =
            (mode.engine, mode.saturation, knobs, [waveform.amplitude, waveform.profile.power]);
        vectorized!(simd => {
            if self.inputs.replace(inputs) != Some(inputs) {
                self.fold(simd, mode, knobs, waveform);
            }
            let mut output_power = 0.0;
            // FM crosses the folds at many speeds. These are the modulator's values at even times.
            let (deviation, values) = match waveform.fm {
                Some((deviation, _)) => (deviation, &[-0.924, -0.383, 0.383, 0.924][..]),
                None => (0.0, &[0.0][..]),
            };
            for value in values {
                let half_waves = waveform.audible_half_waves / (1.0 + deviation * value).abs();
                output_power += self.overtones.audible(simd, self.whole.output_power, half_waves) / values.len() as f64;
            }
            let heard = (output_power / (self.whole.output_power + 1e-300)).sqrt();
            Forecast { output_power, output_peak: self.whole.output_peak * heard, ..self.whole }
        })
    }

    #[inline(always)]
    fn fold<S: Simd>(&mut self, simd: S, mode: &Mode, knobs: [f64; 3], waveform: &Waveform) {
        let ([gain, offset, load], curves, profile) = (knobs, Curves::shared(), waveform.profile);
        let position = curves.position(mode.engine, load);
        let (lower, upper_share) = (position as usize, position - (position as usize) as f64);
        let swing = gain * waveform.amplitude;
        let volts = swing.max(QUIETEST_VOLTS);

        let (zero, mut rest) = (Vector::splat(simd, 0.0), 0.0);
        let (mut knots, mut cells) = ([zero; KNOTS / LANES], [0; KNOTS]);
        for (group, knots) in knots.iter_mut().enumerate() {
            *knots = simd::load(simd, &profile.knots, group * LANES).mul_add(volts, offset);
        }
        for (&pair, cells) in knots.as_chunks().0.iter().zip(cells.chunks_exact_mut(STRIDE)) {
            Table::find(single::narrow(pair)).store_slice(cells);
        }
        let mut areas = [zero; KNOTS / LANES];
        for (index, share) in [(lower, 1.0 - upper_share), (lower + 1, upper_share)] {
            if share > 1e-9 {
                let table = curves.table(mode.engine, mode.saturation, index);
                if offset != 0.0 {
                    rest += 2.0 * share * table.read(zero + offset).half_value[0];
                }
                for ((area, &knots), &cells) in
                    areas.iter_mut().zip(&knots).zip(cells.as_chunks().0)
                {
                    *area = table.read_found(knots, cells).first.mul_add(share, *area);
                }
            }
        }

        // The curve's mean between each pair of knots. Unlike its values at the knots, these move
        // smoothly even where the curve has cliffs. The box before the first knot has no weight.
        let (mut means, mut old_volts, mut old_area) = ([0.0; KNOTS], zero + 1e9, zero);
        for ((means, &volts), &area) in means.chunks_exact_mut(LANES).zip(&knots).zip(&areas) {
            ((area - previous(old_area, area)) / (volts - previous(old_volts, volts)))
                .store_slice(means);
            (old_volts, old_area) = (volts, area);
        }

        let mut sum = zero;
        for start in (0..KNOTS).step_by(LANES) {
            sum += simd::load(simd, &means, start) * simd::load(simd, &profile.weights, start);
        }
        let mean = sum.reduce_sum();
        let (mut power, mut peak, mut old) = (zero, zero, zero);
        for start in (0..KNOTS).step_by(LANES) {
            let level = simd::load(simd, &means, start) - mean;
            // The second term is the power of the slope within a box.
            let has_box_before = Vector::from_fn(simd, |lane| f64::from(start + lane > 1));
            let rise = (level - previous(old, level)) * has_box_before;
            let weights = simd::load(simd, &profile.weights, start);
            power += (level * level + rise * rise * (1.0 / 12.0)) * weights;
            // The cosines are at right angles under the plain weights, not under FM's.
            let even_weights = match waveform.fm {
                Some((_, plain)) => (weights * simd::load(simd, &plain.weights, start)).sqrt(),
                None => weights,
            };
            (level * even_weights).store_slice(&mut self.overtones.levels[start / LANES]);
            peak = peak.max(weights.simd_gt(0.0).select(level.abs(), zero));
            old = level;
        }
        let input_peak = volts / gain.max(1e-9);
        self.overtones.powers = None;
        // The curve is odd, so a symmetric input leaves no mean.
        let mean_share = f64::from(!profile.is_symmetric || offset != 0.0) * swing / volts;
        self.whole = Forecast {
            mean: rest + (mean - rest) * mean_share,
            of_offset: rest,
            input_power: waveform.restored_power * input_peak * input_peak,
            output_power: power.reduce_sum(),
            input_peak,
            output_peak: peak.reduce_max(),
        };
    }
}
