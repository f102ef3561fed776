//! One unison voice's sound: oscillator, folder, tone filter, gate and pan.

use super::gate_filter::GateFilter;
use super::mixer::Mixer;
use super::sub_and_noise::SubAndNoise;
use super::unison_voice::UnisonControls;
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
    gate: GateFilter,
}

impl Chain {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self {
            direct: DirectVoice::default(),
            modulated: ModulatedDistribution::NEW,
            folder: Folder::new(mode, rate),
            tone: LowPass::default(),
            gate: GateFilter::default(),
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
        let ChainInputs { rate, lane, note, .. } = *inputs;
        self.oscillate_and_fold(simd, inputs, scratch);
        let signal = &mut scratch.signal;

        if lane.mode.tone_filter {
            self.tone.process(&tone_hz(simd, note.tone), rate, signal);
        }
        gate_and_pan(simd, inputs, &mut self.gate, signal, mixer);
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

/// Adds one chunk of a note's Sub and Noise to the mixer.
pub fn render_sub_and_noise(
    sources: &mut SubAndNoise,
    inputs: &ChainInputs,
    scratch: &mut ChainScratch,
    mixer: &mut Mixer,
) {
    let signal = &mut scratch.signal;
    signal.set_factor(inputs.lane.mode.oversampling.factor());
    sources.render(inputs.note, &inputs.unison.motion, inputs.rate, signal);
    vectorized!(simd => gate_and_pan(simd, inputs, &mut sources.gate, signal, mixer));
}

#[inline(always)]
fn gate_and_pan<S: Simd>(
    simd: S,
    inputs: &ChainInputs,
    filter: &mut GateFilter,
    signal: &mut Signal,
    mixer: &mut Mixer,
) {
    let ChainInputs { rate, lane, note, unison } = *inputs;
    let gain = unison.level.times(match lane.mode.gate {
        Gate::Vca => &note.gate.vca,
        Gate::LowPass => {
            filter.process(&note.gate.opening, note.gate_resonance, rate, signal);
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
