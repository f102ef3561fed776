//! The part of Auto Gain and the DC Filter that works inside a folder.

use super::dc::Dc;
use super::forecast::{Forecast, Forecaster, Knobs, Waveform};
use super::makeup::{self, Makeup};
use crate::Mode;
use crate::antialias::{Shaper, small_signal};
use crate::control::Drive;
use crate::filter::{Fir, Taps};
use crate::signal::{Continuous, Control, Grid, Signal};
use crate::simd::{Simd, SimdFloat};

/// Whether a leveller has any work in `mode`.
#[inline(always)]
pub fn is_levelled(mode: &Mode) -> bool {
    mode.auto_gain || mode.dc_filter
}

/// Working space, which any number of levellers can share.
#[derive(Default)]
pub struct Scratch {
    forecaster: Forecaster,
    dc: Signal,
    clean: Signal,
}

#[derive(Clone)]
pub struct Leveller {
    mode: Mode,
    /// The forecast is kept until its inputs move.
    inputs: Option<(Knobs, [f64; 4])>,
    forecast: Forecast,
    pub dc: Dc,
    pub makeup: Makeup,
    /// The RMS of the shaper's output, or 1 while there is no forecast.
    pub output_volts: f64,
    /// Stands in for the shaper on the clean path, to give it the same delay.
    clean: (Fir, Taps),
}

impl Leveller {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        let taps = small_signal(mode);
        let makeup = Makeup::new(rate, taps.delay() / mode.oversampling.factor() as f64);
        let (inputs, forecast, dc, clean) = Default::default();
        Self { mode: *mode, inputs, forecast, dc, makeup, output_volts: 1.0, clean: (clean, taps) }
    }

    /// Looks at the input, which is `exact` or else in `signal`, before it is folded. Returns the
    /// Fold Gain to use.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        drive: &Drive,
        waveform: &Waveform,
        exact: Option<&dyn Continuous>,
        signal: &mut Signal,
        scratch: &mut Scratch,
    ) -> Control {
        if !is_levelled(&self.mode) {
            return drive.gain.copied();
        }
        let gain =
            if self.mode.auto_gain { drive.gain.map(makeup::floored) } else { drive.gain.copied() };
        let knobs = [gain.last(), drive.offset.last(), drive.load.last()];
        if self.inputs.replace((knobs, waveform.summary())) != self.inputs {
            self.forecast = scratch.forecaster.forecast(&self.mode, knobs, waveform);
            self.output_volts = self.forecast.output_power.sqrt();
        }
        self.dc.advance(drive, &self.forecast, gain.last() * waveform.amplitude, waveform.present);
        if self.mode.auto_gain {
            self.makeup.advance(&gain, drive.gain.last(), &self.forecast);
        }
        let (fir, taps) = &mut self.clean;
        if !self.makeup.clean.is(0.0) {
            exact.inspect(|input| input.draw(signal));
            scratch.clean.set_factor(signal.factor());
            fir.process(taps.0, signal, &mut scratch.clean);
        } else if exact.is_none() {
            fir.skip(signal);
        }
        gain
    }

    /// Takes the DC from the folded `signal` and makes up the rest. `shape` must run the twin that
    /// it is given just as the folder's own shaper was run.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &mut self,
        simd: S,
        drive: &Drive,
        signal: &mut Signal,
        scratch: &mut Scratch,
        shape: impl FnOnce(&mut Shaper, &mut Signal),
    ) {
        if !is_levelled(&self.mode) {
            return;
        }
        // Only the sound is made up, never the DC that is passed.
        let (gain, passed) = (&self.makeup.folded, f64::from(!self.mode.dc_filter));
        if self.dc.needs_twin() {
            let dc = &mut scratch.dc;
            dc.set_factor(signal.factor());
            self.dc.run_twin(simd, drive, dc, shape);
            signal.update(
                simd,
                #[inline(always)]
                |now, y| (y - now.of(dc)).mul_add(now.on(gain), now.of(dc) * passed),
            );
        } else {
            let shift = match self.dc.known.is(0.0) {
                true => Control::Steady(0.0),
                false => self.dc.known.zip(gain, |dc, gain| dc * (passed - gain)),
            };
            Grid::chunk(signal.factor()).scale_and_shift(simd, signal, gain, &shift);
        }
        if !self.makeup.clean.is(0.0) {
            signal.mix_in(simd, &scratch.clean, &self.makeup.clean);
        }
    }
}
