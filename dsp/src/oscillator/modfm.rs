//! Modified FM (Timoney, Lazzarini, Carty and Pekonen, 2009): `exp(k·cos(rθ) − k)·cos θ`, whose
//! harmonics are sums of modified Bessel functions.

use std::sync::LazyLock;

use super::MODEL_RATE;
use super::formula::Formula;
use super::spectrum::{Complex64, Harmonics, Note, integrated};
use super::wavetable::{PER_OCTAVE, TABLES, table_hz};

/// −90 dB, the level allowed to the first harmonic past Nyquist.
const ALIAS_LEVEL: f64 = 3.162e-5;

/// The size of harmonic `n`. `ratio` is 1 for a pulse train, and 2 for pulses of alternating sign.
fn level(bessel: &[f64], ratio: usize, n: usize) -> f64 {
    match (n - 1) % ratio {
        0 => bessel[(n - 1) / ratio] + bessel[(n + 1) / ratio],
        _ => 0.0,
    }
}

/// How bright the waveform may be at one pitch.
struct Limit {
    /// The first harmonic past Nyquist that the waveform has.
    alias: usize,
    /// The largest index that keeps it under [`ALIAS_LEVEL`] in the saw or the square. The pulse and
    /// the triangle use the same.
    index: f64,
}

/// Finds the limit by bisection.
fn limit(hz: f64, ratio: usize) -> Limit {
    let alias = ((0.5 * MODEL_RATE / hz) as usize).next_multiple_of(ratio) + 1;
    let mut low = 1e-6_f64;
    let mut high = 1e6_f64;
    for _ in 0..14 {
        let index = (low * high).sqrt();
        let bessel = bessel_ratios(index, (alias + 1) / ratio);
        let too_bright =
            level(&bessel, ratio, alias) / alias as f64 > ALIAS_LEVEL * level(&bessel, ratio, 1);
        if too_bright {
            high = index;
        } else {
            low = index;
        }
    }
    Limit { alias, index: low }
}

/// The index at any pitch, interpolated between the tables' pitches, since the exact limit jumps
/// whenever a harmonic passes Nyquist. The first call must not come from the audio thread.
pub fn smooth_index(formula: Formula, hz: f64) -> f64 {
    static LN_INDICES: LazyLock<[[f64; TABLES]; 2]> = LazyLock::new(|| {
        [1, 2].map(|ratio| std::array::from_fn(|table| limit(table_hz(table), ratio).index.ln()))
    });
    let ln_indices = &LN_INDICES[usize::from(formula == Formula::AlternatingModFm)];
    let place = (PER_OCTAVE * (hz / table_hz(0)).log2()).clamp(0.0, (TABLES - 1) as f64);
    let lower = (place as usize).min(TABLES - 2);
    (ln_indices[lower] + (place - lower as f64) * (ln_indices[lower + 1] - ln_indices[lower])).exp()
}

pub fn harmonics(note: &Note, ratio: usize, integrations: usize) -> Harmonics {
    let Limit { alias, index } = limit(note.hz, ratio);
    let bessel = bessel_ratios(index, (alias + 1) / ratio);
    let pulses = note.each(|n| Complex64::from(level(&bessel, ratio, n as usize)));
    (0..integrations).fold(pulses, |harmonics, _| integrated(harmonics))
}

/// `I_n(x)/I_0(x)` for `n` up to `last`, by the recurrence that is stable downwards.
fn bessel_ratios(x: f64, last: usize) -> Vec<f64> {
    let start = (last + 16) as f64;
    let mut step = x / (start + 0.5 + (start + 0.5).hypot(x));
    let mut ratios = vec![1.0; last + 17];
    for n in (1..ratios.len()).rev() {
        step = x / (2.0 * n as f64 + x * step);
        ratios[n] = step;
    }
    for n in 1..ratios.len() {
        ratios[n] *= ratios[n - 1];
    }
    ratios
}
