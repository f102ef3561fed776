//! Gives Auto Gain's forecast the amplitude distribution of a voice's oscillator, with its FM and
//! Timbre Mod. It makes no sound.

use crate::level::{Modulator, Waveform, WaveformSource};
use crate::oscillator::{Distribution, ModulatedDistribution, Motion, Timbre, Wave};
use crate::signal::{CHUNK, Control};
use crate::simd::vectorized;

/// The top of hearing, at a rate that reaches it.
const HIGHEST_AUDIBLE_HZ: f64 = 22_050.0;

/// Working space for the steps from an oscillator's distribution to the modulated one.
pub struct WaveformScratch {
    plain: Distribution,
    widened: Distribution,
    modulated: Distribution,
}

impl WaveformScratch {
    pub fn new() -> Self {
        let sine = || Distribution::sine().clone();
        Self { plain: sine(), widened: sine(), modulated: sine() }
    }
}

/// A voice's oscillator over one chunk, with its FM and Timbre Mod.
pub struct VoiceWaveform<'a> {
    pub wave: &'a Wave<'a>,
    /// The same oscillator from its tables, which is `wave` itself unless that is Direct's.
    pub tabled: &'a Wave<'a>,
    /// Whether the wave is so narrow that it can fall between the points at which a modulated cycle is
    /// sampled. Timbre Mod is then forecast as if its modulator were not locked to the note.
    pub is_spike: bool,
    /// The host's.
    pub rate: f64,
    /// The voice's own memory of what the modulator does.
    pub modulated: &'a mut ModulatedDistribution,
    pub scratch: &'a mut WaveformScratch,
}

impl WaveformSource for VoiceWaveform<'_> {
    #[inline(always)]
    fn controls(&self) -> [f64; 4] {
        let motion = self.wave.motion;
        [motion.ln_hz.last(), motion.shape.last(), motion.fm_reach.last(), motion.fm_ratio]
    }

    fn describe(&mut self, elapsed_chunks: f64) -> Waveform<'_> {
        let wave = self.wave;
        let depth = wave.motion.timbre.last();
        if self.is_spike && depth > 0.0 {
            let motion = Motion { timbre: Control::Steady(0.0), ..*wave.motion };
            let without_timbre = self.sample(&wave.with_motion(&motion), elapsed_chunks);
            return Waveform { gain_swing: depth, ..without_timbre };
        }
        self.sample(wave, elapsed_chunks)
    }
}

impl VoiceWaveform<'_> {
    fn sample(&mut self, wave: &Wave, elapsed_chunks: f64) -> Waveform<'_> {
        vectorized!(_ => self.sample_inlined(wave, elapsed_chunks))
    }

    #[inline(always)]
    fn sample_inlined(&mut self, wave: &Wave, elapsed_chunks: f64) -> Waveform<'_> {
        let WaveformScratch { plain, widened, modulated } = &mut *self.scratch;
        let motion = wave.motion;
        let (plain, sweep) = wave.distribution(plain);
        let top_hz = (0.5 * self.rate).min(HIGHEST_AUDIBLE_HZ);
        let mut audible_half_waves = 2.0 * sweep * top_hz / motion.hz.last();
        if motion.timbre.is(0.0) && motion.fm_cycles.is(0.0) {
            self.modulated.rest();
            return Waveform { audible_half_waves, ..Waveform::plain(1.0, plain) };
        }

        let depth = motion.timbre.last();
        let amplitude = 1.0 + depth;
        let timbre_share = Timbre::share(motion);
        let mut carrier = plain;
        if timbre_share > 0.0 {
            // Timbre Mod spreads any waveform over the whole range, which a sine's bins cover.
            widened.blend(plain, Distribution::sine(), timbre_share);
            carrier = widened;
            // The square of the speed at which that wider range is crossed, over the plain wave's.
            let speed_squared = 1.0 + 0.5 * depth * depth * (1.0 + motion.fm_ratio.powi(2));
            let power_ratio = carrier.power / (speed_squared * plain.power);
            audible_half_waves *= amplitude * power_ratio.sqrt();
        }
        let elapsed_seconds = elapsed_chunks * CHUNK as f64 / self.rate;
        if timbre_share > 0.0 {
            self.modulated.advance(wave, carrier, sweep, elapsed_seconds as f32);
        } else {
            // FM only moves time between the bins, and they rank the two waves' values alike.
            let tabled = self.tabled.with_motion(motion);
            let (bins, sweep) = tabled.distribution(modulated);
            self.modulated.advance(&tabled, bins, sweep, elapsed_seconds as f32);
        }
        modulated.reweigh(carrier, &self.modulated.shifts);

        // FM is part of the unfolded sound, and Timbre Mod is not.
        let without_timbre = plain.power / (amplitude * amplitude);
        let deviation = motion.fm_reach.last() - 1.0 + 0.5 * depth;
        Waveform {
            amplitude,
            unfolded_power: modulated.power + timbre_share * (without_timbre - modulated.power),
            unfolded_peak: 1.0 / amplitude,
            distribution: modulated,
            audible_half_waves,
            modulator: Some(Modulator { deviation, carrier }),
            gain_swing: 0.0,
        }
    }
}
