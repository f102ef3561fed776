//! The law of Level Tracking: a boost before the folder, to be undone after it.

/// −60 dBFS. Hiss below this is boosted no further.
const QUIETEST_PEAK: f64 = 1e-3;

/// The setting, from 0 to 1. At 1 the boost brings any peak to full scale.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LevelTracking(pub f64);

impl LevelTracking {
    pub fn of(settings: &crate::Settings) -> Self {
        Self(settings.level_tracking_percent / 100.0)
    }

    #[inline(always)]
    pub(crate) fn is_on(self) -> bool {
        self.0 > 0.0
    }

    /// The gain for an input that peaks at `peak`.
    #[inline(always)]
    pub fn boost(self, peak: f64) -> f64 {
        if self.0 == 0.0 { 1.0 } else { peak.max(QUIETEST_PEAK).powf(-self.0) }
    }

    /// The least peak that the boost brings to `level`. It is infinite if there is none.
    pub fn peak_for(self, level: f64) -> f64 {
        let floored = level / self.boost(0.0);
        if floored <= QUIETEST_PEAK {
            floored
        } else {
            level.powf(1.0 / (1.0 - self.0)).max(floored)
        }
    }
}
