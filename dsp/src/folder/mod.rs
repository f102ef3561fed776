//! The folder that the effect and the voices share: Fold Gain and DC Offset, the shaper, then the
//! removal of the forecast DC and the make-up gain.

mod forecast;
mod makeup;
mod profile;

pub use forecast::Swing;
pub use profile::Profile;

use forecast::Forecast;
use makeup::{Gains, LEAST_GAIN, Makeup};

use crate::Mode;
use crate::antialias::{Curves, Shaper, small_signal};
use crate::control::Spline;
use crate::filter::Fir;
use crate::resample::Filters;
use crate::signal::{Signal, Track, smoothstep};

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    Curves::shared();
    Filters::shared();
    Profile::sine();
    forecast::cosines();
    crate::simd::level();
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
#[derive(Clone, Copy)]
pub struct Folder<const CHANNELS: usize> {
    channels: [Channel; CHANNELS],
    makeup: Makeup,
}

impl<const CHANNELS: usize> Folder<CHANNELS> {
    pub fn new(rate: f64) -> Self {
        Self {
            channels: [Channel::default(); CHANNELS],
            makeup: Makeup::new(rate),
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
        let least = if mode.auto_gain { LEAST_GAIN } else { 1e-12 };
        let (gain, offset, load) = (
            drive.gain.last().max(least),
            drive.offset.last(),
            drive.load.last(),
        );
        let mut forecasts = [Forecast::default(); CHANNELS];
        if mode.auto_gain || mode.dc_filter {
            for (forecast, swing) in forecasts.iter_mut().zip(swings) {
                *forecast = Forecast::new(mode, gain, offset, load, swing);
            }
        }
        let gains = mode.auto_gain.then(|| {
            let input_power = forecasts.iter().map(|forecast| forecast.input_power).sum();
            let output_power = forecasts.iter().map(|forecast| forecast.output_power).sum();
            self.makeup.advance(&drive.gain, input_power, output_power)
        });
        for (index, (channel, signal)) in self.channels.iter_mut().zip(signals).enumerate() {
            let clean = gains
                .as_ref()
                .and_then(|gains| channel.clean(mode, gains, signal));
            match mode.auto_gain {
                true => signal.apply(&drive.gain.map(|gain| gain.max(LEAST_GAIN)), |x, gain| {
                    x * gain
                }),
                false => signal.apply(&drive.gain, |x, gain| x * gain),
            }
            signal.apply(&drive.offset, |x, offset| x + offset);
            channel.shaper.process(mode, &drive.load, signal);
            if !mode.auto_gain && !mode.dc_filter {
                continue;
            }

            let dc = channel.dc(
                mode,
                drive,
                &forecasts[index],
                gain * swings[index].amplitude,
            );
            signal.combine(&dc, |y, dc| y - dc);
            if let Some(gains) = &gains {
                signal.apply(&gains.folded, |y, gain| y * gain);
            }
            if let Some(clean) = &clean {
                signal.combine(clean, |y, clean| y + clean);
            }
            if !mode.dc_filter {
                signal.combine(&dc, |y, dc| y + dc);
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Channel {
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
    fn clean(&mut self, mode: &Mode, gains: &Gains, input: &Signal) -> Option<Signal> {
        let Some(gain) = &gains.clean else {
            self.clean.skip(input);
            return None;
        };
        let mut clean = input.clone();
        self.clean.process(&small_signal(mode).0, &mut clean);
        clean.apply(gain, |x, gain| x * gain);
        Some(clean)
    }

    /// The DC in the shaper's output, for a signal that swings by `volts`.
    fn dc(&mut self, mode: &Mode, drive: &Drive, forecast: &Forecast, volts: f64) -> Signal {
        const QUIET_VOLTS: f64 = 0.25;
        const LOUD_VOLTS: f64 = 1.0;
        let factor = mode.oversampling.factor();
        let share = smoothstep((LOUD_VOLTS - volts) / (LOUD_VOLTS - QUIET_VOLTS));
        let mut dc = self
            .other_dc
            .reach(forecast.mean - share * forecast.rest)
            .oversampled(factor);
        let shares = self.rest_share.reach(share);
        if shares.is(0.0) {
            self.rest = Shaper::default();
        } else {
            let mut rest = drive.offset.oversampled(factor);
            self.rest.process(mode, &drive.load, &mut rest);
            dc.add_scaled(&rest, &shares);
        }
        dc
    }
}
