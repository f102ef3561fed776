//! Run-time choice of instruction set, and the vector functions that `fearless_simd` lacks.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E, PI};
use std::sync::LazyLock;

pub use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x2, f64x4, mask64x4, u64x4};

pub const LANES: usize = 4;
pub type Vector<S> = f64x4<S>;

/// Runs an expression with AVX2 and FMA if this machine has them. Whatever it calls must be
/// inlined, or that part falls back to the baseline. Two versions keep builds short: AVX-512 and
/// SSE4 add little at this width.
#[cfg(target_arch = "x86_64")]
macro_rules! vectorized {
    ($simd:pat => $work:expr) => {{
        let level = $crate::simd::level();
        match (level.as_avx2(), level.as_sse2()) {
            (Some(avx2), _) => $crate::simd::vectorized!(@with avx2, $simd => $work),
            (_, Some(sse2)) => $crate::simd::vectorized!(@with sse2, $simd => $work),
            _ => unreachable!("every x86-64 processor has SSE2"),
        }
    }};
    (@with $token:ident, $simd:pat => $work:expr) => {
        fearless_simd::Simd::vectorize($token, #[inline(always)] || {
            let $simd = $token;
            $work
        })
    };
}

#[cfg(not(target_arch = "x86_64"))]
macro_rules! vectorized {
    ($simd:pat => $work:expr) => {
        fearless_simd::dispatch!($crate::simd::level(), $simd => $work)
    };
}
pub(crate) use vectorized;

#[inline(always)]
pub fn level() -> Level {
    static BEST: LazyLock<Level> = LazyLock::new(Level::new);
    #[cfg(test)]
    if let Some(level) = tests::FORCED.get() {
        return level;
    }
    *BEST
}

/// Adding this leaves a small whole number in the low bits of a double.
const WHOLE: f64 = (1u64 << 52) as f64;
const EXPONENT_BIAS: f64 = 1023.0;
// ln 2 in two parts, so that multiples of the first are exact.
const LN_2_HIGH: f64 = 0.693_359_375;
const LN_2_LOW: f64 = -2.121_944_400_546_905_8e-4;

/// `1/n!` for the first values of `n`.
const INVERSE_FACTORIALS: [f64; 16] = {
    let (mut terms, mut n) = ([1.0; 16], 1);
    while n < terms.len() {
        terms[n] = terms[n - 1] / n as f64;
        n += 1;
    }
    terms
};

/// Replaces each vector of `samples`, given the index at which it starts.
#[inline(always)]
pub fn update<S: Simd>(
    simd: S,
    samples: &mut [f64],
    mut new: impl FnMut(usize, Vector<S>) -> Vector<S>,
) {
    for (index, group) in samples.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        new(index * LANES, Vector::from_slice(simd, group)).store_slice(group);
    }
}

/// The vector one sample before `new`, where `old` is the whole vector before it.
#[inline(always)]
pub fn previous<S: Simd>(old: Vector<S>, new: Vector<S>) -> Vector<S> {
    old.slide::<{ LANES - 1 }>(new)
}

/// Columns `first` and `first + 1` of four rows. Loading half vectors spares the slow shuffles
/// that cross between halves.
#[inline(always)]
pub fn column_pair<S: Simd, const N: usize>(
    simd: S,
    rows: [&[f64; N]; LANES],
    first: usize,
) -> [Vector<S>; 2] {
    let half = |row: usize| f64x2::from_slice(simd, &rows[row][first..first + 2]);
    let (even, odd) = (half(0).combine(half(2)), half(1).combine(half(3)));
    // Built from single lanes, these compile to nearly twice the instructions.
    let crossed = even.slide_within_blocks::<1>(odd);
    let is_even = mask64x4::from_bitmask(simd, 0b0101);
    [is_even.select(even, crossed), is_even.select(crossed, odd)]
}

/// The vector at `index` in `samples`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f64], index: usize) -> Vector<S> {
    Vector::from_slice(simd, &samples[index..index + LANES])
}

/// The whole parts of numbers from 0 to 2³², in the low bits. AVX2 has no such conversion.
#[inline(always)]
pub fn indices<S: Simd>(values: Vector<S>) -> [u64; LANES] {
    (values.floor() + WHOLE).to_bits().to_array()
}

#[inline(always)]
pub fn exp<S: Simd>(x: Vector<S>) -> Vector<S> {
    let x = x.max(-700.0).min(700.0);
    let octaves = (x * LOG2_E).round_ties_even();
    let rest = octaves.mul_add(-LN_2_LOW, octaves.mul_add(-LN_2_HIGH, x));
    // Terms go in pairs, which halves the wait for each.
    let (square, term) = (rest * rest, |n: usize| INVERSE_FACTORIALS[n]);
    let mut sum = rest.mul_add(term(13), term(12));
    for n in [10, 8, 6, 4, 2, 0] {
        sum = sum.mul_add(square, rest.mul_add(term(n + 1), term(n)));
    }
    sum * Vector::from_bits((octaves + (WHOLE + EXPONENT_BIAS)).to_bits() << 52)
}

