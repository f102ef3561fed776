//! Makes a control as late as the sound that it acts on.

use crate::signal::{CHUNK, Control, Track, array};

/// The longest delay is just under this many frames.
const KEPT: usize = 4;

#[derive(Clone, Copy, Default)]
pub struct Delay {
    /// The points before the last one of the chunk before, once there has been one.
    earlier: Option<[f64; KEPT]>,
}

impl Delay {
    #[inline(always)]
    pub fn shift(&mut self, control: &Control, frames: f64) -> Control {
        let earlier = self.earlier.replace(array(|point| control.point(CHUNK - KEPT + point)));
        let earlier = earlier.unwrap_or([control.first(); KEPT]);
        if control.is_steady() && earlier == [control.first(); KEPT] {
            return control.copied();
        }
        let mut points = [0.0; KEPT + CHUNK + 1];
        points[..KEPT].copy_from_slice(&earlier);
        points[KEPT..].copy_from_slice(&control.track().0);
        let whole = (frames as usize).min(KEPT - 1);
        let (points, part) = (&points[KEPT - 1 - whole..][..CHUNK + 2], frames - whole as f64);
        Control::Moving(Track::from_fn(|at| points[at + 1] + part * (points[at] - points[at + 1])))
    }
}
