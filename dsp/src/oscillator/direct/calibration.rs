//! The level of each algorithm, measured once over a grid of pitches and Shapes. The papers leave it
//! open, and the folder needs a waveform that peaks at 1, has no DC, and whose distribution is known.

use super::algorithm::{Algorithm, Request, Runner, Tone};
use crate::oscillator::{Distribution, MODEL_RATE};
use crate::signal::{CHUNK, MAX_FACTOR, Signal};
use crate::simd::vectorized;

const LOWEST_HZ: f64 = 27.5;
/// An octave apart.
const PITCHES: usize = 10;
const SHAPES: usize = 7;
/// The samples that are kept of each cycle.
const RECORDED_SAMPLES: usize = 128;

/// The waveform, measured at one point of the grid.
struct Point {
    ln_peak: f64,
    /// The DC, over the peak.
    mean: f64,
    distribution: Distribution,
    /// One cycle, from phase zero, scaled to fill 16 bits.
    cycle: [i16; RECORDED_SAMPLES],
}

/// The waveform at one pitch and Shape, as the four nearest points of the grid recorded it.
#[derive(Clone, Copy)]
pub struct Recorded<'a> {
    /// At the lower pitch and then the higher, each at the lower Shape and then the higher.
    points: [&'a Point; 4],
    /// How far it lies towards the higher pitch, and towards the higher Shape.
    higher: f64,
    brighter: f64,
    /// The cycles by which the algorithm runs ahead of the voice's phase.
    start: f64,
}

impl Recorded<'_> {
    /// Makes `distribution` the waveform's.
    #[inline(always)]
    pub fn distribution(&self, distribution: &mut Distribution) {
        let [low_dull, low_bright, high_dull, high_bright] =
            self.points.map(|point| &point.distribution);
        distribution.blend(low_bright, high_bright, self.higher);
        if self.brighter < 1.0 {
            let bright = distribution.clone();
            let mut dull = low_dull.clone();
            dull.blend(low_dull, high_dull, self.higher);
            distribution.blend(&dull, &bright, self.brighter);
        }
    }

    /// The waveform at a voice's `phase`, in cycles.
    pub fn at(&self, phase: f64) -> f64 {
        let mix = |from: f64, to: f64, share: f64| from + share * (to - from);
        let place = (phase + self.start).rem_euclid(1.0) * RECORDED_SAMPLES as f64;
        let [low_dull, low_bright, high_dull, high_bright] = self.points.map(|point| {
            let sample = |index: usize| f64::from(point.cycle[index % RECORDED_SAMPLES]);
            mix(sample(place as usize), sample(place as usize + 1), place.fract())
        });
        let low = mix(low_dull, low_bright, self.brighter);
        let high = mix(high_dull, high_bright, self.brighter);
        mix(low, high, self.higher) / f64::from(i16::MAX)
    }
}

/// How to level the waveform at one pitch and Shape, and where that is in the grid.
#[derive(Clone, Copy)]
pub struct Levelling {
    pub tone: Tone,
    /// The gain that makes the waveform peak at 1.
    pub gain: f64,
    /// The DC that it has after that gain.
    pub dc: f64,
    /// The nearest point of the grid at a lower pitch and Shape. See [`Recorded`] for the rest.
    corner: usize,
    higher: f64,
    brighter: f64,
}

/// The grid, by pitch and then by Shape.
pub struct Calibration(Vec<Point>);

impl Calibration {
    pub fn new(algorithm: Algorithm) -> Self {
        let point = |index: usize| {
            let hz = LOWEST_HZ * f64::from(1 << (index / SHAPES));
            Point::measure(algorithm, hz, (index % SHAPES) as f64 / (SHAPES - 1) as f64)
        };
        Self((0..PITCHES * SHAPES).map(point).collect())
    }

