//! One voice's controls: envelopes, expression and modulation.

use super::controllers::{NoteExpression, Touch};
use super::event::Expression;
use super::gate::VoiceGate;
use super::keys::{Origin, Press};
use super::patch::Patch;
use super::pitch::{Glide, Phases};
use super::unison::{self, MOST_COPIES};
use super::unison_voice::{CopyControls, NoteControls, control_copy};
use crate::control::{Envelope, NoteLfo, Smoother};
use crate::signal::{CHUNK, Control, array, smoothstep};
use crate::simd::Simd;
use crate::{Settings, Source, Target, noise, range};

/// Puts one note at full velocity near −12 dBFS.
const VOICE_GAIN: f64 = 0.23;
const STEAL_SECONDS: f64 = 0.005;
const EXPRESSION_SECONDS: f64 = 0.002;
/// For what comes in MIDI's 128 steps, some 20 ms apart, which a shorter lag would let be heard.
const STEPPED_SECONDS: f64 = 0.006;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    #[default]
    Free,
    /// Fading quickly, to make room.
    Stolen,
    Released,
    /// The key is up and a pedal holds it.
    Sustained,
    Held,
}

#[derive(Clone, Copy)]
pub struct Voice {
    pub state: State,
    pub press: Press,
    /// Its MPE channel's controllers, as they were when its key was last down.
    pub touch: Touch,
    /// Its key was down as the sostenuto pedal was pressed.
    pub is_latched: bool,
    /// Not one chunk has been run since it started.
    pub is_new: bool,
    /// Which of the instrument's sets of chains it sounds through, once it is not new.
    pub chain_index: usize,
    /// The copies that were heard in the last chunk.
    copies: usize,
    /// The copies whose phases are running.
    phased_copies: usize,
    pub controls: NoteControls,
    /// Roughly, with its routes and controllers.
    pub level: f64,
    /// In the last chunk, nothing moved but the folder's knobs, the LFO and the Mod Envelope, and then
    /// whether not even they did.
    was_still: [bool; 2],
    /// Whether any of the smoothers below can be on its way.
    may_be_gliding: bool,
    expressions: [Smoother; Expression::COUNT],
    /// These are smoothed because a mono voice takes a new note while it sounds.
    velocity: Smoother,
    random: Smoother,
    mod_wheel: Smoother,
    midi_gain: Smoother,
    /// Its place under full Spread.
    side: f64,
    pub gate: VoiceGate,
    mod_envelope: Envelope,
    glide: Glide,
    /// The semitones by which the note alone is bent, by its MPE channel or its expression.
    pub own_bend: f64,
    /// What is left of the own bend of the note before, which glides away.
    old_bend: Glide,
    /// The length of a glide whose new note has not yet been given its bend.
    glide_frames: Option<f64>,
    lfo: NoteLfo,
    phases: [Phases; MOST_COPIES],
    /// Frames since it was stolen, counted to the start of the coming chunk.
    stolen_frames: f64,
}

impl Voice {
    pub fn new(rate: f64) -> Self {
        let [quick, stepped] =
            [EXPRESSION_SECONDS, STEPPED_SECONDS].map(|seconds| Smoother::new(seconds, rate));
        let mut expressions = [quick; Expression::COUNT];
        expressions[Expression::Pressure as usize] = stepped;
        expressions[Expression::Slide as usize] = stepped;
        Self {
            state: State::Free,
            press: Press::default(),
            touch: Touch::default(),
            is_latched: false,
            is_new: true,
            chain_index: 0,
            copies: 0,
            phased_copies: 1,
            controls: NoteControls::default(),
            level: 0.0,
            was_still: [false; 2],
            may_be_gliding: true,
            expressions,
            velocity: quick,
            random: quick,
            mod_wheel: stepped,
            midi_gain: stepped,
            side: 0.0,
            gate: VoiceGate::default(),
            mod_envelope: Envelope::default(),
            glide: Glide::default(),
            own_bend: 0.0,
            old_bend: Glide::default(),
            glide_frames: None,
            lfo: NoteLfo::default(),
            phases: Default::default(),
            stolen_frames: 0.0,
        }
    }

    /// A silent voice at `origin`, for [`Voice::play`] to start at `frame`.
    pub fn fresh(rate: f64, origin: Origin, number: u64, frame: usize) -> Self {
        const SIDES: [f64; 8] = [-1.0, 1.0, -0.5, 0.5, -0.75, 0.75, -0.25, 0.25];
        let mut voice = Self {
            glide: Glide::at(origin.pitch),
            own_bend: origin.own_bend,
            phases: [Phases::starting_at(frame); MOST_COPIES],
            side: SIDES[number as usize % 8],
            ..Self::new(rate)
        };
        voice.smoothers().for_each(|smoother| smoother.restart(frame));
        voice
    }

