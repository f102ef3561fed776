//! The gains on either side of the shaper, sample by sample.

use super::makeup::shrinkage;
use crate::Mode;
use crate::antialias::small_signal;
use crate::signal::{CHUNK, Continuous, Grid, Instant, MAX_FACTOR, Signal, Track};
use crate::simd::{self, LANES, Simd, SimdBase, SimdFloat, Vector};

/// Fold Gain as it is applied. Make-up that was not delayed as the sound is would click near zero.
#[derive(Clone, Default)]
pub struct FoldGain {
    track: Track,
    before: Track,
    /// The shaper's delay in samples, once the mode is known.
    delay: Option<f64>,
}

impl FoldGain {
    #[inline(always)]
    pub fn advance(&mut self, mode: &Mode, track: &Track) {
        self.before = std::mem::replace(&mut self.track, *track);
        self.delay.get_or_insert_with(|| {
            self.before = Track::flat(track.first());
            (2.0 * small_signal(mode).delay()).round() / 2.0
        });
    }

    /// Turns `signal` into the volts at the shaper's input.
    #[inline(always)]
    pub fn drive<S: Simd>(&self, simd: S, offset: &Track, signal: &mut Signal) {
        signal.update(
            simd,
            #[inline(always)]
            |now, x| x.mul_add(now.on(&self.track), now.on(offset)),
        );
    }

    /// Takes `dc` from the shaper's output and makes up the rest, whose peak it returns. `makeup`
    /// is still to be multiplied by the [`shrinkage`].
    #[inline(always)]
    pub fn make_up<S: Simd>(
        &self,
        simd: S,
        mode: &Mode,
        makeup: Option<&Track>,
        dc: impl Fn(Instant<S>) -> Vector<S>,
        signal: &mut Signal,
    ) -> f64 {
        let (passed, mut peak) = (f64::from(!mode.dc_filter), Vector::splat(simd, 0.0));
        let (delay, factor) = (self.delay.unwrap_or_default(), signal.factor());
        let Some(makeup) = makeup else {
            signal.update(
                simd,
                #[inline(always)]
                |now, y| dc(now).mul_add(passed - 1.0, y),
            );
            return 0.0;
        };
        if let Some(gain) = self.slowly_delayed(delay / factor as f64) {
            let gain = gain.map(shrinkage).times(makeup);
            signal.update(
                simd,
                #[inline(always)]
                |now, y| scaled(y, dc(now), now.on(&gain), passed, &mut peak),
            );
        } else {
            const EARLIER: usize = 2 * LANES;
            let mut gains = [0.0; EARLIER + CHUNK * MAX_FACTOR];
            let (before, during) = gains.split_at_mut(EARLIER);
            self.before.fill(Grid::chunk(factor).from(signal.len() - EARLIER), before);
            self.track.fill(Grid::chunk(factor), &mut during[..signal.len()]);
            let [early, late] =
                [delay, delay + 0.5].map(|delay| &gains[EARLIER - delay as usize..]);
            signal.update(
                simd,
                #[inline(always)]
                |now, y| {
                    let twice =
                        simd::load(simd, early, now.start) + simd::load(simd, late, now.start);
                    scaled(y, dc(now), now.on(makeup) * shrinkage(twice * 0.5), passed, &mut peak)
                },
            );
        }
        peak.reduce_max()
    }

    /// The gain some frames ago, if it moves so slowly that its shrinkage is straight from frame to
    /// frame, to within −100 dB.
    #[inline(always)]
    fn slowly_delayed(&self, frames: f64) -> Option<Track> {
        let mut earlier = Track::flat(self.before.0[CHUNK - 1]);
        earlier.0[1..].copy_from_slice(&self.track.0[..CHUNK]);
        let steps = self.track.zip(&earlier, |now, then| now - then);
        let is_slow = steps.is_within(0.005 * self.track.last());
        is_slow.then_some(self.track.zip(&steps, |gain, step| gain - frames * step))
    }
}

/// Only the sound is made up, never the share of the DC that is `passed`.
#[inline(always)]
fn scaled<S: Simd>(
    folded: Vector<S>,
    dc: Vector<S>,
    gain: Vector<S>,
    passed: f64,
    peak: &mut Vector<S>,
) -> Vector<S> {
    let sound = (folded - dc) * gain;
    *peak = peak.max(sound.abs());
    dc.mul_add(passed, sound)
}