/// For positive, normal `x`.
#[inline(always)]
pub fn ln<S: Simd>(x: Vector<S>) -> Vector<S> {
    // Split at √½, so that the mantissa lies evenly about 1.
    let lowest = FRAC_1_SQRT_2.to_bits();
    let bits: u64x4<S> = x.to_bits() + (1f64.to_bits() - lowest);
    let octaves = Vector::from_bits((bits >> 52) | WHOLE.to_bits()) - (WHOLE + EXPONENT_BIAS);
    let mantissa = Vector::from_bits((bits & ((1 << 52) - 1)) + lowest);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let mut sum = Vector::splat(x.simd, 2.0 / 21.0);
    for n in (0..10).rev() {
        sum = sum.mul_add(s * s, 2.0 / f64::from(2 * n + 1));
    }
    octaves.mul_add(LN_2_HIGH, octaves.mul_add(LN_2_LOW, sum * s))
}

/// `sin(πx)` for `x` within ±½: a minimax polynomial, good to 4e-9.
#[inline(always)]
pub fn sin_pi<S: Simd>(x: Vector<S>) -> Vector<S> {
    const TERMS: [f64; 5] = [
        PI - 7.354_542e-8,
        -5.167_706_878_903,
        2.550_031_376_894,
        -0.598_045_171_762,
        0.077_220_124_229,
    ];
    let square = x * x;
    let high = square.mul_add(TERMS[4], TERMS[3]).mul_add(square, TERMS[2]);
    high.mul_add(square * square, square.mul_add(TERMS[1], TERMS[0])) * x
}

/// `sin(2π·cycles)`.
#[inline(always)]
pub fn sin_cycles<S: Simd>(cycles: Vector<S>) -> Vector<S> {
    let centred = (cycles - cycles.round_ties_even()) * 2.0;
    sin_pi(centred.abs().min(1.0 - centred.abs()).copysign(centred))
}

/// Defines a function that applies a vector function to a block or a track.
macro_rules! for_arrays {
    ($($name:ident = $function:ident;)+) => {$(
        pub fn $name<const N: usize>(mut values: [f64; N]) -> [f64; N] {
            vectorized!(simd => {
                // Most controls are at rest most of the time.
                let (first, last) = (values[0], values[N - 1]);
                let at_end = $function(Vector::splat(simd, last))[0];
                if first == last && values.iter().fold(true, |all, &value| all & (value == last)) {
                    values = [at_end; N];
                } else {
                    const { assert!(N % LANES <= 1) };
                    update(simd, &mut values, #[inline(always)] |_, x| $function(x));
                    values[N - 1] = at_end;
                }
            });
            values
        }
    )+};
}

for_arrays! {
    exp_all = exp;
    ln_all = ln;
    sin_cycles_all = sin_cycles;
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use std::cell::Cell;

    thread_local! {
        /// Lets a test run the same code on a plainer instruction set.
        pub static FORCED: Cell<Option<Level>> = const { Cell::new(None) };
    }

    /// Every oscillator, engine, method and factor, through both processors.
    fn render_everything() -> Vec<f32> {
        use crate::*;
        let mut all = Vec::new();
        for (case, &oscillator) in Oscillator::ALL.iter().enumerate() {
            let mut settings = Settings {
                fm_percent: 10.0,
                spread_percent: 50.0,
                offset_volts: 0.7,
                ..Settings::INSTRUMENT
            };
            let (engine, antialiasing) = (Engine::ALL[case % 3], Antialiasing::ALL[case / 3 % 3]);
            let (oversampling, gate) = (Oversampling::ALL[case % 5], Gate::ALL[case % 2]);
            settings.mode =
                Mode { oscillator, engine, antialiasing, oversampling, gate, ..settings.mode };
            settings.lfo.rate_hz = 30.0;
            settings.routes[2] = Route::new(Source::Lfo, Target::Load, 20.0);
            let mut instrument = Instrument::new(48_000.0, &settings);
            instrument
                .handle(Event::NoteOn { note: Note::key(40 + 2 * case as u8), velocity: 1.0 });
            let mut sound = [0.0; 2000];
            instrument.process(&mut [&mut sound], 0..2000);
            all.extend(sound);
            Effect::new(48_000.0, &settings).process(&mut [&mut sound]);
            all.extend(sound);
        }
        all
    }

    /// On a machine without AVX2 both renders take the same path.
    #[test]
    fn the_fast_path_sounds_like_the_plain_one() {
        let fast = render_everything();
        FORCED.set(Some(Level::baseline()));
        let error =
            fast.iter().zip(render_everything()).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        assert!(fast.iter().any(|sample| sample.abs() > 0.1));
        assert!(error < 1e-4, "{error}");
    }

    #[test]
    fn vector_functions_match_the_standard_library() {
        let x: [f64; 1001] = std::array::from_fn(|n| (n as f64 - 500.3) * 0.731);
        for (got, x) in exp_all(x).into_iter().zip(x) {
            assert!((got / x.exp() - 1.0).abs() < 1e-15, "exp {x}");
        }
        for (got, x) in ln_all(x.map(f64::exp)).into_iter().zip(x) {
            assert!((got - x).abs() < 1e-15 * x.abs().max(1.0), "ln of exp {x}");
        }
        for (got, x) in sin_cycles_all(x).into_iter().zip(x) {
            assert!((got - (2.0 * PI * x).sin()).abs() < 4e-9, "sin {x}");
        }
    }
}
