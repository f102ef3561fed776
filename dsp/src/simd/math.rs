//! The vector functions that `fearless_simd` lacks.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E, PI};

use fearless_simd::prelude::*;
use fearless_simd::u64x4;

use super::single::Singles;
use super::{LANES, Vector, WHOLE, update, vectorized};

const EXPONENT_BIAS: f64 = 1023.0;
// ln 2 in two parts, so that multiples of the first are exact.
const LN_2_HIGH: f64 = 0.693_359_375;
const LN_2_LOW: f64 = -2.121_944_400_546_905_8e-4;

/// `1/n!` for the first values of `n`.
const INVERSE_FACTORIALS: [f64; 16] = {
    let mut terms = [1.0; 16];
    let mut n = 1;
    while n < terms.len() {
        terms[n] = terms[n - 1] / n as f64;
        n += 1;
    }
    terms
};

/// `x` is clamped to ±700.
#[inline(always)]
pub fn exp<S: Simd>(x: Vector<S>) -> Vector<S> {
    let x = x.max(-700.0).min(700.0);
    let octaves = (x * LOG2_E).round_ties_even();
    let rest = octaves.mul_add(-LN_2_LOW, octaves.mul_add(-LN_2_HIGH, x));
    // The Taylor series, with its terms in pairs to halve the latency.
    let square = rest * rest;
    let term = |n: usize| INVERSE_FACTORIALS[n];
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

/// A minimax polynomial for `sin(πx)` with `x` within ±½, good to 4e-9.
macro_rules! sin_pi {
    ($x:ident, $float:ty) => {{
        const TERMS: [f64; 5] = [
            PI - 7.354_542e-8,
            -5.167_706_878_903,
            2.550_031_376_894,
            -0.598_045_171_762,
            0.077_220_124_229,
        ];
        let square = $x * $x;
        let term = |n: usize| TERMS[n] as $float;
        let high = square.mul_add(term(4), term(3)).mul_add(square, term(2));
        high.mul_add(square * square, square.mul_add(term(1), term(0))) * $x
    }};
}

#[inline(always)]
fn sin_pi<S: Simd>(x: Vector<S>) -> Vector<S> {
    sin_pi!(x, f64)
}

#[inline(always)]
pub fn sin_pi_single<S: Simd>(x: Singles<S>) -> Singles<S> {
    sin_pi!(x, f32)
}

/// `sin(2π·cycles)`.
#[inline(always)]
pub fn sin_cycles<S: Simd>(cycles: Vector<S>) -> Vector<S> {
    let centred = (cycles - cycles.round_ties_even()) * 2.0;
    sin_pi(centred.abs().min(1.0 - centred.abs()).copysign(centred))
}

/// [`sin_cycles`] of a whole number of vectors.
pub fn sin_cycles_all<const N: usize>(mut cycles: [f64; N]) -> [f64; N] {
    const { assert!(N.is_multiple_of(LANES)) };
    vectorized!(simd => update(simd, &mut cycles, #[inline(always)] |_, x| sin_cycles(x)));
    cycles
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_functions_match_the_standard_library() {
        let x: [f64; 1000] = std::array::from_fn(|n| (n as f64 - 500.3) * 0.731);
        for (got, x) in
            x.map(|x| vectorized!(simd => exp(Vector::splat(simd, x))[0])).into_iter().zip(x)
        {
            assert!((got / x.exp() - 1.0).abs() < 1e-15, "exp {x}");
        }
        for (got, x) in
            x.map(|x| vectorized!(simd => ln(Vector::splat(simd, x.exp()))[0])).into_iter().zip(x)
        {
            assert!((got - x).abs() < 1e-15 * x.abs().max(1.0), "ln of exp {x}");
        }
        for (got, x) in sin_cycles_all(x).into_iter().zip(x) {
            assert!((got - (2.0 * PI * x).sin()).abs() < 4e-9, "sin {x}");
        }
    }
}
