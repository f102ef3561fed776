//! Westfold FX: the folder on a mono or stereo track.

mod channel;
mod keep_lows;
mod mid_side;
mod oversampled;
mod patch;
mod pipeline;
mod sources;

use channel::{Channel, Stages};
use oversampled::ChannelScratch;
use patch::{ChunkControls, Patch};
use pipeline::{Pipeline, STAGE};

use crate::control::{Change, Transport, pole_coefficient};
use crate::signal::{Block, CHUNK, Control, array, flushed};
use crate::simd::{Simd, vectorized};
use crate::{Activity, ModTarget, Monitor, Settings, folder, resample};

const CHANNELS: usize = 2;
/// Input is clamped to +30 dBFS.
const LARGEST_INPUT: f32 = 32.0;
/// A sample beyond +120 dBFS is a fault upstream, not a hot signal, and is dropped like NaN.
const SOUND: std::ops::RangeInclusive<f32> = 1e-15..=1e6;
/// How slowly the editor's input meter falls.
const METER_SECONDS: f64 = 0.2;

#[inline(always)]
fn sanitised(sample: f32) -> f64 {
    let clamped = sample.clamp(-LARGEST_INPUT, LARGEST_INPUT);
    if SOUND.contains(&sample.abs()) { f64::from(clamped) } else { 0.0 }
}

pub struct Effect {
    rate: f64,
    settings: Settings,
    patch: Patch,
    /// The controls travel with the sound, so that automation acts on the sample at which it was written.
    controls: Pipeline<ChunkControls>,
    has_started: bool,
    channels: [Channel; CHANNELS],
    scratch: ChannelScratch,
    /// The frames until the last sound has died away. At zero the channels sleep.
    ringing_frames: usize,
    /// The input's recent peak, for the editor, and what that keeps of itself from chunk to chunk.
    meter_peak: f64,
    meter_pole: f64,
    /// The chunk that is being gathered, and the one that is being handed out.
    input: [Block; CHANNELS],
    /// The size of the louder channel of the second input, over the chunk being gathered.
    sidechain: Block,
    output: [[f32; CHUNK]; CHANNELS],
    /// The frames since the reset.
    time: u64,
}

impl Effect {
    /// In frames, for every setting and rate.
    pub const LATENCY: usize = CHUNK + 2 * resample::DELAY;

