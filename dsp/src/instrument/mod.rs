//! Westfold: sixteen voices, each copy of which has its own folder, summed and then downsampled once.

mod chain;
mod controllers;
mod event;
mod gate;
mod keyboard;
mod keys;
mod patch;
mod pitch;
mod stealing;
mod tuning;
mod unison;
mod unison_voice;
mod vactrol;
mod voice;
mod waveforms;
mod zones;

pub use event::{Event, Expression, Note, Notes};
pub use tuning::Tuning;

use chain::{Chain, Mixer};
use keyboard::{Keyboard, MOST_RUNNING};
use patch::Patch;
use unison::MOST_COPIES;
use unison_voice::CopyControls;
use voice::State;

use crate::control::Transport;
use crate::filter::DcBlocker;
use crate::oscillator::Oscillators;
use crate::resample::{self, Downsampler};
use crate::signal::{Block, CHUNK, array, flushed};
use crate::simd::{Simd, vectorized};
use crate::{Activity, Gate, Monitor, Settings, VoiceMode, folder};

/// The ceiling on refinement: short steps for each oversampled sample, shared among all copies.
const MOST_STEPS: f64 = 144.0;

pub struct Instrument {
    patch: Patch,
    keyboard: Keyboard,
    /// For each copy of each running voice, then each lane.
    chains: Box<[[Chain; 2]]>,
    controls: CopyControls,
    mixers: [Mixer; 2],
    /// For each lane, then left and right.
    down: Box<[[Downsampler; 2]; 2]>,
    rumble: [DcBlocker; 2],
    /// The frames until the last voice has left the filters. At zero they sleep.
    ringing: usize,
    /// The chunk being handed out.
    output: [Block; 2],
    monitor: Monitor,
}

impl Instrument {
    /// In frames, for every setting and rate.
    pub const LATENCY: usize = CHUNK + resample::DELAY;
    pub const VOICES: usize = keyboard::POLYPHONY;

    /// Builds the shared tables if this is the first instance. Nothing else here allocates.
    pub fn new(rate: f64, settings: &Settings) -> Self {
        std::thread::scope(|scope| {
            // On a second core if there is one. If no thread starts, the call below does the work.
            if !Oscillators::are_ready() {
                _ = std::thread::Builder::new().spawn_scoped(scope, folder::prepare);
            }
            Oscillators::shared();
        });
        folder::prepare();
        Self {
            patch: Patch::new(rate, settings),
            keyboard: Keyboard::new(rate, settings),
            chains: vec![
                [0; 2].map(|_| Chain::new(&settings.mode, rate));
                MOST_RUNNING * MOST_COPIES
            ]
            .into(),
            controls: CopyControls::default(),
            mixers: [Mixer::new(), Mixer::new()],
            down: Box::default(),
            rumble: [DcBlocker::new(rate); 2],
            ringing: 0,
            output: Default::default(),
            monitor: Monitor::default(),
        }
    }

    pub fn reset(&mut self) {
        self.patch = Patch::new(self.patch.rate, &self.keyboard.settings);
        self.keyboard.reset();
        (self.ringing, self.output, self.monitor) = Default::default();
    }

    /// Takes effect from the next sample that [`Instrument::process`] makes, as events do.
    pub fn set(&mut self, settings: &Settings) {
        self.patch.set(settings, self.keyboard.frame());
        self.keyboard.set(settings);
    }

    /// A host's modulation of all notes. It is the value of `what` for each note that has not been
    /// given its own, and it lasts through [`Instrument::reset`].
    pub fn set_global_modulation(&mut self, what: Expression, amount: f64) {
        let amount = what.clamp(event::within(amount, f64::MIN, f64::MAX));
        if std::mem::replace(&mut self.keyboard.defaults[what as usize], amount) != amount {
            self.keyboard.follow_controllers();
        }
    }

    /// How many notes can sound at once with the present settings.
    pub fn voice_capacity(&self) -> usize {
        match self.keyboard.settings.voice_mode {
            VoiceMode::Poly => self.keyboard.polyphony(),
            VoiceMode::Mono | VoiceMode::Legato => 1,
        }
    }

    pub fn follow(&mut self, transport: Transport) {
        self.patch.common.lfo.follow(transport, self.keyboard.frame());
    }

    pub fn handle(&mut self, event: Event) {
        self.keyboard.handle(event);
    }

    /// Presses a key. Unlike [`Event::NoteOn`], it takes velocity 0 as the softest note.
    pub fn strike(&mut self, note: Note, velocity: f64) {
        self.handle(Event::NoteOn { note, velocity: velocity.max(f64::EPSILON) });
    }

    /// Sounding notes glide to their new pitches. It lasts through [`Instrument::reset`].
    pub fn retune(&mut self, tuning: &Tuning) {
        self.keyboard.retune(tuning);
    }

    /// Fills `frames` of one or two channels.
    pub fn process(&mut self, channels: &mut [&mut [f32]], mut frames: std::ops::Range<usize>) {
        while !frames.is_empty() {
            let (frame, is_mono) = (self.keyboard.frame(), channels.len() == 1);
            let span = (CHUNK - frame).min(frames.len());
            let [left, right] = &self.output;
            for (samples, side) in channels.iter_mut().zip(&self.output) {
                for (sample, n) in samples[frames.start..][..span].iter_mut().zip(frame..) {
                    *sample = if is_mono { 0.5 * (left[n] + right[n]) } else { side[n] } as f32;
                }
            }
            frames.start += span;
            self.keyboard.time += span as u64;
            if frame + span == CHUNK {
                self.run_chunk();
            }
        }
    }

