//! The 21 oscillators, in two kinds.
//!
//! Sine, Moog PD and PD Saw bend the phase of a sine, sample by sample. Each of the others has a
//! recipe for its harmonics at any pitch, and plays from tables made from that recipe. So they
//! sound the same at every rate, cannot alias or go unstable, and all cost the same. Most of those
//! can run their published algorithm instead: see [`direct`].

mod allpass;
mod direct;
mod distribution;
mod formula;
mod modfm;
mod modulated_distribution;
mod moog;
mod phase_distortion;
mod spectrum;
mod timbre;
mod wave;
mod waveshaping;
mod wavetable;

pub use direct::{DirectScratch, DirectVoice};
pub use distribution::{Distribution, KNOTS};
pub use modulated_distribution::ModulatedDistribution;
pub use timbre::Timbre;
pub use wave::Wave;

use std::sync::OnceLock;

use direct::Direct;
use phase_distortion::Fall;
use spectrum::Recipe;
use wave::Form;
use wavetable::Mipmap;

use crate::signal::blend::Blend;
use crate::signal::{CHUNK, Continuous, Control, MAX_FACTOR, Phase, Signal};
use crate::simd::{Simd, vectorized};
use crate::{Choice, Oscillator, OscillatorMethod};

/// The rate for which the papers' models are defined.
const MODEL_RATE: f64 = 44_100.0;

/// How an oscillator is defined.
enum Definition {
    /// A sine with a bent phase.
    Bent(Fall),
    /// Harmonics, from which wavetables are made.
    Tabled(Recipe),
}

fn definition(oscillator: Oscillator) -> Definition {
    use Definition::{Bent, Tabled};
    match oscillator {
        Oscillator::Sine => Bent(phase_distortion::SINE),
        Oscillator::MoogPd => Bent(phase_distortion::MOOG),
        Oscillator::MoogBlep => Tabled(|note| moog::BLEP.harmonics(note)),
        Oscillator::MoogBlit => Tabled(|note| moog::BLIT.harmonics(note)),
        Oscillator::MoogDpw2 => Tabled(|note| moog::DPW2.harmonics(note)),
        Oscillator::MoogDpw4 => Tabled(|note| moog::DPW4.harmonics(note)),
        Oscillator::MoogAdditive => Tabled(|note| moog::ADDITIVE.harmonics(note)),
        Oscillator::MoogQuarterSine => Tabled(moog::quarter_sine),
        Oscillator::ArcsineTriangle => Tabled(waveshaping::arcsine_triangle),
        Oscillator::TanhSquare => Tabled(waveshaping::tanh_square),
        Oscillator::TanhSaw => Tabled(waveshaping::tanh_saw),
        Oscillator::ModFmPulse => Tabled(|note| modfm::harmonics(note, 1, 0)),
        Oscillator::ModFmSaw => Tabled(|note| modfm::harmonics(note, 1, 1)),
        Oscillator::ModFmSquare => Tabled(|note| modfm::harmonics(note, 2, 1)),
        Oscillator::ModFmTriangle => Tabled(|note| modfm::harmonics(note, 2, 2)),
        Oscillator::PdSaw => Bent(phase_distortion::SAW),
        Oscillator::PdSquare => Tabled(phase_distortion::square),
        Oscillator::PowerPhase => Tabled(phase_distortion::power),
        Oscillator::AllpassSaw => Tabled(|note| allpass::SAW.harmonics(note)),
        Oscillator::AllpassSquare => Tabled(|note| allpass::SQUARE.harmonics(note)),
        Oscillator::AllpassTriangle => Tabled(allpass::triangle),
    }
}

/// A [`Definition`], ready to play.
enum Player {
    Bent(Fall),
    Tabled { mipmap: Mipmap, direct: Option<Direct> },
}

/// Every oscillator, ready to play, shared by all instances.
pub struct Oscillators(Vec<Player>);

static SHARED: OnceLock<Oscillators> = OnceLock::new();

