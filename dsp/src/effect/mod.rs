//! Westfold FX: the folder on a mono or stereo track.

mod channel;
mod mid_side;
mod oversampled;
mod patch;

use channel::{Channel, Stages};
use oversampled::ChannelScratch;
use patch::{ChunkControls, EffectControls};

use crate::control::{Transport, pole_coefficient};
use crate::signal::{Block, CHUNK, Control, array, flushed};
use crate::simd::{Simd, vectorized};
use crate::{Activity, Monitor, Settings, Target, folder, resample};

const CHANNELS: usize = 2;
/// The chunks that a sound takes through each resampler.
const STAGE: usize = resample::DELAY / CHUNK;
/// Input is clamped to +30 dBFS.
const LARGEST_INPUT: f32 = 32.0;
/// A sample beyond +120 dBFS is a fault upstream, not a hot signal, and is dropped like NaN.
const SOUND: std::ops::RangeInclusive<f32> = 1e-15..=1e6;
/// How slowly the editor's input meter falls.
const METER_SECONDS: f64 = 0.2;

/// What has been given for each chunk that is on its way through. The controls travel with the
/// sound, so that automation acts on the sample at which it was written.
#[derive(Clone, Default)]
struct Pipeline<T> {
    chunks: [T; PIPELINE],
    newest: usize,
}

/// The chunks in both resamplers and the one that enters them, rounded up to a power of two.
const PIPELINE: usize = (2 * STAGE + 1).next_power_of_two();

impl<T> Pipeline<T> {
    /// Makes room for a new chunk, in place of the oldest.
    #[inline(always)]
    fn push(&mut self) -> &mut T {
        self.newest = (self.newest + 1) % PIPELINE;
        &mut self.chunks[self.newest]
    }

    #[inline(always)]
    fn ago(&self, chunks: usize) -> &T {
        &self.chunks[(self.newest + PIPELINE - chunks) % PIPELINE]
    }
}

pub struct Effect {
    rate: f64,
    settings: Settings,
    controls: EffectControls,
    pipeline: Pipeline<ChunkControls>,
    has_started: bool,
    channels: [Channel; CHANNELS],
    scratch: ChannelScratch,
    /// The frames until the last sound has died away. At zero the channels sleep.
    ringing: usize,
    /// The input's recent peak, and what that keeps of itself from chunk to chunk.
    meter: (f64, f64),
    /// The chunk being gathered, the one being handed out, and the place in both.
    input: [Block; CHANNELS],
    output: [[f32; CHUNK]; CHANNELS],
    frame: usize,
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
            controls: EffectControls::new(rate, settings),
            pipeline: Pipeline::default(),
            has_started: false,
            channels: std::array::from_fn(|_| Channel::new(&settings.mode, rate)),
            scratch: ChannelScratch::new(),
            ringing: 0,
            meter: (0.0, pole_coefficient(METER_SECONDS, rate / CHUNK as f64)),
            input: Default::default(),
            output: Default::default(),
            frame: 0,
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
        self.controls.set(settings, self.frame);
    }

    pub fn follow(&mut self, transport: Transport) {
        self.controls.common.lfo.follow(transport, self.frame);
    }

    /// Processes one or two channels of equal length in place.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let (count, length) =
            (channels.len().min(CHANNELS), channels.first().map_or(0, |c| c.len()));
        let mut done = 0;
        while done < length {
            let span = (CHUNK - self.frame).min(length - done);
            for (channel, samples) in channels[..count].iter_mut().enumerate() {
                let input = &mut self.input[channel][self.frame..][..span];
                let samples = &mut samples[done..][..span];
                for (input, sample) in input.iter_mut().zip(&*samples) {
                    let clamped = sample.clamp(-LARGEST_INPUT, LARGEST_INPUT);
                    *input = if SOUND.contains(&sample.abs()) { f64::from(clamped) } else { 0.0 };
                }
                samples.copy_from_slice(&self.output[channel][self.frame..][..span]);
            }
            (done, self.frame) = (done + span, (self.frame + span) % CHUNK);
            if self.frame == 0 {
                vectorized!(simd => self.run_chunk(simd, count));
            }
        }
    }

    pub fn activity(&self) -> Activity {
        if self.makes_dc() {
            Activity::Endless
        } else if self.ringing > 0 || self.has_input() {
            Activity::Ringing(crate::tail_frames(self.rate))
        } else {
            Activity::Idle
        }
    }

    pub fn monitor(&self) -> Monitor {
        let (controls, [left, right]) = (self.pipeline.ago(0), &self.channels);
        let level = left.level.boosted_level().max(right.level.boosted_level());
        let swing = level * controls.input_gain.last();
        let mut monitor = Monitor::new(&controls.drive, [-swing, swing], &self.controls.modulation);
        monitor.input_peak = self.meter.0;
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
            && (settings.offset_volts != 0.0 || settings.moves(Target::DcOffset))
    }

    #[inline(always)]
    fn run_chunk<S: Simd>(&mut self, simd: S, count: usize) {
        let (was_asleep, has_input) = (self.ringing == 0, self.has_input());
        // A sound that starts from silence already has the set values.
        let has_jumped = was_asleep && has_input && self.controls.jump();
        self.controls.advance(&self.settings, &self.input, self.pipeline.push());
        if !std::mem::replace(&mut self.has_started, true) || has_jumped {
            // The controls have always been as they are now.
            self.pipeline.chunks = [*self.pipeline.ago(0); PIPELINE];
        }
        self.ringing = match has_input || self.makes_dc() {
            true => crate::tail_frames(self.rate),
            false => self.ringing.saturating_sub(CHUNK),
        };
        if self.ringing == 0 {
            if !was_asleep {
                self.fall_asleep();
            }
            return;
        }
        if was_asleep {
            self.controls.common.switch.jump();
        }
        // Wake on the silent chunk before, so that the onset is met as if there was no sleep.
        for age in (0..=usize::from(was_asleep)).rev() {
            self.controls.common.switch.advance();
            let stages = Stages {
                entering: self.pipeline.ago(age),
                folding: self.pipeline.ago(STAGE + age),
                leaving: self.pipeline.ago(2 * STAGE + age),
                switch: &self.controls.common.switch,
            };
            let mut sound = if age == 0 { self.input } else { Default::default() };
            if count == 2 && !stages.entering.mid_side.is(0.0) {
                sound = mid_side::encode(&stages.entering.mid_side, &sound);
            }
            self.meter.0 *= self.meter.1;
            for (index, channel) in self.channels[..count].iter_mut().enumerate() {
                let is_side = count == 2 && index == mid_side::SIDE;
                let symmetry =
                    if is_side { &stages.folding.mid_side } else { &Control::Steady(0.0) };
                sound[index] =
                    channel.process(simd, &stages, symmetry, &sound[index], &mut self.scratch);
                self.meter.0 = self.meter.0.max(channel.level.level());
            }
            if count == 2 && !stages.leaving.mid_side.is(0.0) {
                sound = mid_side::decode(&stages.leaving.mid_side, &sound);
            }
            self.output = array(|channel| array(|frame| flushed(sound[channel][frame]) as f32));
        }
    }

    #[cold]
    fn fall_asleep(&mut self) {
        (self.output, self.meter.0) = Default::default();
        self.channels = std::array::from_fn(|_| Channel::new(&self.settings.mode, self.rate));
    }
}
