//! A transfer curve and its first two antiderivatives, as polynomials on adaptive knots.

use std::array::from_fn;

use crate::circuit::{Circuit, Point, RAIL_VOLTS, buchla};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector};

const TOLERANCE_VOLTS: f64 = 1e-5;
/// Short enough that no fold can hide between the points that test a segment.
const LONGEST_VOLTS: f64 = 0.25;
const SHORTEST_VOLTS: f64 = 1e-7;
/// A uniform grid over the knots makes most searches one load.
const CELLS: usize = 2048;
const CELLS_PER_VOLT: f64 = 128.0;

/// One cache line: the first knot, six coefficients of the second antiderivative, and the step
/// below which a difference quotient loses more to rounding than it gains.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Segment([f64; LANES]);

/// An odd curve, stored for positive inputs and level beyond the rail.
pub struct Table {
    segments: Box<[Segment]>,
    /// The first and last segment of each cell.
    cells: Box<[[u16; 2]; CELLS]>,
}

/// The curve and its antiderivatives at a vector of inputs.
#[derive(Clone, Copy)]
pub struct Reading<S: Simd> {
    pub value: Vector<S>,
    pub first: Vector<S>,
    pub second: Vector<S>,
    pub tiny_step: Vector<S>,
}

/// A stretch of the circuit's curve.
#[derive(Clone, Copy)]
struct Span {
    from: f64,
    to: f64,
    ends: [Point; 2],
}

impl Span {
    fn saturated(self) -> Self {
        Self {
            ends: self.ends.map(Point::saturated),
            ..self
        }
    }

    /// The cubic that has the curve's value and slope at both ends.
    fn cubic(&self) -> [f64; 4] {
        let (width, [a, b]) = (self.to - self.from, self.ends);
        let chord = (b.volts - a.volts) / width;
        let square = (3.0 * chord - 2.0 * a.slope - b.slope) / width;
        [
            a.volts,
            a.slope,
            square,
            (a.slope + b.slope - 2.0 * chord) / (width * width),
        ]
    }

    /// The value catches an even error, and the slope an odd one.
    fn fits(&self, middle: Point) -> bool {
        let (t, [c0, c1, c2, c3]) = (0.5 * (self.to - self.from), self.cubic());
        let value_error = c0 + t * (c1 + t * (c2 + t * c3)) - middle.volts;
        let slope_error = c1 + t * (2.0 * c2 + 3.0 * t * c3) - middle.slope;
        value_error.abs().max(0.5 * t * slope_error.abs()) < TOLERANCE_VOLTS
    }

    /// Halves the span until it fits, with and without saturation, which share their knots.
    fn refine(self, circuit: &Circuit, spans: &mut Vec<Self>) {
        let (at, width) = (0.5 * (self.from + self.to), self.to - self.from);
        let middle = circuit.at(at);
        let fits = || self.fits(middle) && self.saturated().fits(middle.saturated());
        if width < SHORTEST_VOLTS || width <= LONGEST_VOLTS && fits() {
            return spans.push(self);
        }
        Self {
            to: at,
            ends: [self.ends[0], middle],
            ..self
        }
        .refine(circuit, spans);
        Self {
            from: at,
            ends: [middle, self.ends[1]],
            ..self
        }
        .refine(circuit, spans);
    }
}

impl Table {
    /// The tables of `circuit` without and with saturation.
    pub fn pair(circuit: &Circuit) -> [Self; 2] {
        let mut corners = vec![0.0, 8.0, 12.0, 14.0, RAIL_VOLTS];
        if matches!(circuit, Circuit::Buchla) {
            corners.extend(buchla::CELLS.map(|cell| cell.threshold_volts));
            corners.sort_by(f64::total_cmp);
        }
        let mut spans = Vec::new();
        for &[from, to] in corners.array_windows() {
            // At a corner, take the slope from inside the span.
            let ends = [circuit.at(from.next_up()), circuit.at(to)];
            Span { from, to, ends }.refine(circuit, &mut spans);
        }
        // Exactly odd: the Lockhart model misses zero by 1e-13 V.
        spans[0].ends[0].volts = 0.0;
        let saturated: Vec<_> = spans.iter().map(|span| span.saturated()).collect();
        [Self::new(&spans), Self::new(&saturated)]
    }

