//! Lambert's W, taken of `exp(u)`, by Fritsch's iteration. `exp(u)` itself overflows at ordinary
//! settings, so only `u` is ever formed.

use super::number::Number;
use crate::simd::{self, Select, Simd, SimdBase, Vector};

/// One step towards `w + ln w = u`. It converges at fourth order.
#[inline(always)]
fn fritsch<T: Number>(u: T, w: T, ln_w: T) -> T {
    let (r, w1) = (u - ln_w - w, w + 1.0);
    let q = w1 * (w1 + r * (2.0 / 3.0)) * 2.0;
    w + w * r * (q - r) / (w1 * (q - r * 2.0))
}

/// The Wright omega function, `W(exp(u))`.
pub fn wright_omega(u: f64) -> f64 {
    if u < -13.0 {
        // W's power series; the next term is below a double's precision.
        let x = u.exp();
        return x * (1.0 - x * (1.0 - 1.5 * x));
    }
    if u > 12.0 {
        // Two terms of the asymptotic series are near enough for a single step.
        let ln_u = u.ln();
        let w = u - ln_u + ln_u / u * (1.0 + (ln_u - 2.0) / (2.0 * u));
        return fritsch(u, w, w.ln());
    }
    let soft = u.exp().ln_1p();
    let w = soft * (1.0 - soft.ln_1p() / (2.0 + soft));
    let w = fritsch(u, w, w.ln());
    fritsch(u, w, w.ln())
}

/// [`wright_omega`] without branches, for `u` above −700.
#[inline(always)]
pub fn wright_omega_vector<S: Simd>(u: Vector<S>) -> Vector<S> {
    let small = simd::exp(-u.abs());
    let soft = u.simd_lt(-13.0).select(small, u.max(0.0) + simd::ln(small + 1.0));
    let w = soft * (1.0 - simd::ln(soft + 1.0) / (soft + 2.0));
    let w = fritsch(u, w, simd::ln(w));
    fritsch(u, w, simd::ln(w))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Starts from `w`, whose `u = w + ln w` needs no iteration, over more than the range in use.
    #[test]
    fn both_forms_invert_the_defining_equation() {
        for step in 0..20_000 {
            let w = (-45.0 + f64::from(step) * 0.002_75).exp();
            let u = w + w.ln();
            let vector = simd::vectorized!(simd => wright_omega_vector(Vector::splat(simd, u))[0]);
            for got in [wright_omega(u), vector] {
                assert!((got / w - 1.0).abs() < 1e-13, "omega({u}) = {got}, not {w}");
            }
        }
    }
}
