//! The tables of every engine and load, built once and shared by all instances.

use std::sync::LazyLock;

use super::segments::segments;
use super::table::{Table, TableStart, TableStore};
use crate::circuit::Circuit;
use crate::signal::Control;
use crate::{Engine, range};

/// Loads that get a table of their own, in kΩ, each with that table's index. Between them the
/// tables are spaced logarithmically, 3% apart, and 2% above 10 kΩ, where the curve is steep.
const ANCHORS: [(f64, f64); 5] =
    [(1.0, 0.0), (5.0, 53.0), (7.5, 66.0), (10.0, 76.0), (50.0, 161.0)];
const LAST_LOAD: usize = ANCHORS[ANCHORS.len() - 1].1 as usize;

pub struct Curves {
    store: TableStore,
    /// Of the Lockhart at each load, then the Serge and the Buchla, without and with saturation.
    starts: Vec<[TableStart; 2]>,
    /// Each anchor's position on the Load knob, and the tables per unit of that knob above it.
    stretches: [(f64, f64, f64); ANCHORS.len() - 1],
}

impl Curves {
    /// The first call builds the tables, so it must not come from the audio thread.
    pub fn shared() -> &'static Self {
        static CURVES: LazyLock<Curves> = LazyLock::new(Curves::new);
        &CURVES
    }

    fn new() -> Self {
        let pair = |engine, load_kohms| segments(&Circuit::new(engine, load_kohms));
        let mut pairs = vec![pair(Engine::Lockhart, ANCHORS[0].0)];
        for &[(low, first), (high, last)] in ANCHORS.array_windows() {
            let steps = last - first;
            let load = |step| low * (high / low).powf(f64::from(step) / steps);
            pairs.extend((1..=steps as u32).map(|step| pair(Engine::Lockhart, load(step))));
        }
        let stretches = std::array::from_fn(|index| {
            let [(from, first), (to, last)] = [ANCHORS[index], ANCHORS[index + 1]]
                .map(|(load, table)| (range::LOAD_KOHMS.position(load), table));
            (from, to - from, (last - first) / (to - from))
        });
        pairs.extend([Engine::Serge, Engine::Buchla].map(|engine| pair(engine, 1.0)));
        let (store, starts) = TableStore::new(&pairs);
        Self { store, starts, stretches }
    }

    /// `index` counts along an engine's row of loads.
    #[inline(always)]
    pub(crate) fn table(&self, engine: Engine, saturation: bool, index: usize) -> Table<'_> {
        let pair = match engine {
            Engine::Lockhart => index.min(LAST_LOAD),
            Engine::Serge => LAST_LOAD + 1,
            Engine::Buchla => LAST_LOAD + 2,
        };
        self.store.table(self.starts[pair][usize::from(saturation)])
    }

    /// Where the Load knob, from 0 to 1, falls in an engine's row of tables.
    #[inline(always)]
    pub(crate) fn position(&self, engine: Engine, load: f64) -> f64 {
        if engine != Engine::Lockhart {
            return 0.0;
        }
        let mut position = 0.0;
        for (from, width, density) in self.stretches {
            // Unlike `min` and `max`, these are one instruction each.
            let passed = if load > from { load - from } else { 0.0 };
            position += density * if passed < width { passed } else { width };
        }
        position
    }

    #[inline(always)]
    pub(crate) fn positions(&self, engine: Engine, load: &Control) -> Control {
        match engine {
            Engine::Lockhart => {
                // The row's density changes at each anchor.
                let anchors = self.stretches.map(|(from, ..)| from);
                load.map_with_corners(&anchors, |load| self.position(engine, load))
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
            let index = curves.position(engine, range::LOAD_KOHMS.position(load)).round() as usize;
            let circuit = Circuit::new(engine, load);
            for saturation in [false, true] {
                let table = curves.table(engine, saturation, index);
                // Integrate the circuit itself by the trapezoid rule, down past the rail.
                let step = -1e-4;
                let (mut value, mut first, mut second) = (0.0, 0.0, 0.0);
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
