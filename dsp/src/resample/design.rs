//! The resampling filters: Kaiser-windowed low-passes with their edge at the host's Nyquist
//! frequency. At 44.1 kHz they are flat to 20 kHz and 120 dB down from 24.1 kHz.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::{DELAY, TAPS};
use crate::antialias::small_signal;
use crate::filter::Taps;
use crate::simd::single::STRIDE;
use crate::{Antialiasing, Choice, Engine, Mode, Oversampling, Settings};

/// Half the window, in frames. The rest of [`DELAY`] leaves room for the slowest shaper from 2x up.
const HALF_WIDTH: f64 = 46.2;
const KAISER_BETA: f64 = 13.1;
/// The frequencies at which the wanted response is sampled. The sum of their cosines repeats after
/// far more than the filter's length.
const FREQUENCIES: usize = 128;

/// One tap of three of upsampling's phases. Phases mirror each other in pairs, so a pair is stored
/// as the even and the odd part of one of them. The middle phase mirrors itself.
#[derive(Clone, Copy)]
pub struct MirroredTap {
    pub even: f32,
    pub odd: f32,
    pub middle: f32,
}

/// The older half of the taps, from which the newer half follows.
pub type Mirrored = [MirroredTap; TAPS / 2];
/// What one oversampled sample adds to its frame and the later ones, between two vectors of zeros.
pub type Response = [f32; TAPS + 2 * STRIDE];

/// Every filter that any mode needs. None depends on the host's rate.
pub struct Filters {
    up: Vec<Vec<Mirrored>>,
    /// By oversampling, then by [`Filters::slot`].
    down: Vec<[Vec<Response>; 8]>,
}

impl Filters {
    /// The first call designs the filters, so it must not come from the audio thread.
    pub fn shared() -> &'static Self {
        static FILTERS: LazyLock<Filters> = LazyLock::new(Filters::new);
        &FILTERS
    }

    fn new() -> Self {
        let mut filters = Self { up: Vec::new(), down: Vec::new() };
        for &oversampling in Oversampling::ALL {
            let mut down: [Vec<Response>; 8] = Default::default();
            for &antialiasing in Antialiasing::ALL {
                for &engine in Engine::ALL {
                    for saturation in [false, true] {
                        let base = Settings::EFFECT.mode;
                        let mode = Mode { antialiasing, engine, saturation, oversampling, ..base };
                        if down[Self::slot(&mode)].is_empty() {
                            down[Self::slot(&mode)] = design_down(&mode);
                        }
                    }
                }
            }
            filters.up.push(design_up(oversampling.factor()));
            filters.down.push(down);
        }
        filters
    }

    /// Modes with the same slot share a downsampling filter.
    fn slot(mode: &Mode) -> usize {
        match mode.antialiasing {
            Antialiasing::Off => 0,
            Antialiasing::Precise => 1,
            Antialiasing::Classic => {
                let circuit = match mode.engine {
                    Engine::Lockhart => 2,
                    Engine::Serge => 4,
                    Engine::Buchla => 6,
                };
                circuit + usize::from(mode.saturation)
            }
        }
    }

    /// The upsampling filter, from the phase after the host's own sample up to the middle one.
    pub fn up(&self, mode: &Mode) -> &[Mirrored] {
        &self.up[mode.oversampling as usize]
    }

    /// The downsampling filter, as a response for each phase.
    pub fn down(&self, mode: &Mode) -> &[Response] {
        &self.down[mode.oversampling as usize][Self::slot(mode)]
    }
}

fn design_up(factor: usize) -> Vec<Mirrored> {
    let late_by = |frames: f64| taps(&[1.0; FREQUENCIES], DELAY as f64 - frames, 1.0);
    let middle = late_by(0.5);
    let mirrored = |phase: usize| {
        let taps = late_by(phase as f64 / factor as f64);
        std::array::from_fn(|tap| {
            let old = taps[tap];
            let new = taps[TAPS - 1 - tap];
            MirroredTap {
                even: (0.5 * (old + new)) as f32,
                odd: (0.5 * (old - new)) as f32,
                middle: middle[tap] as f32,
            }
        })
    };
    // At 2x the only phase is the middle one.
    (1..(factor / 2).max(2)).map(mirrored).collect()
}

/// The downsampling filter. Its delay is shorter by the shaper's, so that all modes have one latency,
/// and it undoes Precise's droop. Classic's droop is the papers' sound, and stays.
fn design_down(mode: &Mode) -> Vec<Response> {
    let factor = mode.oversampling.factor() as f64;
    let shaper = small_signal(mode);
    let droop = if mode.antialiasing == Antialiasing::Precise { shaper } else { Taps::WIRE };
    let gains = std::array::from_fn(|index| 1.0 / droop.gain(frequency(index) / factor));
    let delay = |phase: usize| DELAY as f64 + (phase as f64 - shaper.delay()) / factor;
    let response = |phase| {
        let mut response = [0.0; _];
        let taps = taps(&gains, delay(phase), 1.0 / factor);
        response[STRIDE..]
            .iter_mut()
            .zip(taps.iter().rev())
            .for_each(|(out, &tap)| *out = tap as f32);
        response
    };
    (0..factor as usize).map(response).collect()
}

/// One of the [`FREQUENCIES`], in cycles per frame.
fn frequency(index: usize) -> f64 {
    0.5 * (index as f64 + 0.5) / FREQUENCIES as f64
}

/// A response with `gains` below Nyquist, `delay` frames late, whose taps add up to `sum`. The
/// oldest frame's comes first.
fn taps(gains: &[f64; FREQUENCIES], delay: f64, sum: f64) -> [f64; TAPS] {
    let times: [f64; TAPS] = std::array::from_fn(|tap| (TAPS - 1 - tap) as f64 - delay);
    // Each frequency's cosine follows from the two before it.
    let twice_step = times.map(|time| 2.0 * (2.0 * TAU * frequency(0) * time).cos());
    let mut cosine = times.map(|time| (TAU * frequency(0) * time).cos());
    let mut before = cosine;
    let mut taps = [0.0; TAPS];
    for gain in gains {
        for tap in 0..TAPS {
            taps[tap] += gain * cosine[tap];
            let next = twice_step[tap] * cosine[tap] - before[tap];
            before[tap] = cosine[tap];
            cosine[tap] = next;
        }
    }
    taps.iter_mut().zip(times).for_each(|(tap, time)| *tap *= kaiser(time / HALF_WIDTH.min(delay)));
    let scale = sum / taps.iter().sum::<f64>();
    taps.map(|tap| tap * scale)
}

/// The window at `x` from −1 to 1, unscaled: the series of the Bessel function I₀.
fn kaiser(x: f64) -> f64 {
    if x.abs() > 1.0 {
        return 0.0;
    }
    let square = 0.25 * KAISER_BETA * KAISER_BETA * (1.0 - x * x);
    (1..28).rev().fold(1.0, |sum, n| 1.0 + sum * (square / f64::from(n * n)))
}
