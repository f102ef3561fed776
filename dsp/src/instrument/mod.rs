//! Westfold, the instrument.
//!
//! The keyboard gives each note a voice. A voice has one to seven unison voices, and each of those
//! has a signal chain with its own folder. The chains are summed, and the sum is downsampled once.

mod chain;
mod controllers;
mod event;
mod gate;
mod gate_filter;
mod glide;
mod keyboard;
mod keys;
mod mixer;
mod note_lfo;
mod patch;
mod pitch;
mod sources;
mod stealing;
mod sub_and_noise;
mod tuning;
mod unison;
mod unison_voice;
mod vactrol;
mod voice;
mod waveforms;
mod zones;

pub use event::{Event, Expression, Note, Notes};
pub use tuning::Tuning;

use chain::{Chain, ChainInputs, ChainScratch};
use controllers::Touch;
use keyboard::{Keyboard, MOST_RUNNING};
use mixer::Mixer;
use patch::{Knob, Patch};
use sub_and_noise::SubAndNoise;
use unison_voice::UnisonControls;
use voice::State;

use crate::control::Transport;
use crate::filter::DcBlocker;
use crate::oscillator::Oscillators;
use crate::resample;
use crate::signal::{Block, CHUNK, array, flushed};
use crate::simd::{Simd, vectorized};
use crate::{Activity, Gate, ModSource, Monitor, Settings, VoiceMode, folder};

/// The budget for the folder's anti-aliasing refinement: sub-steps for each oversampled sample, shared
/// among all chains.
const MOST_STEPS: f64 = 144.0;
/// A note this far below the loudest, 12 dB, starts to be allowed more error. However many quiet notes
/// there are, their errors then add up to no more than the loudest's.
const MASKED_SHARE: f64 = 0.25;
const MOST_MASKING: f64 = 1000.0;

pub struct Instrument {
    patch: Patch,
    keyboard: Keyboard,
    /// For each unison voice of each running voice, a chain for each lane of a crossfade of modes.
    chains: Box<[[Chain; 2]]>,
    /// For each running voice, and each lane.
    subs: Box<[[SubAndNoise; 2]]>,
    /// For each lane.
    mixers: Box<[Mixer; 2]>,
    /// Those of the unison voice that is being rendered.
    unison_controls: UnisonControls,
    scratch: ChainScratch,
    /// Left and right.
    dc_blockers: [DcBlocker; 2],
    /// The frames until the last voice has left the filters. At zero they sleep.
    ringing_frames: usize,
    /// The chunk being handed out.
    output: [[f32; CHUNK]; 2],
}

impl Instrument {
    /// In frames, for every setting and rate.
    pub const LATENCY: usize = CHUNK + resample::DELAY;
    pub const VOICES: usize = keyboard::POLYPHONY;

    /// Allocates, and builds the shared tables if this is the first instance. No other method
    /// allocates.
    pub fn new(rate: f64, settings: &Settings) -> Self {
        std::thread::scope(|scope| {
            // On a second core if there is one. If no thread starts, the call below does the work.
            if !Oscillators::are_ready() {
                _ = std::thread::Builder::new().spawn_scoped(scope, folder::prepare);
            }
            Oscillators::shared();
        });
        folder::prepare();
        let chain = Chain::new(&settings.mode, rate);
        Self {
            patch: Patch::new(rate, settings),
            keyboard: Keyboard::new(rate, settings),
            chains: vec![[chain.clone(), chain]; MOST_RUNNING * unison::MOST_PER_NOTE].into(),
            subs: vec![Default::default(); MOST_RUNNING].into(),
            mixers: Box::default(),
            unison_controls: UnisonControls::default(),
            scratch: ChainScratch::new(),
            dc_blockers: [DcBlocker::new(rate); 2],
            ringing_frames: 0,
            output: Default::default(),
        }
    }

    pub fn reset(&mut self) {
        self.patch = Patch::new(self.patch.rate, &self.keyboard.settings);
        self.keyboard.reset();
        self.ringing_frames = 0;
        self.output = Default::default();
    }

