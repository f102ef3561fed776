//! A voice's level: its amplitude envelope, its velocity and its vactrol.
//!
//! A repeat at another velocity sounds as a new note would over the old one's ringing: both strikes
//! run on, and the louder is heard.

use super::patch::Patch;
use super::vactrol::Vactrol;
use crate::control::{Envelope, pole_coefficient};
use crate::signal::{CHUNK, Control};

/// How long one strike takes to take over from the other.
const CORNER_SECONDS: f64 = 0.000_4;
/// How quickly a louder strike of another key gives way.
const YIELD_SECONDS: f64 = 0.008;

#[derive(Clone, Copy, Default)]
pub struct GateControls {
    /// The gains of the VCA and of the low-pass gate, velocity included.
    pub vca: Control,
    pub low_pass: Control,
    /// How far the low-pass gate's filter is open.
    pub opening: Control,
}

#[derive(Clone, Copy, Default)]
struct Strike {
    velocity: f64,
    envelope: Envelope,
    vactrol: Vactrol,
}

/// Squared, so that equal steps of velocity are nearer to equal steps of loudness.
#[inline(always)]
fn gain(velocity: f64, depth: f64) -> f64 {
    (1.0 - depth * (1.0 - velocity)).powi(2)
}

impl Strike {
    #[inline(always)]
    fn advance(&mut self, patch: &Patch, has_vactrol: bool, out: &mut GateControls) {
        let gain = patch.velocity.control().map(|depth| gain(self.velocity, depth));
        let envelope = self.envelope.advance(&patch.amp_envelope);
        out.vca.set(&envelope.times(&gain));
        if has_vactrol {
            out.opening.set(&self.vactrol.advance(envelope, patch.rate));
            out.low_pass.set(&out.opening.times(&gain));
        } else {
            self.vactrol.rest_at(envelope.last());
        }
    }

    fn is_finished(&self) -> bool {
        self.envelope.is_finished() && self.vactrol.is_shut()
    }
}

/// An earlier strike.
#[derive(Clone, Copy)]
struct Ringing {
    strike: Strike,
    /// How many times its own opening it holds the filter at.
    glow: f64,
    /// The share of it that is left, once it gives way.
    left: Option<f64>,
}

impl Ringing {
    fn level(&self, depth: f64) -> f64 {
        self.strike.vactrol.light() * gain(self.strike.velocity, depth) * self.left.unwrap_or(1.0)
    }

    fn light(&self) -> f64 {
        (self.strike.vactrol.light() * self.glow * self.left.unwrap_or(1.0)).min(1.0)
    }
}

#[derive(Clone, Copy, Default)]
pub struct VoiceGate {
    newest: Strike,
    ringing: Option<Ringing>,
}

impl VoiceGate {
    /// `depth` is the Velocity knob's, from 0 to 1.
    pub fn strike(&mut self, velocity: f64, depth: f64, frame: usize) {
        let old = self.newest;
        if velocity != old.velocity && depth > 0.0 && !old.is_finished() {
            let last = Ringing { strike: old, glow: 1.0, left: None };
            let older = self.ringing.unwrap_or(last);
            // The louder of the two rings on, as bright as either was.
            let mut louder = if older.level(depth) > last.level(depth) { older } else { last };
            louder.glow *= (last.light().max(older.light()) / (louder.light() + 1e-9)).max(1.0);
            self.ringing = Some(louder);
            if velocity > old.velocity {
                // A much harder strike rises from nothing, and a like one from where the old one is.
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
        self.release_ringing(frame);
    }

    /// For when no pedal holds the earlier strike.
    pub fn release_ringing(&mut self, frame: usize) {
        if let Some(ringing) = &mut self.ringing {
            ringing.strike.envelope.close(frame);
        }
    }

    /// For a voice that has moved to another key, which must not sound as loud as the last did.
    pub fn leave_ringing(&mut self, frame: usize) {
        self.release_ringing(frame);
        if let Some(ringing) =
            self.ringing.as_mut().filter(|it| it.strike.velocity > self.newest.velocity)
        {
            ringing.left.get_or_insert(1.0);
        }
    }

    /// Roughly, from 0 to 1.
    #[inline(always)]
    pub fn loudness(&self) -> f64 {
        let of = |strike: &Strike| {
            strike.envelope.height().max(strike.vactrol.light()) * gain(strike.velocity, 0.5)
        };
        of(&self.newest).max(self.ringing.as_ref().map_or(0.0, |it| of(&it.strike)))
    }

    pub fn is_finished(&self) -> bool {
        self.newest.is_finished() && self.ringing.is_none()
    }

    /// `out` holds the last chunk. Without `has_vactrol`, only the VCA's gain is worked out.
    #[inline(always)]
    pub fn advance(&mut self, patch: &Patch, has_vactrol: bool, out: &mut GateControls) {
        let before = [out.vca.last(), out.low_pass.last(), out.opening.last()];
        self.newest.advance(patch, has_vactrol, out);
        if self.ringing.is_some() {
            self.add_ringing(patch, has_vactrol, before, out);
        }
    }

    fn add_ringing(
        &mut self,
        patch: &Patch,
        has_vactrol: bool,
        before: [f64; 3],
        out: &mut GateControls,
    ) {
        let (Some(Ringing { strike, glow, left }), mut old) =
            (&mut self.ringing, GateControls::default())
        else {
            return;
        };
        strike.advance(patch, has_vactrol, &mut old);
        if let Some(left) = left {
            let start = *left;
            *left *= pole_coefficient(YIELD_SECONDS, patch.rate / CHUNK as f64);
            for control in [&mut old.vca, &mut old.low_pass, &mut old.opening] {
                *control = control.times(&Control::line(start, *left));
            }
        }
        let corner = 0.5 * CORNER_SECONDS * patch.rate;
        out.vca = higher(before[0], &out.vca, &old.vca, corner);
        if has_vactrol {
            let opening = old.opening.map(|opening| (opening * *glow).min(1.0));
            out.low_pass = higher(before[1], &out.low_pass, &old.low_pass, corner);
            out.opening = higher(before[2], &out.opening, &opening, corner);
        }
        self.ringing
            .take_if(|it| it.strike.is_finished() || it.left.is_some_and(|left| left < 1e-5));
    }
}

/// The higher of two controls, from `start`. A parabola joins them for `frames` around a crossing.
fn higher(start: f64, a: &Control, b: &Control, frames: f64) -> Control {
    let (a, b) = (a.polyline().0, b.polyline().0);
    let gap = |point: usize| a[point] - b[point];
    Control::from_fn(|point| {
        let Some(earlier) = point.checked_sub(1) else { return start };
        let width = frames * (gap(point) - gap(earlier)).abs() + 1e-30;
        let rounding = (width - gap(point).abs()).max(0.0).powi(2) / (4.0 * width);
        a[point].max(b[point]) + rounding
    })
}
