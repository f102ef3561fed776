//! The units in which sound and controls travel.
//!
//! Everything runs in chunks of [`CHUNK`] frames, whatever the host's block size, so the block
//! size cannot change the result.

use std::array::from_fn;
use std::ops::{Deref, DerefMut, Range};

use crate::simd::{LANES, vectorized};

pub const CHUNK: usize = 16;
pub const MAX_FACTOR: usize = 16;

/// One value for each frame of a chunk.
pub type Block = [f64; CHUNK];

/// One chunk of oversampled sound.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Signal {
    samples: [f64; CHUNK * MAX_FACTOR],
    len: usize,
}

impl Signal {
    pub fn silent(factor: usize) -> Self {
        Self {
            samples: [0.0; CHUNK * MAX_FACTOR],
            len: CHUNK * factor,
        }
    }

    pub fn factor(&self) -> usize {
        self.len / CHUNK
    }

    /// Combines each sample with the matching one of `other`.
    #[inline(always)]
    pub fn combine(&mut self, other: &Self, with: impl Fn(f64, f64) -> f64) {
        vectorized!(_ => for (sample, other) in self.iter_mut().zip(other.iter()) {
            *sample = with(*sample, *other);
        });
    }

    /// Combines each sample with the value of `track` at that moment.
    #[inline(always)]
    pub fn apply(&mut self, track: &Track, with: impl Fn(f64, f64) -> f64) {
        vectorized!(_ => track.each(self.factor(), |index, value| {
            self.samples[index] = with(self.samples[index], value);
        }));
    }

    /// Adds `other` at the level of `track`.
    pub fn add_scaled(&mut self, other: &Self, track: &Track) {
        vectorized!(_ => track.each(self.factor(), |index, value| {
            self.samples[index] += other.samples[index] * value;
        }));
    }
}

impl Deref for Signal {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.samples[..self.len]
    }
}

impl DerefMut for Signal {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.samples[..self.len]
    }
}

/// A control over one chunk: its value as the chunk starts, then at the end of each frame.
/// Oversampled code draws straight lines between them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Track(pub [f64; CHUNK + 1]);

impl Track {
    pub const fn flat(value: f64) -> Self {
        Self([value; CHUNK + 1])
    }

    #[inline(always)]
    pub fn from_fn(value_at: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(value_at))
    }

    pub fn first(&self) -> f64 {
        self.0[0]
    }

    pub fn last(&self) -> f64 {
        self.0[CHUNK]
    }

    /// The value at the end of each frame.
    pub fn frames(&self) -> Block {
        from_fn(|frame| self.0[frame + 1])
    }

    #[inline(always)]
    pub fn map(&self, new: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(|point| new(self.0[point]))
    }

    #[inline(always)]
    pub fn zip(&self, other: &Self, new: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(|point| new(self.0[point], other.0[point]))
    }

    pub fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a * b)
    }

    pub fn is(&self, value: f64) -> bool {
        self.0
            .iter()
            .fold(true, |all, &point| all & (point == value))
    }

    pub fn is_flat(&self) -> bool {
        self.is(self.first())
    }

    pub fn oversampled(&self, factor: usize) -> Signal {
        let mut signal = Signal::silent(factor);
        signal.apply(self, |_, value| value);
        signal
    }

    /// Visits each oversampled moment. A constant factor lets the compiler use whole vectors.
    #[inline(always)]
    fn each(&self, factor: usize, mut visit: impl FnMut(usize, f64)) {
        macro_rules! at {
            ($factor:literal) => {
                for frame in 0..CHUNK {
                    let (start, rise) = (self.0[frame], self.0[frame + 1] - self.0[frame]);
                    for step in 0..$factor {
                        visit(
                            frame * $factor + step,
                            start + rise * (step as f64 / $factor as f64),
                        );
                    }
                }
            };
        }
        match factor {
            1 => at!(1),
            2 => at!(2),
            4 => at!(4),
            8 => at!(8),
            _ => at!(16),
        }
    }
}

/// Fills `out` from a row of tables, crossfading the two on either side of `position`.
///
/// `read` fills its slice from one table, for a range of whole vectors. Each table is read only
/// while the position is near it, so a fast sweep costs little more than a slow one.
pub fn blend_tables(
    position: &Track,
    out: &mut Signal,
    mut read: impl FnMut(usize, Range<usize>, &mut [f64]),
) {
    /// A host's 32-bit parameter misses a table's exact position by less than this.
    const NEAR: f64 = 1e-4;
    let (low, high) = position.0.iter().fold((f64::MAX, 0.0), |(low, high), &at| {
        (
            if at < low { at } else { low },
            if at > high { at } else { high },
        )
    });
    let (first, last) = ((low + NEAR) as usize, (high + (1.0 - NEAR)) as usize);
    let (factor, whole) = (out.factor(), 0..out.len());
    if first >= last {
        return read(first, whole, out);
    }
    let mut part = Signal::silent(factor);
    if last == first + 1 {
        read(first, whole.clone(), out);
        read(last, whole, &mut part);
        part.combine(out, |upper, lower| upper - lower);
        return out.add_scaled(&part, &position.map(|at| at - first as f64));
    }
    out.fill(0.0);
    let positions = position.oversampled(factor);
    for table in first..=last {
        let centre = table as f64;
        let near = |frame: &usize| {
            let (from, to) = (position.0[*frame] - centre, position.0[frame + 1] - centre);
            (from > -1.0 || to > -1.0) && (from < 1.0 || to < 1.0)
        };
        let (Some(start), Some(end)) = ((0..CHUNK).find(near), (0..CHUNK).rfind(near)) else {
            continue;
        };
        let range = start * factor / LANES * LANES..((end + 1) * factor).next_multiple_of(LANES);
        let part = &mut part[range.clone()];
        read(table, range.clone(), part);
        let samples = out[range.clone()]
            .iter_mut()
            .zip(&*part)
            .zip(&positions[range]);
        vectorized!(_ => for ((sample, part), at) in samples {
            *sample += part * (1.0 - (at - centre).abs()).max(0.0);
        });
    }
}

/// Zero for a value so small that it would soon be a slow denormal.
#[inline(always)]
pub fn flushed(value: f64) -> f64 {
    if value.abs() < 1e-20 { 0.0 } else { value }
}

pub fn gain_of_db(db: f64) -> f64 {
    10f64.powf(db / 20.0)
}

/// An S-curve from 0 at `x = 0` to 1 at `x = 1`, level at both ends.
pub fn smoothstep(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}
