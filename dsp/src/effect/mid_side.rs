//! Stereo Mode. The pair of channels is rotated by degrees from left and right to side and mid, and
//! rotated back by as much, so a change makes no click and leaves the dry signal whole.

use crate::signal::{Block, Control, array};

/// The channel that becomes the side signal.
pub const SIDE: usize = 0;

/// With a `share` of 1, the result is `(L − R)/2` and `(L + R)/2`.
#[inline(always)]
pub fn encode(share: &Control, pair: &[Block; 2]) -> [Block; 2] {
    rotate(&share.map(own_weight), &share.map(cross_weight), pair)
}

/// The inverse of [`encode`].
#[inline(always)]
pub fn decode(share: &Control, pair: &[Block; 2]) -> [Block; 2] {
    let determinant = |share: f64| own_weight(share).powi(2) + cross_weight(share).powi(2);
    let own = share.map(|share| own_weight(share) / determinant(share));
    let cross = share.map(|share| -cross_weight(share) / determinant(share));
    rotate(&own, &cross, pair)
}

#[inline(always)]
fn own_weight(share: f64) -> f64 {
    1.0 - 0.5 * share
}

#[inline(always)]
fn cross_weight(share: f64) -> f64 {
    0.5 * share
}

#[inline(always)]
fn rotate(own: &Control, cross: &Control, [first, second]: &[Block; 2]) -> [Block; 2] {
    let own = own.frames();
    let cross = cross.frames();
    [
        array(|frame| own[frame] * first[frame] - cross[frame] * second[frame]),
        array(|frame| cross[frame] * first[frame] + own[frame] * second[frame]),
    ]
}
