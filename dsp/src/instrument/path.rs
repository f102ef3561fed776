//! One voice's sound: oscillator, folder, tone filter, gate and pan.

use super::vactrol;
use crate::control::tone_hz;
use crate::filter::LowPass;
use crate::folder::{Drive, Folder, Swing};
use crate::oscillator::{Motion, Oscillators};
use crate::signal::{Signal, Track};
use crate::{Gate, Mode};

/// A voice's controls over one chunk. Both lanes of a crossfade share them, and so stay in phase.
pub struct Controls {
    pub motion: Motion,
    pub hz: f64,
    pub drive: Drive,
    /// The Tone knob's position.
    pub tone: Track,
    /// What opens the VCA, and what opens the low-pass gate.
    pub envelope: Track,
    pub opening: Track,
    /// Left and right.
    pub levels: [Track; 2],
}

#[derive(Clone, Copy)]
pub struct Path {
    folder: Folder<1>,
    tone: LowPass<1>,
    gate: LowPass<2>,
}

impl Path {
    pub fn new(rate: f64) -> Self {
        Self {
            folder: Folder::new(rate),
            tone: LowPass::default(),
            gate: LowPass::default(),
        }
    }

    /// Adds one chunk to the oversampled left and right `buses`.
    pub fn render(&mut self, mode: &Mode, controls: &Controls, rate: f64, buses: &mut [Signal; 2]) {
        let factor = mode.oversampling.factor();
        let mut signal = Signal::silent(factor);
        let Controls {
            motion, hz, drive, ..
        } = controls;
        let profile = Oscillators::shared().render(
            mode.oscillator,
            motion,
            rate * factor as f64,
            &mut signal,
        );

        let mean_speed = (1.0 + 0.5 * (motion.fm_reach.last() - 1.0).powi(2)).sqrt();
        let audible_hz = (0.5 * rate).min(22_050.0);
        let audible_half_waves = 2.0 * profile.sweep * audible_hz / (hz * mean_speed);
        let swing = Swing {
            amplitude: 1.0,
            profile: &profile,
            audible_half_waves,
        };
        self.folder
            .process(mode, drive, &[swing], std::slice::from_mut(&mut signal));

        if mode.tone_filter {
            self.tone
                .process(&tone_hz(&controls.tone), rate, &mut signal);
        }
        let gain = match mode.gate {
            Gate::Vca => &controls.envelope,
            Gate::LowPass => {
                self.gate
                    .process(&vactrol::cutoff_hz(&controls.opening), rate, &mut signal);
                &controls.opening
            }
        };
        for (bus, level) in buses.iter_mut().zip(&controls.levels) {
            bus.add_scaled(&signal, &level.times(gain));
        }
    }
}
