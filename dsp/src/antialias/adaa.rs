//! Classic antialiasing for the cascades and the tanh buffer: first-order antiderivative
//! antialiasing of each stage. Each stage delays by half a sample.

use std::f64::consts::LN_2;

use crate::circuit::{Cascade, Stage, lockhart, serge, wright_omega_vector};
use crate::range;
use crate::signal::{Control, Signal};
use crate::simd::{self, LANES, Select, Simd, SimdBase, SimdFloat, Vector, vectorized};

/// Below this step the quotient is mostly rounding, and the mean of both ends is better.
const TINY_STEP_VOLTS: f64 = 1e-5;

/// What a stage does to a signal too small to bend.
pub const SMALL_SIGNAL: [f64; 2] = [0.5, 0.5];

/// The last input of each stage of a cascade.
pub type History = [f64; serge::STAGES];

/// A stage's output at a vector of inputs, and its antiderivative there.
#[derive(Clone, Copy)]
struct Response<S: Simd> {
    value: Vector<S>,
    area: Vector<S>,
}

/// The curve of one stage, which may differ from sample to sample.
trait Nonlinearity<S: Simd> {
    /// The response to `volts`, for the vector of samples that begins at `start`.
    fn at(&self, volts: Vector<S>, start: usize) -> Response<S>;

    fn moves(&self) -> bool {
        false
    }
}

struct Tanh;

impl<S: Simd> Nonlinearity<S> for Tanh {
    #[inline(always)]
    fn at(&self, volts: Vector<S>, _: usize) -> Response<S> {
        let decay = simd::exp(volts.abs() * -2.0);
        let ln_cosh = volts.abs() + simd::ln(decay + 1.0) - LN_2;
        Response { value: ((1.0 - decay) / (decay + 1.0)).copysign(volts), area: ln_cosh }
    }
}

impl<S: Simd> Nonlinearity<S> for Stage<Vector<S>> {
    #[inline(always)]
    fn at(&self, volts: Vector<S>, _: usize) -> Response<S> {
        let psi = wright_omega_vector(self.junction(volts.abs()));
        let (output, area) = self.output_and_area(volts.abs(), psi);
        Response { value: volts.simd_lt(0.0).select(-output, output), area }
    }
}

/// A Lockhart stage under a load that is given for each sample.
struct Loaded {
    kohms: Signal,
    ln_kohms: Signal,
    moves: bool,
}

impl<S: Simd> Nonlinearity<S> for Loaded {
    #[inline(always)]
    fn at(&self, volts: Vector<S>, start: usize) -> Response<S> {
        let kohms = simd::load(volts.simd, &self.kohms, start);
        let ln_kohms = simd::load(volts.simd, &self.ln_kohms, start);
        lockhart::cascade(kohms, ln_kohms).stage.at(volts, start)
    }

    fn moves(&self) -> bool {
        self.moves
    }
}

/// Replaces each sample with the curve's mean over the step that led to it.
#[inline(always)]
fn average<S: Simd>(simd: S, curve: &impl Nonlinearity<S>, last: &mut f64, signal: &mut [f64]) {
    let mut old = Vector::splat(simd, *last);
    let mut at_old = Response { value: old, area: old };
    *last = signal[signal.len() - 1];
    for start in (0..signal.len()).step_by(LANES) {
        let to = simd::load(simd, signal, start);
        let from = simd::previous(old, to);
        let at_to = curve.at(to, start);
        // An area kept from another curve would make the quotient spike.
        let at_from = if start == 0 || curve.moves() {
            curve.at(from, start)
        } else {
            Response {
                value: simd::previous(at_old.value, at_to.value),
                area: simd::previous(at_old.area, at_to.area),
            }
        };
        let is_tiny = (to - from).abs().simd_lt(TINY_STEP_VOLTS);
        let mean_of_ends = (at_from.value + at_to.value) * 0.5;
        let quotient = (at_to.area - at_from.area) / (to - from);
        is_tiny.select(mean_of_ends, quotient).store_slice(&mut signal[start..start + LANES]);
        old = to;
        at_old = at_to;
    }
}

#[inline(always)]
fn run<S: Simd>(
    simd: S,
    cascade: &Cascade<f64>,
    stage: &impl Nonlinearity<S>,
    history: &mut History,
    signal: &mut [f64],
) {
    signal.iter_mut().for_each(|volts| *volts *= cascade.input_gain);
    for last in &mut history[..cascade.stages] {
        average(simd, stage, last, signal);
    }
    signal.iter_mut().for_each(|volts| *volts *= cascade.output_gain);
}

pub fn tanh(last: &mut f64, signal: &mut Signal) {
    vectorized!(simd => average(simd, &Tanh, last, signal));
}

/// `load` is the Load knob's position.
pub fn lockhart(history: &mut History, load: &Control, signal: &mut Signal) {
    let low = range::LOAD_KOHMS.min.ln();
    let high = range::LOAD_KOHMS.max.ln();
    let ln_kohms =
        load.map(|position| low + position * (high - low)).polyline().oversampled(signal.factor());
    let mut stage = Loaded { kohms: ln_kohms.clone(), ln_kohms, moves: !load.is_steady() };
    vectorized!(simd => {
        simd::update(simd, &mut stage.kohms, #[inline(always)] |_, ln_kohms| simd::exp(ln_kohms));
        run(simd, &lockhart::cascade(1.0, 0.0), &stage, history, signal);
    });
}

pub fn serge(history: &mut History, signal: &mut Signal) {
    let cascade = serge::cascade();
    let Stage { gain, bias, depth, origin, sharpness } = cascade.stage;
    vectorized!(simd => {
        let [gain, origin, sharpness] = [gain, origin, sharpness].map(|x| Vector::splat(simd, x));
        run(simd, &cascade, &Stage { gain, bias, depth, origin, sharpness }, history, signal);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tanh_is_averaged_over_each_step() {
        let mut signal = Signal::silent(1);
        signal.iter_mut().zip(0..).for_each(|(volts, n)| *volts = 9.0 * f64::from(n * n).sin());
        let input = signal.clone();
        tanh(&mut 0.0, &mut signal);
        for (&[a, b], got) in input.array_windows().zip(&signal[1..]) {
            let along = |point| (a + (b - a) * (f64::from(point) + 0.5) / 1e4).tanh();
            let mean = (0..10_000).map(along).sum::<f64>() / 1e4;
            assert!((got - mean).abs() < 1e-7, "{a} to {b}: {got} for {mean}");
        }
    }
}
