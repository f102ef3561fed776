//! One folding stage on its own, as the Lockhart and Serge paper measures it.

use westfold_dsp::circuit::{Stage, lockhart, serge};

/// Under this step in volts, the quotient is mostly rounding.
const TINY_STEP: f64 = 1e-6;

/// At 50 kΩ, the paper's worst case.
pub fn lockhart() -> Stage<f64> {
    lockhart::cascade(50.0, 50_f64.ln()).stage
}

pub fn serge() -> Stage<f64> {
    serge::cascade().stage
}

/// How a stage is sampled, and at what multiple of the audio rate.
#[derive(Clone, Copy, PartialEq)]
pub enum Sampling {
    Plain(usize),
    /// First-order antiderivative antialiasing.
    Adaa(usize),
}

impl Sampling {
    pub fn factor(self) -> usize {
        let (Self::Plain(factor) | Self::Adaa(factor)) = self;
        factor
    }

    pub fn name(self) -> String {
        match self {
            Self::Plain(factor) => format!("Plain {factor}x"),
            Self::Adaa(factor) => format!("ADAA {factor}x"),
        }
    }

    /// Folds `volts` in place. `before` is the sample that came before them.
    pub fn fold(self, stage: &Stage<f64>, before: f64, volts: &mut [f64]) {
        if let Self::Plain(_) = self {
            return volts.iter_mut().for_each(|x| *x = stage.at(*x).volts);
        }
        let (mut last, mut last_area) = (before, stage.area(before));
        for sample in volts {
            let (x, area) = (*sample, stage.area(*sample));
            *sample = match (x - last).abs() < TINY_STEP {
                true => stage.at(0.5 * (x + last)).volts,
                false => (area - last_area) / (x - last),
            };
            (last, last_area) = (x, area);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn adaa_gives_the_mean_of_the_curve_over_each_step() {
        for stage in [lockhart(), serge()] {
            let mut volts = [0.9, 0.9];
            Sampling::Adaa(1).fold(&stage, -0.3, &mut volts);
            let along = |n| stage.at(-0.3 + 1.2e-4 * (f64::from(n) + 0.5)).volts;
            assert!((volts[0] - (0..10_000).map(along).sum::<f64>() / 1e4).abs() < 1e-6);
            assert_eq!(volts[1], stage.at(0.9).volts);
        }
    }
}
