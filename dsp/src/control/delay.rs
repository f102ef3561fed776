//! Makes a control as late as the sound that it acts on.

use crate::signal::{CHUNK, Control, Cubic, NODES, Track, array};

/// The longest delay is just under this many frames.
const KEPT: usize = 4;

/// Holds the chunk before, once there has been one.
#[derive(Clone, Copy, Default)]
pub struct Delay(Option<Control>);

impl Delay {
    #[inline(always)]
    pub fn shift(&mut self, control: &Control, frames: f64) -> Control {
        let before = self.0.get_or_insert(Control::Steady(control.first()));
        let late = match (&*before, control) {
            (Control::Moving(_), _) | (_, Control::Moving(_)) => by_frames(before, control, frames),
            // What is smooth in both chunks carries on across their joint.
            (_, Control::Smooth(cubic)) => {
                let polynomial = cubic.polynomial();
                Control::Smooth(Cubic(array(|node| polynomial.at(NODES[node] as f64 - frames))))
            }
            (_, &Control::Steady(value)) => Control::Steady(value),
        };
        before.set(control);
        late
    }
}

#[inline(always)]
fn by_frames(before: &Control, control: &Control, frames: f64) -> Control {
    let mut points = [0.0; KEPT + CHUNK + 1];
    points[..KEPT].copy_from_slice(&before.track().0[CHUNK - KEPT..CHUNK]);
    points[KEPT..].copy_from_slice(&control.track().0);
    let whole = (frames as usize).min(KEPT - 1);
    let (points, part) = (&points[KEPT - 1 - whole..][..CHUNK + 2], frames - whole as f64);
    Control::Moving(Track::from_fn(|at| points[at + 1] + part * (points[at] - points[at + 1])))
}