    /// The notes that have stopped for good since the last call. One that has been struck again since
    /// it stopped is left out.
    pub fn ended_notes(&mut self) -> impl Iterator<Item = Note> {
        self.keyboard.ended.drain(..)
    }

    /// A bit for each key that is down. Bit 60 is middle C.
    pub fn held_keys(&self) -> u128 {
        let bits = self.keyboard.keys_down().filter_map(|key| 1_u128.checked_shl(key.into()));
        bits.fold(0, |keys, bit| keys | bit)
    }

    pub fn active_voices(&self) -> usize {
        self.keyboard.voices.iter().filter(|voice| voice.state != State::Free).count()
    }

    pub fn activity(&self) -> Activity {
        // A host resets a plugin that it has put to sleep, which would forget a wheel or the pedal.
        if self.active_voices() > 0
            || !self.keyboard.controllers.are_at_rest(&self.keyboard.settings)
        {
            Activity::Endless
        } else if self.ringing > 0 {
            Activity::Ringing(crate::tail_frames(self.patch.rate))
        } else {
            Activity::Idle
        }
    }

    pub fn monitor(&self) -> Monitor {
        self.monitor
    }

    fn run_chunk(&mut self) {
        let rate = self.patch.rate;
        self.keyboard.schedule_voices();
        let running = self.keyboard.running.clone();
        if !running.is_empty() {
            if self.ringing == 0 {
                self.rumble = [DcBlocker::new(rate); 2];
            }
            if self.ringing + 2 * Self::LATENCY < crate::tail_frames(rate) {
                // The downsamplers are empty, so the note starts from silence.
                self.patch.jump();
            }
            self.ringing = crate::tail_frames(rate);
        }
        self.patch.advance();
        self.keyboard.velocity_depth = self.patch.velocity.control().last();
        self.monitor = Monitor::default();
        self.ringing = self.ringing.saturating_sub(CHUNK);
        if self.ringing == 0 {
            self.output = Default::default();
            return;
        }
        self.controls.most_steps = MOST_STEPS / (running.len() * self.patch.copies).max(1) as f64;
        let sum = vectorized!(simd => self.run_voices(simd, &running));
        let sum = sum.map(|side| self.patch.common.output_gain.control().scale(&side));
        let passed = self.patch.common.switch.share(|mode| !mode.dc_filter).frames();
        for ((output, mut sum), rumble) in self.output.iter_mut().zip(sum).zip(&mut self.rumble) {
            let rumble = vectorized!(simd => rumble.remove(simd, &mut sum));
            *output = array(|n| flushed(sum[n] + rumble[n] * passed[n]));
        }
    }

    #[inline(always)]
    fn run_voices<S: Simd>(&mut self, simd: S, running: &[usize]) -> [Block; 2] {
        self.patch.common.switch.advance();
        let (rate, switch) = (self.patch.rate, &self.patch.common.switch);
        let gated = switch.lanes().any(|lane| lane.mode.gate == Gate::LowPass);
        for lane in switch.lanes() {
            self.mixers[lane.index].clear(lane.mode.oversampling.factor());
        }

        // Each voice's controls wait on each other, but not on another voice's.
        let mut loudest = 0.0;
        for &slot in running {
            self.keyboard.voices[slot].advance(&self.patch, gated);
            loudest = self.keyboard.voices[slot].level.max(loudest);
        }
        for &slot in running {
            let voice = &mut self.keyboard.voices[slot];
            // However many quiet voices there are, their errors add up to no more than the loudest's.
            self.controls.slack = (0.25 * loudest / (voice.level + 1e-9)).clamp(1.0, 1000.0);
            let [copies_before, copies] = voice.count_copies(&self.patch);
            for (copy, chains) in
                self.chains[voice.chain_index * MOST_COPIES..][..copies].iter_mut().enumerate()
            {
                voice.control_copy(simd, copy, &self.patch, &mut self.controls);
                for lane in switch.lanes() {
                    if copy >= copies_before || lane.is_new {
                        chains[lane.index].reset(&lane.mode, rate);
                    }
                    let controls = (&voice.controls, &self.controls);
                    chains[lane.index].render(lane, controls, rate, &mut self.mixers[lane.index]);
                }
            }
            if Some(slot) == self.keyboard.shown {
                let (note, swing) = (&voice.controls, 1.0 + self.patch.timbre.control().last());
                self.monitor = Monitor::new(&note.drive, [-swing, swing], &note.modulation);
            }
            if voice.is_finished(rate) {
                self.keyboard.free(slot);
            }
        }

        let mut sums = [[0.0; CHUNK]; 2];
        for lane in switch.lanes() {
            let buses = self.mixers[lane.index].finish();
            if lane.is_new {
                self.down[lane.index] = Default::default();
            }
            for ((sum, down), bus) in sums.iter_mut().zip(&mut self.down[lane.index]).zip(buses) {
                let (block, weight) = (down.process(&lane.mode, bus), lane.weight.frames());
                *sum = array(|frame| sum[frame] + block[frame] * weight[frame]);
            }
        }
        sums
    }
}