    fn new(spans: &[Span]) -> Self {
        const LARGEST_TINY_STEP: f64 = 5e-4;
        let mut segments = Vec::with_capacity(spans.len() + 1);
        let (mut value, mut first, mut second) = (0.0, 0.0, 0.0);
        for (index, span) in spans.iter().enumerate() {
            let neighbours = &spans[index.saturating_sub(1)..spans.len().min(index + 2)];
            let detail = neighbours
                .iter()
                .map(|span| span.to - span.from)
                .fold(1.0, f64::min);
            let tiny_step = (detail / 128.0).clamp(5e-6, LARGEST_TINY_STEP);
            let (t, [a, b, c, d]) = (span.to - span.from, span.cubic());
            let (c2, c3, c4, c5) = (a / 2.0, b / 6.0, c / 12.0, d / 20.0);
            segments.push(Segment([
                span.from, second, first, c2, c3, c4, c5, tiny_step,
            ]));
            second += t * (first + t * (c2 + t * (c3 + t * (c4 + t * c5))));
            first += t * (a + t * (b / 2.0 + t * (c / 3.0 + t * d / 4.0)));
            value = span.ends[1].volts;
        }
        let level = [
            RAIL_VOLTS,
            second,
            first,
            value / 2.0,
            0.0,
            0.0,
            0.0,
            LARGEST_TINY_STEP,
        ];
        segments.push(Segment(level));

        let mut index = 0;
        let mut segment_at = |volts: f64| {
            while segments
                .get(index + 1)
                .is_some_and(|next| next.0[0] <= volts)
            {
                index += 1;
            }
            index as u16
        };
        let cells = Box::new(from_fn(|cell| {
            let edge = |cell: usize| cell as f64 / CELLS_PER_VOLT;
            [
                segment_at(edge(cell)),
                segment_at(edge(cell + 1).next_down()),
            ]
        }));
        Self {
            segments: segments.into(),
            cells,
        }
    }

    #[inline(always)]
    fn segment(&self, cell: usize, size: f64) -> &Segment {
        let [first, last] = self.cells[cell % CELLS].map(usize::from);
        let mut index = first;
        if last > first {
            index += self.segments[first + 1..=last].partition_point(|next| next.0[0] <= size);
        }
        &self.segments[index]
    }

    #[inline(always)]
    pub fn read<S: Simd>(&self, volts: Vector<S>) -> Reading<S> {
        let size = volts.abs();
        let cells = simd::indices((size.min(RAIL_VOLTS) * CELLS_PER_VOLT).floor());
        let (sizes, mut rows) = (size.to_array(), [size; LANES]);
        for lane in 0..LANES {
            rows[lane] = Vector::from_slice(size.simd, &self.segment(cells[lane], sizes[lane]).0);
        }
        let [knot, c0, c1, c2, c3, c4, c5, tiny_step] = transposed(rows);

        // Horner's rule, carrying both derivatives.
        let t = size - knot;
        let (mut second, mut first, mut half_value) = (c5, c5, c5);
        second = second.mul_add(t, c4);
        first = first.mul_add(t, second);
        second = second.mul_add(t, c3);
        for coefficient in [c2, c1, c0] {
            half_value = half_value.mul_add(t, first);
            first = first.mul_add(t, second);
            second = second.mul_add(t, coefficient);
        }
        let sign = Vector::splat(size.simd, 1.0).copysign(volts);
        Reading {
            value: half_value * 2.0 * sign,
            first,
            second: second * sign,
            // Far past the rail rounding grows, but there the tiny-step form is exact.
            tiny_step: tiny_step.max((size - RAIL_VOLTS) * 0.5),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.segments) + size_of_val(&*self.cells)
    }
}

#[inline(always)]
fn transposed<S: Simd>(mut rows: [Vector<S>; LANES]) -> [Vector<S>; LANES] {
    for _ in 0..LANES.ilog2() {
        let old = rows;
        for pair in 0..LANES / 2 {
            (rows[2 * pair], rows[2 * pair + 1]) = old[pair].interleave(old[pair + LANES / 2]);
        }
    }
    rows
}
