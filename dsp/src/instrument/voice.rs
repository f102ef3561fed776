//! One voice's controls: envelopes, expression and modulation.

use std::f64::consts::SQRT_2;

use super::chain::VoiceControls;
use super::controllers::Channel;
use super::event::{Expression, Note};
use super::patch::Patch;
use super::pitch::{Glide, Phases, PitchControls};
use super::vactrol::Vactrol;
use crate::control::{Envelope, Smoother};
use crate::signal::{CHUNK, Control, smoothstep};
use crate::simd::{Simd, sin_cycles, vectorized};
use crate::{Source, Target, noise, range};

/// Puts one note at full velocity near −12 dBFS.
const VOICE_GAIN: f64 = 0.23;
const STEAL_SECONDS: f64 = 0.005;
const EXPRESSION_SECONDS: f64 = 0.002;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    #[default]
    Free,
    /// Fading quickly, to make room.
    Stolen,
    Released,
    /// The key is up and the pedal down.
    Sustained,
    Held,
}

/// A key press as a voice takes it over.
#[derive(Clone, Copy)]
pub struct Press {
    pub note: Note,
    pub velocity: f64,
    /// Counts presses, so it gives a note's age and seeds its random value.
    pub number: u64,
}

#[derive(Clone, Copy)]
pub struct Voice {
    pub state: State,
    pub note: Note,
    pub number: u64,
    /// Its MPE channel's controllers, as they were when its key was last down.
    pub channel: Channel,
    /// Not one chunk has been run since it started.
    pub is_new: bool,
    /// What the host has set for this note, before the channel's controllers join in.
    expressed: [f64; Expression::COUNT],
    expressions: [Smoother; Expression::COUNT],
    /// These are smoothed because a mono voice takes a new note while it sounds.
    velocity: Smoother,
    random: Smoother,
    mod_wheel: Smoother,
    /// Its place under full Spread.
    side: f64,
    amp_envelope: Envelope,
    mod_envelope: Envelope,
    vactrol: Vactrol,
    glide: Glide,
    phases: Phases,
    /// Frames since it was stolen, counted to the start of the coming chunk.
    stolen_frames: f64,
}

impl Voice {
    pub fn new(rate: f64) -> Self {
        let smoother = Smoother::new(EXPRESSION_SECONDS, rate);
        Self {
            state: State::Free,
            note: Note::default(),
            number: 0,
            channel: Channel::default(),
            is_new: true,
            expressed: [0.0; Expression::COUNT],
            expressions: [smoother; Expression::COUNT],
            velocity: smoother,
            random: smoother,
            mod_wheel: smoother,
            side: 0.0,
            amp_envelope: Envelope::default(),
            mod_envelope: Envelope::default(),
            vactrol: Vactrol::default(),
            glide: Glide::default(),
            phases: Phases::default(),
            stolen_frames: 0.0,
        }
    }

    /// A silent voice on `key`, for [`Voice::play`] to start at `frame`.
    pub fn fresh(rate: f64, key: u8, number: u64, frame: usize) -> Self {
        const SIDES: [f64; 8] = [-1.0, 1.0, -0.5, 0.5, -0.75, 0.75, -0.25, 0.25];
        let (glide, phases) = (Glide::at(f64::from(key)), Phases::starting_at(frame));
        let mut voice = Self { glide, phases, side: SIDES[number as usize % 8], ..Self::new(rate) };
        let others = [&mut voice.velocity, &mut voice.random, &mut voice.mod_wheel];
        voice.expressions.iter_mut().chain(others).for_each(|smoother| smoother.restart(frame));
        voice
    }

    /// Without `retrigger` the envelopes run on, and the note keeps the level of the one before.
    pub fn play(&mut self, press: Press, retrigger: bool, glide_frames: f64, frame: usize) {
        (self.state, self.note, self.number) = (State::Held, press.note, press.number);
        self.expressed = [0.0; Expression::COUNT];
        self.expressed[Expression::Volume as usize] = 1.0;
        self.glide.to(f64::from(press.note.key), glide_frames, frame);
        if retrigger {
            self.velocity.set(press.velocity, frame);
            self.random.set(noise(!press.number), frame);
            self.amp_envelope.open(frame);
            self.mod_envelope.open(frame);
        }
    }

    pub fn release(&mut self, frame: usize) {
        self.state = State::Released;
        self.amp_envelope.close(frame);
        self.mod_envelope.close(frame);
    }

    pub fn steal(&mut self, frame: usize) {
        (self.state, self.stolen_frames) = (State::Stolen, -(frame as f64));
    }

    /// How far along its fade a stolen voice is.
    pub fn stolen_frames(&self) -> f64 {
        self.stolen_frames
    }

    /// Takes effect with the next [`Voice::follow`].
    pub fn express(&mut self, what: Expression, value: f64) {
        self.expressed[what as usize] = what.clamp(value);
    }

