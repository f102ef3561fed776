//! Westfold FX: the folder on a mono or stereo track.

mod hold;
mod peak;
mod trim;
mod wet;

use peak::{Level, Peak};
use wet::Wet;

use crate::control::{Follower, Modulation, Shared, Smoother, Transport};
use crate::folder::{self, Drive};
use crate::signal::{Block, CHUNK, Track, array, flushed, gain_of_db};
use crate::simd::{Simd, vectorized};
use crate::{Activity, Monitor, Settings, Source, Target, resample};

const CHANNELS: usize = 2;
/// The chunks that a sound takes through each resampler.
const STAGE: usize = resample::DELAY / CHUNK;
/// Input beyond +30 dBFS is a fault upstream, not sound, and is dropped like NaN.
const LARGEST_INPUT: f32 = 32.0;

/// One chunk of input with its controls. They travel together, so that automation acts on the
/// sample at which it was written.
#[derive(Clone, Copy, Default)]
struct Moment {
    dry: [Block; CHANNELS],
    levels: [Level; CHANNELS],
    input_gain: Track,
    drive: Drive,
    tone: Track,
    dry_gain: Track,
    wet_gain: Track,
}

impl Moment {
    /// Of the louder channel, before Input.
    fn peak(&self) -> f64 {
        self.levels[0].peak.max(self.levels[1].peak)
    }

    #[inline(always)]
    fn driven(&self, channel: usize) -> Block {
        let gain = self.input_gain.frames();
        array(|frame| self.dry[channel][frame] * gain[frame])
    }
}

pub struct Effect {
    rate: f64,
    settings: Settings,
    shared: Shared,
    input_gain: Smoother,
    mix: Smoother,
    bypass: Smoother,
    follower: Follower,
    modulation: Modulation,
    peaks: [Peak; CHANNELS],
    /// The chunks on their way through, as a ring, once the first has come.
    moments: [Moment; 2 * STAGE + 1],
    newest: Option<usize>,
    wet: Wet,
    /// The frames until the last sound has died away. At zero the folder sleeps.
    ringing: usize,
    /// The chunk being gathered, the one being handed out, and the place in both.
    input: [Block; CHANNELS],
    output: [[f32; CHUNK]; CHANNELS],
    frame: usize,
    monitor: Monitor,
}

impl Effect {
    /// In frames, for every setting and rate.
    pub const LATENCY: usize = CHUNK + 2 * resample::DELAY;

