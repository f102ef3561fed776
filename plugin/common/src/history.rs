//! What undo and the A/B comparison remember. It outlives a window, but is not saved.

use std::collections::{BTreeMap, VecDeque};

/// The oldest steps beyond this many are forgotten.
const MOST_STEPS: usize = 500;

/// Something to go back to. What it leaves out stays as it is.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Snapshot {
    /// By the parameter's place in [`Product::parameters`](crate::Product::parameters).
    pub positions: BTreeMap<usize, f32>,
    /// The preset's name.
    pub preset: Option<String>,
}

/// The steps of one sound, each list with the nearest last.
#[derive(Debug, Default)]
pub struct Steps {
    pub undo: VecDeque<Snapshot>,
    pub redo: Vec<Snapshot>,
}

impl Steps {
    /// Takes what a new edit has replaced.
    pub fn record(&mut self, before: Snapshot) {
        self.redo.clear();
        if self.undo.len() >= MOST_STEPS {
            self.undo.pop_front();
        }
        self.undo.push_back(before);
    }
}

#[derive(Debug, Default)]
pub struct History {
    /// Those of the sound that is playing.
    pub steps: Steps,
    /// Whether that sound is B.
    pub is_b: bool,
    /// The other sound and its steps, once there is one.
    pub other: Option<(Snapshot, Steps)>,
}
