//! The folder that the effect and the voices share: Fold Gain and DC Offset, the shaper, then the
//! removal of the forecast DC and the make-up gain.

mod forecast;
mod makeup;
mod profile;

pub use forecast::Swing;
pub use profile::Profile;

use forecast::{Forecast, Forecaster};
use makeup::{Gains, Makeup};

use crate::Mode;
use crate::antialias::{Curves, Shaper, small_signal};
use crate::control::Spline;
use crate::filter::Fir;
use crate::resample::Filters;
use crate::signal::{CHUNK, Instant, MAX_FACTOR, Signal, Track, smoothstep};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, vectorized};

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    Curves::shared();
    Filters::shared();
    Profile::sine();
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
    /// ends.
    pub fn process(
        &mut self,
        mode: &Mode,
        drive: &Drive,
        swings: &[Swing],
        signals: &mut [Signal],
    ) {
        vectorized!(simd => self.fold(simd, mode, drive, swings, signals));
    }

    #[inline(always)]
    fn fold<S: Simd>(
        &mut self,
        simd: S,
        mode: &Mode,
        drive: &Drive,
        swings: &[Swing],
        signals: &mut [Signal],
    ) {
        let gain = if mode.auto_gain {
            drive.gain.map(makeup::floored)
        } else {
            drive.gain
        };
        let (factor, is_bare) = (
            mode.oversampling.factor(),
            !mode.auto_gain && !mode.dc_filter,
        );
        let mut forecasts = [Forecast::default(); CHANNELS];
        if !is_bare {
            let (offset, load) = (drive.offset.last(), drive.load.last());
            for ((forecast, channel), swing) in
                forecasts.iter_mut().zip(&mut self.channels).zip(swings)
            {
                *forecast = channel
                    .forecaster
                    .forecast(mode, gain.last(), offset, load, swing);
            }
        }
        let mut gains = Gains {
            folded: Track::flat(1.0),
            clean: None,
        };
        if mode.auto_gain {
            let input_power = forecasts.iter().map(|forecast| forecast.input_power).sum();
            let output_power = forecasts.iter().map(|forecast| forecast.output_power).sum();
            gains = self
                .makeup
                .advance(&gain, drive.gain.last(), input_power, output_power);
        }

        let (length, applied) = (CHUNK * factor, &mut self.applied);
        applied.copy_within(length..length + LANES, 0);
        let [early, late] = *self.delays.get_or_insert_with(|| {
            applied[..LANES].fill(gain.first());
            let halves = (2.0 * small_signal(mode).delay()).round() as usize;
            [halves / 2, halves.div_ceil(2)]
        });

        for (index, (channel, signal)) in self.channels.iter_mut().zip(signals).enumerate() {
            let mut clean = None;
            match &gains.clean {
                Some(_) => {
                    let clean = clean.insert(Signal::silent(factor));
                    channel.clean.process(&small_signal(mode).0, signal, clean);
                }
                None => channel.clean.skip(signal),
            }
            signal.update(
                simd,
                #[inline(always)]
                |now, x| {
                    now.on(&gain)
                        .store_slice(&mut applied[LANES + now.start..][..LANES]);
                    x.mul_add(now.on(&gain), now.on(&drive.offset))
                },
            );
            channel.shaper.process(mode, &drive.load, signal);
            if is_bare {
                continue;
            }

            let (dc, rest_share) =
                channel.dc(&forecasts[index], gain.last() * swings[index].amplitude);
            let delayed =
                [early, late].map(|delay| &applied[LANES - delay..][..CHUNK * MAX_FACTOR]);
            let made_up = MadeUp {
                gain: &gains.folded,
                delayed: mode.auto_gain.then_some(delayed),
            };
            if rest_share.is(0.0) && mode.dc_filter {
                channel.rest.restart();
                signal.update(
                    simd,
                    #[inline(always)]
                    |now, y| (y - now.on(&dc)) * made_up.at(simd, now),
                );
            } else {
                let mut rest = Signal::silent(factor);
                if rest_share.is(0.0) {
                    channel.rest.restart();
                } else {
                    rest.draw(&drive.offset);
                    channel.rest.process(mode, &drive.load, &mut rest);
                }
                // Only the sound is made up, never the DC.
                let passed = f64::from(!mode.dc_filter);
                signal.update(
                    simd,
                    #[inline(always)]
                    |now, y| {
                        let dc = now.of(&rest).mul_add(now.on(&rest_share), now.on(&dc));
                        (y - dc).mul_add(made_up.at(simd, now), dc * passed)
                    },
                );
            }
            if let (Some(clean), Some(gain)) = (&clean, &gains.clean) {
                signal.add_scaled(clean, gain);
            }
        }
    }
}

/// The make-up gain at each sample.
struct MadeUp<'a> {
    gain: &'a Track,
    /// With Auto Gain: Fold Gain, a little less and a little more delayed than the sound.
    delayed: Option<[&'a [f64]; 2]>,
}

impl MadeUp<'_> {
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, now: Instant<S>) -> Vector<S> {
        let Some([early, late]) = self.delayed else {
            return Vector::splat(simd, 1.0);
        };
        let twice = simd::load(simd, early, now.start) + simd::load(simd, late, now.start);
        now.on(self.gain) * makeup::shrinkage(twice * 0.5)
    }
}

#[derive(Clone, Default)]
struct Channel {
    forecaster: Forecaster,
    shaper: Shaper,
    /// Stands in for the shaper on the clean path, to give it the same delay.
    clean: Fir,
    /// Folds the offset alone. For a quiet signal that is the DC, to the last bit, however fast the
    /// offset moves; a forecast for each chunk would let a thump through.
    rest: Shaper,
    rest_share: Spline,
    other_dc: Spline,
}

impl Channel {
    /// For a signal that swings by `volts`: the forecast part of the DC, and the share of the
    /// folded offset that makes up the remainder.
    #[inline(always)]
    fn dc(&mut self, forecast: &Forecast, volts: f64) -> (Track, Track) {
        const QUIET_VOLTS: f64 = 0.25;
        const LOUD_VOLTS: f64 = 1.0;
        let share = smoothstep((LOUD_VOLTS - volts) / (LOUD_VOLTS - QUIET_VOLTS));
        (
            self.other_dc.reach(forecast.mean - share * forecast.rest),
            self.rest_share.reach(share),
        )
    }
}
