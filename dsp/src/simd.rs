//! Run-time choice of instruction set, and the vector functions that `fearless_simd` lacks.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E, PI};
use std::sync::LazyLock;

pub use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, u64x8};

pub const LANES: usize = 8;
pub type Vector<S> = f64x8<S>;

/// Runs an expression compiled for the best instructions that this machine has. Whatever it calls
/// must be `#[inline(always)]`, or that part falls back to the baseline.
macro_rules! vectorized {
    ($simd:pat => $work:expr) => {
        fearless_simd::dispatch!($crate::simd::level(), $simd => $work)
    };
}
pub(crate) use vectorized;

#[inline]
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

/// Replaces each vector of `samples`, whose length is a multiple of [`LANES`].
#[inline(always)]
pub fn update<S: Simd>(simd: S, samples: &mut [f64], mut new: impl FnMut(Vector<S>) -> Vector<S>) {
    for group in samples.as_chunks_mut::<LANES>().0 {
        new(Vector::from_slice(simd, group)).store_slice(group);
    }
}

/// The vector at `index` in `samples`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, samples: &[f64], index: usize) -> Vector<S> {
    Vector::from_slice(simd, &samples[index..index + LANES])
}

/// Whole numbers from 0 to 2³² as indices. AVX2 has no instruction for the conversion.
#[inline(always)]
pub fn indices<S: Simd>(whole: Vector<S>) -> [usize; LANES] {
    let bits = (whole + WHOLE).to_bits().to_array();
    std::array::from_fn(|lane| bits[lane] as u32 as usize)
}

#[inline(always)]
pub fn exp<S: Simd>(x: Vector<S>) -> Vector<S> {
    let x = x.max(-700.0).min(700.0);
    let octaves = (x * LOG2_E).round_ties_even();
    let rest = octaves.mul_add(-LN_2_LOW, octaves.mul_add(-LN_2_HIGH, x));
    let mut sum = Vector::splat(x.simd, INVERSE_FACTORIALS[13]);
    for n in (0..13).rev() {
        sum = sum.mul_add(rest, INVERSE_FACTORIALS[n]);
    }
    sum * Vector::from_bits((octaves + (WHOLE + EXPONENT_BIAS)).to_bits() << 52)
}

/// For positive, normal `x`.
#[inline(always)]
pub fn ln<S: Simd>(x: Vector<S>) -> Vector<S> {
    // Split at √½, so that the mantissa lies evenly about 1.
    let lowest = FRAC_1_SQRT_2.to_bits();
    let bits: u64x8<S> = x.to_bits() + (1f64.to_bits() - lowest);
    let octaves = Vector::from_bits((bits >> 52) | WHOLE.to_bits()) - (WHOLE + EXPONENT_BIAS);
    let mantissa = Vector::from_bits((bits & ((1 << 52) - 1)) + lowest);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let mut sum = Vector::splat(x.simd, 2.0 / 21.0);
    for n in (0..10).rev() {
        sum = sum.mul_add(s * s, 2.0 / f64::from(2 * n + 1));
    }
    octaves.mul_add(LN_2_HIGH, octaves.mul_add(LN_2_LOW, sum * s))
}

/// `sin(πx)` for `x` within ±½, to 1e-11.
#[inline(always)]
pub fn sin_pi<S: Simd>(x: Vector<S>) -> Vector<S> {
    let angle = x * PI;
    let mut sum = Vector::splat(x.simd, INVERSE_FACTORIALS[15]);
    for n in (0..7).rev() {
        sum = sum.mul_add(-(angle * angle), INVERSE_FACTORIALS[2 * n + 1]);
    }
    sum * angle
}

/// `sin(2π·cycles)`.
#[inline(always)]
pub fn sin_cycles<S: Simd>(cycles: Vector<S>) -> Vector<S> {
    let centred = (cycles - cycles.round_ties_even()) * 2.0;
    sin_pi(centred.abs().min(1.0 - centred.abs()).copysign(centred))
}

/// Defines a function that applies a vector function to an array of any length.
macro_rules! for_arrays {
    ($($name:ident = $function:ident;)+) => {$(
        pub fn $name<const N: usize>(mut values: [f64; N]) -> [f64; N] {
            vectorized!(simd => for group in values.chunks_mut(LANES) {
                let input = Vector::from_fn(simd, |lane| group[lane.min(group.len() - 1)]);
                group.copy_from_slice(&$function(input).as_slice()[..group.len()]);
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
            assert!((got - (2.0 * PI * x).sin()).abs() < 1e-11, "sin {x}");
        }
    }
}
