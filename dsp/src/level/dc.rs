//! The DC in the folder's output, known as it happens.
//!
//! Under a loud signal it is the forecast mean. Under a quiet one it is DC Offset, folded alone in
//! the folder's offset-only path. That is exact however fast the offset moves, where a forecast
//! would let a thump through.

use crate::control::Hermite;
use crate::signal::{Control, Polyline, Signal, smoothstep};
use crate::simd::{Simd, SimdFloat};

/// From this amplitude up, the offset-only path has no share.
const LOUD_VOLTS: f64 = 1.0;

/// The mean of the folder's output, in two parts.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Mean {
    /// The output for the offset alone.
    pub of_offset: f64,
    /// What the signal adds to that.
    pub of_signal: f64,
}

/// What came out of the offset-only path.
#[derive(Clone, Copy)]
pub enum FoldedOffset<'a> {
    Steady(f64),
    Moving(&'a Signal),
}

/// The DC over one chunk is `forecast + offset_share × folded offset`.
#[derive(Clone, Default)]
pub struct Dc {
    pub forecast: Control,
    pub offset_share: Control,
    forecast_spline: Hermite,
    share_spline: Hermite,
}

impl Dc {
    /// Moves on to a chunk that ends with this `mean`, and a signal of `amplitude_volts`.
    #[inline(always)]
    pub fn advance(&mut self, mean: Mean, amplitude_volts: f64) {
        let share = smoothstep(1.0 - amplitude_volts / LOUD_VOLTS);
        let forecast = mean.of_signal + (1.0 - share) * mean.of_offset;
        self.forecast.set(&self.forecast_spline.reach(forecast));
        self.offset_share.set(&self.share_spline.reach(share));
    }

    /// Replaces the smooth line through the chunk with the mean at each point between its ends.
    pub fn follow_by_frames(&mut self, mean_at: impl Fn(usize) -> Mean) {
        let mut polyline = self.forecast.polyline();
        for point in Polyline::INNER_POINTS {
            let mean = mean_at(point);
            let share = self.offset_share.point(point);
            polyline.0[point] = mean.of_signal + (1.0 - share) * mean.of_offset;
        }
        self.forecast = Control::Moving(polyline);
        self.forecast_spline.level_off();
    }

    /// The whole DC, for an offset that folds to a steady `volts`.
    #[inline(always)]
    pub fn with_steady_offset(&self, volts: f64) -> Control {
        self.forecast.zip(&self.offset_share, |forecast, share| forecast + share * volts)
    }

    /// Puts the whole DC in `out`, for an offset that moves.
    #[inline(always)]
    pub fn with_moving_offset<S: Simd>(&self, simd: S, folded: &Signal, out: &mut Signal) {
        out.set_factor(folded.factor());
        out.update(
            simd,
            #[inline(always)]
            |now, _| now.of(folded).mul_add(now.on(&self.offset_share), now.on(&self.forecast)),
        );
    }
}