/// What drives an oscillator over one chunk.
#[derive(Clone, Copy, Default)]
pub struct Motion {
    /// In cycles, from the waveform's rising zero crossing.
    pub phase: Phase,
    pub hz: Control,
    pub ln_hz: Control,
    /// The Shape knob: 0 for a sine, and 1 for the published waveform.
    pub shape: Control,
    /// The sine modulator's phase, and the cycles by which it moves the carrier's.
    pub fm_phase: Phase,
    pub fm_cycles: Control,
    /// The modulator's frequency over the note's, as the chunk ends.
    pub fm_ratio: f64,
    /// The highest frequency that FM reaches, over the note's.
    pub fm_reach: Control,
    /// How far the modulator moves Fold Gain, from 0 to 1.
    pub timbre: Control,
}

impl Motion {
    /// A chunk that holds exactly one cycle.
    fn one_cycle(hz: f64, shape: f64) -> Self {
        Self {
            phase: Phase::Even { start: 0.0, per_frame: 1.0 / CHUNK as f64 },
            hz: Control::Steady(hz),
            ln_hz: Control::Steady(hz.ln()),
            shape: Control::Steady(shape),
            fm_reach: Control::Steady(1.0),
            ..Self::default()
        }
    }
}

impl Oscillators {
    /// The first call builds the tables, so it must not come from the audio thread.
    pub fn shared() -> &'static Self {
        SHARED.get_or_init(|| {
            let mut planner = realfft::RealFftPlanner::new();
            let players = Oscillator::ALL.iter().map(|&oscillator| match definition(oscillator) {
                Definition::Bent(fall) => Player::Bent(fall),
                Definition::Tabled(recipe) => {
                    let mipmap = Mipmap::new(recipe, &mut planner);
                    let direct = Direct::new(oscillator, mipmap.start);
                    Player::Tabled { mipmap, direct }
                }
            });
            Self(players.collect())
        })
    }

    pub(crate) fn are_ready() -> bool {
        SHARED.get().is_some()
    }

    /// An oscillator over one chunk, for a folder whose base rate is `rate`.
    #[inline(always)]
    pub(crate) fn wave<'a, S: Simd>(
        &'a self,
        simd: S,
        which: Oscillator,
        motion: &'a Motion,
        rate: f64,
    ) -> Wave<'a> {
        let form = match &self.0[which as usize] {
            Player::Bent(fall) => Form::Bent(fall.share(simd, motion, rate)),
            Player::Tabled { mipmap, .. } => {
                let blend = Blend::new(simd, Mipmap::position(simd, motion, rate));
                Form::Tabled { mipmap, blend }
            }
        };
        Wave { motion, form }
    }

    /// The published algorithm, for an oscillator that otherwise plays from tables.
    pub(crate) fn direct(&self, which: Oscillator) -> Option<&Direct> {
        match &self.0[which as usize] {
            Player::Bent(_) => None,
            Player::Tabled { direct, .. } => direct.as_ref(),
        }
    }

    /// [`Oscillators::cycle`] by either method.
    pub fn cycle_by(
        &self,
        method: OscillatorMethod,
        which: Oscillator,
        hz: f64,
        shape: f64,
    ) -> Vec<f64> {
        let Some(direct) = self.direct(which).filter(|_| method == OscillatorMethod::Direct) else {
            return self.cycle(which, hz, shape);
        };
        let mut cycle = Signal::silent(MAX_FACTOR);
        let motion = Motion::one_cycle(hz, shape);
        let mut voice = DirectVoice::default();
        let mut scratch = DirectScratch::new();
        let rate = hz * cycle.len() as f64;
        // The filters take a few cycles to settle.
        for _ in 0..8 {
            voice.render(direct, &motion, rate, &mut cycle, &mut scratch);
        }
        cycle.to_vec()
    }

    /// One cycle at `hz`, for drawing. `shape` is from 0 to 1.
    pub fn cycle(&self, which: Oscillator, hz: f64, shape: f64) -> Vec<f64> {
        let mut cycle = Signal::silent(MAX_FACTOR);
        let motion = Motion::one_cycle(hz, shape);
        let wave = vectorized!(simd => self.wave(simd, which, &motion, 4.0 * MODEL_RATE));
        wave.draw(&mut cycle);
        cycle.to_vec()
    }

    pub fn bytes(&self) -> usize {
        let bytes = |player: &Player| match player {
            Player::Bent(_) => 0,
            Player::Tabled { mipmap, direct } => {
                mipmap.bytes() + direct.as_ref().map_or(0, Direct::bytes)
            }
        };
        self.0.iter().map(bytes).sum()
    }
}
