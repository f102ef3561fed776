//! One voice's sound: oscillator, folder, tone filter, gate and pan.

use super::copy::{CopyControls, NoteControls};
use super::vactrol;
use super::waveforms::Waveforms;
use crate::control::{Lane, tone_hz};
use crate::filter::LowPass;
use crate::folder::{Folder, FolderScratch, Input};
use crate::level::Swing;
use crate::oscillator::{DirectScratch, DirectVoice, Oscillators, Profile, Timbre};
use crate::signal::{Continuous, Control, Signal};
use crate::simd::{Simd, vectorized};
use crate::{Gate, Mode, OscillatorMethod};

/// Sums the voices of one lane, and lends them the space in which they are made.
pub struct Mixer {
    signal: Signal,
    /// Of the voice that is being made: without its modulator, and two on the way to one with it.
    profiles: [Profile; 3],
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
            profiles: std::array::from_fn(|_| Profile::sine().clone()),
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
    waveforms: Waveforms,
    folder: Folder,
    tone: LowPass<1>,
    gate: LowPass<2>,
}

impl Chain {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self {
            direct: DirectVoice::default(),
            waveforms: Waveforms::NEW,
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
        let Mixer { signal, profiles, direct: space, scratch, centre, buses } = mixer;
        let (motion, folder_rate) = (&copy.motion, rate * signal.factor() as f64);
        let wave = Oscillators::shared().wave(simd, mode.oscillator, motion, folder_rate);
        let (mut exact, mut direct_profile) = (Some(&wave as &dyn Continuous), None);
        if *method == OscillatorMethod::Direct
            && let Some(direct) = Oscillators::shared().direct(mode.oscillator)
        {
            self.direct.render(direct, motion, folder_rate, signal, space);
            (exact, direct_profile) = (None, Some(&space.profile));
        }

        let swing =
            Swing { amplitude: 1.0 + motion.timbre.last(), present: 1.0, slack: copy.slack };
        let form =
            [motion.ln_hz.last(), motion.shape.last(), motion.fm_reach.last(), motion.fm_ratio];
        if let Some(chunks) = self.folder.leveller.due(&note.drive, &swing, form) {
            let waveform = self.waveforms.describe(&wave, direct_profile, chunks, rate, profiles);
            self.folder.leveller.forecast(&note.drive, &waveform, &mut scratch.level);
        }
        let timbre = Timbre::of(motion);
        let gain_factor = timbre.as_ref().map(|timbre| timbre as &dyn Continuous);
        let input = Input { exact, gain_factor, swing, most_steps: copy.most_steps };
        self.folder.process(simd, &note.drive, &input, signal, scratch);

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
