//! A transfer curve and its first two antiderivatives, as polynomials that are quick to look up.

use fearless_simd::{Bytes, i32x8, u32x8};

use crate::circuit::RAIL_VOLTS;
use crate::simd::single::{self, Singles};
use crate::simd::{LANES, Simd, SimdBase, SimdFloat, Vector, column_pair};

/// Cells are a uniform grid over the input. Each names its first segment, so that most searches for
/// a segment take one load.
pub const CELLS_PER_VOLT: f64 = 256.0;
const CELLS: usize = (RAIL_VOLTS * CELLS_PER_VOLT) as usize + 2;
/// Marks a cell within which a segment starts.
const CROWDED: u16 = 1;
/// In volts. No step longer than this counts as tiny within the rails. See [`Segment`].
pub const LARGEST_TINY_STEP: f32 = 5e-4;

/// One cache line: the first knot, six coefficients of the second antiderivative, and the step
/// below which a difference quotient loses more to rounding than it gains.
pub type Segment = [f64; WIDTH];
const WIDTH: usize = 8;
/// The length of a table's slices of the store. Any 16-bit index is within it, so none is checked.
const VIEW: usize = (1 << u16::BITS) + WIDTH;

/// Holds tables end to end.
pub struct TableStore {
    numbers: Vec<f64>,
    cells: Vec<u16>,
    /// Where the first cache line starts in `numbers`.
    origin: usize,
}

/// Where a table's segments and cells start in its store.
#[derive(Clone, Copy)]
pub struct TableStart {
    numbers: usize,
    cells: usize,
}

impl TableStore {
    /// Each pair of curves must share its knots. Returns their starts too.
    pub fn new(pairs: &[[Vec<Segment>; 2]]) -> (Self, Vec<[TableStart; 2]>) {
        let segments: usize = pairs.as_flattened().iter().map(Vec::len).sum();
        let mut numbers = vec![0.0; (segments + 1) * WIDTH + VIEW];
        let mut cells = vec![0; pairs.len() * CELLS + VIEW];
        let origin =
            numbers.as_ptr().addr().wrapping_neg() % size_of::<Segment>() / size_of::<f64>();
        let mut starts = Vec::new();
        let mut start = 0;
        for (index, pair) in pairs.iter().enumerate() {
            fill_cells(&pair[0], &mut cells[index * CELLS..][..CELLS]);
            starts.push(pair.each_ref().map(|segments| {
                let table = TableStart { numbers: start, cells: index * CELLS };
                let segments = segments.as_flattened();
                numbers[origin + start..][..segments.len()].copy_from_slice(segments);
                start += segments.len();
                table
            }));
        }
        (Self { numbers, cells, origin }, starts)
    }

    #[inline(always)]
    pub fn table(&self, TableStart { numbers, cells }: TableStart) -> Table<'_> {
        Table {
            numbers: view(&self.numbers[self.origin + numbers..]),
            cells: view(&self.cells[cells..]),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.numbers) + size_of_val(&*self.cells)
    }
}

#[inline(always)]
fn view<T>(items: &[T]) -> &[T; VIEW] {
    items.first_chunk().expect("a store ends with room for a whole view")
}

fn fill_cells(segments: &[Segment], cells: &mut [u16]) {
    let mut index = 0;
    let mut start_at = |volts: f64| {
        while segments.get(index + 1).is_some_and(|next| next[0] <= volts) {
            index += 1;
        }
        u16::try_from(index * WIDTH).expect("no curve has 8192 segments")
    };
    let edge = |cell: usize| cell as f64 / CELLS_PER_VOLT;
    for (cell, entry) in cells.iter_mut().enumerate() {
        let first = start_at(edge(cell));
        *entry =
            if start_at(edge(cell + 1).next_down()) == first { first } else { first | CROWDED };
    }
}

/// One transfer curve, at one Load. It is odd, so only positive inputs are stored, and it is level
/// beyond the rail.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    numbers: &'a [f64; VIEW],
    /// For each cell, where its first segment starts in `numbers`, and whether it is [`CROWDED`].
    cells: &'a [u16; VIEW],
}

/// The curve and its antiderivatives at a vector of inputs.
#[derive(Clone, Copy)]
pub struct CurveValues<S: Simd> {
    /// Half of the curve's value, as Horner's rule leaves it.
    pub half_value: Vector<S>,
    /// The first antiderivative, and the second.
    pub first: Vector<S>,
    pub second: Vector<S>,
    /// See [`Segment`].
    pub tiny_step: Vector<S>,
}

impl Table<'_> {
    /// The cell of each input. Finding many before reading any hides the latency of the loads.
    #[inline(always)]
    pub fn find<S: Simd>(volts: Singles<S>) -> u32x8<S> {
        let cells = volts.abs().min(RAIL_VOLTS as f32) * CELLS_PER_VOLT as f32;
        cells.to_int::<i32x8<S>>().bitcast()
    }

    /// Where the segment that holds `size` volts starts, in a crowded `cell`.
    #[cold]
    fn search(&self, cell: u16, size: f64) -> u16 {
        let cell = usize::from(cell);
        let first = self.cells[cell] & !CROWDED;
        let last = self.cells[cell + 1] & !CROWDED;
        let later =
            self.numbers[usize::from(first) + WIDTH..usize::from(last) + WIDTH].as_chunks().0;
        first + (later.partition_point(|next: &Segment| next[0] <= size) * WIDTH) as u16
    }

    #[inline(always)]
    pub fn read<S: Simd>(&self, volts: Vector<S>) -> CurveValues<S> {
        let cells = Self::find(single::narrow([volts; 2]));
        self.read_found(volts, [cells[0], cells[1], cells[2], cells[3]])
    }

    /// [`Table::read`], given the `cells` from [`Table::find`].
    #[inline(always)]
    pub fn read_found<S: Simd>(&self, volts: Vector<S>, cells: [u32; LANES]) -> CurveValues<S> {
        let simd = volts.simd;
        let first = |lane: usize| self.cells[usize::from(cells[lane] as u16)];
        let mut a = first(0);
        let mut b = first(1);
        let mut c = first(2);
        let mut d = first(3);
        if (a | b | c | d) & CROWDED != 0 {
            let search = |lane: usize, found: u16| match found & CROWDED {
                0 => found,
                _ => self.search(cells[lane] as u16, volts[lane].abs()),
            };
            a = search(0, a);
            b = search(1, b);
            c = search(2, c);
            d = search(3, d);
        }
        let row = |start: u16| &self.numbers[usize::from(start)..][..WIDTH];
        let rows = [row(a), row(b), row(c), row(d)];
        let [knot, c0] = column_pair(simd, rows, 0);
        let [c1, c2] = column_pair(simd, rows, 2);
        let [c3, c4] = column_pair(simd, rows, 4);
        let [c5, tiny_step] = column_pair(simd, rows, 6);

        // Horner's rule, carrying both derivatives.
        let t = volts.abs() - knot;
        let mut second = c5;
        let mut first = c5;
        let mut half_value = c5;
        second = second.mul_add(t, c4);
        first = first.mul_add(t, second);
        second = second.mul_add(t, c3);
        for coefficient in [c2, c1, c0] {
            half_value = half_value.mul_add(t, first);
            first = first.mul_add(t, second);
            second = second.mul_add(t, coefficient);
        }
        let sign = volts.to_bits() & (-0.0_f64).to_bits();
        CurveValues {
            half_value: Vector::from_bits(half_value.to_bits() ^ sign),
            first,
            second: Vector::from_bits(second.to_bits() ^ sign),
            tiny_step,
        }
    }
}