    fn smoothers(&mut self) -> impl Iterator<Item = &mut Smoother> {
        let others =
            [&mut self.velocity, &mut self.random, &mut self.mod_wheel, &mut self.midi_gain];
        self.expressions.iter_mut().chain(others)
    }

    pub fn keep_step_with(&mut self, other: &Self) {
        (self.phases, self.phased_copies) = (other.phases, other.phased_copies);
    }

    /// Gives the voice a note. Its envelopes and its LFO run on until it is struck.
    pub fn play(&mut self, press: Press, glide_frames: f64, frame: usize) {
        // A repeat leaves a glide that is under way alone.
        if self.state == State::Free || press.pitch != self.press.pitch {
            self.glide.to(press.pitch, glide_frames, frame);
            self.old_bend.to(0.0, glide_frames, frame);
        }
        self.glide_frames = (glide_frames > 0.0).then_some(glide_frames);
        (self.state, self.press, self.may_be_gliding) = (State::Held, press, true);
    }

    /// `depth` is where the Velocity knob has glided to.
    pub fn strike(&mut self, settings: &Settings, depth: f64, rate: f64, frame: usize) {
        let Press { velocity, number, .. } = self.press;
        // On a repeat these take about as long as the attack to reach the new note's values.
        let seconds = EXPRESSION_SECONDS.max(settings.amp_envelope.attack_ms / 5e3);
        for (source, value) in [(&mut self.velocity, velocity), (&mut self.random, noise(!number))]
        {
            source.set_time(seconds, rate);
            source.set(value, frame);
        }
        self.gate.strike(velocity, depth, frame);
        self.mod_envelope.open(frame);
        self.lfo.restart(frame, number);
    }

    pub fn retune(&mut self, pitch: f64, frame: usize) {
        self.glide.shift(pitch - std::mem::replace(&mut self.press.pitch, pitch), frame);
    }

    pub fn release(&mut self, frame: usize) {
        self.state = State::Released;
        self.gate.release(frame);
        self.mod_envelope.close(frame);
    }

    pub fn steal(&mut self, frame: usize) {
        (self.state, self.stolen_frames) = (State::Stolen, -(frame as f64));
    }

    /// Joins the note's own expression, or else the `defaults`, to what the controllers do. Of the
    /// bend, `own_semitones` are its channel's alone.
    pub fn follow(
        &mut self,
        expression: &NoteExpression,
        [bend_semitones, own_semitones]: [f64; 2],
        defaults: &[f64; Expression::COUNT],
        frame: usize,
    ) {
        let mut values: [f64; Expression::COUNT] =
            array(|what| self.press.expressed[what].unwrap_or(defaults[what]));
        let own_bend = values[Expression::Tuning as usize] + own_semitones;
        let lost = std::mem::replace(&mut self.own_bend, own_bend) - own_bend;
        if let Some(frames) = self.glide_frames.take().filter(|_| lost != 0.0) {
            self.expressions[Expression::Tuning as usize].shift(-lost);
            self.old_bend.jump_by(lost);
            self.old_bend.to(0.0, frames, frame);
        }
        values[Expression::Tuning as usize] += bend_semitones;
        for (what, value) in
            [(Expression::Pressure, expression.pressure), (Expression::Slide, expression.slide)]
        {
            values[what as usize] = values[what as usize].max(value);
        }
        for (smoother, value) in self.expressions.iter_mut().zip(values) {
            smoother.set(value, frame);
        }
        self.may_be_gliding = true;
        self.mod_wheel.set(expression.mod_wheel, frame);
        self.midi_gain.set(expression.gain, frame);
    }

    pub fn is_finished(&self, rate: f64) -> bool {
        self.state == State::Stolen && self.stolen_frames >= STEAL_SECONDS * rate
            || self.gate.is_finished()
    }

    /// The copies that were heard in the last chunk, and those that are in this one. One that joins
    /// stands to the first as it would in a new note.
    pub fn count_copies(&mut self, patch: &Patch) -> [usize; 2] {
        let (before, is_stolen) = (self.copies, self.state == State::Stolen);
        self.copies = if is_stolen { patch.copies.min(before) } else { patch.copies };
        for copy in std::mem::replace(&mut self.phased_copies, self.copies)..self.copies {
            let cycles = unison::starting_phase(copy, patch.unison.count);
            self.phases[copy] = self.phases[0].ahead_by(cycles, patch.fm_ratio.target());
        }
        [before, self.copies]
    }

