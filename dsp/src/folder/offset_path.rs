//! The offset-only path: a second shaper that folds DC Offset without the signal. Its output is the
//! DC under a quiet signal, exact however fast the offset moves.

use crate::Mode;
use crate::antialias::{CurveKey, Effort, Shaper, ShaperScratch};
use crate::control::Drive;
use crate::level::FoldedOffset;
use crate::signal::{Continuous, Signal};
use crate::simd::Simd;

/// The knobs that the path depends on, while neither moves.
#[derive(Clone, Copy, PartialEq)]
struct RestingKnobs {
    offset_volts: f64,
    curve: CurveKey,
}

impl RestingKnobs {
    #[inline(always)]
    fn of(mode: &Mode, drive: &Drive) -> Option<Self> {
        let is_resting = drive.offset.is_steady() && drive.load.is_steady();
        is_resting.then(|| Self {
            offset_volts: drive.offset.last(),
            curve: CurveKey::new(mode, drive.load.last()),
        })
    }
}

/// The folder's main shaper, which the path must imitate so that the two cancel in silence.
pub struct Leader<'a> {
    pub mode: &'a Mode,
    pub shaper: &'a Shaper,
    /// Whether it read a [`Continuous`] input, and not samples.
    pub is_continuous: bool,
}

#[derive(Clone, Default)]
pub struct OffsetPath {
    shaper: Shaper,
    /// The knobs at which the shaper has settled, and its output there.
    settled_at: Option<RestingKnobs>,
    settled_volts: f64,
}

impl OffsetPath {
    /// For a chunk that does not need it.
    #[inline(always)]
    pub fn rest(&mut self) {
        self.shaper.restart();
        self.settled_at = None;
    }

    /// The output, if it is known without running the shaper.
    #[inline(always)]
    pub fn settled_volts(&self, mode: &Mode, drive: &Drive) -> Option<f64> {
        let is_settled =
            self.settled_at.is_some() && self.settled_at == RestingKnobs::of(mode, drive);
        is_settled.then_some(self.settled_volts)
    }

    #[inline(always)]
    pub fn fold<'a, S: Simd>(
        &mut self,
        simd: S,
        drive: &Drive,
        leader: &Leader,
        out: &'a mut Signal,
        scratch: &mut ShaperScratch,
    ) -> FoldedOffset<'a> {
        out.set_factor(leader.mode.oversampling.factor());
        out.update(
            simd,
            #[inline(always)]
            |now, _| now.on(drive.offset),
        );
        let continuous = leader.is_continuous.then_some(drive.offset as &dyn Continuous);
        let effort = Effort::Like(leader.shaper);
        self.shaper.shape(leader.mode, drive.load, continuous, effort, out, scratch);
        // A shaper remembers fewer samples than a chunk has, so one steady chunk settles it.
        self.settled_at = RestingKnobs::of(leader.mode, drive);
        self.settled_volts = out[out.len() - 1];
        FoldedOffset::Moving(out)
    }
}
