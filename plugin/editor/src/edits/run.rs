//! Makes one gesture of a run of wheel or arrow steps.
//!
//! A host in Touch mode records only between a gesture's beginning and its end. A wheel has no
//! release, so its gesture ends after a pause, or as soon as the user does something else.

use std::time::Duration;

use super::Edits;
use super::route::Change;

/// A longer pause ends a run.
const PAUSE_SECONDS: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Run {
    /// The parameter that is being stepped.
    index: usize,
    /// When it ends unless another step comes, on the editor's clock.
    ends_at_seconds: f64,
}

impl Edits {
    /// Starts a run of steps on a parameter, or goes on with one.
    pub fn nudge(&mut self, index: usize, position: f64, now_seconds: f64) {
        self.nudge_together(index, &[Change { index, position }], now_seconds);
    }

    /// Likewise for a step that moves several parameters. The run goes by the parameter `index`.
    pub(super) fn nudge_together(&mut self, index: usize, changes: &[Change], now_seconds: f64) {
        if self.run.is_some_and(|run| run.index != index) {
            self.end_run();
        }
        for change in changes {
            self.move_with_link(change.index, change.position);
        }
        self.run = Some(Run { index, ends_at_seconds: now_seconds + PAUSE_SECONDS });
    }

    /// How long the run has left unless another step comes, if there is a run.
    pub fn run_time_left(&self, now_seconds: f64) -> Option<Duration> {
        let seconds = self.run?.ends_at_seconds - now_seconds;
        Some(Duration::from_secs_f64(seconds.max(0.0)))
    }

    /// Ends the run's gesture and its undo step, if there is a run.
    pub fn end_run(&mut self) {
        if self.run.take().is_some() {
            self.finish_all();
            self.close_step();
        }
    }
}
