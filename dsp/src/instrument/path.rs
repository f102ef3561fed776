//! One voice's sound: oscillator, folder, tone filter, gate and pan.

use super::vactrol;
use crate::control::{Modulation, tone_hz};
use crate::filter::LowPass;
use crate::folder::{Drive, Folder, Input, Profile, Swing, Workshop};
use crate::oscillator::{Motion, Oscillators};
use crate::signal::{Signal, Track};
use crate::simd::vectorized;
use crate::{Gate, Mode};

/// A voice's controls over one chunk. Both lanes of a crossfade share them, and so stay in phase.
#[derive(Default)]
pub struct Controls {
    pub modulation: Modulation,
    pub motion: Motion,
    pub drive: Drive,
    /// The Tone knob's position.
    pub tone: Track,
    /// What opens the VCA, and what opens the low-pass gate.
    pub envelope: Track,
    pub opening: Track,
    pub level: Track,
    /// Its share of the ceiling on refinement.
    pub most_steps: f64,
    /// The left and right gains, unless the voice is in the centre.
    pub sides: Option<[Track; 2]>,
}

/// Where the voices of one lane are made and summed.
pub struct Bench {
    signal: Signal,
    profile: Profile,
    workshop: Workshop,
    centre: Signal,
    buses: [Signal; 2],
}

impl Bench {
    pub fn new() -> Self {
        let signal = Signal::silent(1);
        Self {
            buses: [signal.clone(), signal.clone()],
            centre: signal.clone(),
            signal,
            profile: Profile::sine().clone(),
            workshop: Workshop::new(),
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
        self.buses.iter_mut().for_each(|bus| bus.add_scaled(&self.centre, &Track::flat(1.0)));
        &self.buses
    }
}

#[derive(Clone)]
pub struct Path {
    folder: Folder<1>,
    tone: LowPass<1>,
    gate: LowPass<2>,
}

impl Path {
    pub fn new(rate: f64) -> Self {
        Self { folder: Folder::new(rate), tone: LowPass::default(), gate: LowPass::default() }
    }

    #[cold]
    pub fn reset(&mut self, rate: f64) {
        *self = Self::new(rate);
    }

    /// Adds one chunk to the bench's buses.
    pub fn render(&mut self, mode: &Mode, controls: &Controls, rate: f64, bench: &mut Bench) {
        let (Bench { signal, profile, workshop, centre, buses }, Controls { motion, drive, .. }) =
            (bench, controls);
        let factor = signal.factor();
        let oscillators = Oscillators::shared();
        let wave = vectorized!(simd => oscillators.wave(simd, mode.oscillator, motion, rate * factor as f64));
        let (profile, sweep) = vectorized!(_ => wave.profile(profile));

        let audible_hz = (0.5 * rate).min(22_050.0);
        let audible_half_waves = 2.0 * sweep * audible_hz / motion.hz.last();
        let swing = Swing { amplitude: 1.0, profile, audible_half_waves };
        self.folder.process(
            mode,
            drive,
            &[swing],
            Input { exact: Some(&wave), most_steps: controls.most_steps },
            std::slice::from_mut(signal),
            workshop,
        );

        if mode.tone_filter {
            self.tone.process(&tone_hz(&controls.tone), rate, signal);
        }
        let gain = match mode.gate {
            Gate::Vca => &controls.envelope,
            Gate::LowPass => {
                self.gate.process(&vactrol::cutoff_hz(&controls.opening), rate, signal);
                &controls.opening
            }
        };
        vectorized!(_ => match &controls.sides {
            None => centre.add_scaled(signal, &controls.level.times(gain)),
            Some(sides) => for (bus, side) in buses.iter_mut().zip(sides) {
                bus.add_scaled(signal, &controls.level.times(gain).times(side));
            },
        });
    }
}
