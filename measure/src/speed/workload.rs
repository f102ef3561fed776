//! The jobs that are timed.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::Instant;

use westfold_dsp::{Effect, Event, Instrument, Mode, Note, Settings, Shaper, Signal, Track, range};

pub const RATE: usize = 48_000;
const BLOCK: usize = 128;

/// A job that carries on from where it stopped, and its best time so far.
pub struct Workload {
    /// Does one slice of the work, and returns the samples or frames done.
    slice: Box<dyn FnMut() -> usize>,
    pub best_ns: f64,
}

impl Workload {
    fn new(slice: impl FnMut() -> usize + 'static) -> Self {
        Self { slice: Box::new(slice), best_ns: f64::INFINITY }
    }

    pub fn time(&mut self) {
        let start = Instant::now();
        let count = (self.slice)();
        self.best_ns = self.best_ns.min(start.elapsed().as_nanos() as f64 / count as f64);
    }

    /// The Precise Lockhart alone, on the baseline's input.
    pub fn kernel(load_kohms: f64) -> Self {
        let input = sine(220.0, 10.0, 4 * RATE, 4 * RATE / 20);
        let mode = Mode { saturation: false, ..Settings::EFFECT.mode };
        let load = Track::flat(range::LOAD_KOHMS.position(load_kohms));
        let (mut shaper, mut signal) = (Shaper::default(), Signal::silent(4));
        Self::new(move || {
            for chunk in input.chunks_exact(signal.len()) {
                signal.copy_from_slice(chunk);
                shaper.process(&mode, &load, &mut signal);
                black_box(&signal);
            }
            input.len()
        })
    }

    pub fn effect(settings: Settings, level: f64, automated: bool) -> Self {
        Self::plucked_effect(settings, level, 0.0, automated)
    }

    /// On tones that are struck five times a second, and lose `nepers` each time.
    pub fn plucked_effect(settings: Settings, level: f64, nepers: f64, automated: bool) -> Self {
        let faded =
            |(n, x): (usize, f64)| (x * (-nepers * (5 * n) as f64 / RATE as f64).exp()) as f32;
        let to_f32 =
            |samples: Vec<f64>| samples.into_iter().enumerate().map(faded).collect::<Vec<_>>();
        // Whole cycles of both, so that the slices join.
        let input = [220.0, 325.0].map(|hz| to_f32(sine(hz, level, RATE, RATE / 5)));
        let mut effect = Effect::new(RATE as f64, &settings);
        let mut lane = Automation::new(settings, automated);
        Self::new(move || {
            let [mut left, mut right] = [[0.0; BLOCK]; 2];
            for start in (0..input[0].len()).step_by(BLOCK) {
                left.copy_from_slice(&input[0][start..][..BLOCK]);
                right.copy_from_slice(&input[1][start..][..BLOCK]);
                lane.step(|settings| effect.set(settings));
                effect.process(&mut [&mut left, &mut right]);
                black_box((&left, &right));
            }
            input[0].len()
        })
    }

    pub fn voices(settings: Settings, count: u8, automated: bool) -> Self {
        // Whole cycles of any LFO at a multiple of 5 Hz.
        const FRAMES: usize = RATE / 5;
        let mut instrument = Instrument::new(RATE as f64, &settings);
        for note in (0..count).map(|n| Note::key(40 + 3 * n)) {
            instrument.handle(Event::NoteOn { note, velocity: 0.8 });
        }
        let mut lane = Automation::new(settings, automated);
        Self::new(move || {
            let [mut left, mut right] = [[0.0; BLOCK]; 2];
            for _ in 0..FRAMES / BLOCK {
                lane.step(|settings| instrument.set(settings));
                instrument.process(&mut [&mut left, &mut right], 0..BLOCK);
                black_box((&left, &right));
            }
            FRAMES
        })
    }
}

fn sine(hz: f64, level: f64, rate: usize, length: usize) -> Vec<f64> {
    (0..length).map(|n| level * (TAU * hz * n as f64 / rate as f64).sin()).collect()
}

/// Moves Fold Gain and DC Offset on every block, once round in each slice.
struct Automation {
    settings: Settings,
    phase: Option<f64>,
}

impl Automation {
    fn new(settings: Settings, automated: bool) -> Self {
        Self { settings, phase: automated.then_some(0.0) }
    }

    fn step(&mut self, set: impl FnOnce(&Settings)) {
        if let Some(phase) = &mut self.phase {
            *phase += TAU * 5.0 * BLOCK as f64 / RATE as f64;
            self.settings.fold_gain = 4.0 + 3.0 * phase.sin();
            self.settings.offset_volts = 2.0 * phase.cos();
            set(&self.settings);
        }
    }
}