    /// Joins the note's own expression to its channel's controllers.
    pub fn follow(&mut self, channel: Channel, mod_wheel: f64, frame: usize) {
        let mut values = self.expressed;
        values[Expression::Tuning as usize] += channel.bend;
        for (what, value) in
            [(Expression::Pressure, channel.pressure), (Expression::Slide, channel.slide)]
        {
            values[what as usize] = values[what as usize].max(value);
        }
        for (smoother, value) in self.expressions.iter_mut().zip(values) {
            smoother.set(value, frame);
        }
        self.mod_wheel.set(mod_wheel, frame);
    }

    pub fn is_finished(&self, rate: f64) -> bool {
        self.state == State::Stolen && self.stolen_frames >= STEAL_SECONDS * rate
            || self.amp_envelope.is_finished() && self.vactrol.is_shut()
    }

    /// Runs one chunk into `controls`. `gated` says whether any lane uses the low-pass gate.
    pub fn advance(&mut self, patch: &Patch, gated: bool, controls: &mut VoiceControls) {
        vectorized!(simd => self.run(simd, patch, gated, controls));
    }

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, patch: &Patch, gated: bool, controls: &mut VoiceControls) {
        self.is_new = false;
        for smoother in &mut self.expressions {
            smoother.advance();
        }
        for smoother in [&mut self.velocity, &mut self.random, &mut self.mod_wheel] {
            smoother.advance();
        }
        controls.envelope = self.amp_envelope.advance(&patch.amp_envelope).copied();
        let key = self.glide.advance(patch.rate);
        let key_source = key.map(|key| (key - 60.0) * (1.0 / 60.0));
        self.mod_envelope.advance(&patch.mod_envelope);
        let expression = |what: Expression| self.expressions[what as usize].control();
        let modulation = &mut controls.modulation;
        patch.common.matrix.modulate(
            modulation,
            #[inline(always)]
            |source| match source {
                Source::Envelope => self.mod_envelope.control(),
                Source::Lfo => patch.common.lfo.control(),
                Source::Velocity => self.velocity.control(),
                Source::Key => &key_source,
                Source::ModWheel => self.mod_wheel.control(),
                Source::Pressure => expression(Expression::Pressure),
                Source::Slide => expression(Expression::Slide),
                Source::Random => self.random.control(),
                Source::Follower => &Control::Steady(0.0),
            },
        );
        for (what, target, scale) in [
            (Expression::FoldGain, Target::FoldGain, range::FOLD_GAIN.span()),
            (Expression::DcOffset, Target::DcOffset, range::OFFSET_VOLTS.span()),
            (Expression::Load, Target::Load, 1.0),
            (Expression::Pan, Target::Pan, 1.0),
        ] {
            if !self.expressions[what as usize].is_off() {
                modulation.add(target, &expression(what).map(|value| value * scale));
            }
        }

        let (tune, bend) = (patch.semitones.control(), expression(Expression::Tuning));
        let key = key.plus(tune).plus(bend);
        let tuning = PitchControls {
            key: &modulation.moved(Target::Pitch, &key),
            shape: modulation.moved(Target::Shape, patch.shape.control()),
            fm_amount: &modulation.moved(Target::FmAmount, patch.fm_amount.control()),
            fm_ratio: patch.fm_ratio.control(),
        };
        let fade = self.phases.advance(simd, &tuning, patch.rate, &mut controls.motion);

        // Squared, so that equal steps of velocity are nearer to equal steps of loudness.
        let touch = self.velocity.control().zip(patch.velocity.control(), |velocity, depth| {
            VOICE_GAIN * (1.0 - depth * (1.0 - velocity)).powi(2)
        });
        let level = modulation.moved(Target::Level, &Control::Steady(1.0));
        controls.level = level.times(&touch).times(&fade).times(expression(Expression::Volume));
        if self.state == State::Stolen {
            let faded = |point| (self.stolen_frames + point as f64) / (STEAL_SECONDS * patch.rate);
            controls.level =
                controls.level.times(&Control::from_fn(|point| 1.0 - smoothstep(faded(point))));
            self.stolen_frames += CHUNK as f64;
        }
        let pan =
            modulation.moved(Target::Pan, &patch.spread.control().map(|spread| spread * self.side));
        controls.sides = None;
        if !pan.is(0.0) {
            for (gains, side) in controls.sides.insert([pan; 2]).iter_mut().zip([-1.0, 1.0]) {
                let angle = pan.map(|pan| (1.0 + side * pan) / 8.0);
                *gains = angle.map_vectors(
                    simd,
                    #[inline(always)]
                    |angle| sin_cycles(angle) * SQRT_2,
                );
            }
        }
        match gated {
            true => controls.opening = self.vactrol.advance(&controls.envelope, patch.rate),
            false => self.vactrol.rest_at(controls.envelope.last()),
        }
        patch.common.drive(modulation, &mut controls.drive);
        controls.tone = patch.common.tone(modulation);
    }
}
