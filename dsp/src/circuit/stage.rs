//! The form that a Lockhart stage and a Serge stage share.

use super::Point;
use super::number::Number;
use super::wright_omega::wright_omega;

/// An odd curve that, for positive `x`, is `gain·x + bias − depth·Ψ`, where
/// `Ψ = ω(origin + sharpness·x)` is the current in a junction.
#[derive(Clone, Copy, Debug)]
pub struct Stage<T> {
    pub gain: T,
    pub bias: f64,
    pub depth: f64,
    pub origin: T,
    pub sharpness: T,
}

impl<T: Number> Stage<T> {
    /// The argument of ω for an input of size `x`.
    #[inline(always)]
    pub(crate) fn junction(&self, x: T) -> T {
        self.origin + self.sharpness * x
    }

    /// The output and its antiderivative for an input of size `x`.
    #[inline(always)]
    pub(crate) fn output_and_area(&self, x: T, psi: T) -> (T, T) {
        let bend = psi * (psi + 2.0) * (0.5 * self.depth) / self.sharpness;
        let line = self.gain * x;
        (line + self.bias - psi * self.depth, (line * 0.5 + self.bias) * x - bend)
    }
}

impl Stage<f64> {
    pub fn at(&self, volts: f64) -> Point {
        let psi = wright_omega(self.junction(volts.abs()));
        Point {
            volts: volts.signum() * self.output_and_area(volts.abs(), psi).0,
            slope: self.gain - self.depth * self.sharpness * psi / (1.0 + psi),
        }
    }

    /// An antiderivative of the stage's output.
    pub fn area(&self, volts: f64) -> f64 {
        self.output_and_area(volts.abs(), wright_omega(self.junction(volts.abs()))).1
    }
}

/// Identical stages in a row, between two fixed gains.
#[derive(Clone, Copy, Debug)]
pub struct Cascade<T> {
    pub input_gain: f64,
    pub stage: Stage<T>,
    pub stages: usize,
    pub output_gain: f64,
}

impl Cascade<f64> {
    pub fn at(&self, volts: f64) -> Point {
        let mut point = Point { volts: volts * self.input_gain, slope: self.input_gain };
        for _ in 0..self.stages {
            let next = self.stage.at(point.volts);
            point = Point { volts: next.volts, slope: next.slope * point.slope };
        }
        Point { volts: point.volts * self.output_gain, slope: point.slope * self.output_gain }
    }
}