    /// Builds the shared tables if this is the first instance. Nothing else here allocates.
    pub fn new(rate: f64, settings: &Settings) -> Self {
        folder::prepare();
        let mut effect = Self {
            rate,
            settings: *settings,
            patch: Patch::new(rate, settings),
            controls: Pipeline::default(),
            has_started: false,
            channels: std::array::from_fn(|index| Channel::new(index, &settings.mode, rate)),
            scratch: ChannelScratch::new(),
            ringing_frames: 0,
            meter_peak: 0.0,
            meter_pole: pole_coefficient(METER_SECONDS, rate / CHUNK as f64),
            input: Default::default(),
            sidechain: Block::default(),
            output: Default::default(),
            time: 0,
        };
        effect.set(settings);
        effect
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.rate, &self.settings);
    }

    /// Takes effect from the next sample given to [`Effect::process`].
    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        self.patch.set(settings, Change::new(settings, self.rate, self.time));
    }

    pub fn follow(&mut self, transport: Transport) {
        self.patch.common.follow(transport, self.frame());
    }

    /// The place in the chunk that is being gathered, and in the one that is being handed out.
    fn frame(&self) -> usize {
        (self.time % CHUNK as u64) as usize
    }

    /// Processes one or two channels of equal length in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        self.process_with_sidechain(channels, &[]);
    }

    /// The same, with a second input for the Sidechain source. It may have any number of channels,
    /// and whatever they lack in length is silence.
    pub fn process_with_sidechain(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        let count = channels.len().min(CHANNELS);
        let length = channels.first().map_or(0, |samples| samples.len());
        let mut done = 0;
        while done < length {
            let frame = self.frame();
            let span = (CHUNK - frame).min(length - done);
            for (channel, samples) in channels[..count].iter_mut().enumerate() {
                let input = &mut self.input[channel][frame..][..span];
                let samples = &mut samples[done..][..span];
                for (input, sample) in input.iter_mut().zip(&*samples) {
                    *input = sanitised(*sample);
                }
                samples.copy_from_slice(&self.output[channel][frame..][..span]);
            }
            for samples in sidechain {
                let samples = samples.get(done..).unwrap_or_default();
                for (louder, &sample) in self.sidechain[frame..][..span].iter_mut().zip(samples) {
                    *louder = sanitised(sample).abs().max(*louder);
                }
            }
            done += span;
            self.time += span as u64;
            if self.frame() == 0 {
                vectorized!(simd => self.run_chunk(simd, count));
            }
        }
    }

    pub fn activity(&self) -> Activity {
        if self.makes_dc() {
            Activity::Endless
        } else if self.ringing_frames > 0 || self.has_input() {
            Activity::Ringing(crate::tail_frames(self.rate))
        } else {
            Activity::Idle
        }
    }

    pub fn monitor(&self) -> Monitor {
        let controls = self.controls.ago(0);
        let [left, right] = &self.channels;
        let level = left.level.boosted_level().max(right.level.boosted_level());
        let amplitude = level * controls.input_gain.last();
        let Patch { common, sources, .. } = &self.patch;
        let input_peak = self.meter_peak * controls.input_gain.last();
        let mut monitor = Monitor::new(&controls.of_channel(0).drive(), amplitude, &sources.left)
            .with_sources(|source| sources.value(source, common, input_peak));
        monitor.input_peak = self.meter_peak;
        monitor
    }

    #[inline(always)]
    fn has_input(&self) -> bool {
        self.input.as_flattened().iter().fold(false, |any, &sample| any | (sample != 0.0))
    }

    /// Whether silence in can give something out.
    fn makes_dc(&self) -> bool {
        let settings = &self.settings;
        !settings.mode.dc_filter
            && (settings.offset_volts != 0.0 || settings.modulates(ModTarget::DcOffset))
    }

    /// Turns the gathered input of `count` channels into the next output.
    #[inline(always)]
    fn run_chunk<S: Simd>(&mut self, simd: S, count: usize) {
        let was_asleep = self.ringing_frames == 0;
        let has_input = self.has_input();
        // A sound that starts from silence already has the set values.
        let has_jumped = was_asleep && has_input && self.patch.jump();
        self.patch.advance(&self.input, &self.sidechain, self.controls.push());
        self.sidechain = Block::default();
        if has_jumped || !self.has_started {
            self.controls.fill_with_newest();
        }
        self.has_started = true;

        self.ringing_frames = match has_input || self.makes_dc() {
            true => crate::tail_frames(self.rate),
            false => self.ringing_frames.saturating_sub(CHUNK),
        };
        if self.ringing_frames == 0 {
            if !was_asleep {
                self.fall_asleep();
            }
            return;
        }
        if was_asleep {
            self.patch.common.switch.jump();
        }
        // It wakes on the silent chunk before, so that the onset is met as if there had been no sleep.
        for age in (0..=usize::from(was_asleep)).rev() {
            let sound = if age == 0 { self.input } else { Default::default() };
            self.run_channels(simd, count, age, sound);
        }
    }

    /// Processes the chunk of `sound` that was gathered `age` chunks ago.
    #[inline(always)]
    fn run_channels<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        age: usize,
        mut sound: [Block; CHANNELS],
    ) {
        self.patch.common.switch.advance();
        let stages = Stages {
            entering: self.controls.ago(age),
            folding: self.controls.ago(STAGE + age),
            next_to_leave: self.controls.ago(2 * STAGE + age - 1),
            leaving: self.controls.ago(2 * STAGE + age),
            switch: &self.patch.common.switch,
        };
        let is_stereo = count == 2;
        if is_stereo && !stages.entering.mid_side.is(0.0) {
            sound = mid_side::encode(&stages.entering.mid_side, &sound);
        }
        self.meter_peak *= self.meter_pole;
        for (index, channel) in self.channels[..count].iter_mut().enumerate() {
            let is_side = is_stereo && index == mid_side::SIDE;
            let symmetry = if is_side { &stages.folding.mid_side } else { &Control::Steady(0.0) };
            sound[index] =
                channel.process(simd, &stages, symmetry, &sound[index], &mut self.scratch);
            self.meter_peak = self.meter_peak.max(channel.level.level());
        }
        if is_stereo && !stages.leaving.mid_side.is(0.0) {
            sound = mid_side::decode(&stages.leaving.mid_side, &sound);
        }
        self.output = array(|channel| array(|frame| flushed(sound[channel][frame]) as f32));
    }

    #[cold]
    fn fall_asleep(&mut self) {
        self.output = Default::default();
        self.meter_peak = 0.0;
        self.channels =
            std::array::from_fn(|index| Channel::new(index, &self.settings.mode, self.rate));
    }
}
