//! Vector loops over oversampled samples, which interpolate controls at each sample's time. A [`Grid`]
//! gives the times, and an [`Instant`] is one vector of them.

use super::{CHUNK, Control, Polyline, Signal, array};
use crate::simd::single::{self, STRIDE, Singles};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector};

/// Evenly spaced points in time. They may start before the chunk and end after it.
/// Controls carry straight on there.
#[derive(Clone, Copy)]
pub struct Grid {
    /// The points to a frame, a power of two.
    pub factor: usize,
    /// The first point, counted from the start of the chunk. It is a whole number of vectors.
    pub first: isize,
}

/// A control that can be read at any moment.
pub trait Readable {
    fn read<S: Simd>(&self, now: Instant<S>) -> Vector<S>;
}

impl Grid {
    /// The samples of a chunk that is oversampled by `factor`.
    #[inline(always)]
    pub fn chunk(factor: usize) -> Self {
        Self { factor, first: 0 }
    }

    /// The same grid from its point `index` on.
    #[inline(always)]
    pub fn from(self, index: usize) -> Self {
        Self { first: self.first + index as isize, ..self }
    }

    /// The frame whose controls apply at point `index`.
    #[inline(always)]
    fn frame(self, index: usize) -> usize {
        let frame = (self.first + index as isize) >> self.factor.trailing_zeros();
        frame.clamp(0, CHUNK as isize - 1) as usize
    }

    #[inline(always)]
    pub fn instant<S: Simd>(self, simd: S, start: usize) -> Instant<S> {
        Instant::new(start, self.factor, self.frame(start), self.times(simd, start))
    }

    /// The times, in frames, of the vector that begins at point `start`.
    #[inline(always)]
    fn times<S: Simd>(self, simd: S, start: usize) -> Vector<S> {
        let points = Vector::from_fn(simd, |lane| lane as f64) + self.from(start).first as f64;
        points * self.spacing()
    }

    /// The time between points, in frames. Writing the exponent spares a division.
    #[inline(always)]
    pub fn spacing(self) -> f64 {
        f64::from_bits(1f64.to_bits() - (u64::from(self.factor.trailing_zeros()) << 52))
    }

    /// Replaces each vector of `samples`, given the moment at which it starts.
    #[inline(always)]
    pub fn update<S: Simd>(
        self,
        simd: S,
        samples: &mut [f64],
        mut new: impl FnMut(Instant<S>, Vector<S>) -> Vector<S>,
    ) {
        match self.factor {
            // The default rate has one vector to a frame, which needs no arithmetic on the time.
            LANES if self.first == 0 && samples.len() == CHUNK * LANES => {
                let within = self.times(simd, 0);
                simd::update(
                    simd,
                    &mut samples[..CHUNK * LANES],
                    #[inline(always)]
                    |start, old| {
                        let frame = start / LANES;
                        new(
                            Instant {
                                start,
                                factor: LANES,
                                frame,
                                times: within + FRAMES[frame],
                                within,
                            },
                            old,
                        )
                    },
                );
            }
            // From 4x up no vector spans two frames, and that loop need not ask.
            LANES.. => self.walk(simd, LANES, samples, new),
            factor => self.walk(simd, factor, samples, new),
        }
    }

    /// Replaces each vector of 32-bit `samples`, given its index and the value of `control` there.
    #[inline(always)]
    pub fn update_singles<S: Simd>(
        self,
        simd: S,
        control: &Control,
        samples: &mut [f32],
        mut new: impl FnMut(usize, Singles<S>, Singles<S>) -> Singles<S>,
    ) {
        match control {
            &Control::Steady(value) => {
                let value = Singles::splat(simd, value as f32);
                single::update(
                    simd,
                    samples,
                    #[inline(always)]
                    |start, old| new(start, value, old),
                );
            }
            Control::Smooth(cubic) => {
                let [a, b, c, d] = cubic.polynomial().0.map(|term| term as f32);
                let mut times = single::narrow([self.times(simd, 0), self.times(simd, LANES)]);
                let stride = (STRIDE as f64 * self.spacing()) as f32;
                single::update(
                    simd,
                    samples,
                    #[inline(always)]
                    |start, old| {
                        let value = times.mul_add(d, c).mul_add(times, b).mul_add(times, a);
                        times += stride;
                        new(start, value, old)
                    },
                );
            }
            Control::Moving(polyline) if self.factor < LANES => {
                single::update(
                    simd,
                    samples,
                    #[inline(always)]
                    |start, old| {
                        let early = self.instant(simd, start);
                        let late = self.instant(simd, start + LANES);
                        new(start, single::narrow([early.on(polyline), late.on(polyline)]), old)
                    },
                );
            }
            Control::Moving(Polyline(points)) => {
                let ends: [f32; CHUNK] = array(|frame| points[frame + 1] as f32);
                let rises: [f32; CHUNK] = array(|frame| (points[frame + 1] - points[frame]) as f32);
                let mut times =
                    single::narrow([self.times(simd, 0), self.times(simd, LANES)]) - 1.0;
                let stride = (STRIDE as f64 * self.spacing()) as f32;
                single::update(
                    simd,
                    samples,
                    #[inline(always)]
                    |start, old| {
                        // A vector spans two frames at most. Time is counted from where they meet.
                        let frame = self.frame(start).min(CHUNK - 2);
                        let time = times - frame as i32 as f32;
                        times += stride;
                        let value = time.min(0.0).mul_add(rises[frame], ends[frame]);
                        new(start, time.max(0.0).mul_add(rises[frame + 1], value), old)
                    },
                );
            }
        }
    }

