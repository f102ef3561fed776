//! The Unison knobs: how many unison voices a note has, and the gain and the place of each. A place,
//! from −1 to 1, scales both the detune and the pan.

use crate::Settings;
use crate::control::{Change, Smoother, SmootherBank};
use crate::signal::{Control, smoothstep};

/// The most unison voices of one note, and of all notes together.
pub const MOST_PER_NOTE: usize = 7;
pub const MOST_SOUNDING: usize = 32;
/// Voices that hardly drift would stay as a comb filter, so below this detune they merge into one.
const APART_CENTS: f64 = 2.0;
/// A voice that is fading out is dropped at −100 dB.
const INAUDIBLE_GAIN: f64 = 1e-5;

/// The unison voices that the settings ask for.
pub fn count(settings: &Settings) -> usize {
    (settings.unison.round() as usize).clamp(1, MOST_PER_NOTE)
}

/// In cycles from the first voice. With these phases the fundamentals add up to the power of one, and
/// a note starts without the peak that equal phases would give it.
pub fn starting_phase(index: usize, count: usize) -> f64 {
    (index * (index + count % 2)) as f64 / (2 * count) as f64
}

pub struct Unison {
    gains: SmootherBank<MOST_PER_NOTE>,
    places: SmootherBank<MOST_PER_NOTE>,
    /// The voices that are set, and those that are heard in this chunk, fading ones included.
    pub count: usize,
    pub heard: usize,
    pub detune_semitones: Smoother,
    /// 1 while there is one voice, which Spread then places by its note, and otherwise 0.
    pub is_single: Smoother,
}

impl Unison {
    pub fn new(rate: f64) -> Self {
        let knob = Smoother::knob(rate);
        Self {
            gains: SmootherBank::new(knob),
            places: SmootherBank::new(knob),
            count: 1,
            heard: 1,
            detune_semitones: knob,
            is_single: knob,
        }
    }

    pub fn set(&mut self, settings: &Settings, change: Change) {
        let frame = change.frame();
        self.count = count(settings);
        let others = (self.count - 1) as f64;
        // From 0 while all have merged into the first, to 1 when each is a voice of its own.
        let apart = smoothstep(settings.unison_detune_cents / APART_CENTS) * others.min(1.0);
        let power_of_each = apart * apart / self.count as f64;
        for index in 0..MOST_PER_NOTE {
            let power = if index == 0 { 1.0 - others * power_of_each } else { power_of_each };
            let gain = if index < self.count { power.sqrt() } else { 0.0 };
            let place = (2.0 * index as f64 / others.max(1.0) - 1.0).min(1.0);
            self.gains.get_mut(index).set(gain, frame);
            self.places.get_mut(index).set(apart * place, frame);
        }
        self.detune_semitones.turn(settings.unison_detune_cents / 100.0, change);
        self.is_single.set(f64::from(self.count == 1), frame);
    }

    pub fn jump(&mut self) {
        self.gains.jump();
        self.places.jump();
        self.detune_semitones.jump();
        self.is_single.jump();
    }

    pub fn advance(&mut self) {
        self.gains.advance();
        self.places.advance();
        self.detune_semitones.advance();
        self.is_single.advance();
        let is_heard = |&index: &usize| {
            self.gain(index).first() > INAUDIBLE_GAIN || self.gains.get(index).goal() > 0.0
        };
        self.heard = (0..self.heard.max(self.count)).rfind(is_heard).map_or(1, |last| last + 1);
    }

    #[inline(always)]
    pub fn gain(&self, index: usize) -> &Control {
        self.gains.get(index).control()
    }

    /// In pitch and in the stereo field, from −1 for the lowest voice to 1 for the highest.
    #[inline(always)]
    pub fn place(&self, index: usize) -> &Control {
        self.places.get(index).control()
    }
}
