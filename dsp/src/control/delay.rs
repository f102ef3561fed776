//! A fractional delay of a few frames, which makes a control as late as the sound that it acts on.

use crate::signal::{CHUNK, Control, Cubic, NODES, Polyline, array};

/// The points that are kept from the chunk before. The longest delay is just under as many frames.
const HISTORY: usize = 4;

/// The delay's memory of the chunk before.
#[derive(Clone, Copy, Default)]
pub enum Delay {
    #[default]
    /// There has been none.
    New,
    /// It was steady or a cubic.
    Smooth(Cubic),
    /// The points that led up to its end.
    Frames([f64; HISTORY]),
}

impl Delay {
    /// Returns `control`, delayed by `frames`.
    #[inline(always)]
    pub fn shift(&mut self, control: &Control, frames: f64) -> Control {
        let before = *self;
        *self = match control {
            &Control::Steady(value) => Self::Smooth(Cubic([value; 4])),
            &Control::Smooth(cubic) => Self::Smooth(cubic),
            Control::Moving(polyline) => Self::Frames(array(|n| polyline.0[CHUNK - HISTORY + n])),
        };
        match (before, control) {
            (Self::Frames(_), _) | (_, Control::Moving(_)) => by_frames(before, control, frames),
            // Both chunks are smooth, so this one's cubic can be extended back into the last.
            (_, Control::Smooth(cubic)) => {
                let polynomial = cubic.polynomial();
                Control::Smooth(Cubic(array(|node| polynomial.at(NODES[node] as f64 - frames))))
            }
            (_, &Control::Steady(value)) => Control::Steady(value),
        }
    }
}

/// Delays by linear interpolation between frames.
#[inline(always)]
fn by_frames(before: Delay, control: &Control, frames: f64) -> Control {
    let mut points = [0.0; HISTORY + CHUNK + 1];
    points[..HISTORY].copy_from_slice(&match before {
        Delay::New => [control.first(); HISTORY],
        Delay::Smooth(cubic) => array(|n| cubic.point(CHUNK - HISTORY + n)),
        Delay::Frames(points) => points,
    });
    points[HISTORY..].copy_from_slice(&control.polyline().0);
    let whole = (frames as usize).min(HISTORY - 1);
    let fraction = frames - whole as f64;
    let points = &points[HISTORY - 1 - whole..][..CHUNK + 2];
    Control::Moving(Polyline::from_fn(|at| {
        points[at + 1] + fraction * (points[at] - points[at + 1])
    }))
}
