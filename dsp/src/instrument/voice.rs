//! One note's voice: its state, and the controls that its unison voices share.
//!
//! The keyboard tells it what the player does. In each chunk, [`Voice::advance`] then runs its
//! envelopes and its modulation, and [`Voice::controls`] hands the result to the signal chains.

use super::controllers::{NoteExpression, Touch};
use super::event::Expression;
use super::gate::{GateControls, GateInputs, VoiceGate};
use super::glide::Glide;
use super::keys::{Origin, Press};
use super::patch::{Knob, Patch};
use super::pitch::Phases;
use super::sources::NoteSources;
use super::unison;
use crate::control::{Drive, Modulation, Smoother};
use crate::settings::target::Targets;
use crate::signal::{CHUNK, Control, array, smoothstep};
use crate::{ModTarget, Monitor, Settings, range};

/// Puts one note at full velocity near −12 dBFS.
const VOICE_GAIN: f64 = 0.23;
/// The length of a stolen voice's fade.
const STEAL_SECONDS: f64 = 0.005;
/// A key counts as down for at least this long, so that a drum trigger of no length is heard.
const SHORTEST_NOTE_SECONDS: f64 = 0.005;
/// A voice whose gate is below this, −40 dB, has died away.
const DEAD_LOUDNESS: f64 = 0.01;
/// The limits of the modulated pitch, in semitones.
const LOWEST_KEY: f64 = -60.0;
const HIGHEST_KEY: f64 = 160.0;
/// Where successive notes lie under full Spread, from −1 for left to 1 for right.
const SPREAD_PLACES: [f64; 8] = [-1.0, 1.0, -0.5, 0.5, -0.75, 0.75, -0.25, 0.25];

/// In the order of how much a voice would be missed.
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

/// A note's pitch bend, in semitones.
#[derive(Clone, Copy)]
pub struct Bend {
    pub whole: f64,
    /// The part that comes from its own MPE channel.
    pub own: f64,
}

/// What all the unison voices of a note share over one chunk.
pub struct NoteControls<'a> {
    /// In semitones.
    pub pitch: &'a Control,
    pub shape: &'a Control,
    pub fm_amount: &'a Control,
    pub fm_ratio: &'a Control,
    pub timbre: &'a Control,
    pub drive: Drive<'a>,
    /// The Tone knob's position.
    pub tone: &'a Control,
    pub sub: &'a Control,
    /// The crossfade of Sub Octave, from 0 for Below to 1 for Same.
    pub sub_is_same: &'a Control,
    pub noise: &'a Control,
    pub gate: &'a GateControls,
    pub gate_resonance: &'a Control,
    /// The gain that is left to apply after the gate's.
    pub level: &'a Control,
    /// Before Spread, and the note's place under full Spread.
    pub pan: &'a Control,
    pub spread_place: f64,
}

/// The phases of what a note plays.
#[derive(Clone, Copy)]
pub struct NotePhases {
    pub unison: [Phases; unison::MOST_PER_NOTE],
    /// None while neither Sub nor Noise is heard.
    pub sub: Option<Phases>,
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
    pub gate: VoiceGate,
    /// The semitones by which this note alone is bent, by its MPE channel or its expression.
    pub own_bend: f64,

    sources: NoteSources,
    /// The gain from MIDI's volume and expression controllers.
    midi_gain: Smoother,
    /// What is left of the own bend of the note before, which glides away.
    old_bend: Glide,
    /// The length of a glide whose new note has not yet been given its bend.
    pending_glide_frames: Option<f64>,
    spread_place: f64,
    /// Frames since it was stolen, counted to the start of the coming chunk.
    stolen_frames: f64,
    /// The frames, from the start of the coming chunk, until the note has had its shortest length.
    frames_until_releasable: usize,
    /// The key came up before then.
    is_release_due: bool,

    /// The unison voices that were heard in the last chunk, and those whose phases are running.
    pub heard_unison: usize,
    phased_unison: usize,
    phases: NotePhases,

    /// The results of the last chunk.
    modulation: Modulation,
    gate_controls: GateControls,
    pitch: Control,
    fm_ratio: Control,
    level: Control,
}

impl Voice {
    /// A free voice.
    pub fn new(rate: f64) -> Self {
        Self::fresh(rate, Origin { pitch: 0.0, own_bend: 0.0 }, 0, 0)
    }

    /// A silent voice at `origin`, for [`Voice::play`] to start at `frame`. `number` is its press's.
    pub fn fresh(rate: f64, origin: Origin, number: u64, frame: usize) -> Self {
        Self {
            state: State::Free,
            press: Press::default(),
            touch: Touch::default(),
            is_latched: false,
            is_new: true,
            chain_index: 0,
            gate: VoiceGate::default(),
            own_bend: origin.own_bend,
            sources: NoteSources::new(rate, Glide::at(origin.pitch), frame),
            midi_gain: NoteSources::stepped_smoother(rate, frame),
            old_bend: Glide::default(),
            pending_glide_frames: None,
            spread_place: SPREAD_PLACES[number as usize % SPREAD_PLACES.len()],
            stolen_frames: 0.0,
            frames_until_releasable: 0,
            is_release_due: false,
            heard_unison: 0,
            phased_unison: 1,
            phases: NotePhases { unison: [Phases::starting_at(frame); _], sub: None },
            modulation: Modulation::default(),
            gate_controls: GateControls::default(),
            pitch: Control::default(),
            fm_ratio: Control::default(),
            level: Control::default(),
        }
    }

