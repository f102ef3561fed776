//! The transfer curves of every engine, as tables that are built once and shared by all instances.
//!
//! Each [`CurveFamily`] has a row of tables along the Load knob, and a curve is a crossfade of two
//! neighbours in that row. Only the Lockhart depends on Load, so the other rows hold one table.

use std::sync::LazyLock;

use super::segments::segments;
use super::table::{Table, TableStart, TableStore};
use crate::circuit::Circuit;
use crate::signal::Control;
use crate::{Engine, Mode, range};

/// The curves that differ only in Load.
#[derive(Clone, Copy, PartialEq)]
pub struct CurveFamily {
    engine: Engine,
    saturation: bool,
}

impl CurveFamily {
    #[inline(always)]
    pub fn of(mode: &Mode) -> Self {
        Self { engine: mode.engine, saturation: mode.saturation }
    }
}

/// All that picks one transfer curve. Whatever caches a result of the curve compares this.
#[derive(Clone, Copy, PartialEq)]
pub struct CurveKey {
    pub family: CurveFamily,
    /// The Load knob's position, from 0 to 1.
    pub load: f64,
}

impl CurveKey {
    #[inline(always)]
    pub fn new(mode: &Mode, load: f64) -> Self {
        Self { family: CurveFamily::of(mode), load }
    }
}

/// A load that falls exactly on a table of the Lockhart's row.
#[derive(Clone, Copy)]
struct Anchor {
    load_kohms: f64,
    table: f64,
}

/// Between these the tables are spaced logarithmically: 3% apart, and 2% above 10 kΩ, where the
/// curve is steep.
const ANCHORS: [Anchor; 5] = [
    Anchor { load_kohms: 1.0, table: 0.0 },
    Anchor { load_kohms: 5.0, table: 53.0 },
    Anchor { load_kohms: 7.5, table: 66.0 },
    Anchor { load_kohms: 10.0, table: 76.0 },
    Anchor { load_kohms: 50.0, table: 161.0 },
];
const LAST_LOCKHART: usize = ANCHORS[ANCHORS.len() - 1].table as usize;

/// The Load knob's travel from one anchor to the next.
#[derive(Clone, Copy)]
struct Stretch {
    from: f64,
    width: f64,
    /// Tables per unit of travel.
    density: f64,
}

/// The tables of all transfer curves.
pub struct Curves {
    store: TableStore,
    /// Of the Lockhart at each load, then the Serge and the Buchla, without and with saturation.
    starts: Vec<[TableStart; 2]>,
    stretches: [Stretch; ANCHORS.len() - 1],
}

impl Curves {
    /// The first call builds the tables, so it must not come from the audio thread.
    pub fn shared() -> &'static Self {
        static CURVES: LazyLock<Curves> = LazyLock::new(Curves::new);
        &CURVES
    }

    fn new() -> Self {
        let pair = |engine, load_kohms| segments(&Circuit::new(engine, load_kohms));
        let mut pairs = vec![pair(Engine::Lockhart, ANCHORS[0].load_kohms)];
        for &[low, high] in ANCHORS.array_windows() {
            let steps = high.table - low.table;
            let ratio = high.load_kohms / low.load_kohms;
            let load = |step| low.load_kohms * ratio.powf(f64::from(step) / steps);
            pairs.extend((1..=steps as u32).map(|step| pair(Engine::Lockhart, load(step))));
        }
        let stretches = std::array::from_fn(|index| {
            let low = ANCHORS[index];
            let high = ANCHORS[index + 1];
            let from = range::LOAD_KOHMS.position(low.load_kohms);
            let width = range::LOAD_KOHMS.position(high.load_kohms) - from;
            Stretch { from, width, density: (high.table - low.table) / width }
        });
        pairs.extend([Engine::Serge, Engine::Buchla].map(|engine| pair(engine, 1.0)));
        let (store, starts) = TableStore::new(&pairs);
        Self { store, starts, stretches }
    }

    /// The table at `index` in the family's row.
    #[inline(always)]
    pub(crate) fn table(&self, family: CurveFamily, index: usize) -> Table<'_> {
        let pair = match family.engine {
            Engine::Lockhart => index.min(LAST_LOCKHART),
            Engine::Serge => LAST_LOCKHART + 1,
            Engine::Buchla => LAST_LOCKHART + 2,
        };
        self.store.table(self.starts[pair][usize::from(family.saturation)])
    }

    /// Where a curve lies in its family's row, in tables.
    #[inline(always)]
    pub(crate) fn position(&self, CurveKey { family, load }: CurveKey) -> f64 {
        if family.engine != Engine::Lockhart {
            return 0.0;
        }
        let mut position = 0.0;
        for Stretch { from, width, density } in self.stretches {
            // Unlike `min` and `max`, these are one instruction each.
            let passed = if load > from { load - from } else { 0.0 };
            position += density * if passed < width { passed } else { width };
        }
        position
    }

    /// [`Curves::position`] over one chunk of the Load knob.
    #[inline(always)]
    pub(crate) fn positions(&self, family: CurveFamily, load: &Control) -> Control {
        match family.engine {
            Engine::Lockhart => {
                // The row's density changes at each anchor.
                let anchors = self.stretches.each_ref().map(|stretch| stretch.from);
                load.map_with_corners(&anchors, |load| self.position(CurveKey { family, load }))
            }
            _ => Control::Steady(0.0),
        }
    }

    pub fn bytes(&self) -> usize {
        self.store.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{SimdBase, Vector, vectorized};

    #[test]
    fn tables_follow_the_circuits_and_their_own_antiderivatives() {
        let curves = Curves::shared();
        let lockhart = [1.0, 5.0, 7.5, 10.0, 50.0].map(|load| (Engine::Lockhart, load));
        for (engine, load) in
            lockhart.into_iter().chain([(Engine::Serge, 1.0), (Engine::Buchla, 1.0)])
        {
            let circuit = Circuit::new(engine, load);
            for saturation in [false, true] {
                let family = CurveFamily { engine, saturation };
                let key = CurveKey { family, load: range::LOAD_KOHMS.position(load) };
                let table = curves.table(family, curves.position(key).round() as usize);
                // Integrate the circuit itself by the trapezoid rule, down past the rail.
                let step = -1e-4;
                let mut value = 0.0;
                let mut first = 0.0;
                let mut second = 0.0;
                for point in 1..170_000 {
                    let volts = f64::from(point) * step;
                    let next = circuit.output(volts, saturation);
                    second += step * (first + step * (2.0 * value + next) / 6.0);
                    first += step * (value + next) / 2.0;
                    value = next;
                    let got = vectorized!(simd => {
                        let reading = table.read(Vector::splat(simd, volts));
                        [2.0 * reading.half_value[3], reading.first[3], reading.second[3]]
                    });
                    let case = format!("{engine:?} {load} kΩ at {volts} V");
                    assert!((got[0] - value).abs() < 5e-5, "{case}: {} for {value}", got[0]);
                    assert!((got[1] - first).abs() < 1e-4, "{case}: {} for {first}", got[1]);
                    assert!((got[2] - second).abs() < 1e-3, "{case}: {} for {second}", got[2]);
                }
            }
        }
    }
}
