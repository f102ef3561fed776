//! Linear-phase polyphase resampling by 1 to 16, with the same delay at every factor.

mod design;
mod down;
mod up;

pub use design::Filters;
pub use down::Downsampler;
pub use up::Upsampler;

use crate::signal::CHUNK;

/// The frames of delay of upsampling, and again of a shaper and downsampling together.
pub const DELAY: usize = 3 * CHUNK;
/// The frames that a filter spans. Both work in 32-bit floats, whose rounding is 15 dB below the
/// filters' own error.
const TAPS: usize = 96;

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::signal::{Signal, array};
    use crate::{Antialiasing, Choice, Mode, Oversampling, Settings};

    const RATE: f64 = 44_100.0;

    fn modes() -> impl Iterator<Item = Mode> {
        let plain = Mode { antialiasing: Antialiasing::Off, ..Settings::EFFECT.mode };
        Oversampling::ALL.iter().map(move |&oversampling| Mode { oversampling, ..plain })
    }

    fn tone(hz: f64, frames: f64) -> f64 {
        (TAU * hz * frames / RATE + 1.0).sin()
    }

    /// Ripple and images both show as error against the ideal oversampled tone.
    #[test]
    fn upsampling_is_flat_to_20_khz_with_images_120_db_down() {
        for (mode, hz) in
            modes().flat_map(|mode| (0..=80).map(move |n| (mode, f64::from(n) * 250.0)))
        {
            let mut up = Upsampler::default();
            let factor = mode.oversampling.factor() as f64;
            for start in (0..256).step_by(CHUNK) {
                let mut signal = Signal::silent(1);
                up.process(&mode, &array(|n| tone(hz, (start + n) as f64)), &mut signal);
                for (n, got) in signal.iter().enumerate().filter(|_| start > TAPS) {
                    let ideal = tone(hz, (start - DELAY) as f64 + n as f64 / factor);
                    assert!((got - ideal).abs() < 2e-6, "{hz} Hz at {factor}x: {}", got - ideal);
                }
            }
        }
    }

    #[test]
    fn downsampling_is_flat_to_20_khz_with_aliases_120_db_down() {
        for mode in modes() {
            let factor = mode.oversampling.factor();
            let stopped = (24_100..factor * 22_050).step_by(317);
            for hz in (0..=20_000).step_by(250).chain(stopped).map(|hz| hz as f64) {
                let mut down = Downsampler::default();
                let mut signal = Signal::silent(factor);
                for start in (0..160).step_by(CHUNK) {
                    for (n, sample) in signal.iter_mut().enumerate() {
                        *sample = tone(hz, start as f64 + n as f64 / factor as f64);
                    }
                    let block = down.process(&mode, &signal);
                    for (n, got) in block.iter().enumerate().filter(|_| start > TAPS) {
                        let (ideal, limit) = match hz > 22_050.0 {
                            true => (0.0, 1e-6),
                            false => (tone(hz, (start + n - DELAY) as f64), 2e-6),
                        };
                        assert!(
                            (got - ideal).abs() < limit,
                            "{hz} Hz at {factor}x: {}",
                            got - ideal
                        );
                    }
                }
            }
        }
    }
}