    /// Takes the phases of a voice at the same pitch, so that the two cannot cancel.
    pub fn keep_step_with(&mut self, other: &Self) {
        self.phases = other.phases;
        self.phased_unison = other.phased_unison;
    }

    /// For a new voice. Retrigger overrides this as the voice is struck.
    pub fn keep_lfos_in_step_with(&mut self, other: &Self) {
        self.sources.keep_lfos_in_step_with(&other.sources);
    }

    /// Gives the voice a note. Its envelopes and its LFO run on until it is struck.
    pub fn play(&mut self, press: Press, glide_frames: f64, frame: usize) {
        // A repeat leaves a glide that is under way alone.
        if self.state == State::Free || press.pitch != self.press.pitch {
            self.sources.glide.to(press.pitch, glide_frames, frame);
            self.old_bend.to(0.0, glide_frames, frame);
        }
        self.pending_glide_frames = (glide_frames > 0.0).then_some(glide_frames);
        self.state = State::Held;
        self.press = press;
    }

    /// Starts the envelopes. `depth` is where the Velocity knob has glided to.
    pub fn strike(&mut self, settings: &Settings, depth: f64, rate: f64, frame: usize) {
        self.sources.strike(&self.press, settings, rate, frame);
        self.gate.strike(self.press.velocity, depth, frame);
        self.frames_until_releasable = frame + (SHORTEST_NOTE_SECONDS * rate) as usize;
        self.is_release_due = false;
    }

    pub fn retune(&mut self, pitch: f64, frame: usize) {
        self.sources.glide.shift(pitch - self.press.pitch, frame);
        self.press.pitch = pitch;
    }

    pub fn release(&mut self, frame: usize) {
        self.state = State::Released;
        self.is_release_due = frame < self.frames_until_releasable;
        if !self.is_release_due {
            self.close_envelopes(frame);
        }
    }

    fn close_envelopes(&mut self, frame: usize) {
        self.gate.release(frame);
        self.sources.envelope.close(frame);
    }

    pub fn steal(&mut self, frame: usize) {
        self.state = State::Stolen;
        self.stolen_frames = -(frame as f64);
    }

    /// Joins the note's own expressions, or else the `defaults`, to what its channel's controllers do.
    pub fn follow(
        &mut self,
        channel: &NoteExpression,
        bend: Bend,
        defaults: &[f64; Expression::COUNT],
        time: u64,
    ) {
        const TUNING: usize = Expression::Tuning as usize;
        const PRESSURE: usize = Expression::Pressure as usize;
        const SLIDE: usize = Expression::Slide as usize;
        let frame = (time % CHUNK as u64) as usize;
        let mut values: [f64; Expression::COUNT] =
            array(|what| self.press.expressed[what].unwrap_or(defaults[what]));
        self.set_own_bend(values[TUNING] + bend.own, frame);
        values[TUNING] += bend.whole;
        values[PRESSURE] = values[PRESSURE].max(channel.pressure);
        values[SLIDE] = values[SLIDE].max(channel.slide);
        self.sources.set_expressions(&values, time);
        self.sources.mod_wheel.set(channel.mod_wheel, frame);
        self.midi_gain.set(channel.gain, frame);
    }

    /// On a glide, the last note's own bend must leave with the glide, and not at once.
    fn set_own_bend(&mut self, own_bend: f64, frame: usize) {
        let lost = self.own_bend - own_bend;
        self.own_bend = own_bend;
        if let Some(frames) = self.pending_glide_frames.take()
            && lost != 0.0
        {
            self.sources.expressions.get_mut(Expression::Tuning as usize).shift(-lost);
            self.old_bend.jump_by(lost);
            self.old_bend.to(0.0, frames, frame);
        }
    }

    pub fn is_finished(&self, rate: f64) -> bool {
        self.state == State::Stolen && self.stolen_frames >= STEAL_SECONDS * rate
            || self.gate.is_finished()
    }

    /// Whether it is so quiet that a new note has nothing to go on from.
    pub fn has_died_away(&self) -> bool {
        self.gate.loudness() < DEAD_LOUDNESS
    }

    /// Roughly the voice's gain, with its routes and controllers.
    #[inline(always)]
    pub fn loudness(&self) -> f64 {
        self.gate.loudness() * self.level.last()
    }

