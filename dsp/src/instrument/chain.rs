//! One voice's sound: oscillator, folder, tone filter, gate and pan.

use super::aim::{CopyControls, NoteControls};
use super::vactrol;
use crate::control::{Lane, tone_hz};
use crate::filter::LowPass;
use crate::folder::{self, Folder, Input};
use crate::level::Waveform;
use crate::oscillator::{
    DirectScratch, DirectVoice, ModulatedProfile, Motion, Oscillators, Profile, Timbre, Wave,
};
use crate::signal::{Continuous, Control, Signal};
use crate::simd::{Simd, vectorized};
use crate::{Gate, Mode, OscillatorMethod};

/// Sums the voices of one lane, and lends them the space in which they are made.
pub struct Mixer {
    signal: Signal,
    /// Of the voice that is being made: without its modulator, and two on the way to one with it.
    profiles: [Profile; 3],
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
            profiles: std::array::from_fn(|_| Profile::sine().clone()),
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
    modulated: ModulatedProfile,
    folder: Folder,
    tone: LowPass<1>,
    gate: LowPass<2>,
}

impl Chain {
    pub fn new(mode: &Mode, rate: f64) -> Self {
        Self {
            direct: DirectVoice::default(),
            modulated: ModulatedProfile::NEW,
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
        let [plain, spare @ ..] = profiles;
        let (motion, folder_rate) = (&copy.motion, rate * signal.factor() as f64);
        let wave = Oscillators::shared().wave(simd, mode.oscillator, motion, folder_rate);
        let (mut plain, mut sweep) = wave.profile(plain);
        let (mut exact, tabled) = (Some(&wave as &dyn Continuous), (plain, sweep));
        if *method == OscillatorMethod::Direct
            && let Some(direct) = Oscillators::shared().direct(mode.oscillator)
        {
            self.direct.render(direct, motion, folder_rate, signal, space);
            (exact, plain, sweep) = (None, &space.profile, space.profile.sweep);
        }

        let audible_half_waves = 2.0 * sweep * (0.5 * rate).min(22_050.0) / motion.hz.last();
        let mut waveform = Waveform { audible_half_waves, ..Waveform::plain(1.0, plain) };
        let timbre = Timbre::of(motion);
        if timbre.is_none() && motion.fm_cycles.is(0.0) {
            self.modulated.rest();
        } else {
            waveform = self.modulate((&wave, tabled), motion, waveform, spare);
        }
        let gain_factor = timbre.as_ref().map(|timbre| timbre as &dyn Continuous);
        let input = Input { exact, gain_factor, waveform, most_steps: copy.most_steps };
        self.folder.process(simd, &note.drive, &input, signal, scratch);

        if mode.tone_filter {
            self.tone.process(&tone_hz(&note.tone), rate, signal);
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

    /// What FM and Timbre Mod make of the `plain` waveform. The wave comes with its own profile and
    /// sweep, which are not the waveform's under Direct.
    #[inline(always)]
    fn modulate<'a>(
        &mut self,
        (wave, (mut sampled, sweep)): (&Wave, (&'a Profile, f64)),
        motion: &Motion,
        plain: Waveform<'a>,
        [spread, modulated]: &'a mut [Profile; 2],
    ) -> Waveform<'a> {
        let (depth, share, mut profile) =
            (motion.timbre.last(), Timbre::share(motion), plain.profile);
        let (amplitude, mut audible_half_waves) = (1.0 + depth, plain.audible_half_waves);
        if share > 0.0 {
            // Timbre Mod spreads any waveform over the whole range, which a sine's knots cover.
            spread.blend(profile, Profile::sine(), share);
            // The square of the speed at which that wider range is crossed, over the plain wave's.
            let stirred = 1.0 + 0.5 * depth * depth * (1.0 + motion.fm_ratio.powi(2));
            audible_half_waves *= amplitude * (spread.power / (stirred * profile.power)).sqrt();
            (profile, sampled) = (&*spread, &*spread);
        }
        self.modulated.advance(wave, sampled, sweep);
        modulated.reweigh(profile, &self.modulated.shifts);
        let unmodulated_power = plain.profile.power / (amplitude * amplitude);
        Waveform {
            amplitude,
            restored_power: modulated.power + share * (unmodulated_power - modulated.power),
            profile: modulated,
            audible_half_waves,
            fm: Some((motion.fm_reach.last() - 1.0 + 0.5 * depth, profile)),
            ..plain
        }
    }
}
