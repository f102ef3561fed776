//! The level of the effect's input, and how it stands to the first fold.

use std::collections::VecDeque;

use westfold_dsp::circuit::{Circuit, RAIL_VOLTS};
use westfold_dsp::{LevelTracking, Monitor, Settings, Target, range};

/// Anything quieter is not counted as sound.
const QUIETEST_DB: f64 = -60.0;
/// How much sound Match looks back over.
const MEMORY_SECONDS: f64 = 4.0;
/// Sound must stay short of the first fold for this long to be called too quiet, so that the tails
/// between hits are not.
const PATIENCE_SECONDS: f64 = 3.0;
/// A longer silence than this starts that count again.
const GAP_SECONDS: f64 = 2.0;

const RANKS: usize = 8;

/// The peaks of the last few seconds of sound, before Input, from the highest down. Each stands for
/// an equal share of the time.
pub type Peaks = [f64; RANKS];

#[derive(Default)]
pub struct InputLevel {
    /// This clock stands still in silence, so that Match works after the track has stopped.
    seconds_of_sound: f64,
    /// The peak before Input at each frame, with its time on that clock.
    peaks: VecDeque<(f64, f64)>,
    seconds_unfolded: f64,
    seconds_silent: f64,
    /// The falling peak after Input, in dBFS.
    pub level_db: f64,
    /// The level at which folding begins. It is infinite if no level would fold.
    pub first_fold_db: f64,
}

impl InputLevel {
    /// Takes in what has come over the last `seconds`.
    pub fn update(&mut self, settings: &Settings, monitor: &Monitor, seconds: f32) {
        let (peak, seconds) = (monitor.input_peak(), f64::from(seconds));
        let [low, high] = monitor.swing_volts;
        let (load_kohms, offset_volts, gain) = if monitor.sounding {
            let moved = monitor.modulation(Target::FoldGain) * range::FOLD_GAIN.span();
            let gain = range::FOLD_GAIN.clamp(settings.fold_gain + moved);
            (monitor.load_kohms(), 0.5 * (low + high), gain)
        } else {
            (settings.load_kohms, settings.offset_volts, settings.fold_gain)
        };
        let fold_volts =
            volts_to_fold(&Circuit::new(settings.mode.engine, load_kohms), offset_volts);
        self.level_db = db(peak) + settings.input_db;
        self.first_fold_db = db(LevelTracking::of(settings).peak_for(fold_volts / gain));

        if db(peak) > QUIETEST_DB {
            self.remember(peak, seconds);
            self.seconds_unfolded += seconds;
            self.seconds_silent = 0.0;
        } else {
            self.seconds_silent += seconds;
        }
        let is_unheard = settings.bypass || settings.mix_percent == 0.0;
        if 0.5 * (high - low) >= fold_volts || is_unheard || self.seconds_silent > GAP_SECONDS {
            self.seconds_unfolded = 0.0;
        }
    }

    /// Nothing until there has been sound.
    pub fn recent_peaks(&self) -> Option<Peaks> {
        let mut peaks: Vec<_> = self.peaks.iter().map(|&(peak, _)| peak).collect();
        peaks.sort_by(|a, b| b.total_cmp(a));
        (!peaks.is_empty()).then(|| std::array::from_fn(|rank| peaks[rank * peaks.len() / RANKS]))
    }

    pub fn is_too_quiet(&self) -> bool {
        self.seconds_unfolded > PATIENCE_SECONDS
    }

    fn remember(&mut self, peak: f64, seconds: f64) {
        self.seconds_of_sound += seconds;
        let oldest = self.seconds_of_sound - MEMORY_SECONDS;
        self.peaks.retain(|&(_, time)| time > oldest);
        self.peaks.push_back((peak, self.seconds_of_sound));
    }
}

fn db(gain: f64) -> f64 {
    20.0 * gain.log10()
}

/// The distance from the offset to the nearest turn of the curve, on either side.
fn volts_to_fold(circuit: &Circuit, offset_volts: f64) -> f64 {
    const STEP_VOLTS: f64 = 0.01;
    let rises = |volts: f64| circuit.at(volts.clamp(-RAIL_VOLTS, RAIL_VOLTS)).slope > 0.0;
    let here = rises(offset_volts);
    (1..=(RAIL_VOLTS / STEP_VOLTS) as u32)
        .map(|step| f64::from(step) * STEP_VOLTS)
        .find(|volts| rises(offset_volts + volts) != here || rises(offset_volts - volts) != here)
        .map_or(f64::INFINITY, |volts| volts - 0.5 * STEP_VOLTS)
}
