//! The published algorithms, run sample by sample, before their level is set.

use std::f64::consts::FRAC_2_PI;

use super::feedback::Feedback;
use super::integrators::{Integrators, Pulses};
use super::reset::Reset;
use crate::Oscillator;
use crate::oscillator::formula::Formula;
use crate::oscillator::{MODEL_RATE, allpass, modfm, moog, phase_distortion, waveshaping};
use crate::signal::{Control, Grid, Signal};
use crate::simd::{Simd, SimdFloat, sin_cycles};

#[derive(Clone, Copy)]
pub enum Algorithm {
    /// A band-limited reset, through an equaliser if it has one.
    Saw { reset: Reset, equaliser: Option<&'static moog::Model> },
    /// A formula of phase.
    Distortion { formula: Formula, integrations: usize },
    /// A sine through the modulated allpass.
    Allpass { modulation: allpass::Modulation, is_integrated: bool },
}

/// What a waveform is made for.
#[derive(Clone, Copy, PartialEq)]
pub struct Tone {
    pub hz: f64,
    /// The Shape knob, from 0 to 1.
    pub shape: f64,
}

/// What an algorithm is asked for over one chunk.
pub struct Request<'a> {
    /// The oversampled rate, and the phase at each of its samples.
    pub rate: f64,
    pub phases: &'a Signal,
    /// As the chunk ends.
    pub tone: Tone,
}

impl Algorithm {
    /// None for Sine, Moog PD and PD Saw, which are always computed directly, and for Moog Additive,
    /// whose table is already its sum of harmonics.
    pub fn of(oscillator: Oscillator) -> Option<Self> {
        let saw = |reset, equaliser| Self::Saw { reset, equaliser };
        let distortion = |formula, integrations| Self::Distortion { formula, integrations };
        let allpass = |modulation, is_integrated| Self::Allpass { modulation, is_integrated };
        Some(match oscillator {
            Oscillator::Sine
            | Oscillator::MoogPd
            | Oscillator::PdSaw
            | Oscillator::MoogAdditive => return None,
            Oscillator::MoogBlep => saw(Reset::Blep, Some(&moog::BLEP)),
            Oscillator::MoogBlit => saw(Reset::Blit, Some(&moog::BLIT)),
            Oscillator::MoogDpw2 => saw(Reset::Dpw2, Some(&moog::DPW2)),
            Oscillator::MoogDpw4 => saw(Reset::Dpw4, Some(&moog::DPW4)),
            Oscillator::MoogQuarterSine => saw(Reset::QuarterSine, None),
            Oscillator::ArcsineTriangle => distortion(Formula::Arcsine, 0),
            Oscillator::TanhSquare => distortion(Formula::TanhSquare, 0),
            Oscillator::TanhSaw => distortion(Formula::TanhSaw, 0),
            Oscillator::ModFmPulse => distortion(Formula::ModFm, 0),
            Oscillator::ModFmSaw => distortion(Formula::ModFm, 1),
            Oscillator::ModFmSquare => distortion(Formula::AlternatingModFm, 1),
            Oscillator::ModFmTriangle => distortion(Formula::AlternatingModFm, 2),
            Oscillator::PdSquare => distortion(Formula::PdSquare, 0),
            Oscillator::PowerPhase => distortion(Formula::PowerPhase, 0),
            Oscillator::AllpassSaw => allpass(allpass::SAW, false),
            Oscillator::AllpassSquare => allpass(allpass::SQUARE, false),
            Oscillator::AllpassTriangle => allpass(allpass::SQUARE, true),
        })
    }
}

/// The index that Shape asks for: the published one at 1, and that of no distortion at 0. In between,
/// equal turns add about equal brightness.
fn index(formula: Formula, hz: f64, shape: f64) -> f64 {
    const LEAST: f64 = 1e-3;
    let towards = |most: f64| 0.3 * ((1.0 + most / 0.3).powf(shape) - 1.0).max(LEAST);
    match formula {
        Formula::Arcsine => (waveshaping::arcsine_index(hz) * shape * (2.0 - shape)).max(LEAST),
        Formula::TanhSquare | Formula::TanhSaw => towards(waveshaping::tanh_index(hz)),
        Formula::PdSquare => phase_distortion::SQUARE_INDEX.powf(shape),
        Formula::PowerPhase => phase_distortion::POWER_INDEX.powf(shape),
        Formula::ModFm | Formula::AlternatingModFm => towards(modfm::smooth_index(formula, hz)),
    }
}