    /// Builds the shared tables if this is the first instance. Nothing else here allocates.
    pub fn new(rate: f64, settings: &Settings) -> Self {
        folder::prepare();
        let knob = Smoother::knob(rate);
        let mut effect = Self {
            rate,
            settings: *settings,
            shared: Shared::new(rate, settings),
            input_gain: knob,
            mix: knob,
            bypass: knob,
            follower: Follower::new(rate),
            modulation: Modulation::default(),
            peaks: [Peak::new(rate); CHANNELS],
            moments: Default::default(),
            newest: None,
            wet: Wet::new(rate),
            ringing: 0,
            input: Default::default(),
            output: Default::default(),
            frame: 0,
            monitor: Monitor::default(),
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
        self.shared.set(settings, self.frame);
        self.input_gain.set(gain_of_db(settings.input_db), self.frame);
        self.mix.set(settings.mix_percent / 100.0, self.frame);
        self.bypass.set(f64::from(settings.bypass), self.frame);
    }

    pub fn follow(&mut self, transport: Transport) {
        self.shared.lfo.follow(transport, self.frame);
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
                    let is_sound = (1e-15..=LARGEST_INPUT).contains(&sample.abs());
                    *input = if is_sound { f64::from(*sample) } else { 0.0 };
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
        self.monitor
    }

    #[inline(always)]
    fn has_input(&self) -> bool {
        self.input.as_flattened().iter().fold(false, |any, &sample| any | (sample != 0.0))
    }

    /// Whether silence in can give something out.
    fn makes_dc(&self) -> bool {
        let moves_offset =
            |route: &crate::Route| route.target == Target::DcOffset && route.amount_percent != 0.0;
        let settings = &self.settings;
        !settings.mode.dc_filter
            && (settings.offset_volts != 0.0 || settings.routes.iter().any(moves_offset))
    }

    #[inline(always)]
    fn run_controls(&mut self, index: usize) {
        self.shared.advance();
        let input_gain = *self.input_gain.advance();
        let [left, right] = &self.input;
        let modulation = &mut self.modulation;
        if !self.shared.matrix.uses(Source::Follower) {
            self.follower.rest();
        }
        self.shared.matrix.modulate(modulation, |source| match source {
            Source::Lfo => self.shared.lfo.track(),
            Source::Follower => {
                let sizes = array(|n| left[n].abs().max(right[n].abs()) * input_gain.0[n + 1]);
                self.follower.set(&self.settings);
                *self.follower.advance(&sizes)
            }
            _ => Track::flat(0.0),
        });
        let mix = modulation.moved(Target::Mix, self.mix.advance());
        let bypass = self.bypass.advance();
        let level = self.shared.output_gain.track().zip(bypass, |gain, off| gain * (1.0 - off));
        let wet_gain = level.times(&mix);

        self.moments[index] = Moment {
            dry: self.input,
            levels: array(|channel| self.peaks[channel].advance(&self.input[channel])),
            input_gain,
            drive: self.shared.drive(modulation),
            tone: self.shared.tone(modulation),
            dry_gain: Track::from_fn(|at| level.0[at] - wet_gain.0[at] + bypass.0[at]),
            wet_gain,
        };
        let moment = &self.moments[index];
        let amplitude = moment.peak() * input_gain.last();
        self.monitor = Monitor::new(&moment.drive, [-amplitude, amplitude], modulation);
    }

    #[inline(always)]
    fn run_chunk<S: Simd>(&mut self, simd: S, channels: usize) {
        let ring = self.moments.len();
        let newest = self.newest.map_or(0, |index| (index + 1) % ring);
        self.run_controls(newest);
        if self.newest.replace(newest).is_none() {
            // The controls have always been as they are now.
            let silent =
                Moment { dry: Default::default(), levels: Default::default(), ..self.moments[0] };
            self.moments[1..].fill(silent);
        }

        let was_asleep = self.ringing == 0;
        self.ringing = match self.has_input() || self.makes_dc() {
            true => crate::tail_frames(self.rate),
            false => self.ringing.saturating_sub(CHUNK),
        };
        if self.ringing == 0 {
            if !was_asleep {
                (self.output, self.peaks) = (Default::default(), [Peak::new(self.rate); CHANNELS]);
            }
            return;
        }
        let ago = |chunks: usize| &self.moments[(newest + ring - chunks) % ring];
        let (entering, folding, leaving) = (ago(0), ago(STAGE), ago(2 * STAGE));
        let mut wet = [[0.0; CHUNK]; CHANNELS];
        if was_asleep {
            // Wake on the silent chunk before, so that the onset is met as if there was no sleep.
            let mut discarded = wet;
            self.wet.reset();
            self.shared.switch.jump();
            for lane in self.shared.switch.advance().iter().flatten() {
                self.wet.fold(lane, ago(1), ago(STAGE + 1), &mut discarded[..channels]);
            }
        }
        let wet = &mut wet[..channels];
        for lane in self.shared.switch.advance().iter().flatten() {
            self.wet.fold(lane, entering, folding, wet);
        }
        self.wet.finish(simd, &self.shared.switch, leaving, &folding.levels, wet);
        let (dry_gain, wet_gain) = (leaving.dry_gain.frames(), leaving.wet_gain.frames());
        for ((output, dry), wet) in self.output.iter_mut().zip(&leaving.dry).zip(wet) {
            *output = array(|n| flushed(dry[n] * dry_gain[n] + wet[n] * wet_gain[n]) as f32);
        }
    }
}
