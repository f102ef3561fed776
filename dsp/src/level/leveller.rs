//! Auto Gain and the DC Filter inside one folder.
//!
//! [`Leveller::analyse`] forecasts the chunk and makes a [`Plan`]. The folder folds by that plan, and
//! [`Leveller::correct`] takes out the DC, applies the make-up gain and guards the result.

use super::dc::{Dc, FoldedOffset, Mean};
use super::forecast::{Forecaster, OperatingPoint, Waveform, WaveformSource};
use super::guard::{Guard, Reference};
use super::makeup::{self, Makeup, MakeupInputs, Wanted};
use crate::Mode;
use crate::control::{Drive, Pacer};
use crate::signal::{CHUNK, Control, Grid, Polyline, Signal, array};
use crate::simd::Simd;

/// How far the results may stray between forecasts: −70 dB.
const TOLERANCE: f64 = 3e-4;
/// How far a control may stray from its course before it calls for a new forecast.
const LEEWAY: f64 = 2e-3;
/// That leeway grows with [`InputLevel::masking`], up to this many times.
const MOST_LEEWAY_SCALE: f64 = 10.0;
/// The Load knob's position changes the curve about this many times as much as a volt does.
const VOLTS_PER_LOAD: f64 = 10.0;
/// The power of a sine that peaks at 1.
const SINE_POWER: f64 = 0.5;
/// A move of Load within one chunk that can change the output by 3 dB.
const FAST_LOAD_MOVE: f64 = 0.02;

/// What is known about the level of a chunk before it is folded. Fold Gain is not included.
#[derive(Clone, Copy)]
pub struct InputLevel {
    /// The amplitude that is forecast.
    pub amplitude: f64,
    /// The share of that amplitude that has reached the folder. The gain must be ready for a hit, but
    /// DC that was taken away early would be a bump before it.
    pub arrived_share: f64,
    /// The recent peak of the unfolded sound, which sets the guard's limits.
    pub peak: f64,
    /// Whether the waveform is known, and keeps its crest factor. The guard then holds the power to
    /// that waveform's, and otherwise to a sine's.
    pub is_periodic: bool,
    /// How many times the usual error can go unheard.
    pub masking: f64,
    /// How much earlier than usual the make-up gain should move.
    pub lead_seconds: f64,
}

/// How the folder is to fold one chunk.
pub struct Plan {
    pub fold_gain: Control,
    /// The RMS that is expected from the shaper.
    pub output_volts: f64,
    /// Which of the [`SidePaths`] the correction will read.
    pub needs_offset: bool,
    pub needs_clean: bool,
    reference: Reference,
}

/// What the folder makes besides the folded signal. Both are as late as that is.
pub struct SidePaths<'a> {
    /// DC Offset, folded alone.
    pub offset: FoldedOffset<'a>,
    /// The input, unfolded.
    pub clean: &'a Signal,
}

/// What Auto Gain has made of a chunk.
#[derive(Clone, Copy)]
pub struct Outcome {
    /// The share of the input's amplitude that the make-up gain meant to restore.
    pub restored_share: f64,
    /// The measured peak, as a share of the guard's limit.
    pub peak_share: f64,
    /// The forecast correlation of the output with the input.
    pub correlation: f64,
}

impl Outcome {
    pub const WITHOUT_AUTO_GAIN: Self =
        Self { restored_share: 1.0, peak_share: 0.0, correlation: 0.0 };
}

/// Working space, which any number of levellers can share.
#[derive(Default)]
pub struct LevelScratch {
    forecaster: Forecaster,
    dc: Signal,
}

/// The results of a forecast that run on in a straight line until the next one.
struct Course {
    /// See [`Wanted::ln_factor`].
    ln_factor: f64,
    mean: Mean,
    correlation: f64,
}

impl Course {
    #[inline(always)]
    fn from_array([ln_factor, of_signal, of_offset, correlation]: [f64; 4]) -> Self {
        Self { ln_factor, mean: Mean { of_signal, of_offset }, correlation }
    }

    #[inline(always)]
    fn to_array(&self) -> [f64; 4] {
        [self.ln_factor, self.mean.of_signal, self.mean.of_offset, self.correlation]
    }
}

