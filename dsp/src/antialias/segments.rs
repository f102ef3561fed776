//! Cuts a circuit's curve into cubics on adaptive knots, and integrates them twice.

use super::table::{CELLS_PER_VOLT, LARGEST_TINY_STEP, Segment};
use crate::circuit::{Circuit, Point, RAIL_VOLTS, buchla};

const TOLERANCE_VOLTS: f64 = 1e-5;
/// Short enough that no fold can hide between the points that test a segment.
const LONGEST_VOLTS: f64 = 0.25;
const SHORTEST_VOLTS: f64 = 1e-7;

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

    /// The cubic that has the curve's value and slope at both ends, constant term first.
    fn cubic(&self) -> [f64; 4] {
        let width = self.to - self.from;
        let [a, b] = self.ends;
        let chord = (b.volts - a.volts) / width;
        let square = (3.0 * chord - 2.0 * a.slope - b.slope) / width;
        [a.volts, a.slope, square, (a.slope + b.slope - 2.0 * chord) / (width * width)]
    }

    /// Whether the cubic matches the curve at the `middle` of the span. The value there catches an
    /// even error, and the slope an odd one.
    fn fits(&self, middle: Point) -> bool {
        let t = 0.5 * (self.to - self.from);
        let [c0, c1, c2, c3] = self.cubic();
        let value_error = c0 + t * (c1 + t * (c2 + t * c3)) - middle.volts;
        let slope_error = c1 + t * (2.0 * c2 + 3.0 * t * c3) - middle.slope;
        value_error.abs().max(0.5 * t * slope_error.abs()) < TOLERANCE_VOLTS
    }

    /// Halves the span until it fits, with and without saturation, which share their knots.
    fn subdivide(self, circuit: &Circuit, spans: &mut Vec<Self>) {
        let at = 0.5 * (self.from + self.to);
        let width = self.to - self.from;
        let middle = circuit.at(at);
        let fits = || self.fits(middle) && self.saturated().fits(middle.saturated());
        if width < SHORTEST_VOLTS || width <= LONGEST_VOLTS && fits() {
            return spans.push(self);
        }
        // A knot on the edge of a cell needs no search.
        let edge = (at * CELLS_PER_VOLT).round() / CELLS_PER_VOLT;
        let is_better = edge != at && self.from < edge && edge < self.to;
        let (at, middle) = if is_better { (edge, circuit.at(edge)) } else { (at, middle) };
        Self { to: at, ends: [self.ends[0], middle], ..self }.subdivide(circuit, spans);
        Self { from: at, ends: [middle, self.ends[1]], ..self }.subdivide(circuit, spans);
    }
}

/// The segments of `circuit` without and with saturation, which share their knots.
pub fn segments(circuit: &Circuit) -> [Vec<Segment>; 2] {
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
        Span { from, to, ends }.subdivide(circuit, &mut spans);
    }
    // Exactly odd: the Lockhart model misses zero by 1e-13 V.
    spans[0].ends[0].volts = 0.0;
    let saturated: Vec<_> = spans.iter().map(|span| span.saturated()).collect();
    [integrate(&spans), integrate(&saturated)]
}

/// Turns each span into a segment of the second antiderivative, and adds a level one past the rail.
fn integrate(spans: &[Span]) -> Vec<Segment> {
    let mut segments = Vec::with_capacity(spans.len() + 1);
    let mut value = 0.0;
    let mut first = 0.0;
    let mut second = 0.0;
    for (index, span) in spans.iter().enumerate() {
        let neighbours = &spans[index.saturating_sub(1)..spans.len().min(index + 2)];
        let detail = neighbours.iter().map(|span| span.to - span.from).fold(1.0, f64::min);
        let tiny_step = (detail / 128.0).clamp(5e-6, LARGEST_TINY_STEP.into());
        let t = span.to - span.from;
        let [a, b, c, d] = span.cubic();
        let c2 = a / 2.0;
        let c3 = b / 6.0;
        let c4 = c / 12.0;
        let c5 = d / 20.0;
        segments.push([span.from, second, first, c2, c3, c4, c5, tiny_step]);
        second += t * (first + t * (c2 + t * (c3 + t * (c4 + t * c5))));
        first += t * (a + t * (b / 2.0 + t * (c / 3.0 + t * d / 4.0)));
        value = span.ends[1].volts;
    }
    let level = [RAIL_VOLTS, second, first, value / 2.0, 0.0, 0.0, 0.0, LARGEST_TINY_STEP.into()];
    segments.push(level);
    segments
}
