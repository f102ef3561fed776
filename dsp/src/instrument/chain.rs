//! One voice's sound: oscillator, folder, tone filter, gate and pan.

use super::aim::{CopyControls, NoteControls};
use super::vactrol;
use crate::control::{Lane, tone_hz};
use crate::filter::LowPass;
use crate::folder::{self, Folder, Input};
use crate::level::Waveform;
use crate::oscillator::{DirectScratch, DirectVoice, FmProfile, Oscillators, Profile};
use crate::signal::{Continuous, Control, Signal};
use crate::simd::{Simd, vectorized};
use crate::{Gate, Mode, OscillatorMethod};

/// Sums the voices of one lane, and lends them the space in which they are made.
pub struct Mixer {
    signal: Signal,
    /// Of the voice that is being made, without FM and with it.
    profiles: [Profile; 2],
    direct: DirectScratch,
    scratch: folder::Scratch,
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
            profiles: [Profile::sine().clone(), Profile::sine().clone()],
            direct: DirectScratch::new(),
            scratch: folder::Scratch::new(),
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
    fm_profile: FmProfile,
    folder: Folder,
    tone: LowPass<1>,
    gate: LowPass<2>,
}

impl Chain {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self {
            direct: DirectVoice::default(),
            fm_profile: FmProfile::NEW,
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
        let Mixer { signal, profiles: [plain, modulated], direct: space, scratch, centre, buses } =
            mixer;
        let (motion, folder_rate) = (&copy.motion, rate * signal.factor() as f64);
        let wave = Oscillators::shared().wave(simd, mode.oscillator, motion, folder_rate);
        let (mut plain, mut sweep) = wave.profile(plain);
        match motion.fm_cycles.is(0.0) {
            true => self.fm_profile.rest(),
            false => self.fm_profile.advance(&wave, plain, sweep),
        }
        let mut exact: Option<&dyn Continuous> = Some(&wave);
        if *method == OscillatorMethod::Direct
            && let Some(direct) = Oscillators::shared().direct(mode.oscillator)
        {
            self.direct.render(direct, motion, folder_rate, signal, space);
            (exact, plain, sweep) = (None, &space.profile, space.profile.sweep);
        }

        let audible_half_waves = 2.0 * sweep * (0.5 * rate).min(22_050.0) / motion.hz.last();
        let mut waveform = Waveform { audible_half_waves, ..Waveform::plain(1.0, plain) };
        if !motion.fm_cycles.is(0.0) {
            modulated.reweigh(plain, &self.fm_profile.shifts);
            (waveform.profile, waveform.fm) =
                (modulated, Some((motion.fm_reach.last() - 1.0, plain)));
        }
        let input = Input { exact, waveform, most_steps: copy.most_steps };
        self.folder.process(simd, &note.drive, &input, signal, scratch);

        if mode.tone_filter {
            self.tone.process(&tone_hz(&note.tone), rate, signal);
        }
        let gain = copy.level.times(match mode.gate {
            Gate::Vca => &note.envelope,
            Gate::LowPass => {
                self.gate.process(&vactrol::cutoff_hz(&note.opening), rate, signal);
                &note.opening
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
