//! The folder that the effect and the voices share: Fold Gain and DC Offset, the shaper, then the
//! removal of the forecast DC and the make-up gain.

mod dc;
mod forecast;
mod gain;
mod makeup;
mod profile;

pub use forecast::Swing;
pub use profile::Profile;

use dc::Dc;
use forecast::{Forecast, Forecaster, Kept};
use gain::FoldGain;
use makeup::Makeup;

use crate::Mode;
use crate::antialias::{self, Effort, Scratch, Shaper, small_signal};
use crate::filter::Fir;
use crate::resample::Filters;
use crate::signal::{Continuous, Grid, Signal, Track};
use crate::simd::{self, Simd, SimdFloat, vectorized};

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    antialias::prepare();
    Filters::shared();
    Profile::peaky();
    forecast::cosines();
    simd::level();
}

/// The folder's controls over one chunk.
#[derive(Clone, Copy, Default)]
pub struct Drive {
    pub gain: Track,
    pub offset: Track,
    /// The Load knob's position.
    pub load: Track,
}

/// What the folder reads, and how hard it may work on it.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// The waveform at any moment. Without it, the signals are folded in place.
    pub exact: Option<&'a dyn Continuous>,
    /// The most short steps that refinement may take for each sample.
    pub most_steps: f64,
}

/// A waveform as volts at the shaper's input.
struct Driven<'a> {
    wave: &'a dyn Continuous,
    gain: &'a Track,
    offset: &'a Track,
}

impl Continuous for Driven<'_> {
    fn fill(&self, grid: Grid, out: &mut [f64]) {
        self.wave.fill(grid, out);
        vectorized!(simd => grid.update(simd, out, #[inline(always)] |now, x| {
            x.mul_add(now.on(self.gain), now.on(self.offset))
        }));
    }
}

/// Working space, which any number of folders can share.
#[derive(Clone)]
pub struct Workshop {
    forecaster: Forecaster,
    dc: Signal,
    clean: Signal,
    shaper: Scratch,
}

impl Workshop {
    pub fn new() -> Self {
        Self {
            forecaster: Forecaster::new(),
            dc: Signal::silent(1),
            clean: Signal::silent(1),
            shaper: Scratch::ZERO,
        }
    }
}

/// Folds up to `CHANNELS` signals with one make-up gain, so that it never moves a stereo image.
#[derive(Clone)]
pub struct Folder<const CHANNELS: usize> {
    channels: [Channel; CHANNELS],
    makeup: Makeup,
    fold_gain: FoldGain,
}

impl<const CHANNELS: usize> Folder<CHANNELS> {
    pub fn new(rate: f64) -> Self {
        Self {
            channels: std::array::from_fn(|_| Channel::default()),
            makeup: Makeup::new(rate),
            fold_gain: FoldGain::default(),
        }
    }

    /// The share of the input's power that Auto Gain means to restore: 1, unless it is at a limit.
    pub fn restored(&self) -> f64 {
        self.makeup.restored
    }

    /// `mode` must not change during the folder's life. `swings` describe `signals` as the chunk
    /// ends. Returns the peak of the made-up sound, DC apart.
    pub fn process(
        &mut self,
        mode: &Mode,
        drive: &Drive,
        swings: &[Swing],
        input: Input,
        signals: &mut [Signal],
        workshop: &mut Workshop,
    ) -> f64 {
        vectorized!(simd => self.fold(simd, mode, drive, swings, input, signals, workshop))
    }

    #[inline(always)]
    fn fold<S: Simd>(
        &mut self,
        simd: S,
        mode: &Mode,
        drive: &Drive,
        swings: &[Swing],
        input: Input,
        signals: &mut [Signal],
        workshop: &mut Workshop,
    ) -> f64 {
        let gain = if mode.auto_gain { drive.gain.map(makeup::floored) } else { drive.gain };
        let (factor, is_bare) = (mode.oversampling.factor(), !mode.auto_gain && !mode.dc_filter);
        let mut forecasts = [Forecast::default(); CHANNELS];
        if !is_bare {
            let knobs = [gain.last(), drive.offset.last(), drive.load.last()];
            for ((forecast, channel), swing) in
                forecasts.iter_mut().zip(&mut self.channels).zip(swings)
            {
                *forecast = workshop.forecaster.forecast(mode, knobs, swing, &mut channel.forecast);
            }
        }
        let clean_gain = match mode.auto_gain {
            true => self.makeup.advance(&gain, drive.gain.last(), &forecasts),
            false => None,
        };
        let makeup = mode.auto_gain.then_some(&self.makeup.folded);
        self.fold_gain.advance(mode, &gain);

        let mut peak = 0.0_f64;
        for (index, (channel, signal)) in self.channels.iter_mut().zip(signals).enumerate() {
            if clean_gain.is_some() {
                input.exact.inspect(|wave| wave.fill(Grid::chunk(factor), signal));
                workshop.clean.set_factor(factor);
                channel.clean.process(small_signal(mode).0, signal, &mut workshop.clean);
            } else if input.exact.is_none() {
                channel.clean.skip(signal);
            }
            let driven =
                input.exact.map(|wave| Driven { wave, gain: &gain, offset: &drive.offset });
            let exact = driven.as_ref().map(|driven| driven as &dyn Continuous);
            if exact.is_none() {
                self.fold_gain.drive(simd, &drive.offset, signal);
            }
            let effort = Effort::UpTo(input.most_steps);
            channel.shaper.shape(mode, &drive.load, exact, effort, signal, &mut workshop.shaper);
            if is_bare {
                continue;
            }
            let (volts, dc) = (gain.last() * swings[index].amplitude, &mut workshop.dc);
            let fold_offset = |rest: &mut Shaper, out: &mut Signal| {
                let (exact, effort) =
                    (exact.and(Some(&drive.offset as _)), Effort::Like(&channel.shaper));
                out.set_factor(factor);
                out.draw(&drive.offset);
                rest.shape(mode, &drive.load, exact, effort, out, &mut workshop.shaper);
            };
            peak = peak.max(
                match channel.dc.advance(drive, &forecasts[index], volts, fold_offset, dc) {
                    Some(dc) => self.fold_gain.make_up(
                        simd,
                        mode,
                        makeup,
                        #[inline(always)]
                        |now| now.on(&dc),
                        signal,
                    ),
                    None => self.fold_gain.make_up(
                        simd,
                        mode,
                        makeup,
                        #[inline(always)]
                        |now| now.of(dc),
                        signal,
                    ),
                },
            );
            if let Some(gain) = &clean_gain {
                signal.add_scaled(&workshop.clean, gain);
            }
        }
        peak
    }
}

#[derive(Clone, Default)]
struct Channel {
    forecast: Kept,
    shaper: Shaper,
    /// Stands in for the shaper on the clean path, to give it the same delay.
    clean: Fir,
    dc: Dc,
}
