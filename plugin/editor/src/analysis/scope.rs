//! A trace that stands still. A folded wave crosses zero many times in a cycle, so a plain trigger
//! would jump: this one finds the period, then the start that best matches the picture before.

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

const POINTS: usize = 360;
/// A lag is taken as the period if the sound repeats there this well, as a share of the best lag. The
/// period on show needs less, or a faint sub would make the time base flicker.
const NEW_PERIOD_SHARE: f32 = 0.92;
const KEPT_PERIOD_SHARE: f32 = 0.75;

pub struct Scope {
    rate: f32,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// The trace that new ones are lined up with. It is kept while it fits, or errors would add up.
    reference: Vec<f32>,
    /// Both in frames.
    period: f32,
    span: f32,
    pub trace: Vec<f32>,
    /// The level at the top of the plot.
    pub height: f32,
}

impl Scope {
    /// The longest period that it can find is half of `length`.
    pub fn new(length: usize, rate: f32) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) =
            (planner.plan_fft_forward(2 * length), planner.plan_fft_inverse(2 * length));
        Self {
            rate,
            forward,
            inverse,
            reference: Vec::new(),
            period: 0.0,
            span: 0.02 * rate,
            trace: vec![0.0; POINTS],
            height: 0.25,
        }
    }

    pub fn span_ms(&self) -> f32 {
        1e3 * self.span / self.rate
    }

    pub fn update(&mut self, sound: &[f32], seconds: f32) {
        let recent = &sound[sound.len() - self.forward.len() / 2..];
        let peak = recent.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        self.height = (self.height * 0.5_f32.powf(seconds)).max(1.15 * peak).max(0.02);
        if peak < 1e-5 {
            return self.trace.fill(0.0);
        }
        let period = self.period(recent).unwrap_or(0.01 * self.rate).min(sound.len() as f32 / 4.0);
        self.period = period;
        // Two cycles, or for a high note enough to draw smoothly.
        let span = period * (0.002 * self.rate / period).ceil().max(2.0);
        let change = (span / self.span - 1.0).abs();
        if change > 0.003 {
            self.span = span;
        }
        let (step, choices) = (self.span / (POINTS - 1) as f32, period.ceil() as usize + 1);
        let first = sound.len().saturating_sub(self.span as usize + choices + 6).max(2);
        // A new note starts where its fundamental rises through zero.
        if self.reference.is_empty() || change > 0.03 {
            self.reference = (0..POINTS)
                .map(|point| (std::f32::consts::TAU * point as f32 * step / period).sin())
                .collect();
        }

        let mismatch = |start: f32, stride: usize, read: fn(&[f32], f32) -> f32| {
            let points = self.reference.iter().enumerate().step_by(stride);
            points
                .map(|(point, old)| (read(sound, start + point as f32 * step) - old).powi(2))
                .sum::<f32>()
        };
        let best = |starts: &mut dyn Iterator<Item = f32>, stride, read| {
            starts
                .map(|start| (mismatch(start, stride, read), start))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .unwrap_or_default()
        };
        let nearest = |sound: &[f32], at: f32| sound[((at + 0.5) as usize).min(sound.len() - 1)];
        let (_, rough) = best(
            &mut (first..first + choices).step_by(1 + choices / 512).map(|start| start as f32),
            5,
            nearest,
        );
        let reach = (1 + choices / 512) as f32;
        let (error, start) =
            best(&mut (-10..=10).map(|tenth| rough + 0.1 * reach * tenth as f32), 2, between);

        self.trace = (0..POINTS).map(|point| between(sound, start + point as f32 * step)).collect();
        if error > 0.02 * self.trace.iter().map(|x| x * x).sum::<f32>() {
            self.reference.clone_from(&self.trace);
        }
    }

    /// The shortest lag at which the sound nearly repeats, in frames.
    fn period(&self, sound: &[f32]) -> Option<f32> {
        let (mut lags, mut bins) = (self.forward.make_input_vec(), self.forward.make_output_vec());
        lags[..sound.len()].copy_from_slice(sound);
        self.forward.process(&mut lags, &mut bins).ok()?;
        // Only the lowest few kHz count, or a peak could fall between two whole lags.
        let corner = 2500.0 / self.rate * lags.len() as f32;
        for (bin, index) in bins.iter_mut().zip(0..) {
            *bin = (bin.norm_sqr() / (1.0 + (index as f32 / corner).powi(4))).into();
        }
        self.inverse.process(&mut bins, &mut lags).ok()?;
        let likeness =
            |lag: usize| lags[lag] / lags[0] * sound.len() as f32 / (sound.len() - lag) as f32;
        let searched = (2..sound.len() / 2).skip_while(|&lag| likeness(lag) > 0.0);
        let peaks = searched
            .filter(|&lag| lags[lag] > lags[lag - 1] && lags[lag] >= lags[lag + 1])
            .map(|lag| {
                let (before, here, after) = (likeness(lag - 1), likeness(lag), likeness(lag + 1));
                let shift =
                    (0.5 * (after - before) / (2.0 * here - before - after)).clamp(-1.0, 1.0);
                (lag as f32 + shift, here + 0.25 * shift * (after - before))
            });
        let peaks: Vec<_> =
            peaks.filter(|(lag, height)| lag.is_finite() && *height > 0.6).collect();
        let highest = peaks.iter().fold(0.0, |highest, peak| peak.1.max(highest));
        let is_period = |&(lag, height): &(f32, f32)| {
            let is_shown = (lag - self.period).abs() < 0.03 * lag;
            let share = if is_shown { KEPT_PERIOD_SHARE } else { NEW_PERIOD_SHARE };
            height > share * highest.min(1.0)
        };
        peaks.into_iter().find(is_period).map(|(lag, _)| lag)
    }
}

