//! One note's modulation sources, and the expressions that the player or the host gives it.

use super::event::Expression;
use super::glide::Glide;
use super::keys::Press;
use super::note_lfo::NoteLfo;
use super::patch::Patch;
use crate::control::{Envelope, LFOS, Modulation, Smoother, SmootherBank};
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
    lfos: [NoteLfo; LFOS.len()],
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
            lfos: Default::default(),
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
        for (lfo, id) in self.lfos.iter_mut().zip(&LFOS) {
            if (id.is_retriggered)(settings) {
                lfo.restart(id, frame, press.number);
            }
        }
    }

    /// See [`NoteLfo::keep_step_with`].
    pub fn keep_lfos_in_step_with(&mut self, other: &Self) {
        for (lfo, other) in self.lfos.iter_mut().zip(&other.lfos) {
            lfo.keep_step_with(other);
        }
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
    ///
    /// That still holds the chunk before, from which the sources take their own rates and decay. So
    /// routes that feed each other make no loop.
    #[inline(always)]
    pub fn advance(&mut self, patch: &Patch, modulation: &mut Modulation) {
        let matrix = &patch.common.matrix;
        self.expressions.advance();
        self.mod_wheel.advance();
        self.velocity.advance();
        self.random.advance();
        self.glide.advance(patch.rate);
        let decay_ratio = matrix.ratio(modulation, ModTarget::EnvDecay, &range::ENVELOPE_MS);
        self.envelope.advance(patch.mod_envelope.stages(decay_ratio, &mut None));
        for (index, (own, shared)) in self.lfos.iter_mut().zip(&patch.common.lfos).enumerate() {
            if patch.own_lfos.get(index).control().is(0.0) {
                own.rest();
            } else {
                let speed = matrix.ratio(modulation, shared.id.rate_target, &range::LFO_HZ);
                own.advance(shared, speed, matrix.uses(shared.id.source));
            }
        }

        let key = self.glide.control().map(key_source);
        let mut crossfades = [None, None];
        let [first, second] = &mut crossfades;
        let lfo = self.lfo(patch, 0, first);
        let lfo_2 = self.lfo(patch, 1, second);
        matrix.sum_routes(
            #[inline(always)]
            |source| match source {
                ModSource::Envelope => self.envelope.control(),
                ModSource::Lfo => lfo,
                ModSource::Lfo2 => lfo_2,
                ModSource::Velocity => self.velocity.control(),
                ModSource::Key => &key,
                ModSource::ModWheel => self.mod_wheel.control(),
                ModSource::Pressure => self.expression(Expression::Pressure),
                ModSource::Slide => self.expression(Expression::Slide),
                ModSource::Random => self.random.control(),
                // The effect's.
                ModSource::Follower | ModSource::Sidechain => &Control::Steady(0.0),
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

    /// The LFO at `index` as this note hears it: the shared one, its own, or a `crossfade` of the two.
    #[inline(always)]
    fn lfo<'a>(
        &'a self,
        patch: &'a Patch,
        index: usize,
        crossfade: &'a mut Option<Control>,
    ) -> &'a Control {
        let shared = patch.common.lfos[index].control();
        let share = patch.own_lfos.get(index).control();
        match self.lfos[index].control() {
            None => shared,
            Some(own) if share.is(1.0) => own,
            Some(own) => crossfade.insert(shared.crossfade(own, share)),
        }
    }

    /// A source's present value, for display.
    pub fn value(&self, source: ModSource, patch: &Patch) -> f64 {
        match source {
            ModSource::Envelope => self.envelope.control().last(),
            ModSource::Lfo => self.lfos[0].value(&patch.common.lfos[0]),
            ModSource::Lfo2 => self.lfos[1].value(&patch.common.lfos[1]),
            ModSource::Velocity => self.velocity.control().last(),
            ModSource::Key => key_source(self.glide.control().last()),
            ModSource::ModWheel => self.mod_wheel.control().last(),
            ModSource::Pressure => self.expression(Expression::Pressure).last(),
            ModSource::Slide => self.expression(Expression::Slide).last(),
            ModSource::Random => self.random.control().last(),
            ModSource::Follower | ModSource::Sidechain => 0.0,
        }
    }
}

#[inline(always)]
fn key_source(key: f64) -> f64 {
    (key - MIDDLE_C) * (1.0 / KEY_SPAN)
}

fn starting(seconds: f64, rate: f64, frame: usize) -> Smoother {
    let mut smoother = Smoother::new(seconds, rate);
    smoother.restart(frame);
    smoother
}