    pub fn levelling(&self, tone: Tone) -> Levelling {
        let Tone { hz, shape } = tone;
        let split = |place: f64, count: usize| {
            let place = place.clamp(0.0, (count - 1) as f64);
            let whole = (place as usize).min(count - 2);
            (whole, place - whole as f64)
        };
        let (pitch, higher) = split((hz / LOWEST_HZ).log2(), PITCHES);
        let (shape, brighter) = split(shape * (SHAPES - 1) as f64, SHAPES);
        let corner = pitch * SHAPES + shape;
        let [low_dull, low_bright, high_dull, high_bright] = self.around(corner);
        let between = |part: fn(&Point) -> f64| {
            let low = part(low_dull) + brighter * (part(low_bright) - part(low_dull));
            let high = part(high_dull) + brighter * (part(high_bright) - part(high_dull));
            low + higher * (high - low)
        };
        let gain = (-between(|point| point.ln_peak)).exp();
        let dc = between(|point| point.mean);
        Levelling { tone, gain, dc, corner, higher, brighter }
    }

    #[inline(always)]
    pub fn recorded(&self, levelling: &Levelling, start: f64) -> Recorded<'_> {
        let Levelling { corner, higher, brighter, .. } = *levelling;
        Recorded { points: self.around(corner), higher, brighter, start }
    }

    #[inline(always)]
    fn around(&self, corner: usize) -> [&Point; 4] {
        [0, 1, SHAPES, SHAPES + 1].map(|step| &self.0[corner + step])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

impl Point {
    fn measure(algorithm: Algorithm, hz: f64, shape: f64) -> Self {
        const SAMPLES: usize = CHUNK * MAX_FACTOR;
        // The filters forget their start within this many samples at 44.1 kHz.
        const SETTLING: f64 = 400.0;
        let chunks = (MODEL_RATE / hz / SAMPLES as f64).ceil() as usize;
        let rate = hz * (chunks * SAMPLES) as f64;
        let settling = match algorithm {
            Algorithm::Distortion { .. } | Algorithm::Saw { equaliser: None, .. } => 0,
            _ => (SETTLING.min(3.0 * MODEL_RATE / hz) * rate / MODEL_RATE / SAMPLES as f64).ceil()
                as usize,
        };
        let mut phases = Signal::silent(MAX_FACTOR);
        let mut out = Signal::silent(MAX_FACTOR);
        let mut spare = Signal::silent(MAX_FACTOR);
        let mut runner = Runner::default();
        let mut cycle = Vec::new();
        for chunk in 0..settling + chunks {
            for (phase, n) in phases.iter_mut().zip(chunk * SAMPLES..) {
                *phase = (n as f64 + 0.5) * hz / rate;
            }
            let request = Request { rate, phases: &phases, tone: Tone { hz, shape } };
            vectorized!(simd => runner.run(simd, algorithm, &request, &mut out, &mut spare));
            cycle.extend(out.iter().filter(|_| chunk >= settling));
        }
        let mean = cycle.iter().sum::<f64>() / cycle.len() as f64;
        let peak = cycle.iter().fold(0.0, |peak: f64, x: &f64| peak.max((x - mean).abs()));
        cycle.iter_mut().for_each(|x| *x = (*x - mean) / peak);
        // An integrator's mean soon leaks away, so it is no lasting DC.
        let is_integrated = matches!(
            algorithm,
            Algorithm::Distortion { integrations: 1.., .. }
                | Algorithm::Allpass { is_integrated: true, .. }
        );
        let phase_zero = cycle.len() - settling % chunks * SAMPLES;
        Self {
            ln_peak: peak.ln(),
            mean: if is_integrated { 0.0 } else { mean / peak },
            distribution: Distribution::of_note(&cycle, hz),
            cycle: std::array::from_fn(|index| {
                let place = index * cycle.len() / RECORDED_SAMPLES + phase_zero;
                (cycle[place % cycle.len()] * f64::from(i16::MAX)) as i16
            }),
        }
    }
}
