//! The rails, the circuit and the tanh buffer at the oversampled rate, by each method.

mod adaa;
mod blamp;
mod curves;
mod precise;
mod table;

pub use curves::Curves;

use crate::circuit::{RAIL_VOLTS, lockhart, serge};
use crate::filter::{Fir, Taps};
use crate::signal::{CHUNK, MAX_FACTOR, Signal, Track, blend_tables};
use crate::simd::{self, LANES, SimdBase, vectorized};
use crate::{Antialiasing, Engine, Mode};

/// Turns volts at the folder's input into volts at its output.
#[derive(Clone, Copy, Default)]
pub struct Shaper {
    started: bool,
    emphasis: Fir,
    emphasised: [f64; LANES],
    stages: adaa::History,
    blamp: blamp::Blamp,
    buffer: f64,
}

impl Shaper {
    /// `load` is the Load knob's position. `mode` must not change during the shaper's life.
    pub fn process(&mut self, mode: &Mode, load: &Track, signal: &mut Signal) {
        if !std::mem::replace(&mut self.started, true) {
            // Start as if the first voltage had always been there.
            let mut past = Track::flat(signal[0]).oversampled(1);
            self.process(mode, &Track::flat(load.first()), &mut past);
        }
        match mode.antialiasing {
            Antialiasing::Classic => self.classic(mode, load, signal),
            Antialiasing::Off | Antialiasing::Precise => self.tabulated(mode, load, signal),
        }
    }

    fn classic(&mut self, mode: &Mode, load: &Track, signal: &mut Signal) {
        signal
            .iter_mut()
            .for_each(|volts| *volts = volts.clamp(-RAIL_VOLTS, RAIL_VOLTS));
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
        if precise {
            self.emphasis.process(&precise::EMPHASIS, signal);
        }
        let mut volts = [0.0; LANES + CHUNK * MAX_FACTOR];
        volts[..LANES].copy_from_slice(&self.emphasised);
        volts[LANES..][..signal.len()].copy_from_slice(signal);
        self.emphasised
            .copy_from_slice(&signal[signal.len() - LANES..]);

        let curves = Curves::shared();
        blend_tables(
            &curves.positions(mode.engine, load),
            signal,
            |index, range, out| {
                let table = curves.table(mode.engine, mode.saturation, index);
                let volts = &volts[range.start..range.end + LANES];
                if precise {
                    return precise::kernel(table, volts, out);
                }
                vectorized!(simd => for (index, out) in out.chunks_exact_mut(LANES).enumerate() {
                    table.read(simd::load(simd, volts, (index + 1) * LANES)).value.store_slice(out);
                });
            },
        );
    }
}

/// The linear filter that a shaper is to a signal too small to bend, at unit gain.
pub fn small_signal(mode: &Mode) -> Taps {
    let averaged =
        |taps: Taps, stages| (0..stages).fold(taps, |taps, _| taps.then(&adaa::SMALL_SIGNAL));
    match mode.antialiasing {
        Antialiasing::Off => Taps::WIRE,
        Antialiasing::Precise => Taps::WIRE
            .then(&precise::EMPHASIS)
            .then(&precise::SMALL_SIGNAL),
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