/// The sound between its samples, by a Catmull-Rom spline.
fn between(sound: &[f32], at: f32) -> f32 {
    let (whole, t) = ((at as usize).clamp(1, sound.len() - 3), at.fract());
    let [a, b, c, d] = [sound[whole - 1], sound[whole], sound[whole + 1], sound[whole + 2]];
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sub_that_swells_a_little_does_not_move_the_time_base() {
        let mut scope = Scope::new(4096, 48_000.0);
        let mut span_with = |sub: f32| {
            let phases = (0..8192).map(|frame| std::f32::consts::TAU * frame as f32 / 240.0);
            let sound = phases.map(|phase| phase.sin() + sub * (0.5 * phase).sin());
            scope.update(&Vec::from_iter(sound), 0.016);
            scope.span_ms().round()
        };
        assert_eq!(
            [0.15, 0.25, 0.15, 0.25, 0.7].map(&mut span_with),
            [10.0, 10.0, 10.0, 10.0, 20.0]
        );
    }

    #[test]
    fn a_steady_folded_note_stands_still() {
        for hz in [41.2, 220.7, 1318.5] {
            let folded = |n: usize| {
                (7.0 * (std::f64::consts::TAU * hz * n as f64 / 48_000.0).sin() + 0.5).sin() as f32
            };
            let mut scope = Scope::new(4096, 48_000.0);
            let mut trace_at = |frame: usize| {
                scope.update(
                    &(811 * frame..811 * frame + 8192).map(folded).collect::<Vec<_>>(),
                    0.016,
                );
                scope.trace.clone()
            };
            let first = (0..3).map(&mut trace_at).last().unwrap();
            assert!(first.iter().any(|&x| x > 0.9));
            for frame in 3..60 {
                let moved = trace_at(frame)
                    .iter()
                    .zip(&first)
                    .map(|(a, b)| (a - b).abs())
                    .fold(0.0, f32::max);
                assert!(moved < 0.2, "{hz} Hz moved by {moved} in frame {frame}");
            }
        }
    }
}
