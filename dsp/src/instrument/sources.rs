//! One note's modulation sources, and the expressions that the player or the host gives it.

use super::event::Expression;
use super::glide::Glide;
use super::keys::Press;
use super::patch::{Knob, Patch};
use crate::control::{Envelope, Modulation, NoteLfo, Smoother, SmootherBank};
use crate::signal::{CHUNK, Control};
use crate::{ModSource, ModTarget, Settings, noise, range};

/// The time constant for an expression.
const EXPRESSION_SECONDS: f64 = 0.002;
/// The same, for what comes in MIDI's 128 steps, some 20 ms apart. A shorter one lets them be heard.
const STEPPED_SECONDS: f64 = 0.006;
/// The Key source is 0 at middle C, and 1 this many semitones above it.
const MIDDLE_C: f64 = 60.0;
const KEY_SPAN: f64 = 60.0;

/// The expressions that move a target, and how far at a value of 1.
const MODULATING_EXPRESSIONS: [(Expression, ModTarget, f64); 4] = [
    (Expression::FoldGain, ModTarget::FoldGain, range::FOLD_GAIN.span()),
    (Expression::DcOffset, ModTarget::DcOffset, range::OFFSET_VOLTS.span()),
    (Expression::Load, ModTarget::Load, 1.0),
    (Expression::Pan, ModTarget::Pan, 1.0),
];

#[derive(Clone, Copy)]
pub struct NoteSources {
    pub expressions: SmootherBank<{ Expression::COUNT }>,
    pub mod_wheel: Smoother,
    /// These two are smoothed because a voice can take a new note while it sounds.
    velocity: Smoother,
    random: Smoother,
    pub envelope: Envelope,
    lfo: NoteLfo,
    /// The key's pitch.
    pub glide: Glide,
}

impl NoteSources {
    /// For a note that starts at `frame` of the coming chunk.
    pub fn new(rate: f64, glide: Glide, frame: usize) -> Self {
        let quick = starting(EXPRESSION_SECONDS, rate, frame);
        let stepped = Self::stepped_smoother(rate, frame);
        let mut expressions = SmootherBank::new(quick);
        *expressions.get_mut(Expression::Pressure as usize) = stepped;
        *expressions.get_mut(Expression::Slide as usize) = stepped;
        Self {
            expressions,
            mod_wheel: stepped,
            velocity: quick,
            random: quick,
            envelope: Envelope::default(),
            lfo: NoteLfo::default(),
            glide,
        }
    }

    /// A smoother for a MIDI controller.
    pub fn stepped_smoother(rate: f64, frame: usize) -> Smoother {
        starting(STEPPED_SECONDS, rate, frame)
    }

    pub fn strike(&mut self, press: &Press, settings: &Settings, rate: f64, frame: usize) {
        // On a repeat these take about as long as the attack, five time constants, to reach the new
        // note's values.
        let seconds = EXPRESSION_SECONDS.max(settings.amp_envelope.attack_ms / 5e3);
        self.velocity.set_time(seconds, rate);
        self.velocity.set(press.velocity, frame);
        self.random.set_time(seconds, rate);
        self.random.set(noise(!press.number), frame);
        self.envelope.open(frame);
        self.lfo.restart(frame, press.number);
    }

    /// A host's modulation of a knob arrives as automation does, and its curves are joined likewise.
    pub fn set_expressions(&mut self, values: &[f64; Expression::COUNT], time: u64) {
        let frame = (time % CHUNK as u64) as usize;
        for (index, (smoother, &value)) in self.expressions.iter_mut().zip(values).enumerate() {
            if MODULATING_EXPRESSIONS.iter().any(|&(what, ..)| what as usize == index) {
                smoother.follow(value, time);
            } else {
                smoother.set(value, frame);
            }
        }
    }

    #[inline(always)]
    pub fn expression(&self, what: Expression) -> &Control {
        self.expressions.get(what as usize).control()
    }

    /// Runs one chunk of every source, and puts it through the routes into `modulation`.
    #[inline(always)]
    pub fn advance(&mut self, patch: &Patch, modulation: &mut Modulation) {
        let matrix = &patch.common.matrix;
        let retrigger = patch.knob(Knob::LfoRetrigger);
        self.expressions.advance();
        self.mod_wheel.advance();
        self.velocity.advance();
        self.random.advance();
        self.glide.advance(patch.rate);
        self.envelope.advance(&patch.mod_envelope);
        self.lfo.advance(&patch.common.lfo, matrix.uses(ModSource::Lfo) && !retrigger.is(0.0));

        let key = self.glide.control().map(|key| (key - MIDDLE_C) * (1.0 / KEY_SPAN));
        let shared_lfo = patch.common.lfo.control();
        let own_lfo = self.lfo.control().map(
            #[inline(always)]
            |own| shared_lfo.crossfade(own, retrigger),
        );
        matrix.sum_routes(
            #[inline(always)]
            |source| match source {
                ModSource::Envelope => self.envelope.control(),
                ModSource::Lfo => own_lfo.as_ref().unwrap_or(shared_lfo),
                ModSource::Velocity => self.velocity.control(),
                ModSource::Key => &key,
                ModSource::ModWheel => self.mod_wheel.control(),
                ModSource::Pressure => self.expression(Expression::Pressure),
                ModSource::Slide => self.expression(Expression::Slide),
                ModSource::Random => self.random.control(),
                // The effect's.
                ModSource::Follower => &Control::Steady(0.0),
            },
            modulation,
        );
        for (what, target, reach) in MODULATING_EXPRESSIONS {
            if !self.expression(what).is(0.0) {
                modulation.add(target, &self.expression(what).map(|value| value * reach));
            }
        }
        matrix.add_knobs(modulation);
    }
}

fn starting(seconds: f64, rate: f64, frame: usize) -> Smoother {
    let mut smoother = Smoother::new(seconds, rate);
    smoother.restart(frame);
    smoother
}
