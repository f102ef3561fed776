//! Modified FM (Timoney, Lazzarini, Carty and Pekonen, 2009): `exp(k·cos(rθ) − k)·cos θ`, whose
//! harmonics are sums of modified Bessel functions.

use super::MODEL_RATE;
use super::spectrum::{Complex64, Harmonics, Note, integrated};

/// −90 dB, the level allowed to the first harmonic past Nyquist.
const ALIAS_LEVEL: f64 = 3.162e-5;

/// `ratio` is 1 for a pulse train, and 2 for pulses of alternating sign.
pub fn harmonics(note: &Note, ratio: usize, integrations: usize) -> Harmonics {
    // The first harmonic past Nyquist that the waveform has.
    let alias = ((0.5 * MODEL_RATE / note.hz) as usize).next_multiple_of(ratio) + 1;
    let level = |bessel: &[f64], n: usize| match (n - 1) % ratio {
        0 => bessel[(n - 1) / ratio] + bessel[(n + 1) / ratio],
        _ => 0.0,
    };
    // The largest index that keeps it down in the saw or the square. The others share theirs.
    let (mut low, mut high) = (1e-6_f64, 1e6_f64);
    for _ in 0..14 {
        let index = (low * high).sqrt();
        let bessel = bessel_ratios(index, (alias + 1) / ratio);
        let too_bright = level(&bessel, alias) / alias as f64 > ALIAS_LEVEL * level(&bessel, 1);
        *(if too_bright { &mut high } else { &mut low }) = index;
    }
    let bessel = bessel_ratios(low, (alias + 1) / ratio);
    let pulses = note.each(|n| Complex64::from(level(&bessel, n as usize)));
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