    /// Multiplies `samples` by `gain`, then adds `shift`.
    #[inline(always)]
    pub fn scale_and_shift<S: Simd>(
        self,
        simd: S,
        samples: &mut [f64],
        gain: &Control,
        shift: &Control,
    ) {
        // The compiler would test the controls again for every vector.
        match (gain, shift) {
            (&Control::Steady(gain), &Control::Steady(shift)) => {
                simd::update(
                    simd,
                    samples,
                    #[inline(always)]
                    |_, x| x.mul_add(gain, shift),
                );
            }
            (Control::Moving(gain), &Control::Steady(shift)) => {
                self.update(
                    simd,
                    samples,
                    #[inline(always)]
                    |now, x| x.mul_add(now.on(gain), shift),
                );
            }
            (Control::Smooth(gain), &Control::Steady(shift)) => {
                let gain = gain.polynomial();
                self.update(
                    simd,
                    samples,
                    #[inline(always)]
                    |now, x| x.mul_add(now.on(&gain), shift),
                );
            }
            _ if let Some((gain, shift)) = gain.polynomial().zip(shift.polynomial()) => {
                self.update(
                    simd,
                    samples,
                    #[inline(always)]
                    |now, x| x.mul_add(now.on(&gain), now.on(&shift)),
                );
            }
            _ => {
                let [gain, shift] = [gain.polyline(), shift.polyline()];
                self.update(
                    simd,
                    samples,
                    #[inline(always)]
                    |now, x| x.mul_add(now.on(&gain), now.on(&shift)),
                );
            }
        }
    }

    /// [`Grid::update`] for any grid. For `factor`, see [`Instant`].
    #[inline(always)]
    fn walk<S: Simd>(
        self,
        simd: S,
        factor: usize,
        samples: &mut [f64],
        mut new: impl FnMut(Instant<S>, Vector<S>) -> Vector<S>,
    ) {
        let mut times = self.times(simd, 0);
        let stride = LANES as f64 * self.spacing();
        simd::update(
            simd,
            samples,
            #[inline(always)]
            |start, old| {
                let now = Instant::new(start, factor, self.frame(start), times);
                times += stride;
                new(now, old)
            },
        );
    }
}

/// The moments of one vector of samples.
#[derive(Clone, Copy)]
pub struct Instant<S: Simd> {
    /// Its first sample.
    pub start: usize,
    /// The points to a frame, or any number from [`LANES`] up if it lies within one.
    factor: usize,
    frame: usize,
    /// In frames, since the start of the chunk and since that of `frame`.
    times: Vector<S>,
    within: Vector<S>,
}

/// Each frame's number. Reading it here is quicker than converting it.
const FRAMES: [f64; CHUNK] = {
    let (mut frames, mut frame) = ([0.0; CHUNK], 0);
    while frame < CHUNK {
        frames[frame] = frame as f64;
        frame += 1;
    }
    frames
};

impl<S: Simd> Instant<S> {
    #[inline(always)]
    fn new(start: usize, factor: usize, frame: usize, times: Vector<S>) -> Self {
        Self { start, factor, frame, times, within: times - FRAMES[frame % CHUNK] }
    }

    /// The samples of `signal` at these moments.
    #[inline(always)]
    pub fn of(self, signal: &Signal) -> Vector<S> {
        simd::load(self.times.simd, &signal.samples, self.start)
    }

    /// The values of `control` at these moments.
    #[inline(always)]
    pub fn on(self, control: &impl Readable) -> Vector<S> {
        control.read(self)
    }

    /// Each sample's time since the chunk began.
    #[inline(always)]
    pub(super) fn frames(self) -> Vector<S> {
        self.times
    }

    #[inline(always)]
    pub(super) fn splat(self, value: f64) -> Vector<S> {
        Vector::splat(self.times.simd, value)
    }
}

impl Readable for Polyline {
    #[inline(always)]
    fn read<S: Simd>(&self, now: Instant<S>) -> Vector<S> {
        let simd = now.times.simd;
        let frame = now.frame % CHUNK;
        let points = &self.0;
        if now.factor >= LANES || !(0.0..CHUNK as f64).contains(&now.times[0]) {
            let from = Vector::splat(simd, points[frame]);
            let rise = Vector::splat(simd, points[frame + 1]) - from;
            rise.mul_add(now.within, from)
        } else if now.factor == 2 {
            let [a, b, c] = array(|later| points[frame + later]);
            Vector::from_slice(simd, &[a, 0.5 * (a + b), b, 0.5 * (b + c)])
        } else {
            simd::load(simd, points, frame)
        }
    }
}