#[derive(Clone)]
pub struct Leveller {
    mode: Mode,
    /// Decides when to forecast, from the knobs and the waveform, and holds the [`Course`].
    pacer: Pacer<8, 4>,
    /// From the last forecast. See [`Plan`] and [`Reference`].
    output_volts: f64,
    relative_power: f64,
    dc: Dc,
    makeup: Makeup,
    guard: Guard,
}

impl Leveller {
    pub fn new(mode: &Mode, rate: f64, shaper_delay_frames: f64) -> Self {
        Self {
            mode: *mode,
            pacer: Pacer::NEW,
            output_volts: 1.0,
            relative_power: SINE_POWER,
            dc: Dc::default(),
            makeup: Makeup::new(rate, shaper_delay_frames),
            guard: Guard::new(rate),
        }
    }

    #[inline(always)]
    pub fn analyse(
        &mut self,
        drive: &Drive,
        level: &InputLevel,
        source: &mut impl WaveformSource,
        scratch: &mut LevelScratch,
    ) -> Plan {
        let fold_gain = self.fold_gain(drive);
        if self.is_forecast_due(drive, level, source.controls()) {
            let waveform = source.describe(self.pacer.age);
            let wanted = self.forecast(drive, level, &waveform, &mut scratch.forecaster);
            self.follow_course(drive, level, &fold_gain);
            let is_load_fast = (drive.load.last() - drive.load.first()).abs() > FAST_LOAD_MOVE;
            if is_load_fast && self.mode.auto_gain && self.makeup.has_fallen_far(&wanted) {
                self.forecast_by_frames(drive, level, &waveform, &mut scratch.forecaster);
            }
        } else {
            self.follow_course(drive, level, &fold_gain);
        }
        Plan {
            fold_gain,
            output_volts: self.output_volts,
            needs_offset: !self.dc.offset_share.is(0.0),
            needs_clean: !self.makeup.clean.is(0.0),
            reference: Reference { peak: level.peak, relative_power: self.relative_power },
        }
    }

    /// Corrects the folded `signal`. Only the sound is made up and guarded, never DC that is passed.
    #[inline(always)]
    pub fn correct<S: Simd>(
        &mut self,
        simd: S,
        plan: &Plan,
        paths: &SidePaths,
        signal: &mut Signal,
        scratch: &mut LevelScratch,
    ) -> Outcome {
        let grid = Grid::chunk(signal.factor());
        let gain = &self.makeup.folded;
        match paths.offset {
            FoldedOffset::Steady(volts) => {
                let dc = self.dc.with_steady_offset(volts);
                let shift = if dc.is(0.0) { dc } else { dc.zip(gain, |dc, gain| -dc * gain) };
                grid.scale_and_shift(simd, signal, gain, &shift);
            }
            FoldedOffset::Moving(folded) => {
                self.dc.with_moving_offset(simd, folded, &mut scratch.dc);
                signal.update(
                    simd,
                    #[inline(always)]
                    |now, sample| (sample - now.of(&scratch.dc)) * now.on(gain),
                );
            }
        }
        if plan.needs_clean {
            signal.mix_in(simd, paths.clean, &self.makeup.clean);
        }

        let mut outcome = Outcome::WITHOUT_AUTO_GAIN;
        if self.mode.auto_gain {
            outcome.restored_share = self.makeup.restored_share;
            let folded = Course::from_array(self.pacer.outputs).correlation;
            outcome.correlation = folded + self.makeup.clean.last() * (1.0 - folded);
            outcome.peak_share = self.guard.process(simd, plan.reference, signal);
        }

        if !self.mode.dc_filter {
            let unity = Control::Steady(1.0);
            match paths.offset {
                FoldedOffset::Steady(volts) => {
                    grid.scale_and_shift(simd, signal, &unity, &self.dc.with_steady_offset(volts));
                }
                FoldedOffset::Moving(_) => signal.mix_in(simd, &scratch.dc, &unity),
            }
        }
        outcome
    }

