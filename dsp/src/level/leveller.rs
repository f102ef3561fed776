//! The part of Auto Gain and the DC Filter that works inside a folder.

use super::dc::Dc;
use super::forecast::{Forecaster, Waveform};
use super::makeup::{self, Makeup};
use crate::Mode;
use crate::antialias::{Shaper, small_signal};
use crate::control::{Drive, Pacer};
use crate::filter::Fir;
use crate::signal::{Continuous, Control, Grid, Signal, array};
use crate::simd::{Simd, SimdFloat};

/// How far the forecast may be out between evaluations: −70 dB.
const TOLERANCE: f64 = 3e-4;

/// What is known of each chunk before it is folded.
#[derive(Clone, Copy)]
pub struct Swing {
    pub amplitude: f64,
    /// The share of that amplitude that has arrived. The gain must be ready for a hit, but DC that
    /// was taken away early would be a bump before it.
    pub present: f64,
    /// How many times the usual error can go unheard.
    pub slack: f64,
}

/// Working space, which any number of levellers can share.
#[derive(Default)]
pub struct LevelScratch {
    forecaster: Forecaster,
    dc: Signal,
    clean: Signal,
}

#[derive(Clone)]
pub struct Leveller {
    mode: Mode,
    /// Gives what [`Makeup`] wants, the output's mean less that of the offset alone, and that.
    pacer: Pacer<8, 3>,
    tolerance: f64,
    pub dc: Dc,
    pub makeup: Makeup,
    /// The RMS of the shaper's output, or 1 while there is no forecast.
    pub output_volts: f64,
    /// Stands in for the shaper on the clean path, to give it the same delay.
    clean: Fir,
}

impl Leveller {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        let delay_frames = small_signal(mode).delay() / mode.oversampling.factor() as f64;
        let makeup = Makeup::new(rate, delay_frames);
        let (pacer, (tolerance, dc, clean)) = (Pacer::NEW, Default::default());
        Self { mode: *mode, pacer, tolerance, dc, makeup, output_volts: 1.0, clean }
    }

    /// Call first in each chunk. If [`Leveller::forecast`] must follow, gives the chunks since the
    /// last. `form` is whatever else shapes the waveform, each on a scale of about 1.
    #[inline(always)]
    pub fn due(&mut self, drive: &Drive, swing: &Swing, form: [f64; 4]) -> Option<f64> {
        self.mode.is_levelled().then_some(())?;
        let ([a, b, c, d], leeway) = (form, 2e-3 * swing.slack.min(10.0));
        let Drive { gain, offset, load } = drive;
        let inputs = [gain.last(), offset.last(), 10.0 * load.last(), swing.amplitude, a, b, c, d];
        self.tolerance = TOLERANCE * swing.slack;
        let leeway = array(|n| if n == 3 { leeway * swing.amplitude } else { leeway });
        self.pacer.is_due(inputs, leeway).then_some(self.pacer.age)
    }

    pub fn forecast(&mut self, drive: &Drive, waveform: &Waveform, scratch: &mut LevelScratch) {
        let gain = drive.gain.last();
        let gain = if self.mode.auto_gain { makeup::floored(gain) } else { gain };
        let knobs = [gain, drive.offset.last(), drive.load.last()];
        let forecast = scratch.forecaster.forecast(&self.mode, knobs, waveform);
        self.output_volts = forecast.output_power.sqrt();
        let wanted = if self.mode.auto_gain { self.makeup.want(gain, &forecast) } else { 0.0 };
        let tolerances = [1.0, self.output_volts, self.output_volts].map(|x| x * self.tolerance);
        let exact = [wanted, forecast.mean - forecast.of_offset, forecast.of_offset];
        self.pacer.correct(exact, tolerances);
    }

    /// Looks at the input, which is `exact` or else in `signal`, before it is folded. Returns the
    /// Fold Gain to use.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        drive: &Drive,
        swing: &Swing,
        exact: Option<&dyn Continuous>,
        signal: &mut Signal,
        scratch: &mut LevelScratch,
    ) -> Control {
        if !self.mode.is_levelled() {
            return drive.gain.copied();
        }
        let ([wanted, of_sound, of_offset], is_auto) = (self.pacer.outputs, self.mode.auto_gain);
        let gain = drive.gain.by_frames_if(|[low, high]| is_auto && high > 1.05 * low);
        let gain = gain.map(|gain| if is_auto { makeup::floored(gain) } else { gain });
        if is_auto {
            self.makeup.advance(&gain, drive.gain.last(), wanted);
        }
        let volts = gain.last() * swing.amplitude * swing.present;
        self.dc.advance(drive, [swing.present * of_sound, of_offset], volts);
        if !self.makeup.clean.is(0.0) {
            exact.inspect(|input| input.draw(signal));
            scratch.clean.set_factor(signal.factor());
            self.clean.process(small_signal(&self.mode).0, signal, &mut scratch.clean);
        } else if exact.is_none() {
            self.clean.skip(signal);
        }
        gain
    }

    /// Takes the DC from the folded `signal` and makes up the rest, in a mode that is levelled. `shape`
    /// must run the twin that it is given just as the folder's own shaper was run.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &mut self,
        simd: S,
        drive: &Drive,
        signal: &mut Signal,
        scratch: &mut LevelScratch,
        shape: impl FnOnce(&mut Shaper, &mut Signal),
    ) {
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