    /// Runs one chunk of all that the unison voices share. `has_vactrol` says whether any mode that is
    /// heard uses the low-pass gate.
    #[inline(always)]
    pub fn advance(&mut self, patch: &Patch, has_vactrol: bool) {
        self.is_new = false;
        if self.is_release_due && self.frames_until_releasable < CHUNK {
            self.is_release_due = false;
            self.close_envelopes(self.frames_until_releasable);
        }
        self.frames_until_releasable = self.frames_until_releasable.saturating_sub(CHUNK);
        self.sources.advance(patch, &mut self.modulation);
        self.old_bend.advance(patch.rate);
        self.midi_gain.advance();

        let matrix = &patch.common.matrix;
        let targets = matrix.targets(&self.modulation);
        let decay_ratio = matrix.ratio(&self.modulation, ModTarget::Decay, &range::ENVELOPE_MS);
        let ring_ratio =
            matrix.ratio(&self.modulation, ModTarget::GateRing, &range::GATE_RING_PERCENT);
        let mut spare = None;
        let gate_inputs = GateInputs {
            rate: patch.rate,
            stages: patch.amp_envelope.stages(decay_ratio, &mut spare),
            velocity_depth: patch.knob(Knob::Velocity),
            ring: patch.knob(Knob::GateRing).last() * ring_ratio,
            has_vactrol,
        };
        self.gate.advance(&gate_inputs, &mut self.gate_controls);

        if self.modulation.moves(ModTarget::FmRatio) {
            self.fm_ratio.set(&fm_ratio(targets.fm_ratio));
        }

        let bend = self.sources.expression(Expression::Tuning).plus(self.old_bend.control());
        let pitch = self.sources.glide.control().plus(targets.pitch).plus(&bend);
        self.pitch.set(&pitch.clamp(LOWEST_KEY, HIGHEST_KEY));

        let volume = self.sources.expression(Expression::Volume);
        let gain = volume.zip(self.midi_gain.control(), |volume, midi| VOICE_GAIN * volume * midi);
        self.level.set(&targets.level.times(&gain));
        if self.state == State::Stolen {
            self.fade_out(patch.rate);
        }
    }

    fn fade_out(&mut self, rate: f64) {
        let progress = |point| (self.stolen_frames + point as f64) / (STEAL_SECONDS * rate);
        self.level = self.level.times(&Control::from_fn(|point| 1.0 - smoothstep(progress(point))));
        self.stolen_frames += CHUNK as f64;
    }

    /// Follows a change of Unison, and returns how many unison voices were heard in the last chunk.
    /// One that joins gets the phase offset from the first that it would have in a new note.
    #[inline(always)]
    pub fn update_unison(&mut self, patch: &Patch) -> usize {
        let before = self.heard_unison;
        self.heard_unison = match self.state {
            State::Stolen => patch.unison.heard.min(before),
            _ => patch.unison.heard,
        };
        for index in self.phased_unison..self.heard_unison {
            let cycles = unison::starting_phase(index, patch.unison.count);
            self.phases.unison[index] =
                self.phases.unison[0].ahead_by(cycles, patch.knob(Knob::FmRatio).last());
        }
        self.phased_unison = self.heard_unison;
        before
    }

    /// The chunk that was last run, and the phases to run through it.
    #[inline(always)]
    pub fn controls<'a>(&'a mut self, patch: &'a Patch) -> (NoteControls<'a>, &'a mut NotePhases) {
        let Targets {
            fold_gain,
            dc_offset,
            load,
            tone,
            shape,
            fm_amount,
            pan,
            timbre_mod,
            sub,
            noise,
            // `advance` and the sources have used these.
            fm_ratio: _,
            lfo_rate: _,
            lfo_2_rate: _,
            decay: _,
            env_decay: _,
            gate_ring: _,
            pitch: _,
            level: _,
            // The effect's.
            mix: _,
        } = patch.common.matrix.targets(&self.modulation);
        let controls = NoteControls {
            pitch: &self.pitch,
            shape,
            fm_amount,
            fm_ratio: match self.modulation.moves(ModTarget::FmRatio) {
                true => &self.fm_ratio,
                false => patch.knob(Knob::FmRatio),
            },
            timbre: timbre_mod,
            drive: Drive { gain: fold_gain, offset: dc_offset, load },
            tone,
            sub,
            sub_is_same: patch.knob(Knob::SubIsSame),
            noise,
            gate: &self.gate_controls,
            gate_resonance: patch.knob(Knob::GateResonance),
            level: &self.level,
            pan,
            spread_place: self.spread_place,
        };
        (controls, &mut self.phases)
    }

    pub fn monitor(&self, patch: &Patch) -> Monitor {
        let targets = patch.common.matrix.targets(&self.modulation);
        let drive =
            Drive { gain: targets.fold_gain, offset: targets.dc_offset, load: targets.load };
        Monitor::new(&drive, 1.0 + targets.timbre_mod.last(), &self.modulation)
            .with_sources(|source| self.sources.value(source, patch))
    }
}

/// The ratio at its knob's position.
fn fm_ratio(position: &Control) -> Control {
    let ln_span = (range::FM_RATIO.max / range::FM_RATIO.min).ln();
    position.map(|position| range::FM_RATIO.min * (position * ln_span).exp())
}
