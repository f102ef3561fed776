//! Stereo Mode. The pair of channels is turned by degrees from left and right to side and mid, and
//! turned back by as much, so a change makes no click and leaves the dry signal whole.

use crate::signal::{Block, Control, array};

/// The channel that becomes the side signal.
pub const SIDE: usize = 0;

/// With a `share` of 1, the result is `(L − R)/2` and `(L + R)/2`.
#[inline(always)]
pub fn encode(share: &Control, pair: &[Block; 2]) -> [Block; 2] {
    turn(share, pair, |along, across| [along, across])
}

#[inline(always)]
pub fn decode(share: &Control, pair: &[Block; 2]) -> [Block; 2] {
    turn(share, pair, |along, across| {
        [along, -across].map(|x| x / (along * along + across * across))
    })
}

#[inline(always)]
fn turn(
    share: &Control,
    [a, b]: &[Block; 2],
    weights: impl Fn(f64, f64) -> [f64; 2],
) -> [Block; 2] {
    let weight = |n: usize| share.map(|share| weights(1.0 - 0.5 * share, 0.5 * share)[n]).frames();
    let [along, across] = [weight(0), weight(1)];
    [array(|n| along[n] * a[n] - across[n] * b[n]), array(|n| across[n] * a[n] + along[n] * b[n])]
}
