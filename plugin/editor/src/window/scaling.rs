//! Keeps a window's size in points when its scale changes.
//!
//! On Windows baseview does not notice when a child window moves to a monitor of another scale. The
//! window then has the wrong number of pixels until the host has been asked for new ones. Whatever
//! size the host gives it meanwhile is not the user's choice.

use std::cell::Cell;

use baseview::dpi::{LogicalSize, PhysicalSize};

/// Scales are stored as `f32`, so two that are this close are the same.
const TOLERANCE: f64 = 1e-3;

pub struct Scaling {
    /// Pixels per point.
    scale: Cell<f64>,
    /// Whether baseview leaves it to the editor to resize the window for a new scale.
    must_refit: bool,
    /// Whether the host was given a size for another scale than the window has.
    is_misfit: Cell<bool>,
}

impl Scaling {
    /// `promised_scale` is that of the size which the host was told before the opening.
    pub fn new(promised_scale: f64, must_refit: bool) -> Self {
        Self { scale: Cell::new(promised_scale), must_refit, is_misfit: Cell::new(false) }
    }

    pub fn scale(&self) -> f64 {
        self.scale.get()
    }

    /// Takes the scale that the window has now.
    pub fn follow(&self, scale: f64) {
        let previous = self.scale.replace(scale);
        if self.must_refit && (scale - previous).abs() > TOLERANCE {
            self.is_misfit.set(true);
        }
    }

    /// True once for each change of scale that needs a new size in pixels.
    pub fn take_misfit(&self) -> bool {
        self.is_misfit.take()
    }

    /// The size to remember after a resize, unless a change of scale may have caused it.
    pub fn chosen_size(&self, pixels: PhysicalSize<u32>) -> Option<LogicalSize<f64>> {
        if self.is_misfit.get() {
            return None;
        }
        Some(pixels.to_logical(self.scale()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINTS: LogicalSize<f64> = LogicalSize::new(1200.0, 780.0);

    #[test]
    fn a_window_with_the_promised_scale_is_left_alone() {
        let scaling = Scaling::new(f64::from(1.1_f32), true);
        scaling.follow(1.1);
        assert!(!scaling.take_misfit());
    }

    #[test]
    fn each_move_to_another_scale_is_refitted_once() {
        let scaling = Scaling::new(1.0, true);
        for scale in [1.5, 1.0] {
            scaling.follow(scale);
            scaling.follow(scale);
            assert!(scaling.take_misfit());
            assert!(!scaling.take_misfit());
            assert_eq!(scaling.chosen_size(POINTS.to_physical(scale)), Some(POINTS));
        }
    }

    #[test]
    fn a_size_that_comes_with_a_new_scale_is_not_the_users_choice() {
        let scaling = Scaling::new(1.0, true);
        scaling.follow(1.5);
        assert_eq!(scaling.chosen_size(POINTS.to_physical(1.0)), None);
        assert_eq!(scaling.chosen_size(POINTS.to_physical(1.5)), None);
    }

    #[test]
    fn a_window_that_baseview_rescales_needs_no_refit() {
        let scaling = Scaling::new(1.0, false);
        scaling.follow(2.0);
        assert_eq!(scaling.chosen_size(POINTS.to_physical(2.0)), Some(POINTS));
        assert!(!scaling.take_misfit());
    }
}
