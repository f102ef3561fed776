//! How far Output must move against Input to keep the loudness.

use westfold_common::Product;
use westfold_dsp::circuit::Circuit;
use westfold_dsp::range::{INPUT_DB, OUTPUT_DB};
use westfold_dsp::{LevelTracking, Settings};

use crate::analysis::Peaks;

#[derive(Clone, Copy)]
pub struct Link {
    /// The places of the two parameters.
    pub input: usize,
    pub output: usize,
    settings: Settings,
    /// The track's, if it has been heard.
    peaks: Option<Peaks>,
}

impl Link {
    /// Only the effect has the two parameters.
    pub fn new(product: Product, settings: Settings, peaks: Option<Peaks>) -> Option<Self> {
        let (input, output) = (product.index_of("input")?, product.index_of("output")?);
        Some(Self { input, output, settings, peaks })
    }

    /// The positions of Input and Output once Input has moved towards `wanted`. It stops short
    /// where Output reaches the end of its range.
    pub fn positions(&self, [input, output]: [f64; 2], wanted: f64) -> [f64; 2] {
        let level_db = self.level_db(input);
        let output_at = |input| output + (level_db - self.level_db(input)) / OUTPUT_DB.span();
        let fits = |input| (0.0..=1.0).contains(&output_at(input));
        if fits(wanted) {
            return [wanted, output_at(wanted)];
        }
        let (mut near, mut far) = (input, wanted);
        for _ in 0..24 {
            let middle = 0.5 * (near + far);
            *(if fits(middle) { &mut near } else { &mut far }) = middle;
        }
        [near, output_at(near)]
    }

    /// The gain of the mix with Input at `position`. Input does not reach the dry signal.
    fn level_db(&self, position: f64) -> f64 {
        let (settings, gain) = (&self.settings, 10f64.powf(INPUT_DB.value(position) / 20.0));
        // With Auto Gain the wet signal follows Input, and so does a band that passes unfolded.
        let is_raw = !settings.mode.auto_gain && settings.low_bypass_hz == 0.0;
        let folder =
            self.peaks.filter(|_| is_raw).map_or(1.0, |peaks| self.folder_gain(peaks, gain));
        let mix = settings.mix_percent / 100.0;
        20.0 * (mix * gain * folder + (1.0 - mix)).max(1e-9).log10()
    }

    /// The circuit's own gain, on sines with these peaks.
    fn folder_gain(&self, peaks: Peaks, input_gain: f64) -> f64 {
        const PHASES: usize = 32;
        let settings = &self.settings;
        let circuit = Circuit::new(settings.mode.engine, settings.load_kohms);
        let (mut power_in, mut power_out) = (0.0, 0.0);
        for level in peaks.map(|peak| peak * input_gain) {
            let boost = LevelTracking::of(settings).boost(level);
            let wave: [f64; PHASES] = std::array::from_fn(|phase| {
                let sine = (std::f64::consts::PI * (phase as f64 + 0.5) / PHASES as f64).cos();
                let volts = settings.fold_gain * boost * level * sine + settings.offset_volts;
                circuit.output(volts, settings.mode.saturation) / boost
            });
            let dc = wave.iter().sum::<f64>() / PHASES as f64;
            power_out += wave.iter().map(|volts| (volts - dc).powi(2)).sum::<f64>() / PHASES as f64;
            power_in += 0.5 * level * level;
        }
        (power_out / power_in).sqrt()
    }
}