    /// The Fold Gain that the folder is to use.
    #[inline(always)]
    fn fold_gain(&self, drive: &Drive) -> Control {
        if !self.mode.auto_gain {
            return drive.gain.copied();
        }
        drive.gain.map_relative(makeup::floored)
    }

    #[inline(always)]
    fn operating_point(&self, drive: &Drive, point: usize) -> OperatingPoint {
        let gain = drive.gain.point(point);
        OperatingPoint {
            fold_gain: if self.mode.auto_gain { makeup::floored(gain) } else { gain },
            offset_volts: drive.offset.point(point),
            load: drive.load.point(point),
        }
    }

    #[inline(always)]
    fn is_forecast_due(&mut self, drive: &Drive, level: &InputLevel, waveform: [f64; 4]) -> bool {
        let leeway = LEEWAY * level.masking.min(MOST_LEEWAY_SCALE);
        let knobs = [drive.gain.last(), drive.offset.last(), VOLTS_PER_LOAD * drive.load.last()];
        let inputs = array(|place| match place {
            0 => level.amplitude,
            1..4 => knobs[place - 1],
            _ => waveform[place - 4],
        });
        // The amplitude's leeway is a share of itself.
        let leeways = array(|place| if place == 0 { leeway * level.amplitude } else { leeway });
        self.pacer.is_due(inputs, leeways)
    }

    /// Forecasts the end of the chunk, and sets the course from there.
    fn forecast(
        &mut self,
        drive: &Drive,
        level: &InputLevel,
        waveform: &Waveform,
        forecaster: &mut Forecaster,
    ) -> Wanted {
        let point = self.operating_point(drive, CHUNK);
        let forecast = forecaster.forecast(&self.mode, point, waveform);
        let wanted = Wanted::by(&forecast);
        self.output_volts = forecast.output_power.sqrt();
        if level.is_periodic {
            let peak = forecast.input_peak;
            self.relative_power = (forecast.input_power / (peak * peak)).min(SINE_POWER);
        }
        self.makeup.set_restored_share(wanted.restored_share);

        let ln_factor = if self.mode.auto_gain { wanted.ln_factor(point.fold_gain) } else { 0.0 };
        let exact = Course { ln_factor, mean: forecast.mean, correlation: forecast.correlation };
        let tolerance = TOLERANCE * level.masking;
        let volts = tolerance * self.output_volts;
        let tolerances = Course {
            ln_factor: tolerance,
            mean: Mean { of_signal: volts, of_offset: volts },
            // It is only a hint, and never calls for a forecast of its own.
            correlation: f64::MAX,
        };
        self.pacer.correct(exact.to_array(), tolerances.to_array());
        wanted
    }

    #[inline(always)]
    fn follow_course(&mut self, drive: &Drive, level: &InputLevel, fold_gain: &Control) {
        let Course { ln_factor, mut mean, .. } = Course::from_array(self.pacer.outputs);
        if self.mode.auto_gain {
            self.makeup.advance(&MakeupInputs {
                floored_gain: fold_gain,
                set_gain: drive.gain.last(),
                ln_factor,
                lead_seconds: level.lead_seconds,
            });
        }
        mean.of_signal *= level.arrived_share;
        self.dc.advance(mean, fold_gain.last() * level.amplitude * level.arrived_share);
    }

    /// For a chunk in which Load outruns one forecast. The Lockhart's gain goes as the fourth power
    /// of Load, so the edge of a square LFO can raise its output by 60 dB within a few frames.
    #[cold]
    fn forecast_by_frames(
        &mut self,
        drive: &Drive,
        level: &InputLevel,
        waveform: &Waveform,
        forecaster: &mut Forecaster,
    ) {
        let mut gains = [0.0; CHUNK];
        let mut means = [Mean::default(); CHUNK];
        for point in Polyline::INNER_POINTS {
            let knobs = self.operating_point(drive, point);
            let forecast = forecaster.forecast(&self.mode, knobs, waveform);
            gains[point] = Wanted::by(&forecast).gain;
            means[point] = forecast.mean;
            means[point].of_signal *= level.arrived_share;
        }
        self.makeup.fall_by_frames(|point| gains[point]);
        self.dc.follow_by_frames(|point| means[point]);
    }
}