/// Keeps the level about even as the index moves. It comes before any integrator, whose sum would
/// otherwise be left with DC.
#[inline(always)]
fn evening_gain(formula: Formula, integrations: usize, k: f64) -> f64 {
    match (formula, integrations) {
        (Formula::Arcsine | Formula::TanhSquare | Formula::TanhSaw, _) => 1.0 + 1.0 / k,
        // A pulse's area falls with the root of the index.
        (Formula::ModFm, 1..) => (1.0 + k * FRAC_2_PI).sqrt(),
        (Formula::AlternatingModFm, 1..) => (1.0 + 4.0 * k * FRAC_2_PI).sqrt(),
        _ => 1.0,
    }
}

/// What an algorithm has worked out from a [`Tone`]: a saw's reset width and Shape, a formula's index
/// and mean, or the allpass's depth.
#[derive(Clone, Copy)]
struct Derived {
    tone: Tone,
    parameters: [f64; 2],
}

/// The memory of one algorithm.
#[derive(Clone, Copy, Default)]
pub struct Runner {
    feedback: Feedback,
    integrators: Integrators,
    /// As the last chunk ended.
    last: Option<Derived>,
}

impl Runner {
    /// Fills `out`. `spare` is working space of the same length.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        algorithm: Algorithm,
        request: &Request,
        out: &mut Signal,
        spare: &mut Signal,
    ) {
        let Request { rate, phases, tone: Tone { hz, shape } } = *request;
        let grid = Grid::chunk(out.factor());
        let is_first = self.last.is_none();
        match algorithm {
            Algorithm::Saw { reset, equaliser } => {
                let [width, shape] = self.glide(request, |_| [(hz / MODEL_RATE).min(0.5), shape]);
                grid.update(
                    simd,
                    out,
                    #[inline(always)]
                    |now, _| reset.at(now.of(phases), now.on(&width)),
                );
                if let Some(moog::Equaliser { zero, pole }) =
                    equaliser.map(|model| model.equaliser(hz))
                {
                    self.feedback.run(
                        rate,
                        out.len(),
                        #[inline(always)]
                        |n, past| {
                            let state = out[n] + pole * past;
                            out[n] = state - zero * past;
                            state
                        },
                    );
                }
                // These have no index, so Shape fades them to a sine.
                if !shape.is(1.0) {
                    grid.update(
                        simd,
                        out,
                        #[inline(always)]
                        |now, saw| {
                            let sine = -sin_cycles(now.of(phases));
                            (saw - sine).mul_add(now.on(&shape), sine)
                        },
                    );
                }
            }
            Algorithm::Distortion { formula, integrations } => {
                let [k, mean] = self.glide(
                    request,
                    #[inline(always)]
                    |integrators| {
                        let k = index(formula, hz, shape);
                        [k, integrators.mean(simd, formula, k)]
                    },
                );
                let gain = k.map(|k| evening_gain(formula, integrations, k));
                grid.update(
                    simd,
                    out,
                    #[inline(always)]
                    |now, _| {
                        (formula.at(now.of(phases), now.on(&k)) - now.on(&mean)) * now.on(&gain)
                    },
                );
                if integrations > 0 {
                    if is_first {
                        self.integrators.start(
                            Pulses { formula, index: k.first(), gain: gain.first(), lateness: 0.0 },
                            phases,
                        );
                    }
                    self.integrators.run(integrations, phases, out);
                }
            }
            Algorithm::Allpass { modulation, is_integrated } => {
                let w = allpass::radians_per_sample(hz);
                let [depth, _] = self.glide(request, |_| [shape * w.powf(0.5 - 0.5 * shape), 0.0]);
                let excitation =
                    allpass::Excitation { phases, radians_per_sample: w, depth: &depth };
                modulation.prepare(simd, excitation, out, spare);
                self.feedback.run(
                    rate,
                    out.len(),
                    #[inline(always)]
                    |n, past| {
                        out[n] += spare[n] * past;
                        out[n]
                    },
                );
                if is_integrated {
                    if is_first {
                        // Its fundamental is near enough a sine to start from.
                        let sine = Pulses {
                            formula: Formula::AlternatingModFm,
                            index: 0.0,
                            gain: 1.0,
                            lateness: 0.25,
                        };
                        self.integrators.start(sine, phases);
                    }
                    self.integrators.run(1, phases, out);
                }
            }
        }
    }

    /// An algorithm's two parameters, as lines from the last chunk's values to this one's.
    /// `work_out` is called only if the tone has changed.
    #[inline(always)]
    fn glide(
        &mut self,
        request: &Request,
        work_out: impl FnOnce(&mut Integrators) -> [f64; 2],
    ) -> [Control; 2] {
        let tone = request.tone;
        let now = match self.last {
            Some(last) if last.tone == tone => last.parameters,
            _ => work_out(&mut self.integrators),
        };
        let before = self.last.map_or(now, |last| last.parameters);
        self.last = Some(Derived { tone, parameters: now });
        [Control::line(before[0], now[0]), Control::line(before[1], now[1])]
    }
}
