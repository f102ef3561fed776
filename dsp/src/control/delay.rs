//! Makes a control as late as the sound that it acts on.

use crate::signal::{CHUNK, Control, Cubic, NODES, Polyline, array};

/// The longest delay is just under this many frames.
const KEPT: usize = 4;

/// The end of the chunk before, once there has been one.
#[derive(Clone, Copy, Default)]
pub enum Delay {
    #[default]
    New,
    Smooth(Cubic),
    Frames([f64; KEPT]),
}

impl Delay {
    #[inline(always)]
    pub fn shift(&mut self, control: &Control, frames: f64) -> Control {
        let before = std::mem::replace(
            self,
            match control {
                &Control::Steady(value) => Self::Smooth(Cubic([value; 4])),
                &Control::Smooth(cubic) => Self::Smooth(cubic),
                Control::Moving(polyline) => Self::Frames(array(|n| polyline.0[CHUNK - KEPT + n])),
            },
        );
        match (before, control) {
            (Self::Frames(_), _) | (_, Control::Moving(_)) => by_frames(before, control, frames),
            // What is smooth in both chunks carries on across their joint.
            (_, Control::Smooth(cubic)) => {
                let polynomial = cubic.polynomial();
                Control::Smooth(Cubic(array(|node| polynomial.at(NODES[node] as f64 - frames))))
            }
            (_, &Control::Steady(value)) => Control::Steady(value),
        }
    }
}

#[inline(always)]
fn by_frames(before: Delay, control: &Control, frames: f64) -> Control {
    let mut points = [0.0; KEPT + CHUNK + 1];
    points[..KEPT].copy_from_slice(&match before {
        Delay::New => [control.first(); KEPT],
        Delay::Smooth(cubic) => array(|n| cubic.point(CHUNK - KEPT + n)),
        Delay::Frames(points) => points,
    });
    points[KEPT..].copy_from_slice(&control.polyline().0);
    let whole = (frames as usize).min(KEPT - 1);
    let (points, part) = (&points[KEPT - 1 - whole..][..CHUNK + 2], frames - whole as f64);
    Control::Moving(Polyline::from_fn(|at| points[at + 1] + part * (points[at] - points[at + 1])))
}
