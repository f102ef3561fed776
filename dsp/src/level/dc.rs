//! The DC in the folder's output, known as it happens.

use crate::antialias::Shaper;
use crate::control::{Drive, Spline};
use crate::signal::{Control, Signal, smoothstep};
use crate::simd::{Simd, SimdFloat};

/// From this swing up the twin has no share.
const LOUD_VOLTS: f64 = 1.0;

/// A loud signal's DC is its forecast mean. A quiet one's is the offset alone, folded by a twin of
/// the shaper. That is exact however fast the offset moves, where a forecast would let a thump through.
#[derive(Clone, Default)]
pub struct Dc {
    /// The DC, less the twin's share if it is to run.
    pub known: Control,
    twin_share: Control,
    twin: Shaper,
    /// The offset and load at which the twin has settled, and its output there.
    settled: Option<([f64; 2], f64)>,
    share_spline: Spline,
    known_spline: Spline,
}

impl Dc {
    /// For a chunk that swings by `volts`. Its mean is in two parts: the sound's, and the offset's.
    #[inline(always)]
    pub fn advance(&mut self, drive: &Drive, [of_sound, of_offset]: [f64; 2], volts: f64) {
        let share = smoothstep(1.0 - volts / LOUD_VOLTS);
        self.known.set(&self.known_spline.reach(of_sound + (1.0 - share) * of_offset));
        self.twin_share.set(&self.share_spline.reach(share));
        if !self.needs_twin() {
            self.twin.restart();
            self.settled = None;
        } else if let Some((_, output)) = self.settled.filter(|it| still(drive) == Some(it.0)) {
            self.known
                .set(&self.known.zip(&self.twin_share, |known, share| known + share * output));
            self.twin_share = Control::Steady(0.0);
        }
    }

    #[inline(always)]
    pub fn needs_twin(&self) -> bool {
        !self.twin_share.is(0.0)
    }

    /// Puts the whole of the DC in `out`.
    #[inline(always)]
    pub fn run_twin<S: Simd>(
        &mut self,
        simd: S,
        drive: &Drive,
        out: &mut Signal,
        shape: impl FnOnce(&mut Shaper, &mut Signal),
    ) {
        out.update(
            simd,
            #[inline(always)]
            |now, _| now.on(&drive.offset),
        );
        shape(&mut self.twin, out);
        // A shaper remembers fewer samples than a chunk has.
        self.settled = still(drive).map(|inputs| (inputs, out[out.len() - 1]));
        out.update(
            simd,
            #[inline(always)]
            |now, y| y.mul_add(now.on(&self.twin_share), now.on(&self.known)),
        );
    }
}

/// The offset and the load, if neither moves.
#[inline(always)]
fn still(drive: &Drive) -> Option<[f64; 2]> {
    (drive.offset.is_steady() && drive.load.is_steady())
        .then(|| [drive.offset.last(), drive.load.last()])
}
