//! The Buchla 259's five folding cells beside a direct path (Esqueda, Pöntynen, Välimäki and
//! Parker, 2017).

use super::Point;

const FEEDBACK_KOHMS: f64 = 100.0;
const SUMMING_KOHMS: f64 = 1200.0;
const DIRECT_KOHMS: f64 = 240.0;
/// Where each cell's op-amp clips.
const SUPPLY_VOLTS: f64 = 6.0;

/// Scales the circuit so that its first fold peaks at 1 V, like the other engines'.
pub const OUTPUT_GAIN: f64 = 1.0 / 3.0;
pub const DIRECT_SLOPE: f64 = OUTPUT_GAIN * SUMMING_KOHMS / DIRECT_KOHMS;

/// Silent within ±`threshold_volts`, and a straight line beyond.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub threshold_volts: f64,
    pub slope: f64,
}

const fn cell(r1_kohms: f64, r3_kohms: f64, polarity: f64) -> Cell {
    let (r1, r2, r3) = (r1_kohms, FEEDBACK_KOHMS, r3_kohms);
    Cell {
        threshold_volts: SUPPLY_VOLTS * r1 / r2,
        slope: polarity * OUTPUT_GAIN * SUMMING_KOHMS * r2 / (r1 * r3 + r2 * r3 + r1 * r2),
    }
}

pub const CELLS: [Cell; 5] = [
    cell(10.0, 100.0, -1.0),
    cell(49.9, 43.2, -1.0),
    cell(91.0, 56.0, -1.0),
    cell(30.0, 68.0, 1.0),
    cell(68.0, 33.0, 1.0),
];

pub fn at(volts: f64) -> Point {
    let mut point = Point { volts: DIRECT_SLOPE * volts, slope: DIRECT_SLOPE };
    for cell in CELLS.iter().filter(|cell| volts.abs() > cell.threshold_volts) {
        point.volts += cell.slope * (volts - cell.threshold_volts.copysign(volts));
        point.slope += cell.slope;
    }
    point
}
