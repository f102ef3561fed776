//! The effect's modulation sources, and their way through the routes to each channel.

use super::CHANNELS;
use crate::control::{CommonPatch, Follower, LFOS, Lag, Modulation, pole_coefficient};
use crate::signal::{Block, CHUNK, Control, array, flushed};
use crate::{ModSource, Settings, range};

/// How slowly the editor's meter of an unused follower falls.
const METER_SECONDS: f64 = 0.15;

/// The chunk of sound that the two followers read.
pub struct Followed<'a> {
    pub input: &'a [Block; CHANNELS],
    pub input_gain: &'a Control,
    /// Rectified: the larger of its channels at each frame.
    pub sidechain: &'a Block,
}

pub struct EffectSources {
    follower: Follower,
    sidechain: Follower,
    /// The sidechain's recent peak, which stands in for its follower in the editor while that rests.
    sidechain_peak: f64,
    meter_pole: f64,
    /// Each LFO as the right channel has it, under Stereo Phase.
    right_lfos: [Option<Lag>; LFOS.len()],
    pub left: Modulation,
    /// Stale unless Stereo Phase is in use.
    pub right: Modulation,
}

impl EffectSources {
    pub fn new(rate: f64) -> Self {
        Self {
            follower: Follower::new(rate),
            sidechain: Follower::new(rate),
            sidechain_peak: 0.0,
            meter_pole: pole_coefficient(METER_SECONDS, rate / CHUNK as f64),
            right_lfos: [None; _],
            left: Modulation::default(),
            right: Modulation::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.follower.set(settings);
        self.sidechain.set(settings);
    }

    /// Runs one chunk of the followers.
    #[inline(always)]
    pub fn follow(&mut self, common: &CommonPatch, sound: &Followed) {
        if common.matrix.uses(ModSource::Follower) {
            let [left, right] = sound.input;
            let louder = array(|frame| left[frame].abs().max(right[frame].abs()));
            self.follower.advance(&sound.input_gain.scale(&louder));
        } else {
            self.follower.rest();
        }
        if common.matrix.uses(ModSource::Sidechain) {
            self.sidechain.advance(sound.sidechain);
        } else {
            self.sidechain.rest();
        }
        let fallen = flushed(self.sidechain_peak * self.meter_pole);
        self.sidechain_peak = fallen.max(sound.sidechain[0]);
    }

    /// Puts the sources through the routes. The right channel's LFOs run `stereo_cycles` behind.
    #[inline(always)]
    pub fn modulate(&mut self, common: &mut CommonPatch, stereo_cycles: &Control) {
        let followers = [&self.follower, &self.sidechain].map(Follower::control);
        let lfos = common.lfos.each_ref().map(|lfo| lfo.control());
        route(common, followers, lfos, &mut self.left);

        for (lfo, lag) in common.lfos.iter().zip(&mut self.right_lfos) {
            lfo.render_delayed(stereo_cycles, lag);
        }
        if !stereo_cycles.is(0.0) {
            let lfos = (self.right_lfos.each_ref())
                .map(|lag| lag.as_ref().map_or(&Control::Steady(0.0), Lag::control));
            route(common, followers, lfos, &mut self.right);
        }

        // A rate takes effect in the next chunk, so routes that feed each other make no loop. Both
        // channels take the left's, and so keep their distance.
        for lfo in &mut common.lfos {
            lfo.speed = common.matrix.ratio(&self.left, lfo.id.rate_target, &range::LFO_HZ);
        }
    }

    /// A source's present value, for display. `input_peak` stands in for a Follower that rests.
    pub fn value(&self, source: ModSource, common: &CommonPatch, input_peak: f64) -> f64 {
        let is_used = common.matrix.uses(source);
        let lfo = common.lfos.iter().find(|lfo| lfo.id.source == source);
        match source {
            ModSource::Follower if is_used => self.follower.control().last(),
            ModSource::Follower => input_peak.min(1.0),
            ModSource::Sidechain if is_used => self.sidechain.control().last(),
            ModSource::Sidechain => self.sidechain_peak.min(1.0),
            _ => lfo.map_or(0.0, |lfo| lfo.value_at(lfo.phase())),
        }
    }
}

#[inline(always)]
fn route(
    common: &CommonPatch,
    [follower, sidechain]: [&Control; 2],
    [lfo, lfo_2]: [&Control; 2],
    modulation: &mut Modulation,
) {
    common.matrix.sum_routes(
        |source| match source {
            ModSource::Lfo => lfo,
            ModSource::Lfo2 => lfo_2,
            ModSource::Follower => follower,
            ModSource::Sidechain => sidechain,
            // The instrument's.
            ModSource::Envelope
            | ModSource::Velocity
            | ModSource::Key
            | ModSource::ModWheel
            | ModSource::Pressure
            | ModSource::Slide
            | ModSource::Random => &Control::Steady(0.0),
        },
        modulation,
    );
    common.matrix.add_knobs(modulation);
}
