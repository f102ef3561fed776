//! Run-time choice of instruction set, and ways to move samples in and out of vectors.

mod math;
pub mod single;

pub use math::*;

use std::sync::LazyLock;

pub use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x2, f64x4, mask64x4};

/// The samples in a vector of 64-bit floats. See [`single`] for 32-bit ones.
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

/// The best instruction set that this machine has.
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
pub fn column_pair<S: Simd>(simd: S, rows: [&[f64]; LANES], first: usize) -> [Vector<S>; 2] {
    let half = |row: usize| f64x2::from_slice(simd, &rows[row][first..first + 2]);
    let even = half(0).combine(half(2));
    let odd = half(1).combine(half(3));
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
            let engine = Engine::ALL[case % 3];
            let antialiasing = Antialiasing::ALL[case / 3 % 3];
            let oversampling = Oversampling::ALL[case % 5];
            let gate = Gate::ALL[case % 2];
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
        let plain = render_everything();
        assert!(fast.iter().any(|sample| sample.abs() > 0.1));
        // Sample by sample, because a running maximum would drop a NaN.
        for (index, (fast, plain)) in fast.iter().zip(plain).enumerate() {
            assert!((fast - plain).abs() < 1e-4, "sample {index}: {fast} for {plain}");
        }
    }
}
