//! A transfer curve and its first two antiderivatives, as polynomials on adaptive knots.

use std::array::from_fn;

use crate::circuit::{Circuit, Point, RAIL_VOLTS, buchla};
use crate::signal::array;
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector, column_pair};

const TOLERANCE_VOLTS: f64 = 1e-5;
/// Short enough that no fold can hide between the points that test a segment.
const LONGEST_VOLTS: f64 = 0.25;
const SHORTEST_VOLTS: f64 = 1e-7;
/// A uniform grid over the knots makes most searches one load.
const CELLS: usize = 4096;
const CELLS_PER_VOLT: f64 = 256.0;

const CROWDED: u16 = 1 << 15;

/// One cache line: the first knot, six coefficients of the second antiderivative, and the step
/// below which a difference quotient loses more to rounding than it gains.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Segment([f64; 2 * LANES]);

/// An odd curve, stored for positive inputs and level beyond the rail.
pub struct Table {
    segments: Box<[Segment]>,
    /// The segment in which each cell starts, marked [`CROWDED`] if another starts within it.
    cells: Box<[u16; CELLS]>,
}

/// The cell of each lane, in the low bits.
pub type Cells = [u64; LANES];

/// The curve and its antiderivatives at a vector of inputs.
#[derive(Clone, Copy)]
pub struct Reading<S: Simd> {
    pub half_value: Vector<S>,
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
        Self { ends: self.ends.map(Point::saturated), ..self }
    }

    /// The cubic that has the curve's value and slope at both ends.
    fn cubic(&self) -> [f64; 4] {
        let (width, [a, b]) = (self.to - self.from, self.ends);
        let chord = (b.volts - a.volts) / width;
        let square = (3.0 * chord - 2.0 * a.slope - b.slope) / width;
        [a.volts, a.slope, square, (a.slope + b.slope - 2.0 * chord) / (width * width)]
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
        // A knot on the edge of a cell needs no search.
        let edge = (at * CELLS_PER_VOLT).round() / CELLS_PER_VOLT;
        let is_better = edge != at && self.from < edge && edge < self.to;
        let (at, middle) = if is_better { (edge, circuit.at(edge)) } else { (at, middle) };
        Self { to: at, ends: [self.ends[0], middle], ..self }.refine(circuit, spans);
        Self { from: at, ends: [middle, self.ends[1]], ..self }.refine(circuit, spans);
    }
}

impl Table {
    /// The tables of `circuit` without and with saturation.
    pub fn pair(circuit: &Circuit) -> [Self; 2] {
        // Halving these spans puts knots on the edges of cells.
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
            let detail = neighbours.iter().map(|span| span.to - span.from).fold(1.0, f64::min);
            let tiny_step = (detail / 128.0).clamp(5e-6, LARGEST_TINY_STEP);
            let (t, [a, b, c, d]) = (span.to - span.from, span.cubic());
            let (c2, c3, c4, c5) = (a / 2.0, b / 6.0, c / 12.0, d / 20.0);
            segments.push(Segment([span.from, second, first, c2, c3, c4, c5, tiny_step]));
            second += t * (first + t * (c2 + t * (c3 + t * (c4 + t * c5))));
            first += t * (a + t * (b / 2.0 + t * (c / 3.0 + t * d / 4.0)));
            value = span.ends[1].volts;
        }
        let level = [RAIL_VOLTS, second, first, value / 2.0, 0.0, 0.0, 0.0, LARGEST_TINY_STEP];
        segments.push(Segment(level));

        let mut index = 0;
        let mut segment_at = |volts: f64| {
            while segments.get(index + 1).is_some_and(|next| next.0[0] <= volts) {
                index += 1;
            }
            index as u16
        };
        let cells = Box::new(from_fn(|cell| {
            let edge = |cell: usize| cell as f64 / CELLS_PER_VOLT;
            let first = segment_at(edge(cell));
            if segment_at(edge(cell + 1).next_down()) == first { first } else { first | CROWDED }
        }));
        Self { segments: segments.into(), cells }
    }

    /// Finding the cells of many inputs before reading any shortens the wait for each.
    #[inline(always)]
    pub fn find<S: Simd>(volts: Vector<S>) -> Cells {
        simd::indices(volts.abs().min(RAIL_VOLTS) * CELLS_PER_VOLT)
    }

    #[cold]
    fn search(&self, first: u16, size: f64) -> u16 {
        let next_cell = (size.min(RAIL_VOLTS) * CELLS_PER_VOLT) as usize + 1;
        let [first, last] = [first, self.cells[next_cell]].map(|index| index & !CROWDED);
        let later = &self.segments[usize::from(first) + 1..usize::from(last) + 1];
        first + later.partition_point(|next| next.0[0] <= size) as u16
    }

    #[inline(always)]
    pub fn read<S: Simd>(&self, simd: S, volts: &[f64; LANES]) -> Reading<S> {
        self.read_found(simd, volts, &Self::find(Vector::from_slice(simd, volts)))
    }

    #[inline(always)]
    pub fn read_found<S: Simd>(&self, simd: S, volts: &[f64; LANES], cells: &Cells) -> Reading<S> {
        let [mut a, mut b, mut c, mut d] = array(|lane| self.cells[cells[lane] as usize % CELLS]);
        if (a | b | c | d) & CROWDED != 0 {
            let search = |lane: usize, found: u16| match found & CROWDED {
                0 => found,
                _ => self.search(found, volts[lane].abs()),
            };
            (a, b, c, d) = (search(0, a), search(1, b), search(2, c), search(3, d));
        }
        let row = |index: u16| &self.segments[usize::from(index)].0;
        let rows = [row(a), row(b), row(c), row(d)];
        let ([knot, c0], [c1, c2]) = (column_pair(simd, rows, 0), column_pair(simd, rows, 2));
        let ([c3, c4], [c5, tiny_step]) = (column_pair(simd, rows, 4), column_pair(simd, rows, 6));
        let volts = Vector::from_slice(simd, volts);
        let size = volts.abs();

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
        let sign = volts.to_bits() & (-0.0_f64).to_bits();
        Reading {
            half_value: Vector::from_bits(half_value.to_bits() ^ sign),
            first,
            second: Vector::from_bits(second.to_bits() ^ sign),
            // Far past the rail rounding grows, but there the tiny-step form is exact.
            tiny_step: tiny_step.max(size.mul_add(0.5, -0.5 * RAIL_VOLTS)),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.segments) + size_of_val(&*self.cells)
    }
}
