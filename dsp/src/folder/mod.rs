//! The folder that the effect and the voices share: Fold Gain and DC Offset, the shaper, then the
//! removal of the forecast DC and the make-up gain.

mod dc;
mod forecast;
mod makeup;
mod profile;

pub use forecast::Swing;
pub use profile::Profile;

use dc::Dc;
use forecast::{Forecast, Forecaster, Kept};
use makeup::{Gains, Makeup};

use crate::Mode;
use crate::antialias::{Curves, Shaper, small_signal};

use crate::filter::Fir;
use crate::resample::Filters;
use crate::signal::{CHUNK, Instant, MAX_FACTOR, Signal, Track};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, vectorized};

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    Curves::shared();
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

/// Working space, which any number of folders can share.
#[derive(Clone)]
pub struct Workshop {
    forecaster: Forecaster,
    dc: Signal,
    clean: Signal,
}

impl Workshop {
    pub fn new() -> Self {
        Self { forecaster: Forecaster::new(), dc: Signal::silent(1), clean: Signal::silent(1) }
    }
}

/// Folds up to `CHANNELS` signals with one make-up gain, so that a stereo image stays put.
#[derive(Clone)]
pub struct Folder<const CHANNELS: usize> {
    channels: [Channel; CHANNELS],
    makeup: Makeup,
    /// Fold Gain at each sample, after the last few of the chunk before. Near zero, make-up that was
    /// not delayed as the sound is would click.
    applied: [f64; LANES + CHUNK * MAX_FACTOR],
    /// The shaper's delay, rounded down and up, once the mode is known.
    delays: Option<[usize; 2]>,
}

impl<const CHANNELS: usize> Folder<CHANNELS> {
    pub fn new(rate: f64) -> Self {
        Self {
            channels: std::array::from_fn(|_| Channel::default()),
            makeup: Makeup::new(rate),
            applied: [0.0; _],
            delays: None,
        }
    }

    /// `mode` must not change during the folder's life. `swings` describe `signals` as the chunk
    /// ends. Returns the peak of the made-up sound, DC apart.
    pub fn process(
        &mut self,
        mode: &Mode,
        drive: &Drive,
        swings: &[Swing],
        signals: &mut [Signal],
        workshop: &mut Workshop,
    ) -> f64 {
        vectorized!(simd => self.fold(simd, mode, drive, swings, signals, workshop))
    }

    #[inline(always)]
    fn fold<S: Simd>(
        &mut self,
        simd: S,
        mode: &Mode,
        drive: &Drive,
        swings: &[Swing],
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
        let mut gains = Gains { folded: Track::flat(1.0), clean: None };
        if mode.auto_gain {
            let input_power = forecasts.iter().map(|forecast| forecast.input_power).sum();
            let output_power = forecasts.iter().map(|forecast| forecast.output_power).sum();
            gains = self.makeup.advance(&gain, drive.gain.last(), input_power, output_power);
        }

        let (length, applied) = (CHUNK * factor, &mut self.applied);
        applied.copy_within(length..length + LANES, 0);
        let [early, late] = *self.delays.get_or_insert_with(|| {
            applied[..LANES].fill(gain.first());
            let halves = (2.0 * small_signal(mode).delay()).round() as usize;
            [halves / 2, halves.div_ceil(2)]
        });

        let mut peak = Vector::splat(simd, 0.0);
        for (index, (channel, signal)) in self.channels.iter_mut().zip(signals).enumerate() {
            let clean = &mut workshop.clean;
            match &gains.clean {
                Some(_) => {
                    clean.set_factor(factor);
                    channel.clean.process(&small_signal(mode).0, signal, clean);
                }
                None => channel.clean.skip(signal),
            }
            signal.update(
                simd,
                #[inline(always)]
                |now, x| {
                    now.on(&gain).store_slice(&mut applied[LANES + now.start..][..LANES]);
                    x.mul_add(now.on(&gain), now.on(&drive.offset))
                },
            );
            channel.shaper.process(mode, &drive.load, signal);
            if is_bare {
                continue;
            }

            let delayed =
                [early, late].map(|delay| &applied[LANES - delay..][..CHUNK * MAX_FACTOR]);
            let made_up = MadeUp {
                gain: &gains.folded,
                delayed: mode.auto_gain.then_some(delayed),
                passed: f64::from(!mode.dc_filter),
            };
            let (volts, dc) = (gain.last() * swings[index].amplitude, &mut workshop.dc);
            match channel.dc.advance(mode, drive, &forecasts[index], volts, dc) {
                Some(dc) => signal.update(
                    simd,
                    #[inline(always)]
                    |now, y| made_up.apply(now, y, now.on(&dc), &mut peak),
                ),
                None => signal.update(
                    simd,
                    #[inline(always)]
                    |now, y| made_up.apply(now, y, now.of(dc), &mut peak),
                ),
            }
            if let Some(gain) = &gains.clean {
                signal.add_scaled(clean, gain);
            }
        }
        peak.reduce_max()
    }
}

/// The make-up gain at each sample.
struct MadeUp<'a> {
    gain: &'a Track,
    /// With Auto Gain: Fold Gain, a little less and a little more delayed than the sound.
    delayed: Option<[&'a [f64]; 2]>,
    /// The share of the DC that is kept. Only the sound is made up, never the DC.
    passed: f64,
}

impl MadeUp<'_> {
    #[inline(always)]
    fn apply<S: Simd>(
        &self,
        now: Instant<S>,
        folded: Vector<S>,
        dc: Vector<S>,
        peak: &mut Vector<S>,
    ) -> Vector<S> {
        let (simd, mut sound) = (folded.simd, folded - dc);
        if let Some([early, late]) = self.delayed {
            let twice = simd::load(simd, early, now.start) + simd::load(simd, late, now.start);
            sound *= now.on(self.gain) * makeup::shrinkage(twice * 0.5);
            *peak = peak.max(sound.abs());
        }
        dc.mul_add(self.passed, sound)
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
