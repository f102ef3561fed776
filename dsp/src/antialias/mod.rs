//! The rails, the circuit and the tanh buffer at the oversampled rate, by each method.

mod adaa;
mod blamp;
mod curves;
mod precise;
mod table;

pub use curves::Curves;
pub use table::{Cells, Table};

use crate::blend::blend_tables;
use crate::circuit::{RAIL_VOLTS, lockhart, serge};
use crate::filter::{Fir, Taps};
use crate::signal::{CHUNK, MAX_FACTOR, Signal, Track};
use crate::simd::{LANES, SimdBase, vectorized};
use crate::{Antialiasing, Engine, Mode};

/// Turns volts at the folder's input into volts at its output.
#[derive(Clone)]
pub struct Shaper {
    started: bool,
    emphasis: Fir,
    /// What the tables read: the last vector of the chunk before, then this chunk.
    volts: [f64; LANES + CHUNK * MAX_FACTOR],
    stages: adaa::History,
    blamp: blamp::Blamp,
    buffer: f64,
}

impl Default for Shaper {
    fn default() -> Self {
        let (emphasis, stages, blamp) = Default::default();
        Self { started: false, emphasis, volts: [0.0; _], stages, blamp, buffer: 0.0 }
    }
}

impl Shaper {
    /// Forgets the past, after which the mode may change.
    pub fn restart(&mut self) {
        self.started = false;
    }

    /// `load` is the Load knob's position.
    pub fn process(&mut self, mode: &Mode, load: &Track, signal: &mut Signal) {
        if !std::mem::replace(&mut self.started, true) {
            self.settle(mode, load.first(), signal[0]);
        }
        match mode.antialiasing {
            Antialiasing::Classic => self.classic(mode, load, signal),
            Antialiasing::Off | Antialiasing::Precise => self.tabulated(mode, load, signal),
        }
    }

    /// Starts as if `volts` had always been there.
    #[cold]
    fn settle(&mut self, mode: &Mode, load: f64, volts: f64) {
        self.process(mode, &Track::flat(load), &mut Track::flat(volts).oversampled(1));
    }

    fn classic(&mut self, mode: &Mode, load: &Track, signal: &mut Signal) {
        signal.iter_mut().for_each(|volts| *volts = volts.clamp(-RAIL_VOLTS, RAIL_VOLTS));
        match mode.engine {
            Engine::Lockhart => adaa::lockhart(&mut self.stages, load, signal),
            Engine::Serge => adaa::serge(&mut self.stages, signal),
            Engine::Buchla => self.blamp.process(signal),
        }
        if mode.saturation {
            adaa::tanh(&mut self.buffer, signal);
        }
    }

    fn tabulated(&mut self, mode: &Mode, load: &Track, signal: &mut Signal) {
        let precise = mode.antialiasing == Antialiasing::Precise;
        let volts = &mut self.volts[..LANES + signal.len()];
        match precise {
            true => self.emphasis.process(precise::EMPHASIS, signal, &mut volts[LANES..]),
            false => volts[LANES..].copy_from_slice(signal),
        }
        let curves = Curves::shared();
        blend_tables(
            &vectorized!(_ => curves.positions(mode.engine, load)),
            signal,
            |index, range, out| {
                let table = curves.table(mode.engine, mode.saturation, index);
                let volts = &volts[range.start..range.end + LANES];
                if precise {
                    return precise::kernel(table, volts, out);
                }
                vectorized!(simd => for (out, volts) in out.chunks_exact_mut(LANES).zip(&volts.as_chunks().0[1..]) {
                    (table.read(simd, volts).half_value * 2.0).store_slice(out);
                });
            },
        );
        volts.copy_within(signal.len()..signal.len() + LANES, 0);
    }
}

/// The linear filter that a shaper is to a signal too small to bend, at unit gain.
pub fn small_signal(mode: &Mode) -> Taps {
    let averaged =
        |taps: Taps, stages| (0..stages).fold(taps, |taps, _| taps.then(&adaa::SMALL_SIGNAL));
    match mode.antialiasing {
        Antialiasing::Off => Taps::WIRE,
        Antialiasing::Precise => Taps::WIRE.then(&precise::EMPHASIS).then(&precise::SMALL_SIGNAL),
        Antialiasing::Classic => {
            let circuit = match mode.engine {
                Engine::Lockhart => averaged(Taps::WIRE, lockhart::STAGES),
                Engine::Serge => averaged(Taps::WIRE, serge::STAGES),
                Engine::Buchla => Taps::WIRE.then(&blamp::SMALL_SIGNAL),
            };
            averaged(circuit, usize::from(mode.saturation))
        }
    }
}
