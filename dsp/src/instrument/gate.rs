//! A voice's level: its amplitude envelope, its velocity and its vactrol.
//!
//! A strike is one triggering of the envelope and the vactrol. When a sounding voice is struck at
//! another velocity, the earlier strike runs on beside the new one, and the louder is heard. So a
//! soft repeat does not cut off a loud note's tail.

use super::vactrol::Vactrol;
use crate::control::{Envelope, Stages, pole_coefficient};
use crate::signal::{CHUNK, Control};

/// The length of the rounded corner where one strike becomes louder than the other.
const CORNER_SECONDS: f64 = 0.000_4;
/// The time constant with which a harder, earlier strike fades when the voice changes key.
const FADE_SECONDS: f64 = 0.008;
/// The gain at which that fade ends: −100 dB.
const FADED: f64 = 1e-5;

/// What the gate reads in one chunk.
pub struct GateInputs<'a> {
    pub rate: f64,
    /// The amplitude envelope's.
    pub stages: Stages<'a>,
    /// The Velocity knob, from 0 to 1.
    pub velocity_depth: &'a Control,
    /// Gate Ring, as a factor.
    pub ring: f64,
    /// Whether any mode that is heard uses the low-pass gate. If not, only the VCA's gain is worked out.
    pub has_vactrol: bool,
}

/// The gate's outputs over one chunk.
#[derive(Clone, Copy, Default)]
pub struct GateControls {
    /// The gains of the VCA and of the low-pass gate, velocity included.
    pub vca: Control,
    pub low_pass: Control,
    /// How far the low-pass gate's filter is open.
    pub opening: Control,
}

/// The value of each of the [`GateControls`] at the start of a chunk.
struct Starts {
    vca: f64,
    low_pass: f64,
    opening: f64,
}

#[derive(Clone, Copy, Default)]
struct Strike {
    velocity: f64,
    envelope: Envelope,
    vactrol: Vactrol,
}

/// The gain for a `velocity`, with the Velocity knob at `depth`. It is squared, so that equal steps
/// of velocity are nearer to equal steps of loudness.
#[inline(always)]
fn gain(velocity: f64, depth: f64) -> f64 {
    (1.0 - depth * (1.0 - velocity)).powi(2)
}

impl Strike {
    #[inline(always)]
    fn advance(&mut self, inputs: &GateInputs, out: &mut GateControls) {
        let gain = inputs.velocity_depth.map(|depth| gain(self.velocity, depth));
        let envelope = self.envelope.advance(inputs.stages);
        out.vca.set(&envelope.times(&gain));
        if inputs.has_vactrol {
            out.opening.set(&self.vactrol.advance(envelope, inputs.ring, inputs.rate));
            out.low_pass.set(&out.opening.times(&gain));
        } else {
            self.vactrol.rest_at(envelope.last());
        }
    }

    fn is_finished(&self) -> bool {
        self.envelope.is_finished() && self.vactrol.is_shut()
    }
}

/// A strike that runs on under a newer one.
#[derive(Clone, Copy)]
struct EarlierStrike {
    strike: Strike,
    /// A factor on its filter's opening, at least 1. When it displaces a quieter but brighter strike,
    /// this keeps the filter from jumping shut.
    opening_scale: f64,
    /// Its gain, once it has started to fade out.
    fade_gain: Option<f64>,
}

impl EarlierStrike {
    fn level(&self, depth: f64) -> f64 {
        let fade_gain = self.fade_gain.unwrap_or(1.0);
        self.strike.vactrol.light() * gain(self.strike.velocity, depth) * fade_gain
    }

    fn opening(&self) -> f64 {
        let fade_gain = self.fade_gain.unwrap_or(1.0);
        (self.strike.vactrol.light() * self.opening_scale * fade_gain).min(1.0)
    }

    fn is_finished(&self) -> bool {
        self.strike.is_finished() || self.fade_gain.is_some_and(|gain| gain < FADED)
    }
}

#[derive(Clone, Copy, Default)]
pub struct VoiceGate {
    newest: Strike,
    earlier: Option<EarlierStrike>,
}

