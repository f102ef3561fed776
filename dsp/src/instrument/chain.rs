//! One unison voice's sound: oscillator, folder, tone filter, gate and pan.

use super::mixer::Mixer;
use super::unison_voice::UnisonControls;
use super::vactrol;
use super::voice::NoteControls;
use super::waveforms::{VoiceWaveform, WaveformScratch};
use crate::control::{Lane, tone_hz};
use crate::filter::LowPass;
use crate::folder::{Folder, FolderScratch, Input};
use crate::level::InputLevel;
use crate::oscillator::{DirectScratch, DirectVoice, ModulatedDistribution, Oscillators, Timbre};
use crate::signal::{Continuous, Signal};
use crate::simd::{Simd, vectorized};
use crate::{Gate, Mode, Oscillator, OscillatorMethod};

/// Working space, which all chains share.
pub struct ChainScratch {
    signal: Signal,
    direct: DirectScratch,
    waveform: WaveformScratch,
    folder: FolderScratch,
}

impl ChainScratch {
    pub fn new() -> Self {
        Self {
            signal: Signal::default(),
            direct: DirectScratch::new(),
            waveform: WaveformScratch::new(),
            folder: FolderScratch::new(),
        }
    }
}

/// All that a chain reads in one chunk.
pub struct ChainInputs<'a> {
    /// The host's.
    pub rate: f64,
    pub lane: &'a Lane,
    pub note: &'a NoteControls<'a>,
    pub unison: &'a UnisonControls,
}

#[derive(Clone)]
pub struct Chain {
    direct: DirectVoice,
    modulated: ModulatedDistribution,
    folder: Folder,
    tone: LowPass<1>,
    gate: LowPass<2>,
}

impl Chain {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self {
            direct: DirectVoice::default(),
            modulated: ModulatedDistribution::NEW,
            folder: Folder::new(mode, rate),
            tone: LowPass::default(),
            gate: LowPass::default(),
        }
    }

    #[cold]
    pub fn reset(&mut self, mode: &Mode, rate: f64) {
        *self = Self::new(mode, rate);
    }

    /// Adds one chunk to the mixer.
    pub fn render(&mut self, inputs: &ChainInputs, scratch: &mut ChainScratch, mixer: &mut Mixer) {
        vectorized!(simd => self.run(simd, inputs, scratch, mixer));
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        inputs: &ChainInputs,
        scratch: &mut ChainScratch,
        mixer: &mut Mixer,
    ) {
        let ChainInputs { rate, lane, note, unison } = *inputs;
        self.oscillate_and_fold(simd, inputs, scratch);
        let signal = &mut scratch.signal;

        if lane.mode.tone_filter {
            self.tone.process(&tone_hz(simd, note.tone), rate, signal);
        }
        let gain = unison.level.times(match lane.mode.gate {
            Gate::Vca => &note.gate.vca,
            Gate::LowPass => {
                self.gate.process(&vactrol::cutoff_hz(&note.gate.opening), rate, signal);
                &note.gate.low_pass
            }
        });
        if unison.is_centred {
            mixer.centre.mix_in(simd, signal, &gain);
        } else {
            for (bus, side_gain) in mixer.sides.iter_mut().zip(&unison.side_gains) {
                bus.mix_in(simd, signal, &gain.times(side_gain));
            }
        }
    }

    /// Fills the scratch's signal. Direct is rendered into it first. The other oscillators are read by
    /// the folder itself, at whatever moments it needs.
    #[inline(always)]
    fn oscillate_and_fold<S: Simd>(
        &mut self,
        simd: S,
        inputs: &ChainInputs,
        scratch: &mut ChainScratch,
    ) {
        let ChainInputs { rate, lane, note, unison } = *inputs;
        let signal = &mut scratch.signal;
        signal.set_factor(lane.mode.oversampling.factor());
        let folder_rate = rate * signal.factor() as f64;
        let motion = &unison.motion;

        let oscillators = Oscillators::shared();
        let direct = match lane.method {
            OscillatorMethod::Direct => oscillators.direct(lane.mode.oscillator),
            OscillatorMethod::Tables => None,
        };
        let tabled = &oscillators.wave(simd, lane.mode.oscillator, motion, folder_rate);
        let wave = match direct {
            Some(it) => &self.direct.render(it, motion, folder_rate, signal, &mut scratch.direct),
            None => tabled,
        };

        let timbre = Timbre::of(motion);
        let input = Input {
            drive: &note.drive,
            exact: direct.is_none().then_some(wave as &dyn Continuous),
            gain_factor: timbre.as_ref().map(|timbre| timbre as &dyn Continuous),
            level: InputLevel {
                amplitude: 1.0 + motion.timbre.last(),
                arrived_share: 1.0,
                peak: 1.0,
                is_periodic: true,
                masking: unison.masking,
                lead_seconds: 0.0,
            },
            most_steps: unison.most_steps,
            alias_masking: unison.masking,
        };
        let mut waveform = VoiceWaveform {
            wave,
            tabled,
            is_spike: lane.mode.oscillator == Oscillator::ModFmPulse,
            rate,
            modulated: &mut self.modulated,
            scratch: &mut scratch.waveform,
        };
        self.folder.process(simd, &input, &mut waveform, signal, &mut scratch.folder);
    }
}