    /// Runs one chunk of all that the copies share. `gated` says whether any lane uses the low-pass
    /// gate.
    #[inline(always)]
    pub fn advance(&mut self, patch: &Patch, gated: bool) {
        self.is_new = false;
        let mut is_still = patch.is_steady && !self.may_be_gliding && self.state != State::Stolen;
        if std::mem::take(&mut self.may_be_gliding) {
            self.may_be_gliding =
                self.smoothers().fold(false, |any, smoother| any | !smoother.advance_and_rest());
        }
        let matrix = &patch.common.matrix;
        self.gate.advance(patch, gated, &mut self.controls.gate);
        is_still &= self.glide.advance(patch.rate).is_steady();
        is_still &= self.old_bend.advance(patch.rate).is_steady();
        let envelope = self.mod_envelope.advance(&patch.mod_envelope);
        let is_frozen = is_still
            && patch.is_folder_steady
            && (envelope.is_steady() || !matrix.uses(Source::Envelope))
            && !matrix.uses(Source::Lfo);
        let wants_own_lfo = matrix.uses(Source::Lfo) && !patch.lfo_retrigger.control().is(0.0);
        self.lfo.advance(&patch.common.lfo, wants_own_lfo);
        // A held note's controls are mostly those of the chunk before.
        let [was_still, was_frozen] = std::mem::replace(&mut self.was_still, [is_still, is_frozen]);
        if !(was_frozen && is_frozen) {
            self.modulate(patch, was_still && is_still);
        }
        self.level = self.gate.loudness() * self.controls.level.last();
    }

    /// If it `is_still`, only routes and the folder's knobs can have changed anything.
    #[inline(always)]
    fn modulate(&mut self, patch: &Patch, is_still: bool) {
        let (common, retrigger, note) =
            (&patch.common, patch.lfo_retrigger.control(), &mut self.controls);
        let key = self.glide.control();
        let key_source = key.map(|key| (key - 60.0) * (1.0 / 60.0));
        let own_lfo = self.lfo.control().map(
            #[inline(always)]
            |own| {
                own.zip(common.lfo.control(), |own, common| own - common)
                    .times(retrigger)
                    .plus(common.lfo.control())
            },
        );
        let expression = |what: Expression| self.expressions[what as usize].control();
        let modulation = &mut note.modulation;
        patch.common.matrix.modulate(
            modulation,
            #[inline(always)]
            |source| match source {
                Source::Envelope => self.mod_envelope.control(),
                Source::Lfo => own_lfo.as_ref().unwrap_or(common.lfo.control()),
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

        common.drive(modulation, &mut note.drive);
        note.tone.set(&common.tone(modulation));
        let is_stale =
            |target, old: &Control| !is_still || modulation.moves(target) || !old.is_steady();
        if is_stale(Target::Pitch, &note.pitch) {
            let pitch = key.plus(patch.semitones.control()).plus(expression(Expression::Tuning));
            note.pitch.set(&modulation.moved(Target::Pitch, &pitch.plus(self.old_bend.control())));
        }
        note.pan.set(modulation.sum(Target::Pan));
        for (target, knob, control) in [
            (Target::Shape, &patch.shape, &mut note.shape),
            (Target::FmAmount, &patch.fm_amount, &mut note.fm_amount),
        ] {
            if is_stale(target, control) {
                control.set(&modulation.moved(target, knob.control()));
            }
        }
        if is_stale(Target::Level, &note.level) {
            let volume = expression(Expression::Volume);
            let gain =
                volume.zip(self.midi_gain.control(), |volume, midi| VOICE_GAIN * volume * midi);
            note.level.set(&modulation.moved(Target::Level, &Control::Steady(1.0)).times(&gain));
        }
        if self.state == State::Stolen {
            let faded = |point| (self.stolen_frames + point as f64) / (STEAL_SECONDS * patch.rate);
            note.level
                .set(&note.level.times(&Control::from_fn(|point| 1.0 - smoothstep(faded(point)))));
            self.stolen_frames += CHUNK as f64;
        }
    }

    /// Sets the pitch, level and pan of one copy, after [`Voice::advance`].
    #[inline(always)]
    pub fn control_copy<S: Simd>(
        &mut self,
        simd: S,
        copy: usize,
        patch: &Patch,
        controls: &mut CopyControls,
    ) {
        control_copy(
            simd,
            (copy, self.side),
            &mut self.phases[copy],
            patch,
            &self.controls,
            controls,
        );
    }
}