    /// Takes effect from the next sample that [`Instrument::process`] makes, as events do.
    pub fn set(&mut self, settings: &Settings) {
        self.patch.set(settings, self.keyboard.time);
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
        self.patch.common.follow(transport, self.keyboard.frame());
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
            let frame = self.keyboard.frame();
            let span = (CHUNK - frame).min(frames.len());
            let [left, right] = self.output.each_ref().map(|side| &side[frame..][..span]);
            if let [mono] = channels {
                for (index, sample) in mono[frames.start..][..span].iter_mut().enumerate() {
                    *sample = 0.5 * (left[index] + right[index]);
                }
            } else {
                for (samples, side) in channels.iter_mut().zip([left, right]) {
                    samples[frames.start..][..span].copy_from_slice(side);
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
        } else if self.ringing_frames > 0 {
            Activity::Ringing(crate::tail_frames(self.patch.rate))
        } else {
            Activity::Idle
        }
    }

    pub fn monitor(&self) -> Monitor {
        let shown = self.keyboard.shown.map(|slot| &self.keyboard.voices[slot]);
        if let Some(voice) = shown.filter(|voice| voice.state != State::Free && !voice.is_new) {
            return voice.monitor(&self.patch);
        }
        // With no note, only the shared sources have a value.
        let keyboard = &self.keyboard;
        let channel = keyboard.controllers.note_expression(0, Touch::default(), &keyboard.settings);
        Monitor::default().with_sources(|source| {
            let lfo = self.patch.common.lfos.iter().find(|lfo| lfo.id.source == source);
            match source {
                ModSource::ModWheel => channel.mod_wheel,
                ModSource::Pressure => channel.pressure,
                ModSource::Slide => channel.slide,
                _ => lfo.map_or(0.0, |lfo| lfo.value_at(lfo.phase())),
            }
        })
    }

    fn run_chunk(&mut self) {
        self.keyboard.schedule_voices();
        let running = self.keyboard.running.clone();
        if !running.is_empty() {
            self.stay_awake();
        }
        self.patch.advance();
        self.keyboard.velocity_depth = self.patch.knob(Knob::Velocity).last();
        self.ringing_frames = self.ringing_frames.saturating_sub(CHUNK);
        if self.ringing_frames == 0 {
            self.output = Default::default();
            return;
        }
        vectorized!(simd => {
            let sum = self.run_voices(simd, &running);
            self.finish_output(simd, &sum);
        });
    }

    /// For a chunk in which a voice sounds.
    fn stay_awake(&mut self) {
        let tail_frames = crate::tail_frames(self.patch.rate);
        if self.ringing_frames == 0 {
            self.dc_blockers = [DcBlocker::new(self.patch.rate); 2];
        }
        let silent_frames = tail_frames - self.ringing_frames;
        if silent_frames > 2 * Self::LATENCY {
            // The downsamplers are empty, so the note starts from silence, with the set values.
            self.patch.jump();
        }
        self.ringing_frames = tail_frames;
    }

    /// The sum of the voices in the slots `running`, left and right.
    #[inline(always)]
    fn run_voices<S: Simd>(&mut self, simd: S, running: &[usize]) -> [Block; 2] {
        self.patch.common.switch.advance();
        let switch = &self.patch.common.switch;
        let has_vactrol = switch.lanes().any(|lane| lane.mode.gate == Gate::LowPass);
        for lane in switch.lanes() {
            self.mixers[lane.index].clear(lane);
        }

        let mut loudest = 0.0;
        for &slot in running {
            let voice = &mut self.keyboard.voices[slot];
            voice.advance(&self.patch, has_vactrol);
            loudest = voice.loudness().max(loudest);
        }
        let chain_count = (running.len() * self.patch.unison.heard).max(1);
        self.unison_controls.most_steps = MOST_STEPS / chain_count as f64;
        for &slot in running {
            let masking = MASKED_SHARE * loudest / (self.keyboard.voices[slot].loudness() + 1e-9);
            self.unison_controls.masking = masking.clamp(1.0, MOST_MASKING);
            self.render_sub_and_noise(simd, slot);
            self.render_voice(simd, slot);
        }

        let mut sum = [[0.0; CHUNK]; 2];
        for lane in self.patch.common.switch.lanes() {
            self.mixers[lane.index].finish(simd, lane, &mut sum);
        }
        sum
    }

    /// Adds the Sub and the Noise of the voice in `slot` to the mixers, if either is heard.
    #[inline(always)]
    fn render_sub_and_noise<S: Simd>(&mut self, simd: S, slot: usize) {
        let patch = &self.patch;
        let voice = &mut self.keyboard.voices[slot];
        let seed = voice.press.number;
        let is_new = voice.heard_unison == 0;
        let subs = &mut self.subs[voice.chain_index];
        let (note, phases) = voice.controls(patch);
        if note.sub.is(0.0) && note.noise.is(0.0) {
            phases.sub = None;
            return;
        }
        let is_starting = phases.sub.is_none();
        let phases = phases.sub.get_or_insert(phases.unison[0].with_octave_below());
        self.unison_controls.advance_sub(simd, patch, &note, phases);
        for lane in patch.common.switch.lanes() {
            let sub = &mut subs[lane.index];
            if is_starting || is_new || lane.is_new {
                *sub = SubAndNoise::new(&lane.mode, seed);
            }
            let unison = &self.unison_controls;
            let inputs = ChainInputs { rate: patch.rate, lane, note: &note, unison };
            let mixer = &mut self.mixers[lane.index];
            chain::render_sub_and_noise(sub, &inputs, &mut self.scratch, mixer);
        }
    }

    /// Adds each unison voice of the voice in `slot` to the mixers, and frees it once it has ended.
    #[inline(always)]
    fn render_voice<S: Simd>(&mut self, simd: S, slot: usize) {
        let patch = &self.patch;
        let voice = &mut self.keyboard.voices[slot];
        let heard_before = voice.update_unison(patch);
        let chains = &mut self.chains[voice.chain_index * unison::MOST_PER_NOTE..];
        let chains = &mut chains[..voice.heard_unison];
        let (note, phases) = voice.controls(patch);
        for (index, (phases, chains)) in phases.unison.iter_mut().zip(chains).enumerate() {
            self.unison_controls.advance(simd, index, patch, &note, phases);
            for lane in patch.common.switch.lanes() {
                let chain = &mut chains[lane.index];
                if index >= heard_before || lane.is_new {
                    chain.reset(&lane.mode, patch.rate);
                }
                let unison = &self.unison_controls;
                let inputs = ChainInputs { rate: patch.rate, lane, note: &note, unison };
                chain.render(&inputs, &mut self.scratch, &mut self.mixers[lane.index]);
            }
        }
        if voice.is_finished(patch.rate) {
            self.keyboard.free(slot);
        }
    }

    /// Applies Output and the last part of the DC Filter.
    #[inline(always)]
    fn finish_output<S: Simd>(&mut self, simd: S, sum: &[Block; 2]) {
        let common = &self.patch.common;
        let passed = common.switch.share(|mode| !mode.dc_filter);
        for ((output, sum), blocker) in self.output.iter_mut().zip(sum).zip(&mut self.dc_blockers) {
            let mut sound = common.output_gain.control().scale(sum);
            let dc = blocker.remove(simd, &mut sound);
            passed.mix(&dc, &mut sound);
            *output = array(|frame| flushed(sound[frame]) as f32);
        }
    }
}
