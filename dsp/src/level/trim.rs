//! Measures how loud the effect has come out, and corrects it.
//!
//! The powers of the dry and of the wet sound lag alike, so their ratio is right even while they
//! rise. The lags are short while the level changes, and too long to ripple while it rests.

use super::MOST_CREST;
use super::follower::{Follower, MEMORY_SECONDS, QUICK_SECONDS, SWELL};
use crate::signal::{Block, array, flushed, sum};

/// The most that is made up when the two parts of the mix cancel, 18 dB.
const MOST_MIX_GAIN: f64 = 8.0;
/// On a hit each lag takes this share of its gap in the quick time, and so lasts 2.5 ms.
const QUICKEST: f64 = 0.4;
/// On a hit the gain is at most 1.2 dB above what the first lag alone asks for.
const HIT_EXCESS: f64 = 1.15;

/// The power of the dry, that of the wet, and their mean product, after each of three lags.
#[derive(Clone, Default)]
pub struct Trim([[f64; 3]; 3]);

impl Trim {
    /// Counts half of a rise in power as rightly forecast, so that a hit does not meet the old gain.
    #[inline(always)]
    pub fn expect(&mut self, power: f64) {
        self.0.as_flattened_mut().iter_mut().for_each(|lagged| *lagged += 0.5 * power);
    }

    /// `wet` should be `scale` times as loud as `dry`.
    #[inline(always)]
    pub fn measure(&mut self, dry: &Block, wet: &Block, scale: f64, follower: &Follower) {
        let slowest = QUICK_SECONDS / MEMORY_SECONDS;
        let share = follower.pace * (slowest + follower.change() * (QUICKEST - slowest));
        let mean = |a: &Block, b: &Block| sum(&array(|n| a[n] * b[n])) / a.len() as f64;
        let mut now = [mean(dry, dry), mean(wet, wet) / (scale * scale), mean(dry, wet) / scale];
        for lag in &mut self.0 {
            *lag = array(|n| flushed(lag[n] + share * (now[n] - lag[n])));
            now = *lag;
        }
    }

    /// The gains of the wet and of the dry, whose sum should be as loud as if it were unfolded with
    /// these shares of each. `room` is the leveller's.
    #[inline(always)]
    pub fn gains(&self, [wet_share, dry_share]: [f64; 2], room: f64, change: f64) -> [f64; 2] {
        let [[early_dry, early_wet, _], _, [dry, wet, both]] =
            self.0.map(|lag| lag.map(|x| x + 1e-18));
        // A lasting sound may be raised further than a hit, and a cut need not wait for all the lags.
        let most = |lasting: f64| lasting + change * (MOST_CREST.sqrt() - lasting);
        let excess = SWELL + change * (HIT_EXCESS - SWELL);
        let wanted = (dry / wet).min(excess * excess * early_dry / early_wet).sqrt();
        let gain = wanted.min((room * most(MOST_CREST) * (1.0 / MOST_CREST)).max(1.0));
        if dry_share == 0.0 {
            return [gain, 1.0];
        }
        let (made, in_step) = (wet_share * gain, (dry * wet).sqrt());
        let power =
            |both| made * made * wet + 2.0 * made * dry_share * both + dry_share * dry_share * dry;
        let of_mix = (power(in_step) / power(both).max(1e-30)).sqrt().min(most(MOST_MIX_GAIN));
        [gain * of_mix, of_mix]
    }
}
