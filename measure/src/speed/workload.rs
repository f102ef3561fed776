//! A plugin, or one stage, playing one passage over and over, timed block by block.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::Instant;

use westfold_dsp::circuit::Stage;
use westfold_dsp::{Effect, Instrument, Settings};

use super::music::{FRAMES, RATE, Score, Stereo};
use crate::stage::Sampling;

const BLOCK: usize = 128;
/// Played untimed before each round, so that it finds the caches as a running plugin does.
const WARM_UP_BLOCKS: usize = 40;
const AUTOMATION_HZ: f64 = 5.0;

enum Player {
    Effect(Box<Effect>, Stereo),
    Instrument(Box<Instrument>, Score),
    /// With a block of working space, and the whole input, both oversampled.
    Stage(Stage<f64>, Sampling, [Vec<f64>; 2]),
}

/// Every round starts from a reset, so a block does the same work each time. Its best time is then
/// its own cost, without whatever else the machine was doing.
pub struct Workload {
    player: Player,
    settings: Settings,
    is_automated: bool,
    /// For each block, per frame.
    best_ns: Vec<f64>,
}

impl Workload {
    pub fn effect(settings: Settings, input: Stereo) -> Self {
        Self::new(Player::Effect(Effect::new(RATE as f64, &settings).into(), input), settings)
    }

    pub fn instrument(settings: Settings, score: Score) -> Self {
        Self::new(
            Player::Instrument(Instrument::new(RATE as f64, &settings).into(), score),
            settings,
        )
    }

    /// One channel of a 1 V sine, made at the stage's own rate and not resampled.
    pub fn stage(stage: Stage<f64>, sampling: Sampling, hz: f64) -> Self {
        let factor = sampling.factor();
        let sine = |n: usize| (TAU * hz * n as f64 / (factor * RATE) as f64).sin();
        let buffers = [vec![0.0; factor * BLOCK], (0..=factor * FRAMES).map(sine).collect()];
        Self::new(Player::Stage(stage, sampling, buffers), Settings::EFFECT)
    }

    fn new(player: Player, settings: Settings) -> Self {
        Self { player, settings, is_automated: false, best_ns: vec![f64::INFINITY; FRAMES / BLOCK] }
    }

    /// Moves Fold Gain and DC Offset on every block.
    pub fn automated(self) -> Self {
        Self { is_automated: true, ..self }
    }

    pub fn mean_ns(&self) -> f64 {
        self.best_ns.iter().sum::<f64>() / self.best_ns.len() as f64
    }

    pub fn worst_ns(&self) -> f64 {
        self.best_ns.iter().copied().fold(0.0, f64::max)
    }

    pub fn play_round(&mut self) {
        self.reset();
        (0..WARM_UP_BLOCKS).for_each(|block| self.play(block));
        self.reset();
        for block in 0..self.best_ns.len() {
            let start = Instant::now();
            self.play(block);
            let ns = start.elapsed().as_nanos() as f64 / BLOCK as f64;
            self.best_ns[block] = self.best_ns[block].min(ns);
        }
    }

    fn reset(&mut self) {
        match &mut self.player {
            Player::Effect(effect, _) => effect.reset(),
            Player::Instrument(instrument, _) => instrument.reset(),
            Player::Stage(..) => {}
        }
    }

    fn play(&mut self, block: usize) {
        let start = block * BLOCK;
        let moved = self.is_automated.then(|| {
            let (sin, cos) = (TAU * AUTOMATION_HZ * start as f64 / RATE as f64).sin_cos();
            Settings { fold_gain: 4.0 + 3.0 * sin, offset_volts: 2.0 * cos, ..self.settings }
        });
        let [mut left, mut right] = [[0.0; BLOCK]; 2];
        match &mut self.player {
            Player::Effect(effect, input) => {
                left.copy_from_slice(&input[0][start..][..BLOCK]);
                right.copy_from_slice(&input[1][start..][..BLOCK]);
                if let Some(settings) = &moved {
                    effect.set(settings);
                }
                effect.process(&mut [&mut left, &mut right]);
            }
            Player::Instrument(instrument, score) => {
                if let Some(settings) = &moved {
                    instrument.set(settings);
                }
                let [first, end] =
                    [start, start + BLOCK].map(|at| score.partition_point(|event| event.0 < at));
                score[first..end].iter().for_each(|&(_, event)| instrument.handle(event));
                instrument.process(&mut [&mut left, &mut right], 0..BLOCK);
            }
            Player::Stage(stage, sampling, [volts, input]) => {
                let input = &input[start * sampling.factor()..][..=volts.len()];
                volts.copy_from_slice(&input[1..]);
                sampling.fold(stage, input[0], volts);
                black_box(volts);
            }
        }
        black_box((&left, &right));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stage::lockhart;

    #[test]
    fn a_stage_plays_to_the_end_of_the_passage() {
        for sampling in [Sampling::Adaa(2), Sampling::Plain(8)] {
            let mut workload = Workload::stage(lockhart(), sampling, 100.0);
            workload.play(FRAMES / BLOCK - 1);
            let Player::Stage(stage, _, [block, mut whole]) = workload.player else { panic!() };
            sampling.fold(&stage, 0.0, &mut whole);
            assert_eq!(block, whole[whole.len() - sampling.factor() * BLOCK..]);
        }
    }
}
