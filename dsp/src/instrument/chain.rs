//! One voice's sound: oscillator, folder, tone filter, gate and pan.

use super::unison_voice::{CopyControls, NoteControls};
use super::vactrol;
use super::waveforms::{VoiceWaveform, WaveformScratch};
use crate::control::{Lane, tone_hz};
use crate::filter::LowPass;
use crate::folder::{Folder, FolderScratch, Input};
use crate::level::InputLevel;
use crate::oscillator::{DirectScratch, DirectVoice, ModulatedDistribution, Oscillators, Timbre};
use crate::signal::{Continuous, Control, Signal};
use crate::simd::{Simd, vectorized};
use crate::{Gate, Mode, Oscillator, OscillatorMethod};

/// Sums the voices of one lane, and lends them the space in which they are made.
pub struct Mixer {
    signal: Signal,
    waveform: WaveformScratch,
    direct: DirectScratch,
    scratch: FolderScratch,
    centre: Signal,
    buses: [Signal; 2],
}

impl Mixer {
    pub fn new() -> Self {
        let signal = Signal::silent(1);
        Self {
            buses: [signal.clone(), signal.clone()],
            centre: signal.clone(),
            signal,
            waveform: WaveformScratch::new(),
            direct: DirectScratch::new(),
            scratch: FolderScratch::new(),
        }
    }

    pub fn clear(&mut self, factor: usize) {
        self.signal.set_factor(factor);
        for bus in self.buses.iter_mut().chain([&mut self.centre]) {
            bus.set_factor(factor);
            bus.fill(0.0);
        }
    }

    /// The sum of the voices, left and right, oversampled.
    pub fn finish(&mut self) -> &[Signal; 2] {
        vectorized!(simd => for bus in &mut self.buses {
            bus.mix_in(simd, &self.centre, &Control::Steady(1.0));
        });
        &self.buses
    }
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

    /// Adds one chunk to the mixer's buses.
    pub fn render(
        &mut self,
        lane: &Lane,
        controls: (&NoteControls, &CopyControls),
        rate: f64,
        mixer: &mut Mixer,
    ) {
        vectorized!(simd => self.run(simd, lane, controls, rate, mixer));
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        Lane { mode, method, .. }: &Lane,
        (note, copy): (&NoteControls, &CopyControls),
        rate: f64,
        mixer: &mut Mixer,
    ) {
        let Mixer { signal, waveform, direct: direct_scratch, scratch, centre, buses } = mixer;
        let motion = &copy.motion;
        let folder_rate = rate * signal.factor() as f64;
        let oscillators = Oscillators::shared();
        let direct = match method {
            OscillatorMethod::Direct => oscillators.direct(mode.oscillator),
            OscillatorMethod::Tables => None,
        };
        let wave = match direct {
            Some(direct) => self.direct.render(direct, motion, folder_rate, signal, direct_scratch),
            None => oscillators.wave(simd, mode.oscillator, motion, folder_rate),
        };

        let timbre = Timbre::of(motion);
        let input = Input {
            drive: &note.drive,
            exact: direct.is_none().then_some(&wave as &dyn Continuous),
            gain_factor: timbre.as_ref().map(|timbre| timbre as &dyn Continuous),
            level: InputLevel {
                amplitude: 1.0 + motion.timbre.last(),
                arrived_share: 1.0,
                peak: 1.0,
                is_periodic: true,
                masking: copy.slack,
                lead_seconds: 0.0,
            },
            most_steps: copy.most_steps,
            alias_masking: copy.slack,
        };
        let mut waveform = VoiceWaveform {
            wave: &wave,
            is_spike: mode.oscillator == Oscillator::ModFmPulse,
            rate,
            modulated: &mut self.modulated,
            scratch: waveform,
        };
        self.folder.process(simd, &input, &mut waveform, signal, scratch);

        if mode.tone_filter {
            self.tone.process(&tone_hz(simd, &note.tone), rate, signal);
        }
        let gain = copy.level.times(match mode.gate {
            Gate::Vca => &note.gate.vca,
            Gate::LowPass => {
                self.gate.process(&vactrol::cutoff_hz(&note.gate.opening), rate, signal);
                &note.gate.low_pass
            }
        });
        match &copy.sides {
            None => centre.mix_in(simd, signal, &gain),
            Some(sides) => {
                for (bus, side) in buses.iter_mut().zip(sides) {
                    bus.mix_in(simd, signal, &gain.times(side));
                }
            }
        }
    }
}
