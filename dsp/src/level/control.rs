//! The effect's level control. One follower serves Level Tracking, the forecast and the trim.

use super::follower::{Follower, MEMORY_SECONDS, SLACK};
use super::trim::Trim;
use super::{LevelTracking, MOST_CREST, Swing};
use crate::control::{Average, Spline, Switch};
use crate::filter::Rumble;
use crate::oscillator::Profile;
use crate::signal::{self, Block, Control, array};
use crate::simd::Simd;

pub struct Knobs<'a> {
    pub switch: &'a Switch,
    pub tracking: LevelTracking,
    /// For the chunk that is folded, and for the one that leaves.
    pub input_gains: [f64; 2],
    pub mix: f64,
}

#[derive(Clone)]
pub struct LevelControl {
    follower: Follower,
    /// The level of each chunk in the upsampler, newest first, and of the one that leaves it.
    levels: [f64; 4],
    /// The mean of those in the upsampler, which has risen by the time that a hit is folded.
    pub peak: f64,
    pub boost: Control,
    /// The power over the square of the peak, ½ for a sine: its average, and where that rests.
    fullness: (Average<2>, f64),
    /// Of the wet sound and of the dry.
    rumbles: [Rumble; 2],
    trim: Trim,
    gains: [Spline; 2],
}

impl LevelControl {
    pub fn new(rate: f64) -> Self {
        let (levels, peak, boost, trim, gains) = Default::default();
        let fullness = (Average::new([MEMORY_SECONDS; 2], rate, 0.5), 0.5);
        let rumbles = [Rumble::new(rate); 2];
        Self { follower: Follower::new(rate), levels, peak, boost, fullness, rumbles, trim, gains }
    }

    /// `input` enters the upsampler as `dry` is due to leave. `fold` gets the boost, swing and fullness
    /// of the chunk between them, and gives the wet sound and the room of its make-up gain.
    /// Returns the finished wet sound, and the gain for the dry.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        [input, dry]: [&Block; 2],
        knobs: &Knobs,
        fold: impl FnOnce(&Control, Swing, f64) -> (Block, f64),
    ) -> (Block, Control) {
        let [newer, older, arrived, _] = self.levels;
        let level = self.follower.advance(signal::peak(simd, input));
        self.levels = [level, newer, older, arrived];
        let before = std::mem::replace(&mut self.peak, (level + newer + older) * (1.0 / 3.0));
        let [folding_gain, leaving_gain] = knobs.input_gains;
        let boost = knobs.tracking.boost(self.peak * folding_gain);
        let start = if self.boost.is(0.0) { boost } else { self.boost.last() };
        self.boost.set(&Control::line(start, boost));

        let is_levelled = knobs.switch.lanes().any(|lane| lane.mode.is_levelled());
        if is_levelled && level > 0.0 {
            let usual = self.fullness.0.push(signal::power(input) / (level * level));
            self.fullness.1 = self.fullness.1.clamp(usual * (1.0 / SLACK), usual * SLACK);
        }
        let (fullness, present) = (self.fullness.1, (arrived / (self.peak + 1e-30)).min(1.0));
        let amplitude =
            self.peak * folding_gain * boost * (fullness / Profile::nearest_power(fullness)).sqrt();
        // While the level changes, the trim corrects far more than a forecast's own error.
        let swing = Swing { amplitude, present, slack: 1.0 + 100.0 * self.follower.change() };
        let (mut wet, room) = fold(&self.boost, swing, fullness);
        if !is_levelled {
            return (wet, Control::Steady(1.0));
        }

        let rumble = self.rumbles[0].remove(simd, &mut wet);
        let (auto_gain, mut dry_gain) =
            (knobs.switch.share(|mode| mode.auto_gain), Control::Steady(1.0));
        if auto_gain.is(0.0) {
            self.trim = Trim::default();
        } else {
            let (mut dry, scale) = (*dry, leaving_gain * room.min(1.0));
            self.rumbles[1].remove(simd, &mut dry);
            self.trim.expect((self.peak * self.peak - before * before).max(0.0) * fullness);
            self.trim.measure(&dry, &wet, scale, &self.follower);
            let faded = |gain: f64, depth: f64| 1.0 + depth * (gain - 1.0);
            let gains =
                self.trim.gains([knobs.mix * scale, 1.0 - knobs.mix], room, self.follower.change());
            let [for_wet, for_dry] =
                array(|n| self.gains[n].reach(gains[n]).zip(&auto_gain, faded));
            (wet, dry_gain) = (for_wet.scale(&wet), for_dry);
            if auto_gain.is(1.0) {
                // A peak that only just reaches a cliff of the curve gives a spike that no forecast sees.
                let most = MOST_CREST * SLACK * SLACK * self.follower.recent_peak() * leaving_gain;
                let most = most * dry_gain.last().max(1.0);
                wet = array(|n| wet[n].max(-most).min(most));
            }
        }
        knobs.switch.share(|mode| !mode.dc_filter).mix(&rumble, &mut wet);
        (wet, dry_gain)
    }
}
