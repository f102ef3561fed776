//! The rails, the circuit and the tanh buffer at the oversampled rate, by each method.
//!
//! | Antialiasing | Method |
//! |---|---|
//! | Off | The curve at each sample: [`ChunkCurve::sample`] |
//! | Classic | The papers' own: [`adaa`] for the cascades, and [`blamp`] for the Buchla |
//! | Precise | Lines fitted to the output: [`triangle`] at 1x and 2x, and [`refine`] from 4x |

mod adaa;
mod blamp;
mod curve;
mod curves;
mod emphasis;
mod refine;
mod segments;
mod steps;
mod table;
mod triangle;

pub use curves::{CurveKey, Curves};
pub use refine::{ShaperScratch, strictness};
pub use table::Table;

use curve::ChunkCurve;
use refine::Refiner;
use triangle::Triangle;

use crate::circuit::{RAIL_VOLTS, lockhart, serge};
use crate::filter::Taps;
use crate::signal::{Continuous, Control, Polyline, Signal};
use crate::simd::vectorized;
use crate::{Antialiasing, Engine, Mode, Oversampling};

const REFINED_FROM: Oversampling = Oversampling::X4;

/// Builds the shared tables, which is too slow for the audio thread.
pub fn prepare() {
    Curves::shared();
    Refiner::prepare();
}

/// How finely Precise may refine a chunk.
#[derive(Clone, Copy)]
pub enum Effort<'a> {
    /// The tolerances are divided by `strictness`. Each sample may take `steps` short steps.
    UpTo { steps: f64, strictness: f64 },
    /// Just as another shaper did, so that the two cancel on the same input.
    Like(&'a Shaper),
}

/// Turns volts at the folder's input into volts at its output.
#[derive(Clone, Default)]
pub struct Shaper {
    started: bool,
    triangle: Triangle,
    refiner: Refiner,
    stages: adaa::History,
    blamp: blamp::Blamp,
    /// The last input of the tanh buffer, under Classic.
    buffer: f64,
}

impl Shaper {
    /// Forgets the past, after which the mode may change.
    pub fn restart(&mut self) {
        self.started = false;
    }

    /// `load` is the Load knob's position.
    pub fn process(&mut self, mode: &Mode, load: &Polyline, signal: &mut Signal) {
        self.shape(
            mode,
            &load.into(),
            None,
            Effort::UpTo { steps: f64::INFINITY, strictness: 1.0 },
            signal,
            &mut ShaperScratch::ZERO.clone(),
        );
    }

    /// Shapes `exact` into `signal` or, without it, `signal` itself.
    pub(crate) fn shape(
        &mut self,
        mode: &Mode,
        load: &Control,
        exact: Option<&dyn Continuous>,
        effort: Effort,
        signal: &mut Signal,
        scratch: &mut ShaperScratch,
    ) {
        // A signal of another length than the mode's is taken as it comes.
        let refines =
            mode.antialiasing == Antialiasing::Precise && signal.factor() >= REFINED_FROM.factor();
        if let Some(input) = exact.filter(|_| !refines || !self.started) {
            input.draw(signal);
        }
        if !std::mem::replace(&mut self.started, true) {
            self.settle(mode, load.first(), signal, scratch);
        }
        if mode.antialiasing == Antialiasing::Classic {
            return self.classic(mode, load, signal);
        }
        let curve = vectorized!(simd => ChunkCurve::new(simd, mode, load));
        match mode.antialiasing {
            _ if refines => self.refiner.process(&curve, exact, effort, signal, scratch),
            Antialiasing::Precise => {
                self.triangle.process(&curve, signal, &mut scratch.steps, &mut scratch.lines)
            }
            _ => curve.sample(signal),
        }
    }

    /// Starts as if the first of `signal` had always been there.
    #[cold]
    fn settle(&mut self, mode: &Mode, load: f64, signal: &Signal, scratch: &mut ShaperScratch) {
        let mut steady =
            Polyline::flat(signal[0]).oversampled(signal.factor().min(REFINED_FROM.factor()));
        self.shape(
            mode,
            &Control::Steady(load),
            None,
            Effort::UpTo { steps: 0.0, strictness: 1.0 },
            &mut steady,
            scratch,
        );
    }

    fn classic(&mut self, mode: &Mode, load: &Control, signal: &mut Signal) {
        signal.iter_mut().for_each(|volts| *volts = volts.clamp(-RAIL_VOLTS, RAIL_VOLTS));
        match mode.engine {
            Engine::Lockhart => adaa::lockhart(&mut self.stages, load, signal),
            Engine::Serge => adaa::serge(&mut self.stages, signal),
            Engine::Buchla => self.blamp.process(signal),
        }
        if mode.saturation {
            adaa::tanh(&mut self.buffer, signal);
        }
    }
}

/// The linear filter that a shaper is to a signal too small to bend, at unit gain.
pub fn small_signal(mode: &Mode) -> Taps {
    let averaged =
        |taps: Taps, stages| (0..stages).fold(taps, |taps, _| taps.then(&adaa::SMALL_SIGNAL));
    match mode.antialiasing {
        Antialiasing::Off => Taps::WIRE,
        Antialiasing::Precise if mode.oversampling.factor() < REFINED_FROM.factor() => {
            Triangle::small_signal()
        }
        Antialiasing::Precise => Refiner::small_signal(),
        Antialiasing::Classic => {
            let circuit = match mode.engine {
                Engine::Lockhart => averaged(Taps::WIRE, lockhart::STAGES),
                Engine::Serge => averaged(Taps::WIRE, serge::STAGES),
                Engine::Buchla => Taps::WIRE.then(&blamp::SMALL_SIGNAL),
            };
            averaged(circuit, usize::from(mode.saturation))
        }
    }
}
