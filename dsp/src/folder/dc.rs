//! The DC in the folder's output, known as it happens.

use super::Drive;
use super::forecast::Forecast;
use crate::antialias::Shaper;
use crate::control::Spline;
use crate::signal::{Signal, Track, smoothstep};

const QUIET_VOLTS: f64 = 0.25;
const LOUD_VOLTS: f64 = 1.0;

/// A loud signal's DC is its forecast mean. A quiet one's is the offset folded alone, to the last
/// bit, however fast the offset moves: there a forecast for each chunk would let a thump through.
#[derive(Clone, Default)]
pub struct Dc {
    rest: Shaper,
    /// The offset and load at which `rest` has settled, and its output there.
    settled: Option<([f64; 2], f64)>,
    rest_share: Spline,
    remainder: Spline,
}

impl Dc {
    /// The DC of a signal that swings by `volts`: as a track if that is fine enough, else in `out`.
    #[inline(always)]
    pub fn advance(
        &mut self,
        drive: &Drive,
        forecast: &Forecast,
        volts: f64,
        fold_offset: impl FnOnce(&mut Shaper, &mut Signal),
        out: &mut Signal,
    ) -> Option<Track> {
        let share = smoothstep((LOUD_VOLTS - volts) / (LOUD_VOLTS - QUIET_VOLTS));
        let remainder = self.remainder.reach(forecast.mean - share * forecast.rest);
        let share = self.rest_share.reach(share);
        if share.is(0.0) {
            self.rest.restart();
            self.settled = None;
            return Some(remainder);
        }
        let inputs = [drive.offset.last(), drive.load.last()];
        let is_still = drive.offset.is_flat() && drive.load.is_flat();
        if let Some((_, rest)) = self.settled.filter(|&(old, _)| is_still && old == inputs) {
            return Some(remainder.zip(&share, |remainder, share| remainder + share * rest));
        }
        fold_offset(&mut self.rest, out);
        // A shaper remembers fewer samples than a chunk has.
        self.settled = is_still.then(|| (inputs, out[out.len() - 1]));
        out.scale_and_add(&share, &remainder);
        None
    }
}