impl VoiceGate {
    /// Triggers the envelope at `frame`. `depth` is the Velocity knob's, from 0 to 1.
    pub fn strike(&mut self, velocity: f64, depth: f64, frame: usize) {
        let old = self.newest;
        if velocity != old.velocity && depth > 0.0 && !old.is_finished() {
            let last = EarlierStrike { strike: old, opening_scale: 1.0, fade_gain: None };
            let older = self.earlier.unwrap_or(last);
            // Only one earlier strike is kept: the louder, with its filter as open as either's.
            let mut louder = if older.level(depth) > last.level(depth) { older } else { last };
            let widest = last.opening().max(older.opening());
            louder.opening_scale *= (widest / (louder.opening() + 1e-9)).max(1.0);
            self.earlier = Some(louder);
            if velocity > old.velocity {
                // A much harder strike starts near zero, and a similar one near the old level.
                let share = (gain(old.velocity, depth) / gain(velocity, depth)).powi(2);
                self.newest.envelope.lower(share);
                self.newest.vactrol.rest_at(old.vactrol.light() * share);
            }
        }
        self.newest.velocity = velocity;
        self.newest.envelope.open(frame);
    }

    pub fn release(&mut self, frame: usize) {
        self.newest.envelope.close(frame);
        self.release_earlier_strike(frame);
    }

    /// Releases the earlier strike alone, for when no pedal holds it.
    pub fn release_earlier_strike(&mut self, frame: usize) {
        if let Some(earlier) = &mut self.earlier {
            earlier.strike.envelope.close(frame);
        }
    }

    /// Releases the earlier strike as the voice moves to another key. A harder one is also faded out,
    /// or the new key would sound as loud as the last.
    pub fn change_key(&mut self, frame: usize) {
        self.release_earlier_strike(frame);
        if let Some(earlier) = &mut self.earlier
            && earlier.strike.velocity > self.newest.velocity
        {
            earlier.fade_gain.get_or_insert(1.0);
        }
    }

    /// A rough level, from 0 to 1. An attack counts as its peak.
    #[inline(always)]
    pub fn loudness(&self) -> f64 {
        let of = |strike: &Strike| {
            strike.envelope.height().max(strike.vactrol.light()) * gain(strike.velocity, 0.5)
        };
        let earlier = self.earlier.as_ref().map_or(0.0, |earlier| of(&earlier.strike));
        of(&self.newest).max(earlier)
    }

    pub fn is_finished(&self) -> bool {
        self.newest.is_finished() && self.earlier.is_none()
    }

    /// Runs one chunk into `out`, which must still hold the chunk before.
    #[inline(always)]
    pub fn advance(&mut self, inputs: &GateInputs, out: &mut GateControls) {
        let starts = Starts {
            vca: out.vca.last(),
            low_pass: out.low_pass.last(),
            opening: out.opening.last(),
        };
        self.newest.advance(inputs, out);
        if self.earlier.is_some() {
            self.add_earlier_strike(inputs, starts, out);
        }
    }

    /// Runs the earlier strike, and raises `out` to it wherever it is the higher.
    fn add_earlier_strike(&mut self, inputs: &GateInputs, starts: Starts, out: &mut GateControls) {
        let Some(earlier) = &mut self.earlier else { return };
        let mut old = GateControls::default();
        earlier.strike.advance(inputs, &mut old);
        if let Some(start) = earlier.fade_gain {
            let end = start * pole_coefficient(FADE_SECONDS, inputs.rate / CHUNK as f64);
            earlier.fade_gain = Some(end);
            for control in [&mut old.vca, &mut old.low_pass, &mut old.opening] {
                *control = control.times(&Control::line(start, end));
            }
        }
        let corner_frames = 0.5 * CORNER_SECONDS * inputs.rate;
        out.vca = smooth_max(starts.vca, &out.vca, &old.vca, corner_frames);
        if inputs.has_vactrol {
            let opening = old.opening.map(|opening| (opening * earlier.opening_scale).min(1.0));
            out.low_pass = smooth_max(starts.low_pass, &out.low_pass, &old.low_pass, corner_frames);
            out.opening = smooth_max(starts.opening, &out.opening, &opening, corner_frames);
        }
        if earlier.is_finished() {
            self.earlier = None;
        }
    }
}

/// The higher of two controls, beginning at `start`. A parabola rounds the corner for `frames` on
/// each side of a crossing.
fn smooth_max(start: f64, a: &Control, b: &Control, frames: f64) -> Control {
    let a = a.polyline().0;
    let b = b.polyline().0;
    let gap = |point: usize| a[point] - b[point];
    Control::from_fn(|point| {
        let Some(earlier) = point.checked_sub(1) else { return start };
        let width = frames * (gap(point) - gap(earlier)).abs() + 1e-30;
        let rounding = (width - gap(point).abs()).max(0.0).powi(2) / (4.0 * width);
        a[point].max(b[point]) + rounding
    })
}
